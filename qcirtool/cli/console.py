"""Everything that goes to standard error: warnings, notes, traces and errors."""

from __future__ import annotations

import re
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import ClassVar

from qcirtool.errors import InputError, cause_of, printable


def describe(error: BaseException, subject: str = "qcirtool") -> str:
    if isinstance(error, InputError):
        return str(error)
    return f"{printable(str(getattr(error, 'filename', None) or subject))}: error: {cause_of(error)}"


def warnings_field(warnings: list[str]) -> dict[str, list[str]]:
    return {"warnings": warnings} if warnings else {}


def print_error(line: str) -> None:
    print(line, file=sys.stderr)


class Console:
    _said: ClassVar[set[str]] = set()

    def __init__(self, quiet: bool, verbose: bool, emit: Callable[[str], None] = print_error) -> None:
        self._quiet = quiet
        self._emit = emit
        self._last = time.perf_counter()
        self.warnings: list[str] = []  # the first line of each, for --json; also if quiet
        self.trace = self._trace if verbose else None
        self.on_step: Callable[[str], None] = lambda step: None
        self.aside: Callable[[], AbstractContextManager[None]] = nullcontext  # to print an answer while a bar may show

    def say(self, message: str) -> None:
        if re.match(r"(.*:[0-9]+:[0-9]+: )?warning: ", message):
            self.warnings.append(message.partition("\n")[0].removeprefix("warning: "))
        if not self._quiet:
            self._emit(message)

    def about(self, file: str) -> Console:
        """For a batch, in which each message must name its file."""
        return Console(self._quiet, self.trace is not None, lambda line: self._emit(f"{file}: {line}"))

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
