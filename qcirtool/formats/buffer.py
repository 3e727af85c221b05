"""Bytes on their way out."""

from __future__ import annotations

from qcirtool.circuit.names import NameTable

CHUNK = 1 << 18
SPACE = ord(" ")
NEWLINE = ord("\n")
MINUS = ord("-")
ZERO = ord("0")
_LONGEST_NUMBER = 22
_DIGIT_PAIRS = b"".join([b"%02d" % pair for pair in range(100)])


class Buffer:
    size: int
    _bytes: bytearray
    _digit_pairs: bytes

    def __init__(self) -> None:
        self._bytes = bytearray(1024)
        self.size = 0
        self._digit_pairs = _DIGIT_PAIRS

    def _make_room(self, count: int) -> None:
        if self.size + count > len(self._bytes):
            self._bytes += bytes(self.size + count)

    def byte(self, value: int) -> None:
        self._make_room(1)
        self._bytes[self.size] = value
        self.size += 1

    def text(self, data: bytes) -> None:
        self._make_room(len(data))
        for position in range(len(data)):
            self._bytes[self.size + position] = data[position]
        self.size += len(data)

    def number(self, value: int) -> None:
        self._make_room(_LONGEST_NUMBER)
        self._put_number(value)

    def term(self, sign: int, value: int) -> None:
        """A signed number and a space."""
        self._make_room(_LONGEST_NUMBER)
        self._bytes[self.size] = MINUS
        self.size += sign
        self._put_number(value)
        self._bytes[self.size] = SPACE
        self.size += 1

    def _put_number(self, value: int) -> None:
        data = self._bytes
        pairs = self._digit_pairs
        position = self.size + 1
        power: int = 10
        while power <= value:
            power *= 10
            position += 1
        self.size = position
        while value >= 10:
            rest = value // 100
            position -= 2
            data[position] = pairs[2 * (value - 100 * rest)]
            data[position + 1] = pairs[2 * (value - 100 * rest) + 1]
            value = rest
        if value or power == 10:
            data[position - 1] = ZERO + value

    def name(self, names: NameTable, name: int) -> None:
        if name < names.numbers:
            self.number(name)
            return
        owner = names.owner_of(name)
        start = owner.start_of(name)
        length = owner.start_of(name + 1) - start
        self._make_room(length)
        for position in range(length):
            self._bytes[self.size + position] = owner.letters[start + position]
        self.size += length

    def take(self) -> bytes:
        chunk = bytes(memoryview(self._bytes)[: self.size])
        self.size = 0
        return chunk
