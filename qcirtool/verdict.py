"""What `solve` and `equiv` return."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from qcirtool.circuit.provenance import as_number, bit_name, bit_names
from qcirtool.circuit.qbf import Legend
from qcirtool.errors import UndecidedError

if TYPE_CHECKING:
    from collections.abc import Iterable
    from fractions import Fraction


class Witness(dict[str, bool]):
    """Values by name. It also answers to a variable or a vector, and to the other names that a file gives."""

    legend = Legend()
    bounds: tuple[Bounds, ...] = ()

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


class Verdict(NamedTuple):
    """`result` is None if time ran out. `witness` is empty where there is none to give."""

    result: bool | None
    witness: dict[str, bool]

    @property
    def bounds(self) -> tuple[Bounds, ...]:
        """For each objective, if the witness was optimized."""
        return getattr(self.witness, "bounds", ())

    def __bool__(self) -> bool:
        if self.result is None:
            raise UndecidedError("the verdict is undecided, so it is neither true nor false; look at its 'result'")
        return self.result

    def __eq__(self, other: object) -> bool:
        return self.result is other if isinstance(other, bool) else tuple(self) == other

    def __ne__(self, other: object) -> bool:
        return not self == other


def with_bounds(verdict: Verdict, bounds: Iterable[Bounds]) -> Verdict:
    """They go with the witness, as a verdict unpacks into two values."""
    witness = verdict.witness if isinstance(verdict.witness, Witness) else Witness(verdict.witness)
    witness.bounds = tuple(bounds)
    return verdict._replace(witness=witness)
