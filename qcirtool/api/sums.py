"""Numbers that grow as wide as they need to, so that they never wrap around."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from operator import index as as_index

from qcirtool.api.checks import require_type
from qcirtool.api.formula import Comparison, Formula, apply, as_formula, listed
from qcirtool.api.vectors import Bits, is_signed, place_values, split_into_bits
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal
from qcirtool.circuit.logic import counting, vectors

Term = Formula | Bits | bool


class Sum(Bits):
    """A vector whose `+`, `-`, `*` and comparisons are those of whole numbers, beside any vector or int."""

    __slots__ = ()

    def _aligned(self, other: Bits | int, spare: int = 0, as_signed: bool = False) -> tuple[Bits, Bits]:
        """Both as plain vectors of one kind, with some bits to spare."""
        other = _as_vector(other)
        as_signed = as_signed or is_signed(self) or is_signed(other)
        width = spare + max(len(each) + (as_signed and not is_signed(each)) for each in (self, other))
        return Bits(self.extend(width), as_signed), Bits(other.extend(width), as_signed)

    def __add__(self, other: Bits | int) -> Sum:
        left, right = self._aligned(other, spare=1)
        return _exact(left + right)

    def __sub__(self, other: Bits | int) -> Sum:
        left, right = self._aligned(other, spare=1, as_signed=True)
        return _exact(left - right)

    def __rsub__(self, other: Bits | int) -> Sum:
        return _exact(_as_vector(other)) - self

    def __mul__(self, other: Bits | int) -> Sum:
        left, right = self._aligned(other, spare=min(len(self), len(_as_vector(other))) + 1)
        return _exact(left * right)

    def __radd__(self, other: Bits | int) -> Sum:
        return self + other

    def __rmul__(self, other: Bits | int) -> Sum:
        return self * other

    def __lt__(self, other: Bits | int) -> Formula:
        left, right = self._aligned(other)
        return left < right

    def __gt__(self, other: Bits | int) -> Formula:
        left, right = self._aligned(other)
        return left > right

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        if not isinstance(other, Bits | Formula) and not hasattr(other, "__index__"):
            return NotImplemented
        left, right = self._aligned(other)  # type: ignore[arg-type]
        return Comparison(left == right, self is other)

    __hash__ = object.__hash__


def _exact(vector: Bits) -> Sum:
    return Sum(vector, is_signed(vector))


def _as_vector(value: Bits | int) -> Bits:
    if isinstance(value, Bits):
        return value
    if not hasattr(value, "__index__"):
        raise TypeError(f"expected Bits or an int, not {type(value).__name__}")
    number = as_index(value)
    return Bits([bool(number >> place & 1) for place in range(_width_for(number, number))], number < 0)


def _width_for(least: int, greatest: int) -> int:
    if least >= 0:
        return max(greatest.bit_length(), 1)
    return 1 + max((~least).bit_length(), max(greatest, 0).bit_length())


def weighted_sum(terms: Iterable[Term] | Mapping[Formula, int] | Mapping[Bits, int]) -> Sum:
    """A sum as a vector that is wide enough for it. A true formula counts 1, and a vector counts its value.

    A mapping gives each term a whole number as its weight, which may be negative. The result can be compared with any
    vector or int. Its `+`, `-` and `*` widen it further, so they never wrap around.
    """
    pairs = terms.items() if isinstance(terms, Mapping) else [(term, 1) for term in listed("the terms", terms)]
    formulas: list[Formula] = []
    weights: list[int] = []
    for term, weight in pairs:
        require_type("a weight", weight, int, "a whole number")
        vector = term if isinstance(term, Bits) else Bits([as_formula(term)])
        formulas.extend(vector)
        weights += [weight * value for value in place_values(vector)]
    least = sum(weight for weight in weights if weight < 0)
    width = _width_for(least, sum(weight for weight in weights if weight > 0))
    return Sum(split_into_bits(apply(partial(_add_up, weights, width), formulas), width), least < 0)


def _add_up(weights: list[int], width: int, builder: Builder, literals: list[Literal]) -> Literal:
    total, offset = counting.weighted_sum(builder, zip(literals, weights, strict=True))
    padded = [*total, *[FALSE] * width][:width]
    return vectors.add(builder, padded, vectors.constant(offset, width))  # type: ignore[return-value]
