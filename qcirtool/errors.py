"""What can go wrong, as users of the library see it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple


def printable(text: str) -> str:
    """Escape control characters, so that a name cannot drive the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(name: str) -> str:
    """A name as messages show it."""
    return f"'{printable(name if len(name) <= 60 else name[:57] + '...')}'"


def some_of(items: Sequence[str], most: int, show: Callable[[str], str] = quoted) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(show, items[:most])) + more


class Diagnostic(NamedTuple):
    """One finding about a file. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    severity: str  # "error", "warning", "departure" or "note"
    code: str
    message: str
    text: str  # the line itself, or the part of a long line around the column
    text_column: int  # where `column` falls within `text`
    occurrences: int = 1

    def __str__(self) -> str:
        more = f" (and {self.occurrences - 1:,} more like it)" if self.occurrences > 1 else ""
        head = f"{printable(self.file)}:{self.line}:{self.column}: {self.severity}: {self.message}{more}"
        if not self.text.strip():
            return head
        line = self.text.replace("\t", " ")
        indent = " " * len(printable(line[: self.text_column - 1]))
        return f"{head}\n  {printable(line)}\n  {indent}^"


class QcirtoolError(Exception):
    """The base of every error that input, a limit or a solver can cause."""


class InputError(QcirtoolError):
    """A file does not hold a formula. `diagnostics` says where and why."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = tuple(diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class LimitError(QcirtoolError):
    """An input or a result is larger than allowed."""


class SolverError(QcirtoolError):
    """A solver is missing, failed, or gave an answer that cannot be trusted."""


class OverMemoryError(SolverError):
    """A race has no route left, and dropped some to keep within its memory."""


class UndecidedError(SolverError):
    """Time ran out, and a part of the answer could pass for the whole."""

    verdict: Any = None  # a `Verdict`, if only the strategy is missing


class GaveUpError(UndecidedError):
    """A solver has ended, and has said that it does not know."""


# The failures that a user can cause or mend. Anything else is a bug, and keeps its traceback.
EXPECTED_ERRORS = (QcirtoolError, OSError, MemoryError)


def cause_of(error: BaseException) -> str:
    if isinstance(error, OSError):
        return str(error.strerror or error)
    return "out of memory" if isinstance(error, MemoryError) else str(error)


def require_choice(what: str, value: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {what} {value!r}; choose from {', '.join(choices)}")


def too_large(what: str, max_size: float, advice: str = "") -> LimitError:
    return LimitError(f"{what} would exceed {max_size:,} wires; {advice}raise the limit with --max-size")


def lost_objectives(cause: str) -> QcirtoolError:
    advice = "to go on without them, give --drop-objectives"
    return QcirtoolError(f"the file's objectives would be lost, as {cause}; {advice}")
