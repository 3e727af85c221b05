"""Names as numbers. A name stays bytes until someone asks for its text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from qcirtool.circuit.arrays import ABSENT, HASH_MASK, MOST_ITEMS, IntList, mix
from qcirtool.errors import LimitError
from qcirtool.system.budget import pace

_ZERO = ord("0")
_MOST_DIGITS = 18


def encode(text: str) -> bytes:
    """Bytes that were not UTF-8 are written back as they came."""
    return text.encode("utf-8", "surrogateescape")


def decode(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def _hash(data: bytes, start: int, end: int) -> int:
    """Digits count as in a number, so `g41` and `g42` lie side by side and a file is read without cache misses."""
    state: int = 0
    for position in range(start, end):
        byte: int = data[position]
        if _ZERO <= byte <= _ZERO + 9:
            state = 10 * state + byte - _ZERO
            state = (state & HASH_MASK) + (state >> 31)
        else:
            state = mix(state & HASH_MASK, byte)
    return state & HASH_MASK


def _small_number(data: bytes, start: int, end: int) -> int:
    """0 for any other name."""
    value: int = 0
    for position in range(start, end):
        digit: int = data[position] - _ZERO
        if not 0 <= digit <= 9 or digit == value == 0 or position - start > 9:
            return 0
        value = 10 * value + digit
    return value


class NameTable:
    """A name below `numbers` is that number, at no cost. The next names may be *inherited*, and the last are its own.

    Its own n-th name is `letters[bounds[n]:bounds[n + 1]]`. So `numbers` can grow, up to a limit that the file's size
    sets, only until the first other name comes. A copy inherits names, which spares a million gate names being copied
    for the sake of one new variable.
    """

    numbers: int
    inherited: int
    _ancestor: NameTable | None  # whose first own names those are; it inherits none
    letters: bytearray
    bounds: IntList
    _number_limit: int
    _hashes: IntList
    _next_in_bucket: IntList
    _buckets: IntList
    _bucket_bits: int
    _last_suffix: dict[str, int]

    def __init__(self, number_limit: int = 0) -> None:
        self.numbers = 1
        self.inherited = 0
        self._ancestor = None
        self._number_limit = min(number_limit, MOST_ITEMS // 4)
        self.letters = bytearray()
        self.bounds = IntList(1)
        self._hashes = IntList()
        self._next_in_bucket = IntList()
        self._last_suffix = {}
        self._spread(4)

    def __len__(self) -> int:
        return self.numbers + self.inherited + self._hashes.size

    def __reduce__(self) -> tuple[Any, ...]:
        own = (self.letters, self.bounds, self._hashes, self._bucket_bits)
        return NameTable, (), (self.numbers, self.inherited, self._ancestor, own)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.numbers, self.inherited, self._ancestor, own = state
        self.letters, self.bounds, self._hashes, bits = own
        self._next_in_bucket = IntList(self._hashes.size)
        self._spread(bits)

    def copy(self) -> NameTable:
        """Names that either table gets later are unknown to the other."""
        twin = NameTable()
        twin.numbers = self.numbers
        if not self.inherited:
            twin.inherited = self._hashes.size
            twin._ancestor = self if twin.inherited else None
            return twin
        twin.inherited = self.inherited
        twin._ancestor = self._ancestor
        twin.letters = self.letters[:]
        twin.bounds = self.bounds.copy()
        twin._hashes = self._hashes.copy()
        twin._next_in_bucket = self._next_in_bucket.copy()
        twin._buckets = self._buckets.copy()
        twin._bucket_bits = self._bucket_bits
        return twin

    def owner_of(self, name: int) -> NameTable:
        """The table that has the letters of a name that is not below `numbers`."""
        return self._ancestor if self._ancestor is not None and name < self.numbers + self.inherited else self

    def start_of(self, name: int) -> int:
        """Where an own name starts in `letters`. The next name's start is its end."""
        return self.bounds.items[name - self.numbers - self.inherited]

    def _bucket(self, code: int) -> int:
        return (code + 40_503 * (code >> self._bucket_bits)) & (self._buckets.size - 1)

    def _spread(self, bits: int) -> None:
        self._bucket_bits = bits
        self._buckets = IntList(1 << bits, ABSENT)
        for name in range(self._hashes.size):
            pace(name)
            self._link(name)

    def _link(self, name: int) -> None:
        bucket = self._bucket(self._hashes.items[name])
        self._next_in_bucket.items[name] = self._buckets.items[bucket]
        self._buckets.items[bucket] = name

    def _find(self, data: bytes, start: int, end: int, code: int) -> int:
        """Its place among the inherited and the own names, or ABSENT."""
        place: int = ABSENT
        if self._ancestor is not None:
            place = self._ancestor.find_own(data, start, end, code)
        if ABSENT < place < self.inherited:
            return place
        place = self.find_own(data, start, end, code)
        return ABSENT if place == ABSENT else self.inherited + place

    def find_own(self, data: bytes, start: int, end: int, code: int) -> int:
        name: int = self._buckets.items[self._bucket(code)]
        while name != ABSENT:
            own: int = self.bounds.items[name]
            if self.bounds.items[name + 1] - own == end - start:
                position = start
                while position < end and self.letters[own + position - start] == data[position]:
                    position += 1
                if position == end:
                    break
            name = self._next_in_bucket.items[name]
        return name

    def intern_span(self, data: bytes, start: int, end: int) -> int:
        number = _small_number(data, start, end)
        if number and (number < self.numbers or (number < self._number_limit and not self._hashes.size)):
            self.numbers = max(self.numbers, number + 1)
            return number
        return self.numbers + self._intern(data, start, end)

    def _intern(self, data: bytes, start: int, end: int) -> int:
        code = _hash(data, start, end)
        name = self._find(data, start, end, code)
        if name != ABSENT:
            return name
        used: int = self.bounds.items[self._hashes.size]
        if used + end - start > MOST_ITEMS:
            raise LimitError(f"a circuit's names can have at most {MOST_ITEMS:,} bytes")
        if used + end - start > len(self.letters):
            self.letters += bytes(used // 2 + end - start + 64)
        for position in range(start, end):
            self.letters[used + position - start] = data[position]
        name = self._hashes.size
        self.bounds.push(used + end - start)
        self._hashes.push(code)
        self._next_in_bucket.push(ABSENT)
        self._link(name)
        if name >= self._buckets.size:
            self._spread(self._bucket_bits + 2)
        return self.inherited + name

    def intern(self, text: str) -> int:
        data = encode(text)
        return self.intern_span(data, 0, len(data))

    def find(self, text: str) -> int:
        """ABSENT for a name that the table lacks."""
        data = encode(text)
        number = _small_number(data, 0, len(data))
        if 0 < number < self.numbers:
            return number
        found = self._find(data, 0, len(data), _hash(data, 0, len(data)))
        return ABSENT if found == ABSENT else self.numbers + found

    def fresh(self, wanted: str) -> int:
        """`wanted` if it is new, else `wanted_2`, `wanted_3` and so on."""
        text = wanted
        while self.find(text) != ABSENT:
            self._last_suffix[wanted] = self._last_suffix.get(wanted, 1) + 1
            text = f"{wanted}_{self._last_suffix[wanted]}"
        return self.intern(text)

    def text(self, name: int) -> str:
        if name < self.numbers:
            return str(name)
        owner = self.owner_of(name)
        return owner.letters[owner.start_of(name) : owner.start_of(name + 1)].decode("utf-8", "surrogateescape")

    def number(self, name: int) -> int:
        """The positive number that the name spells, else 0. Digits past the eighteenth are ignored."""
        if name < self.numbers:
            return name
        owner = self.owner_of(name)
        start = owner.start_of(name)
        value: int = 0
        for position in range(start, owner.start_of(name + 1)):
            digit: int = owner.letters[position] - _ZERO
            if not 0 <= digit <= 9 or digit == value == 0:
                return 0
            if position - start < _MOST_DIGITS:
                value = 10 * value + digit
        return value


def name_table(names: Iterable[str]) -> NameTable:
    table = NameTable()
    for name in names:
        table.intern(name)
    return table


def respell(names: Mapping[int, str], spell: Callable[[str], str]) -> dict[int, str]:
    """Distinct names that a format can write. A name that `spell` leaves alone is kept."""
    spelled = {key: spell(name) for key, name in names.items()}
    if spelled == names:
        return spelled
    taken = name_table([name for key, name in names.items() if spelled[key] == name])
    return {key: name if name == names[key] else taken.text(taken.fresh(name)) for key, name in spelled.items()}
