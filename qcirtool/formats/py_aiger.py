"""Hand a circuit to py-aiger node by node. Its own parser takes only ASCII names."""

from __future__ import annotations

from typing import Any

from aiger import aig

from qcirtool.circuit.literals import FALSE, literal_of, negate, sign_of
from qcirtool.circuit.names import decode
from qcirtool.circuit.qbf import Qbf
from qcirtool.formats.aiger.writer import render
from qcirtool.formats.interface import Style
from qcirtool.formats.legend import Document


def to_circuit(formula: Qbf) -> Any:
    header, *lines = decode(b"".join(render(Document(formula), Style()).chunks)).split("\n")
    input_count, gate_count = (int(header.split()[position]) for position in (2, 5))
    first_symbol = input_count + 1 + gate_count
    names = [line.partition(" ")[2] for line in lines[first_symbol : first_symbol + input_count]]
    nodes = {FALSE: aig.ConstFalse(), **{literal_of(number): aig.Input(name) for number, name in enumerate(names, 1)}}

    def node_for(literal: int) -> Any:
        if sign_of(literal) and literal not in nodes:
            nodes[literal] = aig.Inverter(nodes[negate(literal)])
        return nodes[literal]

    for line in lines[input_count + 1 : first_symbol]:
        gate, left, right = map(int, line.split())
        nodes[gate] = aig.AndGate(node_for(left), node_for(right))
    return aig.AIG(inputs=frozenset(names), node_map={"o0": node_for(int(lines[input_count]))})
