"""Call a library that recurses deeply. The caller's own stack may be small, so the call gets a thread."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import TypeVar

from qcirtool.system.deadline import check_time, time_limit

MOST_STACK_BYTES = 255 * 2**20  # CPython on Windows takes less than 256 MiB
_POLL_SECONDS = 0.05
_POLLS_AFTER_INTERRUPTING = 20
_starting = threading.Lock()

Result = TypeVar("Result")


def with_stack(size: int, work: Callable[[], Result], interrupt: Callable[[], None] = lambda: None) -> Result:
    """This thread still sees the deadline and Ctrl-C, and then stops the other."""
    results: list[Result] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            results.append(work())
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    with time_limit(None) as deadline:
        with _starting:
            usual = threading.stack_size(size)
            try:
                threading.Thread(target=copy_context().run, args=(run,), daemon=True).start()
            finally:
                threading.stack_size(usual)
        try:
            while not done.wait(_POLL_SECONDS):
                check_time()
        finally:
            deadline.end = -math.inf
            for _ in range(_POLLS_AFTER_INTERRUPTING):
                if not done.is_set():
                    interrupt()
                    done.wait(_POLL_SECONDS)
    if errors:
        raise errors.pop()
    return results.pop()
