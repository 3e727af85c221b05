"""What a long question is busy with: a line that the terminal keeps fresh, and with -v a line of the log."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from qcirtool.deferred import deferred_imports
from qcirtool.system.activity import ACTIVITY

with deferred_imports():
    from textwrap import shorten

    from qcirtool.engines.table import missing_helpers
    from qcirtool.system.summary import what_ran
    from qcirtool.system.usage import Family, in_units

QUIET_SECONDS = 2.0
LOG_SECONDS = 5.0
_NAP = 0.25
_STATUS_WIDTH = 79


class Heartbeat:
    def __init__(self, log: Callable[[str], None] | None) -> None:
        self._log = log
        self._over = threading.Event()
        self._since: float | None = None
        self._next_log = 0.0

    def __enter__(self) -> Heartbeat:
        self.restart()
        if self._log:
            with suppress(RuntimeError):  # no room for a thread
                threading.Thread(target=self._keep_logging, args=(self._log,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()

    def restart(self) -> None:
        """A question begins."""
        self._since = time.monotonic()
        self._next_log = QUIET_SECONDS

    def rest(self) -> None:
        self._since = None

    @property
    def seconds(self) -> float:
        since = self._since
        return 0.0 if since is None else time.monotonic() - since

    @cached_property
    def _family(self) -> Family:
        return Family(os.getpid())

    def line(self, is_brief: bool = True) -> str:
        """Empty while the question is young."""
        if (seconds := self.seconds) < QUIET_SECONDS:
            return ""
        routes = ACTIVITY.routes
        work = routes(is_brief) if routes else str(ACTIVITY)
        line = f"{seconds:.0f} s, {in_units(self._family.usage()[1])}: {work or 'working'}"
        return shorten(line, _STATUS_WIDTH, placeholder=" ...") if is_brief else line

    def _keep_logging(self, log: Callable[[str], None]) -> None:
        with suppress(OSError):
            while not self._over.wait(_NAP):
                if self.seconds >= self._next_log and (line := self.line(is_brief=False)):
                    self._next_log += LOG_SECONDS
                    log(line)

    def last_words(self) -> str | None:
        """For Ctrl-C."""
        if not ACTIVITY.tried:
            return None
        return f"note: interrupted after {self.seconds:.1f} s, {what_ran(ACTIVITY.tried, missing_helpers())}"
