"""The polarities with which the output reaches each node."""

from __future__ import annotations

from collections.abc import Iterable

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.store import ITE, XOR, Circuit
from qcirtool.system.budget import pace

POSITIVE = 1
NEGATIVE = 2
BOTH = POSITIVE | NEGATIVE
_UNREAD = 2  # as a parity, beside 0 and 1


class Polarities:
    """Polarity relative to the roots, or to any gate that all paths to a node pass, such as its binder.

    `parity[n]` is the sign of one path from the roots to `n`. A *fork* is a node with an incoming wire that
    disagrees with its parity, or that has both polarities in itself. `_lowest_fork[n]` is the least at or above `n`.
    """

    top: Node  # stands for a gate above the roots
    parity: bytearray
    _lowest_fork: IntList

    def __init__(self, circuit: Circuit, roots: Iterable[Literal]) -> None:
        self.top = len(circuit)
        self.parity = bytearray([_UNREAD]) * self.top + b"\0"
        self._lowest_fork = IntList(self.top, self.top)
        for root in roots:
            self._arrive(root, self.top)
        self._sweep(circuit)

    def _arrive(self, literal: Literal, fork: Node) -> None:
        node = node_of(literal)
        if self.parity[node] == _UNREAD:
            self.parity[node] = sign_of(literal)
        elif self.parity[node] != sign_of(literal):
            fork = node
        if fork < self._lowest_fork.items[node]:
            self._lowest_fork.items[node] = fork

    def _sweep(self, circuit: Circuit) -> None:
        for gate in range(self.top - 1, 0, -1):
            pace(gate)
            sign: int = self.parity[gate]
            if sign == _UNREAD:
                continue
            kind = circuit.kinds[gate]
            start = circuit.start(gate)
            fork = self._lowest_fork.items[gate]
            for wire in range(start, circuit.operand_end(gate)):
                literal = circuit.inputs.items[wire]
                forks = kind == XOR or (kind == ITE and wire == start)
                self._arrive(negate_if(literal, sign), node_of(literal) if forks else fork)

    def is_read(self, node: Node) -> bool:
        return self.parity[node] != _UNREAD

    def has_both(self, node: Node) -> bool:
        return self._lowest_fork.items[node] < self.top

    def has_both_below(self, node: Node, gate: Node) -> bool:
        return self._lowest_fork.items[node] < gate

    def by_node(self) -> bytearray:
        """POSITIVE, NEGATIVE or BOTH for each node, and 0 for those that the roots do not read."""
        result = bytearray(self.top)
        for node in range(self.top):
            if self.is_read(node):
                result[node] = BOTH if self.has_both(node) else NEGATIVE if self.parity[node] else POSITIVE
        return result
