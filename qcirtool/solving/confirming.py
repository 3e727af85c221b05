"""Check what another solver has said, as far as that is cheap. `lift` and `gather` share this."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.declaration import Problem
from qcirtool.engines.table import best_search
from qcirtool.errors import LimitError
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes.prefix.short_search import SEARCH_GATES
from qcirtool.prenexing.conversion import to_prenex
from qcirtool.solving.question import question_of
from qcirtool.solving.questions import assuming
from qcirtool.solving.verdicts import decide
from qcirtool.system.budget import Budget, OverBudget

_SEARCH = Limit("lift.search", 1_000_000, "to catch a wrong verdict for an easy formula: a tenth of a second")

Move = Mapping[str, bool]


def value_by_short_search(closed: Qbf) -> bool | None:
    """None unless the formula is easy."""
    if len(closed.gates) > SEARCH_GATES.value:
        return None
    with suppress(OverBudget, LimitError):
        prenex = to_prenex(closed, Settings()).formula
        first_player_wins = best_search().start(Problem(prenex)).solve((), Budget(_SEARCH.value))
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
