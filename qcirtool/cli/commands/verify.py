"""`verify`: check a strategy."""

from __future__ import annotations

from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.api.exports import exporting
from qcirtool.cli import options
from qcirtool.cli.answering import Endings, Reply, ask, tell
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, UsageError, argument
from qcirtool.cli.layout import Job
from qcirtool.cli.single import load, refuse_overwriting, source_of

_ENDINGS: Endings = {True: ("winning", 0), False: ("wrong", 3), None: ("undecided", 4)}


def _run(arguments: Namespace) -> int:
    if arguments.file == arguments.certificate == "-":
        raise UsageError("only one of the two files can come from standard input")
    if arguments.export == "-":
        raise UsageError("standard output has the verdict; name a file for --export")
    for source in (arguments.file, arguments.certificate):
        refuse_overwriting(Job(source, arguments.export))
    with exporting(arguments.export):
        return tell(ask(partial(_verify, arguments), arguments, 2), arguments, _ENDINGS)


def _verify(arguments: Namespace, console: Console) -> Reply:
    formula = load(arguments.file, arguments, console)
    console.on_step("checking")
    result, reason, play = with_options(qcirtool.verify, arguments, console)(formula, source_of(arguments.certificate))
    return Reply(result, play, {"reason": reason} if result is False else {})


VERIFY = Command(
    _run,
    "Check that a strategy wins.",
    "qcirtool solve samples/ctl.qcir --certificate ctl.aag\nqcirtool verify samples/ctl.qcir ctl.aag",
    [
        options.REQUIRED_FILE,
        argument("certificate", "CERTIFICATE", "the strategy, as AIGER or as our Verilog"),
        options.TIMEOUT,
        options.EXPORT,
        options.JSON,
        options.FREE_CLOSED,
        *options.READING,
    ],
    "It exits 0 if it wins, 3 if it is wrong, and 4 for undecided.",
)
