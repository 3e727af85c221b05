"""The plans for many moves of the first block: to list them, or to find the best."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import partial
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.interface import Engine
from qcirtool.engines.table import best_search
from qcirtool.options import Settings
from qcirtool.solving.forms import FOR_MANY_CALLS, PREPROCESSED, form_for
from qcirtool.solving.listing import each_minimal_move, each_move
from qcirtool.solving.plans import Attempt, Plan, Step, within
from qcirtool.solving.preparing import Forms, Prepared, start_engine
from qcirtool.solving.question import Question
from qcirtool.solving.runner import last_result
from qcirtool.solving.verdicts import decide, named_engine, nested_try

with deferred_imports():
    from qcirtool.engines.bdd.attempts import BDD_SHORT, within_budget
    from qcirtool.engines.bdd.moves import BDD, WinningMoves

Moves = Iterator[dict[str, bool]]


class Running(NamedTuple):
    """An engine to ask many times, and the question as it has it."""

    engine: Engine
    question: Question


def running_engine(question: Question, solver: str, settings: Settings, forms: Forms | None = None) -> Running:
    running = last_result(_plan(question, solver, settings), forms or Forms(question, settings), settings)
    assert running is not None
    if solver == "auto":
        running.engine.expect_many_calls()
    return running


def _plan(question: Question, solver: str, settings: Settings) -> Plan[Prepared, Running]:
    """There is no race, as the engine must stay in this process."""
    if solver == "auto":
        yield from nested_try(question.formula, settings, _ask_for_engine)
    engine = best_search() if solver == "auto" else named_engine(solver)
    form = form_for(engine, settings)
    yield Step(engine, FOR_MANY_CALLS if form == PREPROCESSED else form, _ask_for_engine)


def _ask_for_engine(attempt: Attempt[Prepared]) -> Iterator[Running]:
    """Within a budget, it must first show that it can answer once."""
    engine = start_engine(attempt)
    if attempt.budget:
        engine.solve((), attempt.budget)
    yield Running(engine, attempt.prepared.question)


def one_by_one(question: Question, solver: str, settings: Settings, forms: Forms | None = None) -> Moves:
    if question.names:
        engine, question = running_engine(question, solver, settings, forms)
        yield from each_move(engine, question.variables)
        return
    *_, verdict = decide(question, solver, settings, 1)
    if verdict.result != question.universal:
        yield {}


def all_moves(question: Question, solver: str, settings: Settings) -> Moves:
    """From a BDD if a small one has them all, and else one by one."""
    forms = Forms(question, settings)
    moves = None
    if solver in ("auto", BDD.name) and question.names:
        step = Step(BDD, form_for(BDD, settings), _ask_for_diagram, budget=within(BDD_SHORT))
        moves = last_result([step], forms, settings)
    yield from moves or one_by_one(question, solver, settings, forms)


def _ask_for_diagram(attempt: Attempt[Prepared]) -> Iterator[Moves]:
    assert attempt.budget
    question = attempt.prepared.question
    formula = with_only_asked_variables_first(question)
    diagram = within_budget(formula, [formula.output], partial(WinningMoves, formula), attempt.budget.left)
    if diagram is not None and diagram.is_complete:
        variables = dict(zip(question.names, formula.first_block.variables, strict=True))
        yield ({name: move[variable] for name, variable in variables.items()} for move in diagram)


def with_only_asked_variables_first(question: Question) -> Qbf:
    """They are in the question's order. The rest of the first block becomes a quantifier gate."""
    formula = question.formula
    universal, first = formula.first_block
    asked = dict.fromkeys(formula.nodes_named(question.names))
    if first == tuple(asked):
        return formula
    builder = Builder(formula)
    others = [variable for variable in first if variable not in asked]
    rest = builder.under([(universal, others), *formula.prefix[1:]], formula.output)
    return builder.finish(rest, [(universal, asked)])


def minimal_moves(
    question: Question, solver: str, settings: Settings, minimal: Collection[str], shown: Collection[str]
) -> Moves:
    """Those whose true variables among `minimal` include no other move's, as far as they differ on `shown`."""
    if not question.names:
        yield from one_by_one(question, solver, settings)
        return
    engine, question = running_engine(question, solver, settings)

    def variables_among(names: set[str]) -> dict[str, int]:
        return {name: variable for name, variable in question.variables.items() if name in names}

    yield from each_minimal_move(engine, variables_among(set(shown)), variables_among(set(minimal)))
