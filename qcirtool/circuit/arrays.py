"""Containers of machine integers, so that no Python object exists per gate.

Compiled, `Ints` and `Longs` are checked views that Python code should leave alone: it gets an `IntList`.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from qcirtool.errors import LimitError
from qcirtool.system.budget import pace

if TYPE_CHECKING:
    Ints = array[int]  # 32 bits each
    Longs = array[int]  # 64 bits each
else:
    Ints = Longs = array

MOST_ITEMS = 2**31 - 1
HASH_MASK = 2**31 - 1
ABSENT = -1
_LARGE = 1 << 19  # from here on, spare room costs more than copying


def ints(size: int, value: int = 0) -> Ints:
    if size > MOST_ITEMS:
        raise LimitError(f"a circuit can have at most {MOST_ITEMS:,} wires")
    return array("i", [value]) * size


def longs(size: int, value: int = 0) -> Longs:
    return array("q", [value]) * size


def doubled(items: Longs) -> Longs:
    larger: Longs = longs(2 * len(items))
    larger[: len(items)] = items
    return larger


def mix(state: int, value: int) -> int:
    """One step of a hash. For arguments below 2^31 nothing overflows, so C and Python agree."""
    product = (state ^ value) * 1_640_531_527 + 12_345
    return (product ^ product >> 29) & HASH_MASK


class IntList:
    """A growing list. Hot loops read `items` directly, below `size`."""

    items: Ints
    size: int

    def __init__(self, size: int = 0, value: int = 0) -> None:
        self.items = ints(max(size, 8), value)
        self.size = size

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: int) -> int:
        position: int = index
        if not 0 <= position < self.size:
            raise IndexError(index)
        return self.items[position]

    def __iter__(self) -> Iterator[int]:
        return iter(self.tolist())

    def __reversed__(self) -> Iterator[int]:
        return reversed(self.tolist())

    def __getstate__(self) -> tuple[bytes]:
        return (memoryview(self.items)[: self.size].tobytes(),)

    def __setstate__(self, state: tuple[bytes]) -> None:
        items = array("i", state[0])
        self.size = len(items)
        items.append(0)
        self.items = items

    def reserve(self, capacity: int) -> None:
        if capacity > len(self.items):
            larger: Ints = ints(capacity)
            larger[: self.size] = self.items[: self.size]
            self.items = larger

    def push(self, value: int) -> None:
        if self.size == len(self.items):
            self.reserve(self.size + (self.size if self.size < _LARGE else self.size // 4) + 8)
        self.items[self.size] = value
        self.size += 1

    def extend(self, values: Iterable[int]) -> None:
        for value in values:
            self.push(value)

    def pop(self) -> int:
        assert self.size > 0
        self.size -= 1
        return self.items[self.size]

    def copy(self) -> IntList:
        twin = IntList(self.size)
        twin.items[: self.size] = self.items[: self.size]
        return twin

    def between(self, start: int, end: int) -> list[int]:
        return [self.items[position] for position in range(start, end)]

    def tolist(self) -> list[int]:
        return self.between(0, self.size)

    def sort(self) -> None:
        """Shell's method: most lists have a few items, and the long ones come nearly sorted."""
        gap = 1
        while 9 * gap < self.size:
            gap = 3 * gap + 1
        while gap:
            for start in range(gap, self.size):
                pace(start)
                value = self.items[start]
                position = start
                while position >= gap and self.items[position - gap] > value:
                    self.items[position] = self.items[position - gap]
                    position -= gap
                self.items[position] = value
            gap //= 3


def int_list(values: Iterable[int]) -> IntList:
    result = IntList()
    result.extend(values)
    return result


class IntMap:
    """From numbers below 2^62 to those below 2^31. It has no order, so no result can depend on one."""

    size: int
    _keys: Longs
    _values: Ints

    def __init__(self) -> None:
        self.size = 0
        self._keys = longs(16, ABSENT)
        self._values = ints(16, ABSENT)

    def _slot(self, key: int) -> int:
        mask = len(self._keys) - 1
        slot = mix(mix(0, key >> 31), key & HASH_MASK) & mask
        while self._keys[slot] != key and self._keys[slot] != ABSENT:
            slot = (slot + 1) & mask
        return slot

    def get(self, key: int) -> int:
        """ABSENT for a key that has no value."""
        return self._values[self._slot(key)]

    def put(self, key: int, value: int) -> None:
        slot = self._slot(key)
        self._values[slot] = value
        if self._keys[slot] == ABSENT:
            self._keys[slot] = key
            self.size += 1
            pace(self.size)
            if 3 * self.size > 2 * len(self._keys):
                self._grow()

    def _grow(self) -> None:
        keys: Longs = self._keys
        values: Ints = self._values
        self._keys = longs(2 * len(keys), ABSENT)
        self._values = ints(2 * len(keys), ABSENT)
        for old in range(len(keys)):
            pace(old)
            if keys[old] != ABSENT:
                slot = self._slot(keys[old])
                self._keys[slot] = keys[old]
                self._values[slot] = values[old]
