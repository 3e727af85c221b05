"""The commands that answer questions: solve, lift, cubes, gather, verify, synthesize, count, equiv and model."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from functools import partial
from typing import Any, NamedTuple

import qcirtool
from qcirtool.api.commands import first_move_of, value_weights
from qcirtool.api.exports import exporting
from qcirtool.api.suffixes import CIRCUIT_SUFFIXES, refuse_foreign_suffix
from qcirtool.cli import single
from qcirtool.cli.arguments import UsageError, given
from qcirtool.cli.console import Console, warnings_field
from qcirtool.cli.layout import Job
from qcirtool.cli.listing import SOLVE_ENDINGS, list_all
from qcirtool.cli.single import console_with_bar, load, refuse_overwriting
from qcirtool.cli.values import (
    assumed,
    bounds_field,
    closing_fields,
    decimal_text,
    qdimacs_lines,
    witness_fields,
    witness_lines,
)
from qcirtool.errors import printable, quoted
from qcirtool.system.deadline import OutOfTime

_EQUIV_ENDINGS = {True: ("equivalent", 0), False: ("different", 3), None: ("undecided", 4)}
_VERIFY_ENDINGS = {True: ("winning", 0), False: ("wrong", 3), None: ("undecided", 4)}
_SYNTHESIS_ENDINGS = {True: ("realizable", 0), False: ("unrealizable", 0), None: ("undecided", 4)}


class _Reply(NamedTuple):
    result: bool | None = None
    witness: Mapping[str, bool] = {}
    details: Mapping[str, str] = {}
    fields: Mapping[str, Any] = {}  # for JSON alone


def _with_basis(verdict: qcirtool.Verdict, details: Mapping[str, str] = {}) -> _Reply:
    return _Reply(verdict.result, verdict.witness, details, {"basis": verdict.basis})


_NO_BASIS = _Reply(fields={"basis": None})


def _ask(question: Callable[[Console], Any], arguments: Namespace, steps: int) -> Any:
    """None if time runs out."""
    try:
        with (
            single.console_for_questions(arguments, steps) as (console, _),
            single.command_time_limit(arguments.timeout),
        ):
            return question(console)
    except (OutOfTime, qcirtool.UndecidedError) as cause:
        Console(arguments.quiet, False).say(f"note: {str(cause) or 'time ran out'}")
        return None


def _tell(reply: _Reply | None, arguments: Namespace, endings: Mapping[bool | None, tuple[str, int]]) -> int:
    result, witness, details, fields = reply or _Reply()
    word, status = endings[result]
    if arguments.json:
        record = {"result": result, **details, **witness_fields(witness), **fields}
        print(json.dumps(record | warnings_field(arguments.warnings)))
    else:
        remarks = [f"{key}: {printable(text)}" for key, text in details.items()]
        print(word, *remarks, *witness_lines(witness), sep="\n")
    return status


def _check_solve_options(arguments: Namespace) -> None:
    wishes = {
        "--all": arguments.all,
        "--certificate": arguments.certificate is not None,
        "--minimize": arguments.minimize is not None,
        "--maximize": arguments.maximize is not None,
        "--smallest or --largest": bool(arguments.extremes),
        "--witness": arguments.witness != "first" and arguments.certificate is None,
    }
    if sum(wishes.values()) > 1:
        raise UsageError(f"{' and '.join(flag for flag in wishes if wishes[flag])} do not go together")
    for flag, value in (
        ("--limit", arguments.limit),
        ("--project", arguments.project),
        ("--minimal", arguments.minimal),
    ):
        if value is not None and not arguments.all:
            raise UsageError(f"{flag} is for --all")
    _check_print(arguments)
    if arguments.certificate is not None and arguments.assume:
        raise UsageError("a certificate is for the whole file, so --assume cannot apply")
    _check_certificate_path(arguments.certificate, [arguments.file])


def _check_print(arguments: Namespace) -> None:
    for flag in ("all", "json") if arguments.print == "qdimacs" else ():
        if getattr(arguments, flag, False):
            raise UsageError(f"--print qdimacs and --{flag} do not go together")


def _check_certificate_path(path: str | None, sources: Sequence[str]) -> None:
    if path == "-":
        raise UsageError("standard output has the verdict; name a file for --certificate")
    for source in sources:
        refuse_overwriting(Job(source, path))
    single.require_folders(path)
    refuse_foreign_suffix(path, "a certificate", CIRCUIT_SUFFIXES)


def solve(arguments: Namespace) -> int:
    _check_solve_options(arguments)
    if arguments.all:
        return list_all(arguments)
    formulas: list[qcirtool.Formula] = []

    def question(console: Console) -> _Reply:
        formula = load(arguments.file, arguments, console)
        formulas.append(formula)
        console.on_step("solving")
        options = given(arguments, "solver free jobs memory method placement without simplify effort max_size")
        options.update(trace=console.trace, notify=console.say)
        if arguments.certificate is not None:
            return _certified(formula, options, arguments)
        options.update(given(arguments, "witness minimize maximize"))
        if arguments.extremes:
            wish = "minimize" if arguments.extremes[0][0] == "smallest" else "maximize"
            options[wish] = value_weights(formula, arguments.extremes)
        verdict = qcirtool.solve(formula, assume=assumed(arguments, formula), **options)
        return _Reply(verdict.result, verdict.witness, fields=bounds_field(verdict))

    return _tell_verdict(_ask(question, arguments, 2), arguments, formulas)


def _tell_verdict(reply: _Reply | None, arguments: Namespace, formulas: Sequence[qcirtool.Formula]) -> int:
    """`formulas` has the one that was read, unless time ran out before."""
    reply = reply or _Reply()
    if arguments.print == "text":
        return _tell(reply, arguments, SOLVE_ENDINGS)
    print(*qdimacs_lines(reply.result, reply.witness, formulas[0] if formulas else None), sep="\n")
    return SOLVE_ENDINGS[reply.result][1]


def _certified(formula: qcirtool.Formula, options: Mapping[str, Any], arguments: Namespace) -> _Reply:
    return _written(qcirtool.winning_strategy(formula, **options), arguments, options["notify"])


def _written(strategy: qcirtool.Strategy, arguments: Namespace, notify: Callable[[str], None]) -> _Reply:
    strategy.write(arguments.certificate, notify=notify)
    return _Reply(
        strategy.result, {} if arguments.witness == "none" else first_move_of(strategy, arguments.witness == "all")
    )


def lift(arguments: Namespace) -> int:
    sources, formulas = (arguments.file, arguments.trail, arguments.answer), list[qcirtool.Formula]()
    if sources.count("-") > 1:
        raise UsageError("only one of the three files can come from standard input")
    if arguments.witness == "all" and arguments.certificate is None:
        raise UsageError("--witness all needs --certificate here")
    _check_print(arguments)
    _check_certificate_path(arguments.certificate, sources)

    def question(console: Console) -> _Reply:
        formulas.append(load(arguments.file, arguments, console))
        console.on_step("lifting")
        trail, answer = map(single.source_of, sources[1:])
        options = {**given(arguments, "solver jobs max_input"), "trace": console.trace, "notify": console.say}
        if arguments.certificate is not None:
            return with_certificate(partial(qcirtool.lift_strategy, formulas[0], trail, answer, **options), console)
        return _with_basis(qcirtool.lift(formulas[0], trail, answer, witness=arguments.witness, **options))

    def with_certificate(find: Callable[[], qcirtool.Strategy], console: Console) -> _Reply:
        try:
            strategy = find()
        except qcirtool.UndecidedError as cause:
            if cause.verdict is None:
                raise
            console.say(f"warning: {cause}, so {printable(arguments.certificate)} is not written")
            reply = _with_basis(cause.verdict)
            return reply._replace(witness={}) if arguments.witness == "none" else reply
        return _written(strategy, arguments, console.say)._replace(fields={"basis": strategy.basis})

    return _tell_verdict(_ask(question, arguments, 2) or _NO_BASIS, arguments, formulas)


def cubes(arguments: Namespace) -> int:
    with single.console_for_questions(arguments, 2) as (console, _):
        formula = load(arguments.file, arguments, console)
        console.on_step("splitting")
        options = {**given(arguments, "free effort without max_size"), "trace": console.trace, "notify": console.say}
        target = arguments.target or "circuit"
        qcirtool.write_cubes(formula, arguments.output, arguments.number, arguments.to, target=target, **options)
    return 0


def gather(arguments: Namespace) -> int:
    formulas: list[qcirtool.Formula] = []
    _check_print(arguments)

    def question(console: Console) -> _Reply:
        formulas.append(load(arguments.file, arguments, console))
        console.on_step("gathering")
        options = {**given(arguments, "solver witness jobs max_input"), "trace": console.trace, "notify": console.say}
        return _with_basis(qcirtool.gather(formulas[0], arguments.folder, **options))

    return _tell_verdict(_ask(question, arguments, 2) or _NO_BASIS, arguments, formulas)


def verify(arguments: Namespace) -> int:
    if arguments.file == arguments.certificate == "-":
        raise UsageError("only one of the two files can come from standard input")
    if arguments.export == "-":
        raise UsageError("standard output has the verdict; name a file for --export")
    for source in (arguments.file, arguments.certificate):
        refuse_overwriting(Job(source, arguments.export))

    def question(console: Console) -> _Reply:
        formula = load(arguments.file, arguments, console)
        console.on_step("checking")
        options = given(arguments, "free max_input export")
        result, reason, play = qcirtool.verify(
            formula, single.source_of(arguments.certificate), notify=console.say, **options
        )
        return _Reply(result, play, {"reason": reason} if result is False else {})

    with exporting(arguments.export):
        return _tell(_ask(question, arguments, 2), arguments, _VERIFY_ENDINGS)


def synthesize(arguments: Namespace) -> int:
    has_file = arguments.output not in (None, "-")
    if arguments.export == "-":
        raise UsageError("name a file for --export")
    if arguments.json and not has_file:
        raise UsageError("standard output has the circuit; name a file with -o to get --json")
    refuse_overwriting(Job(arguments.file, arguments.output if has_file else None, arguments.export))
    single.require_folders(arguments.output if has_file else None, arguments.export)
    refuse_foreign_suffix(None if arguments.to else arguments.output, "a circuit", CIRCUIT_SUFFIXES)

    def question(console: Console) -> qcirtool.Synthesis:
        formula = load(arguments.file, arguments, console)
        console.on_step("synthesizing")
        options = given(arguments, "outputs jobs export effort without max_size")
        return qcirtool.synthesize(formula, trace=console.trace, notify=console.say, **options)

    reply = _Reply()
    if (found := _ask(question, arguments, 2)) is not None:
        console = Console(arguments.quiet, False)
        found.write(single.target_of(arguments.output), arguments.to, notify=console.say)
        arguments.warnings += console.warnings
        reply = _Reply(found.realizable, found.counterexample or {})
    with redirect_stdout(sys.stdout if has_file else sys.stderr):
        return _tell(reply, arguments, _SYNTHESIS_ENDINGS)


def count(arguments: Namespace) -> int:
    def question(console: Console) -> str:
        formula = load(arguments.file, arguments, console)
        console.on_step("counting")
        options = given(arguments, "solver free project jobs memory effort without max_size")
        options.update(trace=console.trace, notify=console.say)
        return decimal_text(qcirtool.count(formula, assume=assumed(arguments, formula), **options))

    number = _ask(question, arguments, 2)
    print(
        f'{{"count": {number or "null"}{closing_fields(arguments.warnings)}'
        if arguments.json
        else number or "undecided"
    )
    return 4 if number is None else 0


def equiv(arguments: Namespace) -> int:
    if arguments.files == ["-", "-"]:
        raise UsageError("only one of the two formulas can come from standard input")
    if any(map(os.path.isdir, arguments.files)):
        from qcirtool.cli.folders import compare_folders

        return compare_folders(arguments)
    trail = arguments.trail and single.source_of(arguments.trail)

    def question(console: Console) -> _Reply:
        left, right = (single.load_outputs(path, arguments, console, only_one=False) for path in arguments.files)
        if len(left) == len(right) == 1:
            right = dict(zip(left, right.values(), strict=True))
        for name in sorted(left.keys() ^ right.keys()):
            lacking = single.shown_name(arguments.files[name in left])
            raise qcirtool.QcirtoolError(f"{lacking} has no output {quoted(name)}; to compare one, use --select")
        console.on_step("comparing")
        options = {**given(arguments, "solver jobs max_input max_size"), "trail": trail}
        verdicts = []
        for name in left:
            verdict = qcirtool.equiv(left[name], right[name], trace=console.trace, notify=console.say, **options)
            if not verdict.result:
                return _with_basis(verdict, {"output": name} if len(left) > 1 else {})
            verdicts.append(verdict)
        weakest = max(verdicts, key=lambda verdict: verdict.basis == "truth-values")
        return _with_basis(weakest)

    return _tell(_ask(question, arguments, 3) or _NO_BASIS, arguments, _EQUIV_ENDINGS)


def model(arguments: Namespace) -> int:
    refuse_overwriting(Job(arguments.file, arguments.output))
    with console_with_bar(arguments, 2, prints_last=arguments.output is None) as console:
        formula = load(arguments.file, arguments, console)
        console.on_step("modelling")
        qcirtool.write_model(
            formula, single.target_of(arguments.output), max_size=arguments.max_size, notify=console.say
        )
    return 0
