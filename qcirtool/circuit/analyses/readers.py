"""The wires that leave each node."""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Node, node_of
from qcirtool.circuit.store import Circuit
from qcirtool.system.budget import pace


class Readers:
    """A node has the slots from its `start` up to its `end`."""

    wires: IntList  # by slot
    gates: IntList  # by slot
    _starts: IntList

    def __init__(self, circuit: Circuit, gates: IntList) -> None:
        self._list(circuit, gates)

    def _list(self, circuit: Circuit, gates: IntList) -> None:
        size = len(circuit.kinds)
        starts = IntList(size + 2)
        for index in range(gates.size):
            pace(index)
            for wire in range(circuit.start(gates.items[index]), circuit.operand_end(gates.items[index])):
                starts.items[node_of(circuit.inputs.items[wire]) + 2] += 1
        for node in range(size):
            starts.items[node + 2] += starts.items[node + 1]
        self._starts = starts
        self.wires = IntList(starts.items[size + 1])
        self.gates = IntList(starts.items[size + 1])
        for index in range(gates.size):
            gate = gates.items[index]
            for wire in range(circuit.start(gate), circuit.operand_end(gate)):
                after = node_of(circuit.inputs.items[wire]) + 1
                self.wires.items[starts.items[after]] = wire
                self.gates.items[starts.items[after]] = gate
                starts.items[after] += 1

    def start(self, node: Node) -> int:
        return self._starts.items[node]

    def end(self, node: Node) -> int:
        return self._starts.items[node + 1]
