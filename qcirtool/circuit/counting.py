"""How many of some literals are true."""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, negate


def at_least(builder: Builder, literals: Sequence[Literal], count: int) -> Literal:
    if count <= 0 or count > len(literals):
        return TRUE if count <= 0 else FALSE
    if 2 * count > len(literals) + 1:
        return at_most(builder, list(map(negate, literals)), len(literals) - count)
    return sorted_bits(builder, literals, count)[-1]


def at_most(builder: Builder, literals: Sequence[Literal], count: int) -> Literal:
    return negate(at_least(builder, literals, count + 1))


def sorted_bits(builder: Builder, literals: Sequence[Literal], most: int) -> list[Literal]:
    """Bit k is true if more than k literals are. A merge sort that keeps `most` bits has n log² most gates."""
    runs = [[literal] for literal in literals] or [[]]
    while len(runs) > 1:
        merged = [_merge(builder, left, right)[:most] for left, right in zip(runs[::2], runs[1::2], strict=False)]
        runs = merged + runs[2 * len(merged) :]
    return runs[0][:most]


def _merge(builder: Builder, left: list[Literal], right: list[Literal]) -> list[Literal]:
    """Batcher's odd-even merge. It recurses only on the logarithm of the length."""
    if not left or not right:
        return left + right
    if len(left) == len(right) == 1:
        return [builder.either(left[0], right[0]), builder.both(left[0], right[0])]
    first, *evens = _merge(builder, left[::2], right[::2])
    odds = _merge(builder, left[1::2], right[1::2])
    result = [first]
    for index in range(max(len(evens), len(odds))):
        result += _merge(builder, evens[index : index + 1], odds[index : index + 1])
    return result
