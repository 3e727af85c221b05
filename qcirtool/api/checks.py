"""Name a wrong argument where it is given, before it can fail somewhere deep inside; and apply a timeout."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from math import isfinite
from numbers import Rational, Real
from types import UnionType
from typing import TYPE_CHECKING, Any

from qcirtool import options
from qcirtool.deferred import deferred_imports
from qcirtool.errors import UndecidedError, require_choice
from qcirtool.options import Settings
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.memory import plain_memory_errors

if TYPE_CHECKING:
    from fractions import Fraction

with deferred_imports():
    from qcirtool.engines.table import engine_named
    from qcirtool.passes.schedule import all_switches

Passes = str | Iterable[str]

_AMPLE = 2**60


def require_type(what: str, value: object, kind: type | UnionType, description: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{what} must be {description}, not {type(value).__name__}")


def as_limit(what: str, value: int) -> int:
    require_type(what, value, Real, "a number")
    return int(min(value, _AMPLE))


def as_bit(what: str, value: object) -> bool:
    """A string such as "0" or "false" would be true."""
    if isinstance(value, str) or not hasattr(value, "__int__"):
        raise TypeError(f"{what} must be True or False, not {type(value).__name__}")
    return bool(value)


def as_weight(weight: float) -> Fraction:
    from fractions import Fraction

    require_type("a weight", weight, Real, "a number")
    if not isinstance(weight, Rational) and not isfinite(weight):
        raise ValueError(f"a weight must be finite, not {weight}")
    return Fraction(weight if isinstance(weight, Rational) else str(weight))


def check_question(solver: str, free: str, timeout: float | None, jobs: int | None = None) -> None:
    if solver != "auto":
        engine_named(solver)
    require_choice("quantifier", free, ("exists", "forall"))
    require_type("timeout", timeout, Real | None, "a number of seconds")
    require_type("jobs", jobs, int | None, "a whole number")
    if jobs is not None and jobs < 1:
        raise ValueError("jobs must be at least 1")


def checked_settings(without: Passes = (), **given: Any) -> Settings:
    require_type("without", without, Iterable, "the names of passes")
    settings = Settings(
        without=frozenset(without.replace(",", " ").split() if isinstance(without, str) else without), **given
    )
    for name in settings.without:
        require_choice("pass", name, all_switches())
    require_choice("method", settings.method, options.METHODS)
    require_choice("placement", settings.placement, options.PLACEMENTS)
    require_choice("target", settings.target, options.TARGETS)
    require_choice("form", settings.form, options.FORMS)
    require_type("effort", settings.effort, Real, "a number")
    if not 0 <= settings.effort <= options.MOST_EFFORT:
        raise ValueError(f"effort must be between 0 and {options.MOST_EFFORT}")
    require_type("memory", settings.memory, Real | None, "a number of bytes")
    if settings.memory is not None and not settings.memory >= 1:
        raise ValueError("memory must be at least 1")
    for what in ("trace", "notify"):
        require_type(what, getattr(settings, what), Callable | None, "a function")  # type: ignore[arg-type]
    return settings._replace(max_size=as_limit("max_size", settings.max_size))


@contextmanager
def decided_within(seconds: float | None, otherwise: str) -> Iterator[None]:
    try:
        with time_limit(seconds), plain_memory_errors():
            yield
    except OutOfTime:
        raise UndecidedError(f"time ran out {otherwise}") from None
