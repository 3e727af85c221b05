"""`count`: the number of winning moves."""

from __future__ import annotations

from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.cli import idle, options
from qcirtool.cli.answering import ask
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command
from qcirtool.cli.single import load
from qcirtool.cli.values import assumed, check_assumptions, closing_fields, decimal_text


def _run(arguments: Namespace) -> int:
    check_assumptions(arguments)
    digits = ask(partial(_count, arguments), arguments, 2)
    if arguments.json:
        print(f'{{"count": {digits or "null"}{closing_fields(arguments.warnings)}')
    else:
        print(digits or "undecided")
    return 4 if digits is None else 0


def _count(arguments: Namespace, console: Console) -> str:
    formula = load(arguments.file, arguments, console)
    console.on_step("counting")
    count = with_options(qcirtool.count, arguments, console)
    return decimal_text(count(formula, assume=assumed(arguments, formula)))


COUNT = Command(
    _run,
    "Count the models, or the winning moves of the first block.",
    "echo 'a | b | c' | qcirtool count",
    [
        options.FILE,
        options.TIMEOUT,
        options.ASSUME,
        options.PROJECT,
        options.SOLVER,
        options.CORES,
        options.JSON,
        options.MEMORY.idle_also(idle.if_solver_runs_in_no_race),
        options.EFFORT.idle_also(idle.if_solver_needs_no_prenexing),
        options.WITHOUT,
        options.FREE_CLOSED,
        *options.READING,
    ],
    "It exits 4 for undecided.",
)
