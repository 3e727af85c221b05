"""python-sat's CaDiCaL on numbered clauses, within the time limit.

On the main thread, python-sat's wrapper installs a handler for Ctrl-C and never gives ours back. So the search goes
to its C module directly, with that turned off, and runs in slices between which Python sees the signal.
"""

from __future__ import annotations

from functools import partial

from qcirtool.system.deadline import check_time

_CONFLICTS_PER_SLICE = 2000
_LEAVE_SIGNALS_ALONE = 0


class Cadical:
    def __init__(self) -> None:
        import pysolvers

        self._library, self._handle = pysolvers, pysolvers.cadical195_new()
        self._assumed: list[int] = []
        self.add = partial(pysolvers.cadical195_add_cl, self._handle)

    def __del__(self) -> None:
        if hasattr(self, "_handle"):
            self._library.cadical195_del(self._handle, None)

    def solve(self, assumptions: list[int], conflicts: int | None = None) -> bool | None:
        """None only if that many conflicts did not decide it."""
        self._assumed = assumptions
        while conflicts is None or conflicts > 0:
            check_time()
            self._library.cadical195_cbudget(self._handle, min(conflicts or _CONFLICTS_PER_SLICE, _CONFLICTS_PER_SLICE))
            if status := self._library.cadical195_solve_lim(self._handle, assumptions, _LEAVE_SIGNALS_ALONE):
                return bool(status > 0)
            conflicts = conflicts and conflicts - _CONFLICTS_PER_SLICE
        return None

    def model(self) -> list[int]:
        return self._library.cadical195_model(self._handle) or []

    def core(self) -> list[int]:
        return self._library.cadical195_core(self._handle, self._assumed) or []

    @property
    def conflicts(self) -> int:
        return int(self._library.cadical195_acc_stats(self._handle)["conflicts"])
