"""`lift`: take another solver's answer back to the input."""

from __future__ import annotations

from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.cli import answering, options
from qcirtool.cli.answering import Reply, with_basis
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, UsageError, argument
from qcirtool.cli.single import source_of
from qcirtool.errors import printable


def _run(arguments: Namespace) -> int:
    sources = [arguments.file, arguments.trail, arguments.answer]
    if sources.count("-") > 1:
        raise UsageError("only one of the three files can come from standard input")
    if arguments.witness == "all" and arguments.certificate is None:
        raise UsageError("--witness all needs --certificate here")
    answering.check_print(arguments)
    answering.check_certificate_path(arguments.certificate, sources)
    return answering.ask_for_verdict(partial(_lift, arguments), arguments)


def _lift(arguments: Namespace, formula: qcirtool.Formula, console: Console) -> Reply:
    console.on_step("lifting")
    trail = source_of(arguments.trail)
    answer = source_of(arguments.answer)
    if arguments.certificate is None:
        return with_basis(with_options(qcirtool.lift, arguments, console)(formula, trail, answer))
    try:
        strategy = with_options(qcirtool.lift_strategy, arguments, console)(formula, trail, answer)
    except qcirtool.UndecidedError as cause:
        if cause.verdict is None:
            raise
        console.say(f"warning: {cause}, so {printable(arguments.certificate)} is not written")
        reply = with_basis(cause.verdict)
        return reply._replace(witness={}) if arguments.witness == "none" else reply
    return answering.write_certificate(strategy, arguments, console)._replace(fields={"basis": strategy.basis})


LIFT = Command(
    _run,
    "Take a solver's answer for a converted file back to your own file.",
    "qcirtool prenex samples/factoring.smt2 --for depqbf -o f.qdimacs --trail f.trail\n"
    "depqbf f.qdimacs > f.out\n"
    "qcirtool lift samples/factoring.smt2 f.trail f.out",
    [
        options.REQUIRED_FILE,
        argument("trail", "TRAIL", "what --trail wrote when the formula was converted"),
        argument("answer", "ANSWER", "what the solver printed, or its certificate"),
        options.TIMEOUT,
        options.WITNESS,
        options.CERTIFICATE,
        options.SOLVER,
        options.CORES,
        options.JSON,
        options.PRINT,
        *options.READING_AS_IT_IS,
    ],
    answering.SOLVE_EXITS,
)
