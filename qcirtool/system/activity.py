"""What this process is busy with, for the heartbeat. It is only ever shown, so no result depends on it."""

from __future__ import annotations

import time
from collections.abc import Callable

_SECONDS_BETWEEN_REPORTS = 0.5


class Activity:
    def __init__(self) -> None:
        self.tried: dict[str, float | None] = {}  # each solver or route so far; a route with its seconds
        self.routes: Callable[[bool], str] | None = None  # during a race: a brief account, or a full one
        self.listener: Callable[[str], None] | None = None  # in a worker, this tells the parent
        self._step = ""
        self._counts = dict[str, int]()
        self._next_report = 0.0

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {what}" for what, count in self._counts.copy().items())
        return ", ".join(filter(None, (self._step, counts)))

    def begin(self, step: str, is_solver: bool = False) -> None:
        self._step = step
        self._counts = {}
        if is_solver:
            self.tried[step] = None
        if self.listener:
            self.listener(step)

    def count(self, what: str, more: int = 1) -> None:
        self._counts[what] = self._counts.get(what, 0) + more
        if self.listener and time.monotonic() > self._next_report:
            self._next_report = time.monotonic() + _SECONDS_BETWEEN_REPORTS
            self.listener(str(self))


ACTIVITY = Activity()
