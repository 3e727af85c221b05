"""How many of some literals are true."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from qcirtool.circuit.analyses.masks import bits_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, negate, negate_if
from qcirtool.circuit.logic import vectors


def at_least(builder: Builder, literals: Sequence[Literal], count: int) -> Literal:
    if count <= 0 or count > len(literals):
        return TRUE if count <= 0 else FALSE
    if 2 * count > len(literals) + 1:
        return at_most(builder, list(map(negate, literals)), len(literals) - count)
    return sorted_bits(builder, literals, count)[-1]


def at_most(builder: Builder, literals: Sequence[Literal], count: int) -> Literal:
    return negate(at_least(builder, literals, count + 1))


def weighted_sum(builder: Builder, terms: Iterable[tuple[Literal, int]]) -> tuple[vectors.Vector, int]:
    """The weights of the true literals add up to the vector's unsigned value plus the number."""
    offset = 0
    columns = defaultdict[int, deque[Literal]](deque)
    for literal, weight in terms:
        offset += min(weight, 0)
        for position in bits_of(abs(weight)):
            columns[position].append(negate_if(literal, weight < 0))
    total: vectors.Vector = []
    while columns:
        column = columns.pop(len(total), deque([FALSE]))
        while len(column) > 1:
            one = column.popleft()
            other = column.popleft()
            third = column.popleft() if column else FALSE
            (bit,), carry = vectors.add_with_carry(builder, [one], [other], third)
            column.append(bit)
            columns[len(total) + 1].append(carry)
        total.append(column[0])
    return total, offset


def exceeds(builder: Builder, total: vectors.Vector, bound: int) -> Literal:
    if bound < 0 or bound >> len(total) or not total:
        return TRUE if bound < 0 else FALSE
    return vectors.less(builder, vectors.constant(bound, len(total)), total)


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


class Totalizer:
    """A count in unary, as a tree of sums (Bailleux and Boufkhad, 2003). It is built only as far as it is asked."""

    def __init__(self, builder: Builder, literals: Sequence[Literal]) -> None:
        """It recurses only on the logarithm of their number."""
        self._builder = builder
        self.size = len(literals)
        half = len(literals) // 2
        self._halves = [Totalizer(builder, literals[:half]), Totalizer(builder, literals[half:])] if half else []
        self._outputs = [TRUE] if half else [TRUE, *literals]

    def at_least(self, count: int) -> Literal:
        """For a count up to its size."""
        while (total := len(self._outputs)) <= count:
            left, right = self._halves
            shares = range(max(total - right.size, 0), min(total, left.size) + 1)
            ways = [self._builder.both(left.at_least(share), right.at_least(total - share)) for share in shares]
            self._outputs.append(self._builder.or_(ways))
        return self._outputs[count]
