"""`equiv`: compare two formulas, or prove a conversion."""

from __future__ import annotations

import os
from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.cli import idle, options
from qcirtool.cli.answering import EQUIV_ENDINGS, NO_BASIS, Reply, ask, tell, with_basis
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, UsageError, argument, option
from qcirtool.cli.layout import Job
from qcirtool.cli.single import load_outputs, reporting, shown_name, source_of
from qcirtool.deferred import deferred_imports
from qcirtool.errors import quoted

with deferred_imports():
    from qcirtool.cli.folders import compare_folders


def _run(arguments: Namespace) -> int:
    if arguments.files == ["-", "-"]:
        raise UsageError("only one of the two formulas can come from standard input")
    if any(map(os.path.isdir, arguments.files)):
        return compare_folders(arguments)
    left, right = arguments.files
    with reporting(Job(left, right, trail=arguments.trail), arguments):
        return tell(ask(partial(_compare, arguments), arguments, 3) or NO_BASIS, arguments, EQUIV_ENDINGS)


def _compare(arguments: Namespace, console: Console) -> Reply:
    """Output by output, if the files have several."""
    left, right = (load_outputs(path, arguments, console, only_one=False) for path in arguments.files)
    if len(left) == len(right) == 1:
        right = dict(zip(left, right.values(), strict=True))
    for name in sorted(left.keys() ^ right.keys()):
        lacking = shown_name(arguments.files[name in left])
        raise qcirtool.QcirtoolError(f"{lacking} has no output {quoted(name)}; to compare one, use --select")
    console.on_step("comparing")
    equiv = with_options(qcirtool.equiv, arguments, console)
    trail = arguments.trail and source_of(arguments.trail)
    verdicts = []
    for name in left:
        verdict = equiv(left[name], right[name], trail=trail)
        if not verdict.result:
            return with_basis(verdict, {"output": name} if len(left) > 1 else {})
        verdicts.append(verdict)
    weakest = max(verdicts, key=lambda verdict: verdict.basis == "truth-values")
    return with_basis(weakest)


EQUIV = Command(
    _run,
    "Say whether two formulas are equivalent, or prove a conversion.",
    "qcirtool prenex samples/ctl.qcir --free keep -o prenex.qcir --trail ctl.trail\n"
    "qcirtool equiv samples/ctl.qcir prenex.qcir --trail ctl.trail",
    [
        argument("files", "FILE", "the two formulas, or two folders", nargs=2),
        option("--trail", "prove a conversion by its trail; a folder for two folders", metavar="PATH"),
        options.TIMEOUT,
        options.SOLVER,
        options.CORES.idle_also(idle.with_named_solver),
        options.JSON,
        options.REPORT,
        *options.READING,
    ],
    "It exits 0 for equivalent, 3 for different, and 4 for undecided.",
)
