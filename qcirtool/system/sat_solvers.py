"""python-sat's CaDiCaL and MiniSat on numbered clauses, within the time limit.

On the main thread, python-sat's wrapper installs a handler for Ctrl-C and never gives ours back. So the search goes
to its C module directly, with that turned off, and runs in slices between which Python sees the signal.
"""

from __future__ import annotations

from functools import partial

from qcirtool.limits import Limit
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.deadline import check_time

_MOST_CONFLICTS = Limit(
    "relay.conflicts", 30_000, "for MiniSat in one of many calls; beyond that CaDiCaL is the faster"
)
_WORK = Limit("relay.work", 600_000_000, "those conflicts times the clauses; on a large formula each conflict is slow")
_LUCKY_MODELS = Limit("cadical.lucky-models", 20, "for which CaDiCaL first tries some fixed assignments")

_LEAVE_SIGNALS_ALONE = 0
_SAVE_NO_PHASES = 0


class SatSolver:
    _conflicts_per_slice: int

    def __init__(self, name: str) -> None:
        import pysolvers

        handle = self._handle = getattr(pysolvers, f"{name}_new")()
        self.add, self._limit, self._search, self._model, self._core, self._statistics, self._delete = (
            partial(getattr(pysolvers, f"{name}_{function}"), handle)
            for function in ("add_cl", "cbudget", "solve_lim", "model", "core", "acc_stats", "del")
        )
        self._assumed: list[int] = []

    def _slice(self) -> bool | None:
        raise NotImplementedError

    def core(self) -> list[int]:
        raise NotImplementedError

    def solve(self, assumptions: list[int], conflicts: int | None = None) -> bool | None:
        """None only if that many conflicts did not decide it."""
        self._assumed, most = assumptions, self._conflicts_per_slice
        while conflicts is None or conflicts > 0:
            check_time()
            self._limit(min(conflicts or most, most))
            if (found := self._slice()) is not None:
                return found
            ACTIVITY.count("conflicts in long calls", min(conflicts or most, most))
            conflicts = conflicts and conflicts - most
        return None

    def model(self) -> list[int]:
        return self._model() or []

    @property
    def conflicts(self) -> int:
        return int(self._statistics()["conflicts"])


class Cadical(SatSolver):
    _conflicts_per_slice = 2000

    def __init__(self) -> None:
        import pysolvers

        super().__init__("cadical195")
        self._set_option = partial(pysolvers.cadical195_set, self._handle)
        self._models = 0

    def __del__(self) -> None:
        if hasattr(self, "_delete"):
            self._delete(None)

    def _slice(self) -> bool | None:
        if self._models == _LUCKY_MODELS.value:
            # Fixed assignments, such as all false, are good first moves. But in a long series of calls they throw
            # away the last model, although the next one is usually close to it.
            self._set_option("lucky", 0)
        status = self._search(self._assumed, _LEAVE_SIGNALS_ALONE)
        if status > 0:
            self._models += 1
        return bool(status > 0) if status else None

    def core(self) -> list[int]:
        return self._core(self._assumed) or []


class Minisat(SatSolver):
    """Weaker on a hard question, but quicker on many easy ones, and it picks other models."""

    _conflicts_per_slice = 10_000  # each slice starts its restarts and its limit on learned clauses anew

    def __init__(self) -> None:
        import pysolvers

        super().__init__("minisat22")
        self._propagate = partial(pysolvers.minisat22_propagate, self._handle)

    def __del__(self) -> None:
        if hasattr(self, "_delete"):
            self._delete()

    def _slice(self) -> bool | None:
        found: bool | None = self._search(self._assumed, _LEAVE_SIGNALS_ALONE, 0)
        return found

    def core(self) -> list[int]:
        return self._core() or []

    def implied(self, assumptions: list[int]) -> list[int] | None:
        """By unit propagation, beyond what the clauses imply alone. None on a conflict."""
        is_consistent, literals = self._propagate(assumptions, _SAVE_NO_PHASES, _LEAVE_SIGNALS_ALONE)
        return (literals or []) if is_consistent else None


class Relay:
    """For very many calls, of which few are hard: MiniSat takes each, and CaDiCaL any that it does not soon decide."""

    def __init__(self) -> None:
        self._quick = Minisat()
        self._strong = Cadical()
        self._last: SatSolver = self._quick
        self._clauses = 1

    def add(self, clause: list[int]) -> None:
        self._quick.add(clause)
        self._strong.add(clause)
        self._clauses += 1

    def solve(self, assumptions: list[int], conflicts: int | None = None) -> bool | None:
        self._last, brief = self._quick, min(_MOST_CONFLICTS.value, _WORK.value // self._clauses)
        if conflicts is not None and conflicts <= brief:
            return self._quick.solve(assumptions, conflicts)
        if (found := self._quick.solve(assumptions, brief)) is not None:
            return found
        self._last = self._strong
        return self._strong.solve(assumptions, conflicts and conflicts - brief)

    def model(self) -> list[int]:
        return self._last.model()

    def core(self) -> list[int]:
        return self._last.core()

    @property
    def conflicts(self) -> int:
        return self._quick.conflicts + self._strong.conflicts


Backend = type[Cadical | Minisat | Relay]
