"""The commands that answer questions: solve, equiv and model."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping

import qcirtool
from qcirtool.cli.arguments import UsageError
from qcirtool.cli.console import Console
from qcirtool.cli.layout import Job
from qcirtool.cli.single import command_time_limit, console_with_bar, load, refuse_overwriting, target_of
from qcirtool.errors import printable
from qcirtool.system.deadline import OutOfTime

_SOLVE_ENDINGS = {True: ("true", 10), False: ("false", 20), None: ("undecided", 0)}
_EQUIV_ENDINGS = {True: ("equivalent", 0), False: ("different", 3), None: ("undecided", 4)}


def _ask(
    question: Callable[[Console], qcirtool.Verdict],
    arguments: Namespace,
    steps: int,
    endings: Mapping[bool | None, tuple[str, int]],
) -> int:
    try:
        with console_with_bar(arguments, steps) as console, command_time_limit(arguments.timeout):
            verdict = question(console)
    except OutOfTime:
        verdict = qcirtool.Verdict(None, {})
    word, status = endings[verdict.result]
    aliases = getattr(verdict.witness, "aliases", {})
    named = {aliases[name]: value for name, value in verdict.witness.items() if name in aliases}
    if arguments.json:
        print(json.dumps({**verdict._asdict(), **({"names": named} if named else {})}))
    else:
        print(word, *witness_lines(verdict.witness), sep="\n")
    return status


def witness_lines(witness: Mapping[str, bool]) -> Iterator[str]:
    aliases = getattr(witness, "aliases", {})
    for name, value in witness.items():
        yield from (f"{printable(shown)} = {int(value)}" for shown in filter(None, (name, aliases.get(name))))


def solve(arguments: Namespace) -> int:
    assume = dict(arguments.assume)
    if len(assume) < len(set(arguments.assume)):
        raise UsageError("--assume gives one variable both values")

    def question(console: Console) -> qcirtool.Verdict:
        formula = load(arguments.file, arguments, console)
        console.on_step("solving")
        return qcirtool.solve(
            formula,
            arguments.solver,
            free=arguments.free,
            assume=assume,
            jobs=arguments.jobs,
            witness=arguments.witness,
            method=arguments.method,
            strategy=arguments.strategy,
            simplify=arguments.simplify,
            max_size=arguments.max_size,
            trace=console.trace,
            notify=console.say,
        )

    return _ask(question, arguments, 2, _SOLVE_ENDINGS)


def equiv(arguments: Namespace) -> int:
    if arguments.files == ["-", "-"]:
        raise UsageError("only one of the two formulas can come from standard input")

    def question(console: Console) -> qcirtool.Verdict:
        left, right = (load(path, arguments, console) for path in arguments.files)
        console.on_step("comparing")
        return qcirtool.equiv(
            left,
            right,
            arguments.solver,
            jobs=arguments.jobs,
            max_size=arguments.max_size,
            trace=console.trace,
            notify=console.say,
        )

    return _ask(question, arguments, 3, _EQUIV_ENDINGS)


def model(arguments: Namespace) -> int:
    refuse_overwriting(Job(arguments.file, arguments.output))
    with console_with_bar(arguments, 2, prints_last=arguments.output is None) as console:
        formula = load(arguments.file, arguments, console)
        console.on_step("modelling")
        qcirtool.write_model(formula, target_of(arguments.output), max_size=arguments.max_size)
    return 0
