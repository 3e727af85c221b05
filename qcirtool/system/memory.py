"""The many ways in which a failed allocation shows itself."""

from __future__ import annotations

import errno
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNS = (
    "out of memory",
    "cannot allocate memory",
    "can't start new thread",
    "failed to map segment",  # a shared library did not fit
    "bad_alloc",
    "memory allocation of",  # Rust's
    "memoryerror",
    "resource temporarily unavailable",  # a library's thread did not fit
)


def tells_of_no_memory(text: str) -> bool:
    return any(sign in text.lower() for sign in _SIGNS)


@contextmanager
def plain_memory_errors() -> Iterator[None]:
    """Turns all of them into MemoryError."""
    try:
        yield
    except BaseException as error:
        is_foreign = not type(error).__module__.startswith("qcirtool") and not isinstance(error, OSError)
        if getattr(error, "errno", None) == errno.ENOMEM or (is_foreign and tells_of_no_memory(str(error))):
            raise MemoryError from None
        raise


def require_room(size: int) -> None:
    """Before a library that crashes or hangs if `ulimit -v` denies it memory."""
    import mmap

    try:
        mmap.mmap(-1, size).close()
    except (OSError, OverflowError):
        raise MemoryError from None
