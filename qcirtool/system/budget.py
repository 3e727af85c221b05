"""The one meter for passes and engines: an allowance of work, and a regular look at the clock."""

from __future__ import annotations

from qcirtool.system.deadline import check_time

_STEPS_BETWEEN_LOOKS = 1024
_AMPLE = 2**62


class OverBudget(Exception):
    pass


class Budget:
    """One unit is about one wire visited. Work is counted, not timed, so that results repeat."""

    left: int

    def __init__(self, units: float = _AMPLE) -> None:
        self.left = int(min(units, _AMPLE))

    def is_limited(self) -> bool:
        return self.left < _AMPLE // 2

    def charge(self, units: int) -> None:
        """For work that looks at `left` itself, to stop where it suits."""
        before = self.left
        self.left -= units
        if before // _STEPS_BETWEEN_LOOKS != self.left // _STEPS_BETWEEN_LOOKS:
            check_time()

    def spend(self, units: int) -> None:
        self.charge(units)
        if self.left < 0:
            raise OverBudget


def pace(step: int) -> None:
    """Call with a loop's counter, so that the loop stops at Ctrl-C or the deadline."""
    if step % _STEPS_BETWEEN_LOOKS == 0:
        check_time()
