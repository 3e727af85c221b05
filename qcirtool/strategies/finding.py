"""Follow a route with every step recorded, lift its functions back, and check them."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from qcirtool import pipeline
from qcirtool.budget import OverBudget
from qcirtool.circuit.certificate import Certificate
from qcirtool.circuit.played import Arena
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import LimitError, SolverError
from qcirtool.options import Settings
from qcirtool.solving import by_cegar, portfolio
from qcirtool.solving.engine import Engine
from qcirtool.solving.routes import PRENEXED, PREPROCESSED, Route, route_for, take_steps
from qcirtool.solving.table import SOLVERS, engine_of, is_present
from qcirtool.strategies.lifting_back import Moves, Unrestorable
from qcirtool.system.process import cores
from qcirtool.verifying.checker import find_flaw

_CAPABLE = [name for name, solver in SOLVERS.items() if solver.has_functions]


def find_strategy(closed: Qbf, solver: str, settings: Settings, jobs: int | None) -> Certificate:
    settings = settings._replace(keep="none")
    is_cheap = len(closed.universal_variables) * closed.wires <= portfolio.HORN_WORK
    if solver == "auto" and is_cheap and portfolio.is_horn(closed):
        solver = "horn"
    if solver == "auto":
        return _by_any_route(closed, settings, jobs or cores())
    if solver not in _CAPABLE:
        raise SolverError(f"solver '{solver}' gives no strategy; choose from auto, {', '.join(_CAPABLE)}")
    return _follow(route_for(solver, settings), closed, settings)


def _by_any_route(closed: Qbf, settings: Settings, jobs: int) -> Certificate:
    from qcirtool.system.racing import first_result

    routes = [route_for(name, settings) for name in _CAPABLE if name != "horn" and is_present(name)]
    with portfolio.explaining(routes, settings):
        if closed.wires <= portfolio.SMALL:
            with suppress(OverBudget, LimitError):
                return _follow(routes[0], closed, settings, partial(by_cegar.solve, work=portfolio.FIRST_WORK))
        settings.log(f"racing {', '.join(map(str, routes))}")
        calls = {route: partial(_follow, route, closed, settings.silent()) for route in routes}
        winner, certificate = first_result(calls, jobs, settings.tell)
    settings.log(f"solver: {winner}")
    return certificate


def _follow(route: Route, closed: Qbf, settings: Settings, engine: Engine | None = None) -> Certificate:
    arena, engine = Arena(closed), engine or engine_of(route.solver, with_functions=True)
    try:
        certificate = _unchecked(route, arena, settings, engine)
    except Unrestorable:
        certificate = _unchecked(route, arena, settings._replace(simplify=False), engine)
    if flaw := find_flaw(arena, certificate):
        raise SolverError(f"the strategy from {route} fails its check, so none is given: {flaw.reason}")
    settings.log("checked the strategy")
    return certificate


def _unchecked(route: Route, arena: Arena, settings: Settings, engine: Engine) -> Certificate:
    nested = pipeline.Run(arena.formula, settings, record=True)
    if route.form in (PRENEXED, PREPROCESSED):
        nested.prenex_played_first(arena)
    flat = take_steps(pipeline.Run(nested.formula, settings, record=True), route)
    settings.log(f"solver: {route.solver}")
    answer, moves = engine(flat.formula), Moves()
    played = set(arena.formula.names_of(arena.variables_of(not answer.result)))
    lifted = [v for universal, block in nested.formula.prefix if universal != answer.result for v in block]
    own = played.union(nested.formula.names_of(lifted))
    moves.restore([answer.functions, *(step.restore for step in reversed(flat.steps))], own)
    moves.restore((step.restore for step in reversed(nested.steps)), played)
    return moves.certificate(arena, answer.result)
