"""A time limit that all work inside a block sees, without being handed it."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar


class Deadline:
    """Another thread may move `end`, to stop the work."""

    def __init__(self, end: float) -> None:
        self.end = end


_NEVER = Deadline(math.inf)
LIFTED = Deadline(math.inf)
_deadline = ContextVar("deadline", default=_NEVER)


class OutOfTime(Exception):
    racers: Mapping[str, float] = {}  # if it ended a race: the tasks that had a turn, with their seconds
    is_explained = False  # a note has said what was tried


@contextmanager
def time_limit(seconds: float | None) -> Iterator[Deadline]:
    """An outer limit that ends sooner still holds."""
    deadline = Deadline(min(_deadline.get().end, math.inf if seconds is None else time.monotonic() + seconds))
    token = _deadline.set(deadline)
    try:
        yield deadline
    finally:
        _deadline.reset(token)


@contextmanager
def no_time_limit() -> Iterator[None]:
    """To write up what was found in time."""
    token = _deadline.set(LIFTED)
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    return _deadline.get().end - time.monotonic()


def check_time() -> None:
    """Never compiled: entering Python code is what lets a compiled loop see Ctrl-C and other threads run."""
    if seconds_left() <= 0:
        raise OutOfTime
