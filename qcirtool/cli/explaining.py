"""`solve --explain`."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from typing import Any

import qcirtool
from qcirtool.cli import answering, single
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console, warnings_field
from qcirtool.cli.values import assumed, grouped, witness_row
from qcirtool.errors import printable, some_of

_MOST_LINES = 40


def print_explanation(arguments: Namespace) -> int:
    explanation = answering.ask(partial(_explain, arguments), arguments, 2) or qcirtool.Explanation()
    word, status = answering.SOLVE_ENDINGS[explanation.result]
    if arguments.json:
        print(json.dumps(_record(explanation) | warnings_field(arguments.warnings)))
    else:
        print(word, *_lines(explanation, arguments.free), sep="\n")
    return status


def _explain(arguments: Namespace, console: Console) -> qcirtool.Explanation:
    formula = single.load(arguments.file, arguments, console)
    console.on_step("explaining")
    return with_options(qcirtool.explain, arguments, console)(formula, assume=assumed(arguments, formula))


def _lines(explanation: qcirtool.Explanation, free: str) -> Iterator[str]:
    if explanation.result is None:
        return
    if explanation.requirements:
        yield from _requirement_lines(explanation)
    if explanation.play:
        yield "One play:"
        yield from (f"  {player} plays {witness_row(move, ', ')}" for player, move in explanation.play)
    if explanation.failed and explanation.play:
        yield f"  and this fails: {explanation.failed}"
    if explanation.is_up_to_winner and not explanation.result:
        yield "It reads only moves of forall, who can simply make it false."
        yield "If it is meant as a premise, write 'premise -> goal' and not 'premise & goal'."
    for premise in explanation.impossible_premises:
        yield "Nothing satisfies this premise, so what it guards is never required:"
        yield from (f"  {condition}" for condition in premise)
    if explanation.closed_variables:
        yield f"These free variables were closed with {free}: {some_of(explanation.closed_variables, 10, printable)}."
    if not explanation.is_complete:
        yield "The explanation stops here, as time ran out or the solver gave up."


def _requirement_lines(explanation: qcirtool.Explanation) -> Iterator[str]:
    requirements = explanation.requirements
    total = explanation.requirement_count
    if len(requirements) == total > 1:
        what = f"its {total:,} requirements together"
    elif len(requirements) > 1:
        what = f"these {len(requirements):,} of its {total:,} requirements together"
    else:
        what = "its one requirement" if total == 1 else f"this one of its {total:,} requirements"
    yield f"{explanation.loser} cannot meet {what}:"
    yield from (f"  {each}" for each in requirements[:_MOST_LINES])
    if len(requirements) > _MOST_LINES:
        yield f"  and {len(requirements) - _MOST_LINES:,} more, which --json lists"
    if not explanation.is_minimal:
        yield "Fewer of them may suffice."


def _record(explanation: qcirtool.Explanation) -> dict[str, Any]:
    def fields(requirement: qcirtool.Requirement) -> dict[str, Any]:
        return {name: value for name, value in requirement._asdict().items() if name != "formula"}

    return {
        **explanation._asdict(),
        "loser": explanation.loser,
        "requirements": list(map(fields, explanation.requirements)),
        "play": [{"player": player, "move": grouped(move)} for player, move in explanation.play],
        "failed": explanation.failed and fields(explanation.failed),
        "impossible_premises": [list(map(fields, premise)) for premise in explanation.impossible_premises],
    }
