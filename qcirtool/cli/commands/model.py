"""`model`: the monotone model of a quantified Horn formula."""

from __future__ import annotations

from argparse import Namespace

import qcirtool
from qcirtool.cli import options
from qcirtool.cli.calling import with_options
from qcirtool.cli.declaration import Command, option
from qcirtool.cli.layout import Job
from qcirtool.cli.single import console_with_bar, load, refuse_overwriting, target_of


def _run(arguments: Namespace) -> int:
    refuse_overwriting(Job(arguments.file, arguments.output))
    with console_with_bar(arguments, 2, prints_last=arguments.output is None) as console:
        formula = load(arguments.file, arguments, console)
        console.on_step("modelling")
        with_options(qcirtool.write_model, arguments, console)(formula, target_of(arguments.output))
    return 0


MODEL = Command(
    _run,
    "Write a monotone model of a Horn formula, as a circuit.",
    "qcirtool model samples/horn.qcir -o model.aag",
    [
        options.FILE,
        option("-o --output", "where to write: .aag, .aig or .v (default: standard output)", metavar="PATH"),
        *options.READING,
    ],
)
