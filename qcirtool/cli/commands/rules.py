"""`rectify`, `miniscope`, `expand` and `eliminate`: each applies one textbook rule to whole files."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from functools import partial

import qcirtool
from qcirtool.cli import option_types as types, options
from qcirtool.cli.calling import with_options
from qcirtool.cli.declaration import Command, UsageError, option
from qcirtool.cli.idle import output_format
from qcirtool.cli.transforming import Transforming, transform_files
from qcirtool.formats.table import FORMATS

Rule = Callable[[qcirtool.Formula], qcirtool.Formula]


def _run(rule: Rule, arguments: Namespace) -> int:
    return transform_files(partial(_apply, rule), arguments)


def _apply(rule: Rule, formula: qcirtool.Formula, file: Transforming) -> qcirtool.Formula:
    return with_options(rule, file.arguments, file.console)(formula)


def _run_miniscope(arguments: Namespace) -> int:
    format = output_format(arguments)
    if FORMATS[format].prenex_only:
        raise UsageError(f"{format} has no quantifier gates, so the prefix cannot move inward")
    return _run(qcirtool.miniscope, arguments)


RECTIFY = Command(
    partial(_run, qcirtool.rectify),
    "Rename variables, so that none is bound twice, or both bound and free.",
    "echo '(exists x. x) & x' | qcirtool rectify --to infix",
    options.REWRITING,
)
MINISCOPE = Command(
    _run_miniscope,
    "Move the quantifiers inward, onto the parts that need them.",
    "echo 'forall x. exists y, z. (x <-> y) & (x <-> z)' | qcirtool miniscope --to infix",
    [*options.REWRITING, options.KEEP],
)
EXPAND = Command(
    partial(_run, qcirtool.expand),
    "Remove all universal quantifiers.",
    "qcirtool expand samples/horn.qcir -o expanded.qcir",
    options.REWRITING,
)
ELIMINATE = Command(
    partial(_run, qcirtool.eliminate),
    "Remove all quantifiers, and keep the free variables.",
    "echo 'exists x. (a -> x) & (x -> b)' | qcirtool eliminate --to infix",
    [
        options.EFFORT,
        options.WITHOUT,
        *options.REWRITING,
        option("--timeout", "give up on a file after S seconds", type=types.seconds, metavar="S"),
    ],
)
