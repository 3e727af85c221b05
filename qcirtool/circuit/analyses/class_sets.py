"""Sets of small integers, each itself one integer.

A set is a binary trie of fixed height whose leaves are bit masks. Equal subtries are stored once, so equal sets
have equal numbers, and a set that differs from another in one member costs one path. Flat bit masks would be
quadratic on thousands of nested quantifiers, and on a million independent ones.
"""

from __future__ import annotations

from collections.abc import Iterable

from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.literals import key_of

ClassSet = int

EMPTY = 0
_LEAF_SIZE = 30


class ClassSets:
    """Sets over range(`universe`). The methods recurse on the trie's height, which is at most 26."""

    _height: int
    _lows: IntList
    _highs: IntList
    _known: IntMap

    def __init__(self, universe: int) -> None:
        self._height = (max(universe - 1, 0) // _LEAF_SIZE).bit_length()
        self._lows = IntList(1)
        self._highs = IntList(1)
        self._known = IntMap()
        self._known.put(key_of(EMPTY, EMPTY), EMPTY)

    def _join(self, low: ClassSet, high: ClassSet) -> ClassSet:
        joined = self._known.get(key_of(low, high))
        if joined == ABSENT:
            joined = self._lows.size
            self._known.put(key_of(low, high), joined)
            self._lows.push(low)
            self._highs.push(high)
        return joined

    def singleton(self, member: int) -> ClassSet:
        result: ClassSet = 1 << member % _LEAF_SIZE
        for level in range(self._height):
            is_high = member // _LEAF_SIZE >> level & 1
            result = self._join(EMPTY, result) if is_high else self._join(result, EMPTY)
        return result

    def of(self, members: Iterable[int]) -> ClassSet:
        result: ClassSet = EMPTY
        for member in members:
            result = self.union(result, self.singleton(member))
        return result

    def union(self, left: ClassSet, right: ClassSet) -> ClassSet:
        return self._union(left, right, self._height)

    def _union(self, left: ClassSet, right: ClassSet, height: int) -> ClassSet:
        if height == 0 or left in (EMPTY, right) or right == EMPTY:
            return left | right
        return self._join(
            self._union(self._lows.items[left], self._lows.items[right], height - 1),
            self._union(self._highs.items[left], self._highs.items[right], height - 1),
        )

    def difference(self, left: ClassSet, right: ClassSet) -> ClassSet:
        return self._difference(left, right, self._height)

    def _difference(self, left: ClassSet, right: ClassSet, height: int) -> ClassSet:
        if height == 0 or left in (EMPTY, right) or right == EMPTY:
            return left & ~right
        return self._join(
            self._difference(self._lows.items[left], self._lows.items[right], height - 1),
            self._difference(self._highs.items[left], self._highs.items[right], height - 1),
        )

    def overlap(self, left: ClassSet, right: ClassSet) -> bool:
        return self._overlap(left, right, self._height)

    def _overlap(self, left: ClassSet, right: ClassSet, height: int) -> bool:
        if height == 0 or left in (EMPTY, right) or right == EMPTY:
            return left & right != 0
        if self._overlap(self._lows.items[left], self._lows.items[right], height - 1):
            return True
        return self._overlap(self._highs.items[left], self._highs.items[right], height - 1)

    def contains(self, classes: ClassSet, member: int) -> bool:
        for level in range(self._height - 1, -1, -1):
            is_high = member // _LEAF_SIZE >> level & 1
            classes = self._highs.items[classes] if is_high else self._lows.items[classes]
        return classes >> member % _LEAF_SIZE & 1 == 1

    def least(self, classes: ClassSet) -> int:
        assert classes != EMPTY
        leaf: int = 0
        for _ in range(self._height):
            is_high = self._lows.items[classes] == EMPTY
            leaf = 2 * leaf + is_high
            classes = self._highs.items[classes] if is_high else self._lows.items[classes]
        bit: int = 0
        while not classes >> bit & 1:
            bit += 1
        return leaf * _LEAF_SIZE + bit
