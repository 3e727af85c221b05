"""A circuit as a run of 32-bit numbers: for each node its kind, the count of its inputs, and those."""

from __future__ import annotations

import sys
from array import array
from base64 import b64decode, b64encode
from collections.abc import Iterator

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.store import AND, EXISTS, ITE, VARIABLE, XOR, Circuit
from qcirtool.system.budget import pace

_NODES_PER_LINE = 50_000


def encoded(circuit: Circuit) -> Iterator[str]:
    for start in range(1, len(circuit), _NODES_PER_LINE):
        (data,) = _numbers(circuit, start, min(start + _NODES_PER_LINE, len(circuit))).__getstate__()
        yield b64encode(_little_endian(data)).decode()


def _little_endian(data: bytes) -> bytes:
    """Also back."""
    numbers = array("i", data)
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers.tobytes()


def _numbers(circuit: Circuit, start: Node, end: Node) -> IntList:
    numbers = IntList()
    for node in range(start, end):
        numbers.push(circuit.kinds[node])
        numbers.push(circuit.end(node) - circuit.start(node))
        for wire in range(circuit.start(node), circuit.end(node)):
            numbers.push(circuit.inputs.items[wire])
    return numbers


class Decoder:
    """Raises ValueError or LookupError for numbers that make no circuit."""

    builder: Builder
    _images: IntList
    _names: list[str]  # of the variables still to come, the next one last

    def __init__(self, names: list[str]) -> None:
        self.builder = Builder()
        self._images = IntList(1, FALSE)
        self._names = list(reversed(names))

    def literal(self, stored: int) -> Literal:
        if not 0 <= stored < 2 * self._images.size:
            raise ValueError
        return negate_if(self._images.items[node_of(stored)], sign_of(stored))

    def node(self, stored: int, kind: int) -> Node:
        literal = self.literal(stored)
        if sign_of(literal) or self.builder.circuit.kinds[node_of(literal)] != kind:
            raise ValueError
        return node_of(literal)

    def read(self, line: str) -> None:
        numbers = IntList()
        numbers.__setstate__((_little_endian(b64decode(line, validate=True)),))
        self._add_nodes(numbers)

    def _add_nodes(self, numbers: IntList) -> None:
        place: int = 0
        while place < numbers.size:
            pace(self._images.size)
            count: int = numbers.items[place + 1]
            if not 0 <= count <= numbers.size - place - 2:
                raise ValueError
            self._images.push(self._built(numbers.items[place], numbers, place + 2, place + 2 + count))
            place += 2 + count

    def _built(self, kind: int, numbers: IntList, start: int, end: int) -> Literal:
        builder = self.builder
        if kind == VARIABLE and start == end:
            return builder.variable(self._names.pop())
        if kind == EXISTS and start < end:
            variables = [self.node(numbers.items[place], VARIABLE) for place in range(start + 1, end)]
            return builder.quantify(False, variables, self.literal(numbers.items[start]))
        for place in range(start, end):
            builder.pending.push(self.literal(numbers.items[place]))
        if kind != AND and not (kind == XOR and end - start == 2) and not (kind == ITE and end - start == 3):
            raise ValueError
        return builder.gate(kind)
