"""A route is one solver on one form of the formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qcirtool import pipeline
from qcirtool.circuit.qbf import Qbf
from qcirtool.options import Settings
from qcirtool.solving.table import SOLVERS, engine_of
from qcirtool.solving.verdict import Verdict
from qcirtool.solving.witnesses import winning_move

AS_IT_STANDS = "the input"
PRENEXED = "the prenex form"


class Route(NamedTuple):
    solver: str
    form: str

    def __str__(self) -> str:
        return f"{self.solver} on {self.form}"


class Question(NamedTuple):
    """Is a closed formula true, and if the player of these variables wins, how?"""

    formula: Qbf
    universal: bool
    first_block: Sequence[str]


def question_of(formula: Qbf, wants_witness: bool = True) -> Question:
    universal, variables = formula.prefix[0] if formula.prefix and wants_witness else (False, ())
    return Question(formula, universal, formula.names_of(variables))


def route_for(solver: str, settings: Settings) -> Route:
    """For a solver that the user names."""
    is_untouched = SOLVERS[solver].takes_gates and not settings.simplify and settings.method == "auto"
    return Route(solver, AS_IT_STANDS if is_untouched else PRENEXED)


def follow(route: Route, question: Question, settings: Settings) -> Iterator[Verdict]:
    """The verdict as soon as it is known, and then again with its witness."""
    engine = engine_of(route.solver)
    formula = question.formula if route.form == AS_IT_STANDS else pipeline.prenex(question.formula, settings)
    settings.log(f"solver: {route.solver}")
    answer = engine(formula)
    yield Verdict(answer.result, {})
    if question.first_block and answer.result != question.universal:
        nodes = dict(
            zip(formula.names_of(formula.prefix[0].variables), formula.prefix[0].variables, strict=True)
        )
        move = winning_move(engine, formula, [nodes[name] for name in question.first_block], answer)
        yield Verdict(answer.result, dict(zip(question.first_block, move.values(), strict=True)))
