"""`cubes` splits a formula into many, and `gather` makes one answer of theirs."""

from __future__ import annotations

from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.cli import answering, option_types as types, options
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, argument, choice, option
from qcirtool.cli.single import console_for_questions, load
from qcirtool.options import CUBE_FORMATS


def _run_cubes(arguments: Namespace) -> int:
    with console_for_questions(arguments, 2) as (console, _):
        formula = load(arguments.file, arguments, console)
        console.on_step("splitting")
        write_cubes = with_options(qcirtool.write_cubes, arguments, console)
        write_cubes(formula, arguments.output, arguments.number, arguments.to)
    return 0


def _run_gather(arguments: Namespace) -> int:
    answering.check_print(arguments)
    return answering.ask_for_verdict(partial(_gather, arguments), arguments)


def _gather(arguments: Namespace, formula: qcirtool.Formula, console: Console) -> answering.Reply:
    console.on_step("gathering")
    return answering.with_basis(with_options(qcirtool.gather, arguments, console)(formula, arguments.folder))


_SPLITTING = "qcirtool cubes samples/factoring.smt2 -n 4 --effort 0 -o parts"

CUBES = Command(
    _run_cubes,
    "Split a hard formula into many, for many cores or machines.",
    _SPLITTING,
    [
        options.FILE,
        option("-n --number", "how many cubes", type=types.positive, required=True, metavar="N"),
        option("-o --output", "a new or empty folder", required=True, metavar="FOLDER"),
        option("--to", "the format (default: the solver's; qdimacs for clauses, else qcir)", choices=CUBE_FORMATS),
        options.FOR,
        options.EFFORT,
        options.WITHOUT,
        options.FREE_CLOSED,
        *options.READING,
    ],
)
GATHER = Command(
    _run_gather,
    "Give one answer from the answers of the cubes.",
    f"{_SPLITTING}\n"
    'for cube in parts/*.qcir; do qcirtool solve "$cube" --print qdimacs > "${cube%.qcir}.out"; done\n'
    "qcirtool gather samples/factoring.smt2 parts",
    [
        options.REQUIRED_FILE,
        argument("folder", "FOLDER", "what cubes wrote, with each answer as cube-N.out"),
        options.TIMEOUT,
        choice("--witness", ("first", "none"), "which values to print"),
        options.SOLVER,
        options.CORES,
        options.JSON,
        options.PRINT,
        *options.READING,
    ],
    answering.SOLVE_EXITS,
)
