"""The winner's strategy: follow a route that leaves a trail, replay that, and check the result."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from qcirtool.checking.checker import find_flaw
from qcirtool.circuit.functions import Certificate
from qcirtool.circuit.literals import node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.table import SOLVERS, engine_on, is_present
from qcirtool.errors import LimitError, SolverError
from qcirtool.options import Settings
from qcirtool.passes.prenexing.played import Arena
from qcirtool.passes.schedule import Schedule
from qcirtool.passes.trail import Replay
from qcirtool.solving import portfolio
from qcirtool.solving.routes import AS_IT_STANDS, CHEAP, PREPROCESSED, RECOVERED, Route, route_for
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.process import cores
from qcirtool.tuning import limit

_CAPABLE = [name for name, solver in SOLVERS.items() if solver.has_functions]


def find_strategy(closed: Qbf, solver: str, settings: Settings, jobs: int | None) -> Certificate:
    is_cheap = len(closed.universal_variables) * closed.wires <= limit("auto.horn")
    if solver == "auto" and is_cheap and portfolio.is_horn(closed):
        solver = "horn"
    if solver == "auto":
        return _by_any_route(closed, settings, jobs or cores())
    if solver not in _CAPABLE:
        raise SolverError(f"solver '{solver}' gives no strategy; choose from auto, {', '.join(_CAPABLE)}")
    return _checked(route_for(solver, settings), closed, settings)


def _by_any_route(closed: Qbf, settings: Settings, jobs: int) -> Certificate:
    from qcirtool.system.racing import first_result

    routes = [route_for(name, settings) for name in _CAPABLE if name != "horn" and is_present(name)]
    if routes[0].form == PREPROCESSED:
        # The costly passes can take longer than the search, and their trail can be slow to replay and to check.
        routes.insert(0, Route("cegar", CHEAP))
    with portfolio.explaining(routes, settings):
        if closed.wires <= limit("auto.small-formula"):
            with suppress(OverBudget, LimitError):
                return _checked(routes[0], closed, settings, Budget(limit("auto.first-search")))
        settings.log(f"racing {', '.join(map(str, routes))}")
        calls = {route: partial(_checked, route, closed, settings.silent()) for route in routes}
        winner, certificate = first_result(calls, jobs, settings.tell)
    settings.log(f"solver: {winner}")
    return certificate


def _checked(route: Route, closed: Qbf, settings: Settings, budget: Budget | None = None) -> Certificate:
    certificate = _unchecked(route, Arena(closed), settings, budget)
    if flaw := find_flaw(closed, certificate):
        raise SolverError(f"the strategy from {route} fails its check, so none is given: {flaw.reason}")
    settings.log("checked the strategy")
    return certificate


def _unchecked(route: Route, arena: Arena, settings: Settings, budget: Budget | None) -> Certificate:
    if route.form == CHEAP:
        settings = settings._replace(effort=0)
    schedule, identity = Schedule(arena.formula, settings, arena=arena), arena.formula.circuit.identity
    lifted = arena.formula if route.form in (AS_IT_STANDS, RECOVERED) else schedule.prenex().formula
    formula = route.prepare(schedule)
    settings.log(f"solver: {route.solver}")
    engine = engine_on(formula, route.solver, with_functions=True)
    result = engine.solve((), budget) != formula.first_block.universal
    # The functions of played variables may read those of the winner's other variables.
    wanted = {*map(identity, arena.variables_of(not result))}.union(
        *(each.identities_of(block) for each in (lifted, formula) for kind, block in each.prefix if kind != result)
    )
    replay = Replay({identity(v): arena.names[v] for v in arena.variables_of(result)}, wanted)
    for event in [engine.functions(wanted), *reversed(schedule.trail)]:
        replay.undo(event)
    functions = {arena.names[v]: replay.value_of(identity(v)) for v in arena.variables_of(not result)}
    return Certificate(result, replay.builder.circuit, list(map(node_of, replay.inputs.values())), functions)
