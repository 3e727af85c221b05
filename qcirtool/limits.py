"""Limits on work. Each is declared, with its reason, in the file whose work it limits.

Work is counted and not timed, so that the same input gives the same result. A unit is about one wire visited,
unless the reason names another.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

_changed: ContextVar[Mapping[str, int]] = ContextVar("changed limits", default=MappingProxyType({}))

# By name, the limits of the modules that have been imported.
DECLARED: dict[str, Limit] = {}


class Limit:
    def __init__(self, name: str, default: int, reason: str, least: int = 0) -> None:
        self.name = name  # for `--set`
        self.default = default
        self.reason = reason
        self.least = least  # that `--set` may give it
        DECLARED[name] = self

    @property
    def value(self) -> int:
        return _changed.get().get(self.name, self.default)

    def scaled(self, effort: float) -> int:
        return int(self.value * effort)


def changed_limits() -> dict[str, int]:
    """For another process to take over."""
    return dict(_changed.get())


@contextmanager
def with_limits(values: Mapping[str, int]) -> Iterator[None]:
    """These limits have other values within the block."""
    token = _changed.set({**_changed.get(), **values})
    try:
        yield
    finally:
        _changed.reset(token)
