"""Count the copies that rectifying would make, without making them.

A node gets one copy for each copy of each of its *anchors*: the binders that are, on some path, the innermost to bind
one of its free variables. So the count takes one step for each anchor, and never more steps than there are copies.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.class_sets import EMPTY, ClassSet
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.arrays import IntList, Longs, int_list, longs
from qcirtool.circuit.literals import Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, Circuit
from qcirtool.limits import Limit
from qcirtool.system.budget import pace

_PASSED_BINDERS = Limit(
    "rectify.passed-binders", 30_000_000, "in that count, on the way to those that bind a node: about a second"
)

_TOP = 0  # the anchor of what is reached with none of its variables bound


def least_rectified_wires(formula: Qbf, ceiling: float) -> int:
    """The wires that `rectify` counts, but for those to bound variables. Counting stops once it passes `ceiling`.

    It may be too low if finding the anchors means passing very many binders that are none.
    """
    return _Counter(formula).count(formula.gates, int(min(ceiling, 2**40)))


class _Counter:
    _circuit: Circuit
    _scopes: Scopes
    _arriving: dict[Node, list[IntList]]  # by node: the anchors that each gate above it hands down
    _anchors: dict[Node, IntList]  # by binder
    _copies: Longs  # by binder
    _binds: IntList  # by binder
    _seen_for: IntList  # by binder: the last node whose search came by it
    _passes_left: int

    def __init__(self, formula: Qbf) -> None:
        self._circuit = formula.circuit
        self._scopes = formula.scopes
        size = len(formula.circuit)
        self._arriving = {node_of(formula.output): [int_list([_TOP])]}
        self._anchors = {}
        self._copies = longs(size, 1)
        self._binds = IntList(size)
        self._seen_for = IntList(size)
        self._passes_left = _PASSED_BINDERS.value
        for binder, classes in self._scopes.bound_by.items():
            self._binds.items[binder] = classes

    def count(self, gates: IntList, ceiling: int) -> int:
        circuit = self._circuit
        wires: int = 0
        for index in range(gates.size - 1, -1, -1):
            pace(index)
            gate = gates.items[index]
            anchors = self._anchors_of(gate)
            copies: int = 0
            for position in range(anchors.size):
                copies = min(copies + self._copies[anchors.items[position]], ceiling + 1)
            wires += copies * min(circuit.operand_end(gate) - circuit.start(gate), 2**20)
            if wires > ceiling:
                break
            if circuit.kinds[gate] == EXISTS:
                self._anchors[gate] = anchors
                self._copies[gate] = copies
                anchors = int_list([gate])
            for wire in range(circuit.start(gate), circuit.operand_end(gate)):
                below = node_of(circuit.inputs.items[wire])
                if circuit.end(below) > circuit.start(below):
                    self._arriving.setdefault(below, []).append(anchors)
        return wires

    def _anchors_of(self, gate: Node) -> IntList:
        free: ClassSet = self._scopes.free_in.items[gate]
        pending = self._arriving.pop(gate)
        found = IntList()
        if free == EMPTY:  # it is built once if it holds a binder, and else not at all
            return int_list([_TOP] if self._scopes.heights.items[gate] else [])
        while pending:
            candidates: IntList = pending.pop()
            for position in range(candidates.size):
                binder = candidates.items[position]
                if self._seen_for.items[binder] == gate:
                    continue
                self._seen_for.items[binder] = gate
                if binder == _TOP or self._scopes.sets.overlap(self._binds.items[binder], free):
                    found.push(binder)
                elif self._passes_left > 0:
                    self._passes_left -= 1
                    pace(self._passes_left)
                    pending.append(self._anchors[binder])
        return found
