"""A route is one solver on one form of the formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qcirtool import pipeline
from qcirtool.circuit.qbf import Qbf
from qcirtool.options import Settings
from qcirtool.solving.engine import Answer, Engine
from qcirtool.solving.table import SOLVERS, engine_of
from qcirtool.solving.verdict import Verdict

AS_IT_STANDS = "the input"
RECOVERED = "the recovered circuit"  # by the cheap rules alone, and only if it is prenex
PRENEXED = "the prenex form"
PREPROCESSED = "the preprocessed form"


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

    def settings(self, settings: Settings) -> Settings:
        return settings._replace(keep="first" if self.first_block else "none")


def question_of(formula: Qbf, wants_witness: bool = True) -> Question:
    universal, variables = formula.first_block
    return Question(formula, universal, formula.names_of(variables) if wants_witness else ())


def route_for(solver: str, settings: Settings) -> Route:
    """For a solver that the user names."""
    if SOLVERS[solver].takes_gates and settings.method == "auto" and not settings.simplify:
        return Route(solver, AS_IT_STANDS)
    if solver == "horn" or not settings.simplify or settings.method == "paper":
        return Route(solver, PRENEXED)
    return Route(solver, RECOVERED if solver == "bdd" else PREPROCESSED)


def take_steps(run: pipeline.Run, route: Route) -> pipeline.Run:
    if route.form == PRENEXED:
        return run.prenex()
    if route.form == PREPROCESSED:
        return run.preprocess(SOLVERS[route.solver].is_clausal)
    return run.apply_rules() if route.form == RECOVERED and run.formula.is_prenex else run


def follow(route: Route, question: Question, settings: Settings) -> Iterator[Verdict]:
    engine, formula = engine_of(route.solver), question.formula
    if route.form != AS_IT_STANDS:
        formula = take_steps(pipeline.Run(formula, question.settings(settings)), route).formula
    settings.log(f"solver: {route.solver}")
    replay = None if SOLVERS[route.solver].is_exact else engine
    yield from verdicts_of(engine(formula), question._replace(formula=formula), replay)


def verdicts_of(answer: Answer, question: Question, replay: Engine | None = None) -> Iterator[Verdict]:
    """The verdict as soon as it is known, and then again with its witness."""
    yield Verdict(answer.result, {})
    if question.first_block and answer.result != question.universal:
        formula, move = question.formula, answer.values
        block = formula.first_block.variables[: len(question.first_block)]
        assert formula.names_of(block) == list(question.first_block)
        if replay:
            from qcirtool.solving.witnesses import winning_move

            move = winning_move(replay, formula, block, answer)
        yield Verdict(answer.result, {name: move[v] for name, v in zip(question.first_block, block, strict=True)})
