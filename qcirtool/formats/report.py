"""Collects what a reader finds, and turns offsets into lines and columns."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property

from qcirtool.circuit.names import decode
from qcirtool.errors import Diagnostic, InputError

# An offset into the bytes, or a function that finds it: most places are never shown.
Place = int | Callable[[], int]

_EXCERPT_REACH = 60
_LONGEST_CHARACTER = 4


class Report:
    """A thorough report goes on after an error, and lists departures. Any other stops at the first error."""

    def __init__(self, file: str, thorough: bool = False) -> None:
        self.file = file
        self.thorough = thorough
        self.data = b""
        self.format: str | None = None
        self.allows_truncation = False
        self._last_place = (0, 1)
        self._errors: list[Diagnostic] = []
        self._firsts: dict[str, Diagnostic] = {}
        self._counts: dict[str, int] = {}

    @property
    def diagnostics(self) -> list[Diagnostic]:
        counted = [first._replace(occurrences=self._counts[code]) for code, first in self._firsts.items()]
        return sorted([*self._errors, *counted], key=lambda found: (found.line, found.column))

    @property
    def failed(self) -> bool:
        return bool(self._errors)

    def error(self, code: str, message: str, place: Place) -> None:
        if not self.thorough:
            raise self.fatal(code, message, place)
        self._errors.append(self._locate("error", code, message, place))

    def fatal(self, code: str, message: str, place: Place = 0) -> InputError:
        """An error after which nothing more can be read, for the caller to raise."""
        self._errors.append(self._locate("error", code, message, place))
        return InputError(self._errors)

    def warning(self, code: str, message: str, place: Place) -> None:
        """The file has a meaning, but perhaps not the one intended."""
        self._count("warning", code, message, place)

    def truncation(self, code: str, message: str, place: Place) -> None:
        """The file shows that its end is missing. What is left may well have the opposite truth value."""
        if self.allows_truncation:
            self.warning(code, message, place)
        else:
            self.error(code, f"{message}, so it looks cut short; to read it anyway, give --allow-truncated", place)

    def departure(self, code: str, message: str, place: Place) -> None:
        """The meaning is clear, but the standard does not allow it."""
        if self.thorough:
            self._count("departure", code, message, place)

    def note(self, code: str, message: str, place: Place) -> None:
        """The standard allows it, but it may be a slip."""
        if self.thorough:
            self._count("note", code, message, place)

    def doubt(self, code: str, message: str, place: Place) -> None:
        """A note that every command shows. It cannot be a warning, as an earlier release wrote such files."""
        self._count("note", code, message, place)

    def _count(self, severity: str, code: str, message: str, place: Place) -> None:
        if code not in self._firsts:
            self._firsts[code] = self._locate(severity, code, message, place)
        self._counts[code] = self._counts.get(code, 0) + 1

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer(b"\n", self.data))]

    def _locate(self, severity: str, code: str, message: str, place: Place) -> Diagnostic:
        data = self.data
        offset = min(place if isinstance(place, int) else place(), len(data))
        if len(self._errors) > 16:
            line = bisect_right(self._line_starts, offset)
            start = self._line_starts[line - 1]
        else:
            line = data.count(b"\n", 0, offset) + 1
            start = data.rfind(b"\n", 0, offset) + 1
        reach = _LONGEST_CHARACTER * _EXCERPT_REACH
        before = decode(data[max(start, offset - reach) : offset])[-_EXCERPT_REACH:]
        excerpt = (before + decode(data[offset : offset + 2 * reach]))[: 2 * _EXCERPT_REACH].partition("\n")[0]
        column = self._column(start, offset)
        return Diagnostic(self.file, line, column, severity, code, message, excerpt, len(before) + 1)

    def _column(self, line_start: int, offset: int) -> int:
        """In characters. Counting goes on from the last place, as one long line may hold many errors."""
        start, column = self._last_place if line_start <= self._last_place[0] <= offset else (line_start, 1)
        self._last_place = (offset, column + len(decode(self.data[start:offset])))
        return self._last_place[1]
