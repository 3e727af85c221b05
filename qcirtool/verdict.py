"""What `solve` and `equiv` return."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from qcirtool.circuit.provenance import as_number, bit_name, bit_names
from qcirtool.circuit.qbf import Legend
from qcirtool.errors import UndecidedError

if TYPE_CHECKING:
    from collections.abc import Iterable
    from fractions import Fraction

    from typing_extensions import Self

# What a verdict of `equiv`, `lift` or `gather` rests on. docs/checked-conversions.md explains each.
Basis = Literal["trail", "solving", "truth-values", "strategy", "move", "trust"]


class Witness(dict[str, bool]):
    """Values by name. It also answers to a variable or a vector, and to the other names that a file gives."""

    legend = Legend()

    def __missing__(self, key: Any) -> Any:
        if hasattr(key, "_value_in"):
            return key._value_in(self)
        if key in self.legend.vectors:
            return as_number(self[name] for name in bit_names(key, self.legend.vectors[key]))
        if (name := self.legend.own_names.get(key, key)) in self:
            return self[name]
        raise KeyError(key)

    def grouped(self) -> dict[str, bool | int]:
        """With each vector whose bits are all here as one number."""
        whole: dict[str, str] = {}
        for vector, width in self.legend.vectors.items():
            if bit_name(vector, 0) in self and all(name in self for name in bit_names(vector, width)):
                whole.update(dict.fromkeys(bit_names(vector, width), vector))
        return {name: self[name] for name in dict.fromkeys(whole.get(name, name) for name in self)}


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

    def __new__(
        cls, result: bool | None, witness: dict[str, bool], bounds: Iterable[Bounds] = (), basis: Basis | None = None
    ) -> Self:
        verdict = super().__new__(cls, result, witness)
        verdict.bounds = tuple(bounds)
        verdict.basis = basis
        return verdict

    def __bool__(self) -> bool:
        if self.result is None:
            raise UndecidedError("the verdict is undecided, so it is neither true nor false; look at its 'result'")
        return self.result

    def __eq__(self, other: object) -> bool:
        return self.result is other if isinstance(other, bool) else tuple(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other
