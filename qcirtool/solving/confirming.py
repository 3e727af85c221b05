"""Check what another solver has said, as far as that is cheap. `lift` and `gather` share this."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.table import engine_on
from qcirtool.errors import LimitError
from qcirtool.options import Settings
from qcirtool.passes.schedule import Schedule
from qcirtool.solving.questions import assuming, decide
from qcirtool.solving.routes import question_of
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.tuning import limit

Move = Mapping[str, bool]


def value_by_short_search(closed: Qbf) -> bool | None:
    """None unless the formula is easy."""
    if len(closed.gates) > limit("search.gates"):
        return None
    with suppress(OverBudget, LimitError):
        prenex = Schedule(closed, Settings(simplify=False)).prenex().formula
        first_player_wins = engine_on(prenex, "cegar").solve((), Budget(limit("lift.search")))
        return first_player_wins != prenex.first_block.universal
    return None


def consistent_values(pairs: Iterable[tuple[str, bool]]) -> tuple[dict[str, bool], list[str]]:
    """The variables that were given one value, with it; and those that were given both."""
    values: dict[str, bool] = {}
    contradictory = [name for name, value in pairs if values.setdefault(name, value) != value]
    for name in contradictory:
        values.pop(name, None)
    return values, list(dict.fromkeys(contradictory))


def _completed(closed: Qbf, part: Move, solver: str, settings: Settings, jobs: int | None) -> dict[str, bool] | None:
    """A winning first move that has these values, if there is one."""
    names = closed.names_of(closed.first_block.variables)
    rest = question_of(assuming(closed, part))._replace(names=[name for name in names if name not in part])
    *_, verdict = decide(rest, solver, settings, jobs)
    if verdict.result == closed.first_block.universal:
        return None
    values = {**verdict.witness, **part}
    return {name: values[name] for name in names}


def winning_move(
    closed: Qbf, guesses: Sequence[Move], required: Move, solver: str, settings: Settings, jobs: int | None
) -> dict[str, bool] | None:
    """A first move that is shown to win. None if no move with the `required` values does.

    The `guesses` are tried first. Each has some or all values of the move that a solver printed.
    """
    tried: list[Move] = []
    for part in [*guesses, required]:
        if part in tried:
            continue
        tried.append(part)
        if (move := _completed(closed, part, solver, settings, jobs)) is not None:
            if part not in guesses:
                settings.warn("the solver's verdict is right, but its first move loses; a winning one is given instead")
            return move
    return None
