"""What the commands that answer questions share: ask within the time limit, and print the reply."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import qcirtool
from qcirtool.api.suffixes import CIRCUIT_SUFFIXES, refuse_foreign_suffix
from qcirtool.cli import single
from qcirtool.cli.console import Console, warnings_field
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.layout import Job
from qcirtool.cli.values import qdimacs_lines, witness_fields, witness_lines
from qcirtool.deferred import deferred_imports
from qcirtool.errors import printable
from qcirtool.system.deadline import OutOfTime

with deferred_imports():
    from qcirtool.api.strategies import first_move_of

Answer = TypeVar("Answer")
Endings = Mapping[bool | None, tuple[str, int]]  # for each result, its word and its exit status

SOLVE_ENDINGS: Endings = {True: ("true", 10), False: ("false", 20), None: ("undecided", 0)}
EQUIV_ENDINGS: Endings = {True: ("equivalent", 0), False: ("different", 3), None: ("undecided", 4)}
SOLVE_EXITS = "It exits 10 for true, 20 for false, and 0 for undecided."


class Reply(NamedTuple):
    result: bool | None = None
    witness: Mapping[str, bool] = {}
    details: Mapping[str, str] = {}
    fields: Mapping[str, Any] = {}  # for JSON alone


NO_BASIS = Reply(fields={"basis": None})


def with_basis(verdict: qcirtool.Verdict, details: Mapping[str, str] = {}) -> Reply:
    return Reply(verdict.result, verdict.witness, details, {"basis": verdict.basis})


def ask(question: Callable[[Console], Answer], arguments: Namespace, steps: int) -> Answer | None:
    """None if time runs out. The steps are for the progress bar."""
    try:
        with (
            single.console_for_questions(arguments, steps) as (console, _),
            single.command_time_limit(arguments.time_limit),
        ):
            return question(console)
    except (OutOfTime, qcirtool.UndecidedError) as cause:
        Console(arguments.quiet, False).say(f"note: {note_undecided(cause, arguments)}")
        return None


def note_undecided(cause: Exception, arguments: Namespace) -> str:
    """The reason, which also goes into the report."""
    reason = str(cause) or "time ran out"
    if arguments.row:
        arguments.row.note_status("undecided", reason)
    return reason


def note_reply(reply: Reply, arguments: Namespace, endings: Endings) -> None:
    if arguments.row:
        arguments.row.note_verdict(endings[reply.result][0], reply.fields.get("basis"))


def record_of(reply: Reply) -> dict[str, Any]:
    """For JSON."""
    return {"result": reply.result, **reply.details, **witness_fields(reply.witness), **reply.fields}


def tell(reply: Reply | None, arguments: Namespace, endings: Endings) -> int:
    """Returns the exit status."""
    reply = reply or Reply()
    note_reply(reply, arguments, endings)
    result, witness, details, _ = reply
    word, status = endings[result]
    if arguments.json:
        print(json.dumps(record_of(reply) | warnings_field(arguments.warnings)))
    else:
        remarks = [f"{key}: {printable(text)}" for key, text in details.items()]
        print(word, *remarks, *witness_lines(witness), sep="\n")
    return status


def ask_for_verdict(
    question: Callable[[qcirtool.Formula, Console], Reply], arguments: Namespace, undecided: Reply = NO_BASIS
) -> int:
    """About the formula in FILE. The reply is printed as `--print` says, and gives the exit status."""
    formula = None

    def load_and_ask(console: Console) -> Reply:
        nonlocal formula
        formula = single.load(arguments.file, arguments, console)
        return question(formula, console)

    reply = ask(load_and_ask, arguments, 2) or undecided
    if arguments.print == "text":
        return tell(reply, arguments, SOLVE_ENDINGS)
    note_reply(reply, arguments, SOLVE_ENDINGS)
    print(*qdimacs_lines(reply.result, reply.witness, formula), sep="\n")
    return SOLVE_ENDINGS[reply.result][1]


def check_print(arguments: Namespace) -> None:
    if arguments.print == "qdimacs" and arguments.json:
        raise UsageError("--print qdimacs and --json do not go together")


def check_certificate_path(path: str | None, sources: Sequence[str]) -> None:
    if path == "-":
        raise UsageError("standard output has the verdict; name a file for --certificate")
    for source in sources:
        single.refuse_overwriting(Job(source, path))
    single.require_folders(path)
    refuse_foreign_suffix(path, "a certificate", CIRCUIT_SUFFIXES)


def write_certificate(strategy: qcirtool.Strategy, arguments: Namespace, console: Console) -> Reply:
    strategy.write(arguments.certificate, notify=console.say)
    witness = {} if arguments.witness == "none" else first_move_of(strategy, arguments.witness == "all")
    return Reply(strategy.result, witness)
