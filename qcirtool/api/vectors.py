"""Bit-vectors and counting, built from formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from math import lcm
from operator import index as as_index
from typing import Any, overload

from qcirtool.api.checks import as_weight, require_type
from qcirtool.api.formula import Comparison, Formula, apply, as_formula, constant, listed, name_of, variable
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import TRUE, Literal
from qcirtool.circuit.logic import counting, vectors
from qcirtool.circuit.provenance import bit_names


class Bits:
    """Formulas that spell a number, least significant first. Arithmetic wraps around at the width.

    It is unsigned, unless it comes from `.signed`. A plain int may stand beside it.
    """

    __slots__ = ("_bits", "_is_signed")

    def __init__(self, bits: Iterable[Formula | bool], _is_signed: bool = False) -> None:
        self._bits = tuple(map(as_formula, listed("the bits", bits)))
        self._is_signed = _is_signed
        if not self._bits:
            raise ValueError("a vector needs at least one bit")

    @property
    def signed(self) -> Bits:
        """The same bits, in two's complement."""
        return Bits(self, True)

    @property
    def unsigned(self) -> Bits:
        return Bits(self)

    def extend(self, width: int) -> Bits:
        """The same number in more bits."""
        if width < len(self):
            raise ValueError(f"cannot extend {len(self)} bits to {width}; take a slice")
        fill = self._bits[-1] if self._is_signed else False
        return Bits([*self, *[fill] * (width - len(self))], self._is_signed)

    def __len__(self) -> int:
        return len(self._bits)

    def __iter__(self) -> Iterator[Formula]:
        return iter(self._bits)

    @overload
    def __getitem__(self, position: int | Bits) -> Formula: ...
    @overload
    def __getitem__(self, position: slice) -> Bits: ...
    def __getitem__(self, position: int | slice | Bits) -> Formula | Bits:
        """At a vector that is out of range, the bit is false."""
        if isinstance(position, Bits):
            bit = (self.unsigned >> position)[0]
            return bit & ~position[-1] if position._is_signed else bit
        return Bits(self._bits[position]) if isinstance(position, slice) else self._bits[position]

    def __repr__(self) -> str:
        return f"<Bits: {len(self)}, {'signed' if self._is_signed else 'unsigned'}>"

    def __bool__(self) -> bool:
        raise TypeError("a vector has no truth value in Python: compare it, as in x != 0")

    def _spelled(self, number: int) -> list[bool]:
        least = -(1 << len(self) - 1) if self._is_signed else 0
        if not least <= number < least + (1 << len(self)):
            raise ValueError(f"{number} does not fit {len(self)} {'signed' if least else 'unsigned'} bits")
        return [literal == TRUE for literal in vectors.constant(number, len(self))]

    def _like(self, other: Bits | int) -> Bits:
        if not isinstance(other, Bits):
            if not hasattr(other, "__index__"):
                raise TypeError(f"expected Bits or an int, not {type(other).__name__}")
            return Bits(map(constant, self._spelled(as_index(other))), self._is_signed)
        if len(other) != len(self):
            raise ValueError(f"the widths {len(self)} and {len(other)} differ; extend one, or take a slice")
        if other._is_signed != self._is_signed:
            raise TypeError("one vector is signed and the other is not; use .signed or .unsigned")
        return other

    def _applied(self, function: Callable[..., Any], other: Bits) -> Formula:
        width = len(self)
        return apply(lambda builder, bits: function(builder, bits[:width], bits[width:]), [*self, *other])

    def _split(self, whole: Formula) -> Bits:
        return Bits(split_into_bits(whole, len(self)), self._is_signed)

    def _combined(self, function: Callable[..., vectors.Vector], other: Bits | int) -> Bits:
        return self._split(self._applied(function, self._like(other)))

    def __add__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.add, other)

    def __sub__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.subtract, other)

    def __mul__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.multiply, other)

    def __floordiv__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.floor_divide if self._is_signed else vectors.divide, other)

    def __mod__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.signed_modulo if self._is_signed else vectors.remainder, other)

    def __and__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.conjoin, other)

    def __or__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.disjoin, other)

    def __xor__(self, other: Bits | int) -> Bits:
        return self._combined(vectors.differ, other)

    __radd__ = __add__
    __rmul__ = __mul__
    __rand__ = __and__
    __ror__ = __or__
    __rxor__ = __xor__

    def __rsub__(self, other: int) -> Bits:
        return self._like(other) - self

    def __rfloordiv__(self, other: int) -> Bits:
        return self._like(other) // self

    def __rmod__(self, other: int) -> Bits:
        return self._like(other) % self

    def __neg__(self) -> Bits:
        return 0 - self

    def __invert__(self) -> Bits:
        return Bits([~bit for bit in self], self._is_signed)

    def _shifted(self, function: Callable[..., vectors.Vector], amount: Bits | int) -> Bits:
        """The amount is unsigned, and may have any width."""
        if not isinstance(amount, Bits):
            if as_index(amount) < 0:
                raise ValueError("cannot shift by a negative amount")
            amount = Bits(digit == "1" for digit in reversed(f"{as_index(amount):b}"))
        return self._split(self._applied(function, amount))

    def __lshift__(self, amount: Bits | int) -> Bits:
        return self._shifted(vectors.shift_left, amount)

    def __rshift__(self, amount: Bits | int) -> Bits:
        return self._shifted(vectors.signed_shift_right if self._is_signed else vectors.shift_right, amount)

    def __rlshift__(self, other: int) -> Bits:
        return self._like(other) << self

    def __rrshift__(self, other: int) -> Bits:
        return self._like(other) >> self

    def __lt__(self, other: Bits | int) -> Formula:
        return self._applied(vectors.signed_less if self._is_signed else vectors.less, self._like(other))

    def __gt__(self, other: Bits | int) -> Formula:
        return self._like(other) < self

    def __le__(self, other: Bits | int) -> Formula:
        return ~(self > other)

    def __ge__(self, other: Bits | int) -> Formula:
        return ~(self < other)

    def __eq__(self, other: object) -> Formula:  # type: ignore[override]
        if not isinstance(other, Bits | Formula | int) and not hasattr(other, "__index__"):
            return NotImplemented
        return Comparison(self._applied(vectors.equal, self._like(other)), self is other)  # type: ignore[arg-type]

    def __ne__(self, other: object) -> Formula:  # type: ignore[override]
        same = self.__eq__(other)
        return same if same is NotImplemented else Comparison(~same, self is not other)

    __hash__ = object.__hash__


