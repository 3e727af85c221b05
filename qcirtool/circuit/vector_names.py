"""Variables named `x[0]`, `x[1]` and so on are the vector `x`, whatever the format of their file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from qcirtool.circuit.provenance import bit_names
from qcirtool.errors import LimitError, quoted

BIT = re.compile(r"(.+)\[([0-9]{1,99})]", re.DOTALL)
_WIDEST = 10**6


class Vectors:
    """The names are read only once a vector is asked for."""

    def __init__(self, names: Iterable[str], own_names: Mapping[str, str] | None = None) -> None:
        self._names = names
        self._own_names = own_names or {}

    @cached_property
    def _known(self) -> set[str]:
        return {*self._names, *self._own_names}

    @cached_property
    def _bits(self) -> dict[str, list[tuple[int, str]]]:
        """By vector: each index with its name."""
        bits: dict[str, list[tuple[int, str]]] = {}
        indexed = (name for name in self._known if name.endswith("]"))
        for bit in filter(None, map(BIT.fullmatch, indexed)):
            bits.setdefault(bit[1], []).append((int(bit[2]), bit[0]))
        return bits

    def bits_of(self, name: str) -> list[str]:
        """The least significant first. There are none if the name is a variable's, or if a bit is missing."""
        bits = [] if name in self._known else sorted(self._bits.get(name, ()))
        return [bit for _, bit in bits] if [index for index, _ in bits] == list(range(len(bits))) else []

    def widths(self) -> dict[str, int]:
        """By name, those of all vectors."""
        found = {name: self.bits_of(name) for name in sorted(self._bits)}
        return {name: len(bits) for name, bits in found.items() if bits and bits == bit_names(name, len(bits))}


def place_value(bit: str) -> int:
    index = int(bit[bit.rindex("[") + 1 : -1])
    if index > _WIDEST:
        raise LimitError(f"{quoted(bit)} makes its vector too wide to have a value; name its bits, as in 'x[*]'")
    return 1 << index
