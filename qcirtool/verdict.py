"""What `solve` and `equiv` return."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from qcirtool.errors import UndecidedError

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from fractions import Fraction

    from typing_extensions import Self

# What a verdict of `equiv`, `lift` or `gather` rests on. docs/reference/trails.md explains each.
Basis = Literal["trail", "solving", "truth-values", "strategy", "move", "trust"]


class Bounds(NamedTuple):
    """Of one objective: its value for a move, and what no move beats that is best for the earlier objectives."""

    value: Fraction
    bound: Fraction

    def __str__(self) -> str:
        return (
            str(self.value) if self.value == self.bound else f"{self.value} (the best is no better than {self.bound})"
        )


class _Pair(NamedTuple):
    result: bool | None
    witness: dict[str, bool]


class Verdict(_Pair):
    """`result` is None if time ran out. `witness` is empty where there is none to give.

    It unpacks into those two. `bounds` has a pair for each objective, if the witness was optimized.
    """

    bounds: tuple[Bounds, ...] = ()
    basis: Basis | None = None
    find_core: Callable[[], Iterable[str]] = tuple

    def __new__(
        cls, result: bool | None, witness: dict[str, bool], bounds: Iterable[Bounds] = (), basis: Basis | None = None
    ) -> Self:
        verdict = super().__new__(cls, result, witness)
        verdict.bounds = tuple(bounds)
        verdict.basis = basis
        return verdict

    @cached_property
    def core(self) -> tuple[str, ...]:
        """If the verdict is false: assumed variables that suffice for that. It is found when it is first read."""
        return tuple(self.find_core())

    def __reduce__(self) -> tuple[Any, ...]:
        return Verdict, (*self, self.bounds, self.basis), {"core": self.core}

    def __bool__(self) -> bool:
        if self.result is None:
            raise UndecidedError("the verdict is undecided, so it is neither true nor false; look at its 'result'")
        return self.result

    def __eq__(self, other: object) -> bool:
        return self.result is other if isinstance(other, bool) else tuple(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other
