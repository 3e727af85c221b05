"""Which nodes a set of literals reaches."""

from __future__ import annotations

from collections.abc import Iterable

from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.literals import Literal, node_of
from qcirtool.circuit.store import VARIABLE, Circuit
from qcirtool.system.budget import pace


def reached(circuit: Circuit, roots: Iterable[Literal]) -> bytearray:
    """A flag per node, in one sweep over the store."""
    flags = bytearray(len(circuit.kinds))
    for root in roots:
        flags[node_of(root)] = 1
    for node in range(len(flags) - 1, 0, -1):
        pace(node)
        if flags[node]:
            for wire in range(circuit.start(node), circuit.end(node)):
                flags[node_of(circuit.inputs.items[wire])] = 1
    return flags


def gates_among(circuit: Circuit, flags: bytearray) -> IntList:
    gates = IntList()
    gates.reserve(len(flags) - flags.count(0))
    for node in range(len(flags)):
        if flags[node] and circuit.kinds[node] > VARIABLE:
            gates.push(node)
    return gates


def gates_below(circuit: Circuit, roots: Iterable[Literal]) -> IntList:
    """The gates that the roots reach, inputs first."""
    return gates_among(circuit, reached(circuit, roots))


def nodes_below(circuit: Circuit, root: Literal) -> IntList:
    """All nodes that one root reaches, inputs first, in time that ignores the rest of the store."""
    seen = IntMap()
    found = IntList()
    found.push(node_of(root))
    visited = 0
    while visited < found.size:
        node = found.items[visited]
        visited += 1
        for wire in range(circuit.start(node), circuit.end(node)):
            below = node_of(circuit.inputs.items[wire])
            if seen.get(below) == ABSENT:
                seen.put(below, 1)
                found.push(below)
    found.sort()
    return found


def of_kind(circuit: Circuit, nodes: IntList, kind: int) -> list[int]:
    return [nodes.items[index] for index in range(nodes.size) if circuit.kinds[nodes.items[index]] == kind]


def use_counts(circuit: Circuit, gates: IntList) -> IntList:
    """For each node, how many of these gates read it."""
    uses = IntList(len(circuit.kinds))
    for index in range(gates.size):
        pace(index)
        gate = gates.items[index]
        for wire in range(circuit.start(gate), circuit.operand_end(gate)):
            uses.items[node_of(circuit.inputs.items[wire])] += 1
    return uses


def greatest_below(circuit: Circuit, gates: IntList, values: IntList) -> None:
    """Give each gate the greatest of its inputs' values."""
    for index in range(gates.size):
        pace(index)
        gate = gates.items[index]
        for wire in range(circuit.start(gate), circuit.end(gate)):
            values.items[gate] = max(values.items[gate], values.items[node_of(circuit.inputs.items[wire])])
