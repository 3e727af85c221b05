"""A circuit's values in many rows at once. A number has a bit for each row, and a negative one ends in ones."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from qcirtool.circuit.literals import Literal, Node, node_of, sign_of
from qcirtool.circuit.store import AND, XOR, Circuit
from qcirtool.system.budget import pace


def value_of(literal: Literal, values: Mapping[Node, int]) -> int:
    return ~values[node_of(literal)] if sign_of(literal) else values[node_of(literal)]


def simulate(circuit: Circuit, gates: Iterable[Node], columns: Mapping[Node, int]) -> dict[Node, int]:
    values = {0: 0, **columns}
    for gate in gates:
        pace(gate)
        value, *others = [value_of(literal, values) for literal in circuit.inputs_of(gate)]
        if circuit.kinds[gate] == AND:
            for other in others:
                value &= other
        else:
            value = value ^ others[0] if circuit.kinds[gate] == XOR else value & others[0] | ~value & others[1]
        values[gate] = value
    return values
