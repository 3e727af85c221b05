"""`synthesize`: a circuit that meets a specification."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import redirect_stdout
from functools import partial

import qcirtool
from qcirtool.api.suffixes import CIRCUIT_SUFFIXES, refuse_foreign_suffix
from qcirtool.cli import options
from qcirtool.cli.answering import Endings, Reply, ask, tell
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, UsageError, option
from qcirtool.cli.layout import Job
from qcirtool.cli.single import load, refuse_overwriting, require_folders, target_of
from qcirtool.options import CIRCUIT_FORMATS

_ENDINGS: Endings = {True: ("realizable", 0), False: ("unrealizable", 0), None: ("undecided", 4)}


def _run(arguments: Namespace) -> int:
    path = None if arguments.output == "-" else arguments.output
    if arguments.export == "-":
        raise UsageError("name a file for --export")
    if arguments.json and path is None:
        raise UsageError("standard output has the circuit; name a file with -o to get --json")
    refuse_overwriting(Job(arguments.file, path, arguments.export))
    require_folders(path, arguments.export)
    refuse_foreign_suffix(None if arguments.to else arguments.output, "a circuit", CIRCUIT_SUFFIXES)
    reply = Reply()
    found = ask(partial(_synthesize, arguments), arguments, 2)
    if found is not None:
        console = Console(arguments.quiet, False)
        found.write(target_of(path), arguments.to, notify=console.say)
        arguments.warnings += console.warnings
        reply = Reply(found.realizable, found.counterexample or {})
    with redirect_stdout(sys.stderr if path is None else sys.stdout):
        return tell(reply, arguments, _ENDINGS)


def _synthesize(arguments: Namespace, console: Console) -> qcirtool.Synthesis:
    formula = load(arguments.file, arguments, console)
    console.on_step("synthesizing")
    return with_options(qcirtool.synthesize, arguments, console)(formula)


SYNTHESIZE = Command(
    _run,
    "Find a circuit that computes the outputs from the inputs.",
    "echo '(sum <-> a xor b) & (carry <-> a & b)' | qcirtool synthesize --outputs sum,carry -o adder.v",
    [
        options.FILE,
        option("--outputs", "which variables (default: the first existential block)", metavar="PATTERN"),
        option("-o --output", "where to write: .aag, .aig or .v (default: standard output)", metavar="PATH"),
        option("--to", "the format (default: by suffix, else aag)", choices=CIRCUIT_FORMATS),
        options.TIMEOUT,
        options.EXPORT,
        options.CORES,
        options.JSON,
        options.EFFORT,
        options.WITHOUT,
        *options.READING,
    ],
    "It exits 4 if time runs out.",
)
