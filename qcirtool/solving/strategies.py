"""The winner's strategy: find one by any way, shrink it, and check it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial

from qcirtool.checking.checker import Flaw, find_flaw
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate, and_gates
from qcirtool.circuit.literals import FALSE, TRUE, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.table import SOLVERS, engine_on
from qcirtool.errors import LimitError, SolverError
from qcirtool.options import Settings
from qcirtool.passes.prenexing.played import Arena
from qcirtool.passes.replay import replayed
from qcirtool.passes.schedule import Schedule
from qcirtool.passes.shrinking import shrunk
from qcirtool.solving import portfolio
from qcirtool.solving.forms import Form
from qcirtool.solving.lemmas import with_lemmas
from qcirtool.solving.nesting import glance
from qcirtool.solving.relations import solve_relation
from qcirtool.solving.routes import Route, follow, question_of, route_for
from qcirtool.solving.shares import SYNTHESIS, shares_for_strategy
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.cores import cores
from qcirtool.system.racing import PROMISING, Promising, first_item, race
from qcirtool.tuning import limit

_BY_RELATIONS = Route("nested", Form.NESTED)
_SETTLED_SHARE = 4  # times that of all routes together, for one that is known to find the verdict at once
_CAPABLE = [name for name, solver in SOLVERS.items() if solver.has_functions]


def find_strategy(closed: Qbf, solver: str, settings: Settings, jobs: int | None) -> Certificate:
    is_cheap = len(closed.universal_variables) * closed.wires <= limit("auto.horn")
    if solver == "auto" and is_cheap and portfolio.is_horn(closed):
        solver = "horn"
    if solver == "auto":
        return _by_any_route(closed, settings, jobs or cores())
    if solver not in _CAPABLE:
        raise SolverError(f"solver '{solver}' gives no strategy; choose from auto, {', '.join(_CAPABLE)}")
    return _certified(route_for(solver, settings), closed, settings)


def _by_any_route(closed: Qbf, settings: Settings, jobs: int) -> Certificate:
    shares, tried = shares_for_strategy(closed, settings), list[Route]()
    with portfolio.explaining(tried, settings):
        # Work is counted here, so an easy formula always gets the same strategy.
        first_routes = list(shares)[: 2 if SYNTHESIS in shares else 1]
        if (
            closed.wires > limit("strategy.small-formula")
            and glance(question_of(closed, False), settings.silent()).outcome
        ):
            shares = {**shares, _BY_RELATIONS: _SETTLED_SHARE * sum(shares.values())}
        for route in first_routes if closed.wires <= limit("strategy.small-formula") else ():
            tried.append(route)
            with suppress(OverBudget, LimitError):
                return _certified(route, closed, settings, Budget(limit("auto.first-search")))
        settings.log(f"racing {', '.join(map(str, shares))}")
        tasks = {route: partial(_steps, route, closed, settings.silent()) for route in shares}
        winner, certificate = first_item(race(tasks, jobs, settings, shares))
    settings.log(f"solver: {winner}")
    assert isinstance(certificate, Certificate)
    return certificate


def _certified(route: Route, closed: Qbf, settings: Settings, budget: Budget | None = None) -> Certificate:
    *_, certificate = _steps(route, closed, settings, budget)
    assert isinstance(certificate, Certificate)
    return certificate


def _steps(
    route: Route, closed: Qbf, settings: Settings, budget: Budget | None = None
) -> Iterator[Promising | Certificate]:
    if route == SYNTHESIS:
        settings.log("solver: synthesis")
        relation = closed.requantified(closed.prefix[1:], closed.first_block.variables)
        found = Certificate(True, *solve_relation(relation, settings, briefly=budget is not None))
    elif route.solver in _CAPABLE and route.form != Form.UNSYMMETRIC:
        found = _unchecked(route, Arena(closed), settings, budget)
    else:
        question = question_of(closed)._replace(needs_one_move=True)
        schedule = question.schedule(route.suited(settings))
        question = question._replace(formula=route.form.make(schedule))
        if route.form == Form.UNSYMMETRIC and not schedule.statistics["symmetry", "times"]:
            return  # another route searches the same formula
        *_, (result, move) = follow(route._replace(form=Form.AS_IT_STANDS), question, settings)
        if result == closed.first_block.universal:
            return  # the second player wins
        found = _single_move(closed, move)
    if and_gates(found.circuit, found.functions.values()) <= limit("strategy.promising"):
        yield PROMISING
    certificate, flaw = finished(closed, found, settings, needs_lemmas=route.solver == "nested" and not budget)
    if flaw and route == SYNTHESIS:
        certificate = _single_move(closed, flaw.play)  # those functions win wherever any do
        flaw = find_flaw(closed, certificate)
    if flaw:
        raise SolverError(f"the strategy from {route} fails its check, so none is given: {flaw.reason}")
    settings.log("checked the strategy")
    yield certificate


def finished(
    closed: Qbf, found: Certificate, settings: Settings, needs_lemmas: bool = False
) -> tuple[Certificate, Flaw | None]:
    """Shrunk, with its lemmas, and checked."""
    moves_last = closed.is_prenex and len(closed.prefix) == 2 and closed.first_block.universal == found.result
    certificate = Certificate(found.result, *shrunk(found.outputs, settings, may_read_all=moves_last))
    if closed.binders:
        brief = Budget(limit("strategy.lemmas") + limit("relations.per-wire") * closed.wires)
        with suppress(OverBudget):
            certificate = with_lemmas(closed, certificate, Budget() if needs_lemmas else brief)
    return certificate, find_flaw(closed, certificate)


def _single_move(closed: Qbf, move: Mapping[str, bool]) -> Certificate:
    """With two blocks, that is the first player's whole strategy."""
    ((universal, first), (_, second)), builder = closed.prefix, Builder()
    inputs = [node_of(builder.variable(name)) for name in closed.names_of(second)]
    constants = {name: TRUE if move[name] else FALSE for name in closed.names_of(first)}
    return Certificate(not universal, builder.circuit, inputs, constants)


def _unchecked(route: Route, arena: Arena, settings: Settings, budget: Budget | None) -> Certificate:
    if route.form == Form.CHEAP:
        settings = settings._replace(effort=0)  # no BDDs on quantifier gates either; another route has those
    schedule = Schedule(arena.formula, route.suited(settings), arena=arena)
    formula = route.form.make(schedule)
    settings.log(f"solver: {route.solver}")
    engine = engine_on(formula, route.solver, with_functions=True)
    result = engine.solve((), budget) != formula.first_block.universal
    own = [variable for universal, block in formula.prefix if universal != result for variable in block]
    functions = engine.functions(
        formula.identities_of(own) | arena.formula.identities_of(arena.variables_of(not result))
    )
    name_of = arena.formula.circuit.name_of
    winners, losers = ({arena.names[v]: name_of(v) for v in arena.variables_of(side)} for side in (not result, result))
    return replayed([*schedule.changes, functions], result, winners, losers)
