"""A time limit that all work inside a block sees, without being handed it."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_end = ContextVar("end", default=math.inf)


class OutOfTime(Exception):
    pass


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """An outer limit that ends sooner still holds."""
    token = _end.set(min(_end.get(), math.inf if seconds is None else time.monotonic() + seconds))
    try:
        yield
    finally:
        _end.reset(token)


def seconds_left() -> float:
    return _end.get() - time.monotonic()


def check_time() -> None:
    """Never compiled: entering Python code is what lets a compiled loop see Ctrl-C and other threads run."""
    if seconds_left() <= 0:
        raise OutOfTime
