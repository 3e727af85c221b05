"""`draw`: a picture of the circuit."""

from __future__ import annotations

from argparse import Namespace

import qcirtool
from qcirtool.cli import option_types as types, options
from qcirtool.cli.calling import with_options
from qcirtool.cli.declaration import Command, option
from qcirtool.cli.layout import Job
from qcirtool.cli.single import console_with_bar, load, refuse_overwriting, target_of
from qcirtool.options import PICTURE_FORMATS


def _run(arguments: Namespace) -> int:
    refuse_overwriting(Job(arguments.file, arguments.output))
    with console_with_bar(arguments, 2, prints_last=arguments.output is None) as console:
        formula = load(arguments.file, arguments, console)
        console.on_step("drawing")
        draw = with_options(qcirtool.draw, arguments, console)
        closed_gates = draw(formula, target_of(arguments.output), arguments.to)
        if closed_gates:
            console.say(f"note: the picture is cut, and omits the inputs of {closed_gates:,} gates; see --depth")
    return 0


DRAW = Command(
    _run,
    "Draw the circuit.",
    "qcirtool draw samples/ctl.qcir -o ctl.dot",
    [
        options.FILE,
        option("-o --output", "where to write (default: standard output)", metavar="PATH"),
        option(
            "--to",
            "the format (default: by suffix, else dot)",
            details="All formats but `dot` need Graphviz.",
            choices=PICTURE_FORMATS,
        ),
        option("--depth", "draw N layers (default: about 150 nodes)", type=types.count, metavar="N"),
        *options.READING,
    ],
)
