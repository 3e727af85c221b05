"""Everything that goes to standard error: warnings, notes, traces and errors."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import ClassVar

from qcirtool.errors import InputError, cause_of, printable


def describe(error: BaseException, subject: str = "qcirtool") -> str:
    if isinstance(error, InputError):
        return str(error)
    return f"{printable(str(getattr(error, 'filename', None) or subject))}: error: {cause_of(error)}"


def print_error(line: str) -> None:
    print(line, file=sys.stderr)


class Console:
    _said: ClassVar[set[str]] = set()

    def __init__(self, quiet: bool, verbose: bool, emit: Callable[[str], None] = print_error) -> None:
        self._quiet, self._emit = quiet, emit
        self._last = time.perf_counter()
        self.trace = self._trace if verbose else None
        self.on_step: Callable[[str], None] = lambda step: None

    def say(self, message: object) -> None:
        if not self._quiet:
            self._emit(str(message))

    def say_once(self, message: str) -> None:
        """In this process."""
        if message not in self._said:
            self._said.add(message)
            self.say(message)

    def complain(self, message: str) -> None:
        self._emit(message)

    def _trace(self, message: str) -> None:
        now = time.perf_counter()
        self._emit(f"[{now - self._last:6.2f} s] {message}")
        self._last = now
