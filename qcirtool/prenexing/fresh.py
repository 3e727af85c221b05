"""The fresh variables that stand for a quantifier gate. The name map shows their roles."""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, negate_if
from qcirtool.circuit.provenance import Origin


def new_claim(builder: Builder, gate: Node) -> Literal:
    """The variable claims the value of the gate as the user wrote it. The literal claims that of its node, an ∃."""
    return negate_if(_bit_for(builder, gate, "claim"), builder.circuit.binders[gate].universal)


def new_challenge(builder: Builder, gate: Node) -> Literal:
    """It is true if the opponent disputes the gate's claim."""
    return _bit_for(builder, gate, "challenge")


def new_witnesses(builder: Builder, gate: Node, variables: Sequence[Node]) -> list[Literal]:
    """Values that the claimer picks, to show that the gate is true."""
    return _copies_of(builder, gate, variables, "witness", "pos")


def new_counters(builder: Builder, gate: Node, variables: Sequence[Node]) -> list[Literal]:
    """Values that the opponent picks, to refute a claim that the gate is false."""
    return _copies_of(builder, gate, variables, "counter", "neg")


def _bit_for(builder: Builder, gate: Node, role: str) -> Literal:
    name = builder.circuit.binders[gate].name
    return builder.fresh(f"{name}_{role}", Origin(role, name, name))


def _copies_of(builder: Builder, gate: Node, variables: Sequence[Node], role: str, suffix: str) -> list[Literal]:
    circuit = builder.circuit
    return [
        builder.fresh(f"{circuit.name_of(variable)}_{suffix}", circuit.origin_of(gate, variable)._replace(role=role))
        for variable in variables
    ]
