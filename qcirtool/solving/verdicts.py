"""The plans for a verdict and its witness."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from qcirtool.circuit.analyses.clauses import horn_clauses, is_cnf
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.table import best_search, engine_named
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.solving.forms import BRIEFLY_PRENEXED, CHEAP, INPUT, PRENEXED, STRUCTURED, UNSYMMETRIC, WORDS, form_for
from qcirtool.solving.plans import Attempt, Plan, Result, Step, within
from qcirtool.solving.preparing import Forms, Prepared, start_engine
from qcirtool.solving.question import Question
from qcirtool.solving.runner import run_plan
from qcirtool.system.budget import Budget
from qcirtool.system.timetable import Allotment
from qcirtool.verdict import Verdict

with deferred_imports():
    from qcirtool.engines.horn.solver import HORN
    from qcirtool.engines.programs import require_program
    from qcirtool.passes import nested_search
    from qcirtool.solving import schedules
    from qcirtool.solving.routes import Route, allotted, routes_for_verdict
    from qcirtool.solving.shapes import features_of, shape_for_verdict
    from qcirtool.solving.words import ask_on_words

FOR_HORN = Limit("auto.horn", 500_000, "for the Horn solver, whose time is the product of the universals and the size")
FIRST_SEARCH = Limit("auto.first-search", 500_000, "for a search before any preprocessing")
_SMALL_FORMULA = Limit("auto.small-formula", 2000, "wires; such a formula gets that first search")
_EASY_SEARCH = Limit("auto.easy-search", 4_000_000, "for the search after the cheap passes; less than a race's start")
_NESTED_SYMMETRY = Limit(
    "auto.nested-symmetry",
    20_000,
    "wires; if a nested formula is larger once it is prenex, its symmetries take seconds to find, and seldom pay",
)
_LARGE_FORMULA = Limit(
    "auto.large-formula", 300_000, "wires; past that, preparing a formula is itself part of the race"
)


def decide(question: Question, solver: str, settings: Settings, jobs: int | None) -> Iterator[Verdict]:
    """The verdict as soon as it is known, and then again with its witness."""
    question = question._replace(needs_one_move=True)
    forms = Forms(question, settings)
    if solver == "auto":
        plan = automatic_plan(question, forms, settings)
    else:
        plan = _plan_for(named_engine(solver), question, settings)
    for verdict in run_plan(plan, forms, settings, jobs):
        yield Verdict(None, {}) if verdict is None else verdict


def decide_as_it_stands(question: Question, engine: EngineKind, settings: Settings) -> Iterator[Verdict]:
    """With no pass of ours, which makes it a check on all of them."""
    for verdict in run_plan([Step(engine, INPUT, ask_for_verdict)], Forms(question, settings), settings):
        assert verdict is not None
        yield verdict


def automatic_plan(question: Question, forms: Forms, settings: Settings) -> Plan[Prepared, Verdict]:
    """Brief tries, and then a race."""
    yield from brief_tries(question.formula, forms, settings)
    schedule = schedules.FOR_VERDICT[shape_for_verdict(features_of(question, forms))]
    allotments = allotted(schedule, routes_for_verdict(question, forms, settings))
    if is_horn(question.formula):
        # The Horn solver is sure to finish in polynomial time. So it gets half of the time, from the start.
        allotments = {route: Allotment(each.share) for route, each in allotments.items()}
        allotments[Route(HORN, PRENEXED)] = Allotment(sum(each.share for each in allotments.values()))
    for route, allotment in allotments.items():
        yield racing_step(route, allotment)


def brief_tries(formula: Qbf, forms: Forms, settings: Settings) -> Plan[Prepared, Verdict]:
    """From the cheapest up."""
    if is_horn(formula):
        yield Step(HORN, INPUT, ask_for_verdict, budget=_budget_for_horn)
    yield from nested_try(formula, settings, ask_for_verdict)
    if formula.wires <= _LARGE_FORMULA.value:
        search = best_search()
        yield Step(search, BRIEFLY_PRENEXED, ask_for_verdict, budget=_budget_if_small)
        form = CHEAP if settings.may_simplify else BRIEFLY_PRENEXED
        yield Step(search, form, ask_for_verdict, budget=within(_EASY_SEARCH))
        cheap = forms.if_made(CHEAP)
        if cheap and (formula.is_prenex or cheap.wires <= _NESTED_SYMMETRY.value):
            yield Step(search, UNSYMMETRIC, ask_for_verdict, budget=within(_EASY_SEARCH))


def racing_step(route: Route, allotment: Allotment) -> Step[Prepared, Verdict]:
    ask = ask_on_words if route.form == WORDS else ask_for_verdict
    return Step(route.engine, route.form, ask, allotment=allotment)


def _plan_for(engine: EngineKind, question: Question, settings: Settings) -> Plan[Prepared, Verdict]:
    # Only a process of its own can be held to a limit on memory, so that takes a race, even of one step.
    allotment = Allotment() if settings.memory else None
    if question.script and engine.model_of_script and settings.method == "auto":
        yield Step(engine, WORDS, ask_on_words, allotment=allotment)
    yield Step(engine, form_for(engine, settings), ask_for_verdict, allotment=allotment)


def named_engine(solver: str) -> EngineKind:
    """A program that is missing is reported before any work."""
    engine = engine_named(solver)
    if engine.program:
        require_program(engine.program.executable)
    return engine


def nested_try(
    formula: Qbf, settings: Settings, ask: Callable[[Attempt[Prepared]], Iterator[Result]]
) -> Plan[Prepared, Result]:
    """A brief search of the formula as it stands, before prenexing hides its structure. It may have no step."""
    is_plain_prefix = formula.is_prenex and (len(formula.prefix) < 2 or formula.wires <= _SMALL_FORMULA.value)
    if is_plain_prefix or not settings.effort or settings.method != "auto" or is_cnf(formula):
        return
    if nested_search.NESTED_SEARCH.is_on(settings) and nested_search.is_worth_a_look(formula, settings):
        yield Step(best_search(on_gates=True), STRUCTURED, ask, budget=_budget_for_relations)


def is_horn(formula: Qbf) -> bool:
    return formula.is_prenex and horn_clauses(formula) is not None


def _budget_for_horn(prepared: Prepared) -> Budget:
    return Budget(FOR_HORN.value + 10 * prepared.work.formula.wires)


def _budget_if_small(prepared: Prepared) -> Budget | None:
    return Budget(FIRST_SEARCH.value) if prepared.work.formula.wires <= _SMALL_FORMULA.value else None


def _budget_for_relations(prepared: Prepared) -> Budget | None:
    assert prepared.work.relations
    return nested_search.budget_for(prepared.work.relations, prepared.work.settings)


def ask_for_verdict(attempt: Attempt[Prepared]) -> Iterator[Verdict]:
    question = attempt.prepared.question
    engine = start_engine(attempt)
    first_player_wins = engine.solve((), attempt.budget)
    result = first_player_wins != question.formula.first_block.universal
    yield Verdict(result, {})
    if question.names and result != question.universal:
        yield Verdict(result, question.move_of(engine))
