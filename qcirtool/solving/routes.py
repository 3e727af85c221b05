"""A route is one solver on one form of the formula."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.interface import Engine
from qcirtool.engines.table import engine_on, solver_named, target_of
from qcirtool.options import Settings
from qcirtool.passes.schedule import Schedule
from qcirtool.solving.forms import Form
from qcirtool.system.budget import Budget
from qcirtool.verdict import Verdict


class Route(NamedTuple):
    solver: str
    form: Form

    def __str__(self) -> str:
        return f"{self.solver} on {self.form}"

    def suited(self, settings: Settings) -> Settings:
        return settings._replace(target=target_of(self.solver))

    def prepared(self, question: Question, settings: Settings) -> Question:
        return question._replace(formula=self.form.make(question.schedule(self.suited(settings))))


class Words(NamedTuple):
    """SMT-LIB text that is satisfiable exactly if a formula is true."""

    text: bytes
    constants: Mapping[str, str]  # by the formula's names: those that it declares, and their bits


class Question(NamedTuple):
    """Is a closed formula true? And if its first player wins, what are the values of these variables?"""

    formula: Qbf
    universal: bool
    names: Sequence[str]  # in the first block; they are frozen
    script: Words | None = None
    needs_one_move: bool = False  # and is asked no more

    @property
    def variables(self) -> dict[str, Node]:
        return dict(zip(self.names, self.formula.nodes_named(self.names), strict=True))

    def schedule(self, settings: Settings) -> Schedule:
        frozen = self.formula.nodes_named(self.names)
        return Schedule(self.formula, settings, frozen, needs_one_move=self.needs_one_move)

    def move_of(self, engine: Engine) -> dict[str, bool]:
        variables = self.variables
        return dict(zip(variables, engine.move(list(variables.values())).values(), strict=True))


def question_of(formula: Qbf, wants_witness: bool = True, script: Words | None = None) -> Question:
    universal, variables = formula.first_block
    return Question(formula, universal, formula.names_of(variables) if wants_witness else (), script)


def route_for(solver: str, settings: Settings) -> Route:
    """For a solver that the user names."""
    if program := solver_named(solver).program:
        from qcirtool.engines.programs import path_of

        path_of(
            program.command.words[0] if program.command else solver
        )  # so that a missing one is reported before any work
    if solver_named(solver).takes_gates and settings.method == "auto" and not settings.simplify:
        return Route(solver, Form.AS_IT_STANDS)
    if solver == "horn" or not settings.simplify or settings.method == "paper":
        return Route(solver, Form.PRENEXED)
    return Route(solver, {"bdd": Form.RECOVERED, "nested": Form.NESTED}.get(solver, Form.PREPROCESSED))


def follow(route: Route, question: Question, settings: Settings, budget: Budget | None = None) -> Iterator[Verdict]:
    """The verdict as soon as it is known, and then again with its witness."""
    question = route.prepared(question, settings)
    if budget is None:
        settings.log(f"solver: {route.solver}")
    engine = engine_on(question.formula, route.solver)
    yield from verdicts_of(engine, engine.solve((), budget), question)


def verdicts_of(engine: Engine, wins: bool, question: Question) -> Iterator[Verdict]:
    """Once the engine has found whether the first player of the question's formula wins."""
    result = wins != question.formula.first_block.universal
    yield Verdict(result, {})
    if question.names and result != question.universal:
        yield Verdict(result, question.move_of(engine))
