"""The plans for the winner's strategy. Whichever step finds one also shrinks and checks it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial

from qcirtool.checking.checker import Flaw, find_flaw
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate, and_gates
from qcirtool.circuit.literals import FALSE, TRUE, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.table import ENGINES, best_search, engine_named
from qcirtool.errors import SolverError
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes.replay import replayed
from qcirtool.passes.shrinking import shrunk
from qcirtool.solving.forms import CHEAP, GAME, PRENEXED, QUICK_GAME, RELATION, Form, form_for
from qcirtool.solving.plans import Attempt, Plan, Step, within
from qcirtool.solving.preparing import Forms, Prepared, start_engine
from qcirtool.solving.question import Question, question_of
from qcirtool.solving.runner import last_result
from qcirtool.solving.verdicts import FIRST_SEARCH, FOR_HORN, is_horn, named_engine
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.promising import PROMISING, Promising
from qcirtool.system.timetable import Allotment

with deferred_imports():
    from qcirtool.circuit.relations.finding import RELATIONS_PER_WIRE
    from qcirtool.engines.horn.solver import HORN
    from qcirtool.solving import schedules
    from qcirtool.solving.lemmas import with_lemmas
    from qcirtool.solving.relations import solve_relation
    from qcirtool.solving.routes import Route, allotted, routes_for_strategy
    from qcirtool.solving.shapes import features_of, shape_for_strategy

_SMALL_FORMULA = Limit("strategy.small-formula", 5000, "wires; such a game gets a short search here, before any race")
_LEMMAS = Limit("strategy.lemmas", 5_000_000, "for the lemmas of a strategy that `nested` did not find; it needs none")
_PROMISING_SIZE = Limit(
    "strategy.promising", 100_000, "gates; another route often finds a smaller strategy before this is checked"
)


Found = Iterator[Certificate | Promising]


def find_strategy(closed: Qbf, solver: str, settings: Settings, jobs: int | None) -> Certificate:
    question = question_of(closed)._replace(needs_one_move=True)
    forms = Forms(question, settings)
    if solver != "auto":
        if not engine_named(solver).has_functions:
            capable = ", ".join(engine.name for engine in ENGINES if engine.has_functions)
            raise SolverError(f"solver '{solver}' gives no strategy; choose from auto, {capable}")
        engine = named_engine(solver)
        plan: Plan[Prepared, Certificate] = [_step(engine, form_for(engine, settings), closed)]
    elif len(closed.universal_variables) * closed.wires <= FOR_HORN.value and is_horn(closed):
        plan = [_step(HORN, PRENEXED, closed)]
    else:
        plan = _automatic_plan(question, forms, settings)
    certificate = last_result(plan, forms, settings, jobs)
    assert certificate is not None
    return certificate


def _automatic_plan(question: Question, forms: Forms, settings: Settings) -> Plan[Prepared, Certificate]:
    """Brief tries, and then a race."""
    yield from brief_tries(question.formula, settings)
    schedule = schedules.FOR_STRATEGY[shape_for_strategy(features_of(question, forms))]
    for route, allotment in allotted(schedule, routes_for_strategy(settings)).items():
        yield racing_step(question.formula, route, allotment)


def brief_tries(closed: Qbf, settings: Settings) -> Plan[Prepared, Certificate]:
    """Only a small game gets any. Synthesis comes first where it applies, which is ∀∃."""
    if closed.wires > _SMALL_FORMULA.value:
        return
    search = best_search(with_functions=True)
    is_relation = closed.is_prenex and len(closed.prefix) == 2 and closed.first_block.universal
    if is_relation and settings.may_simplify:
        yield Step(search, RELATION, _ask_by_synthesis, budget=within(FIRST_SEARCH))
    yield _step(search, CHEAP if settings.may_simplify else PRENEXED, closed, budget=within(FIRST_SEARCH))


def racing_step(closed: Qbf, route: Route, allotment: Allotment) -> Step[Prepared, Certificate]:
    return _step(route.engine, route.form, closed, allotment=allotment)


def _step(
    engine: EngineKind,
    form: Form,
    closed: Qbf,
    budget: Callable[[Prepared], Budget] | None = None,
    allotment: Allotment | None = None,
) -> Step[Prepared, Certificate]:
    """Its passes record their changes, so that the engine's functions can be taken back to the input."""
    recorded = form.starting_from(QUICK_GAME if form == CHEAP else GAME)
    return Step(engine, recorded, partial(_ask_for_functions, closed), budget=budget, allotment=allotment)


def _ask_for_functions(closed: Qbf, attempt: Attempt[Prepared]) -> Found:
    work = attempt.prepared.work
    formula = work.formula
    arena = work.arena
    assert arena
    engine = start_engine(attempt, with_functions=True)
    result = engine.solve((), attempt.budget) != formula.first_block.universal
    in_form = [variable for universal, block in formula.prefix if universal != result for variable in block]
    played = arena.variables_of(not result)
    functions = engine.functions(formula.identities_of(in_form) | arena.formula.identities_of(played))
    name_of = arena.formula.circuit.name_of
    winners = {arena.names[variable]: name_of(variable) for variable in played}
    losers = {arena.names[variable]: name_of(variable) for variable in arena.variables_of(result)}
    yield from _checked(closed, replayed([*work.changes, functions], result, winners, losers), attempt)


def _ask_by_synthesis(attempt: Attempt[Prepared]) -> Found:
    """For ∀∃. Its functions win wherever any do, so a play that beats them is a winning move of ∀."""
    closed = attempt.prepared.work.formula
    relation = closed.requantified(closed.prefix[1:], closed.first_block.variables)
    functions = solve_relation(relation, attempt.settings, briefly=True)
    yield from _checked(closed, Certificate(True, *functions), attempt, may_lose=True)


def _checked(closed: Qbf, found: Certificate, attempt: Attempt[Prepared], may_lose: bool = False) -> Found:
    if and_gates(found.circuit, found.functions.values()) <= _PROMISING_SIZE.value:
        yield PROMISING
    needs_lemmas = attempt.kind.needs_lemmas and attempt.budget is None
    certificate, flaw = finished(closed, found, attempt.settings, needs_lemmas)
    if flaw and may_lose:
        certificate = _single_move(closed, flaw.play)
        flaw = find_flaw(closed, certificate)
    if flaw:
        raise SolverError(f"the strategy from {attempt.kind.name} fails its check, so none is given: {flaw.reason}")
    attempt.settings.log("checked the strategy")
    yield certificate


def finished(
    closed: Qbf, found: Certificate, settings: Settings, needs_lemmas: bool = False
) -> tuple[Certificate, Flaw | None]:
    """Shrunk, with its lemmas, and checked."""
    moves_last = closed.is_prenex and len(closed.prefix) == 2 and closed.first_block.universal == found.result
    certificate = Certificate(found.result, *shrunk(found.outputs, settings, may_read_all=moves_last))
    if closed.binders:
        brief = Budget(_LEMMAS.value + RELATIONS_PER_WIRE.value * closed.wires)
        with suppress(OverBudget):
            certificate = with_lemmas(closed, certificate, Budget() if needs_lemmas else brief)
    return certificate, find_flaw(closed, certificate)


def _single_move(closed: Qbf, move: Mapping[str, bool]) -> Certificate:
    """With two blocks, that is the first player's whole strategy."""
    first, second = closed.prefix
    builder = Builder()
    inputs = [node_of(builder.variable(name)) for name in closed.names_of(second.variables)]
    constants = {name: TRUE if move[name] else FALSE for name in closed.names_of(first.variables)}
    return Certificate(not first.universal, builder.circuit, inputs, constants)