def is_signed(vector: Bits) -> bool:
    return vector._is_signed


def fitted_to(vector: Bits, other: Bits | int) -> Bits:
    """A number as bits, or the other vector once its width and its signedness are checked."""
    return vector._like(other)


def digits_for(vector: Bits, number: int) -> list[bool]:
    """The values of its bits at which it spells that number."""
    return vector._spelled(number)


def place_values(vector: Bits) -> list[int]:
    values = [1 << position for position in range(len(vector))]
    if vector._is_signed:
        values[-1] *= -1
    return values


def split_into_bits(whole: Formula, width: int) -> list[Formula]:
    """`whole` builds all the bits at once."""
    return [apply(partial(_pick, index), [whole]) for index in range(width)]


def _pick(index: int, _: Builder, operands: list[Any]) -> Literal:
    literal: Literal = operands[0][index]
    return literal


def bits(name: str, width: int) -> Bits:
    """A vector of the variables `name[0]`, `name[1]` and so on, least significant first."""
    require_type("width", width, int, "a whole number")
    return Bits(map(variable, bit_names(name_of(name), width)))


@overload
def ite(condition: Formula | bool, then: Formula | bool, otherwise: Formula | bool) -> Formula: ...
@overload
def ite(condition: Formula | bool, then: Bits, otherwise: Bits | int) -> Bits: ...
@overload
def ite(condition: Formula | bool, then: int, otherwise: Bits) -> Bits: ...
def ite(condition: Formula | bool, then: Any, otherwise: Any) -> Formula | Bits:
    """If the condition holds, `then`, and else `otherwise`. The result is a vector if either branch is one."""
    for vector in (then, otherwise):
        if isinstance(vector, Bits):
            pairs = zip(vector._like(then), vector._like(otherwise), strict=True)
            return Bits([ite(condition, *pair) for pair in pairs], vector._is_signed)
    return apply(lambda builder, inputs: builder.ite(*inputs), (condition, then, otherwise))


Counted = Iterable[Formula | bool] | Mapping[Formula, float]


def at_least(count: int, operands: Counted) -> Formula:
    """At least `count` of the operands are true. For n operands, that takes about n log² `count` gates.

    A mapping gives each operand a weight, which may be negative, as in `at_least(2, {a: 2, b: -1})`.
    """
    require_type("count", count, int, "a whole number")
    if isinstance(operands, Mapping):
        return _weighs_at_least(count, operands, 1)
    return apply(lambda builder, literals: counting.at_least(builder, literals, count), operands)


def at_most(count: int, operands: Counted) -> Formula:
    """At most `count` of the operands are true. It takes weights as `at_least` does."""
    require_type("count", count, int, "a whole number")
    if isinstance(operands, Mapping):
        return _weighs_at_least(count, operands, -1)
    return ~at_least(count + 1, operands)


def exactly(count: int, operands: Counted) -> Formula:
    """Exactly `count` of the operands are true. It takes weights as `at_least` does."""
    members = operands if isinstance(operands, Mapping) else listed("the operands", operands)
    return at_least(count, members) & at_most(count, members)


def _weighs_at_least(count: int, operands: Mapping[Formula, float], sign: int) -> Formula:
    """Both the weights and the count are first multiplied by the sign."""
    weights = list(map(as_weight, operands.values()))
    scale = sign * lcm(*(weight.denominator for weight in weights))
    whole_weights = [int(weight * scale) for weight in weights]

    def build(builder: Builder, literals: list[Literal]) -> Literal:
        total, offset = counting.weighted_sum(builder, zip(literals, whole_weights, strict=True))
        return counting.exceeds(builder, total, count * scale - offset - 1)

    return apply(build, operands)
