"""Time and memory of the programs of one run, with everything that they start."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from functools import cache, partial

from qcirtool.errors import SolverError
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.process import Finished, run_program, unsuspended_time
from qcirtool.system.usage import Family

_LOOK_SECONDS = 0.1


def wall_limit(timeout: float) -> float:
    """For what is not timed by the wall, so that a program that hangs still ends."""
    return 10 * timeout + 60


def _ended_seconds() -> float:
    if os.name != "posix":
        return 0.0
    import resource

    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Meter:
    """Its limits hold for all its programs together, and only their time counts. A copy goes on by itself.

    No other child of this process may end while one of them runs.
    """

    def __init__(self, timeout: float, clock: str, most_memory: int | None) -> None:
        self._timeout = timeout
        self._by_processor = clock == "cpu"
        self._most_memory = most_memory
        self.cpu_seconds = 0.0
        self.wall_seconds = 0.0
        self.memory = 0
        self._earlier = 0.0  # the processor time of the programs before the present one
        self._started = self._next_look = 0.0

    @property
    def seconds(self) -> float:
        return self.cpu_seconds if self._by_processor else self.wall_seconds

    def run(self, command: Sequence[str]) -> Finished:
        self._earlier = self.cpu_seconds
        before = _ended_seconds()
        self._started = unsuspended_time() - self.wall_seconds
        try:
            finished = run_program(command, partial(self._watch, cache(Family)))
        except OSError as error:
            raise SolverError(f"{command[0]} could not be started: {error.strerror}") from None
        self.wall_seconds = unsuspended_time() - self._started
        # The system's sum is exact, but misses a process that was killed with its parent.
        self.cpu_seconds = max(self.cpu_seconds, self._earlier + _ended_seconds() - before)
        self._check()
        return finished

    def _watch(self, family_of: Callable[[int], Family], process: int) -> None:
        self.wall_seconds = unsuspended_time() - self._started
        if self.wall_seconds >= self._next_look:
            self._next_look = self.wall_seconds + _LOOK_SECONDS
            (seconds, memory) = family_of(process).usage()
            self.cpu_seconds, self.memory = max(self.cpu_seconds, self._earlier + seconds), max(self.memory, memory)
        self._check()

    def _check(self) -> None:
        if self._most_memory is not None and self.memory > self._most_memory:
            raise SolverError(f"it took more than {self._most_memory:,} bytes of memory")
        if self.seconds > self._timeout or self.wall_seconds > wall_limit(self._timeout):
            raise OutOfTime
