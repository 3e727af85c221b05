"""A formula as a Boolean combination of its outermost quantified subformulas."""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import Literal, Node, literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import EXISTS
from qcirtool.circuit.walker import Copier


def _shell(formula: Qbf) -> list[Node]:
    """The gates over a quantifier gate, or themselves one, that some path reaches without entering another."""
    circuit = formula.circuit
    outside = {node_of(formula.output)}
    for gate in reversed(formula.scopes.quantified):
        if gate in outside and circuit.kinds[gate] != EXISTS:
            outside.update(map(node_of, circuit.inputs_of(gate)))
    return [gate for gate in formula.scopes.quantified if gate in outside]


def outermost_binders(formula: Qbf) -> list[Node]:
    return [gate for gate in _shell(formula) if formula.circuit.kinds[gate] == EXISTS]


def extract(formula: Qbf, binder: Node) -> Qbf:
    """A quantifier gate as a formula of its own, with its variables as the prefix and the same names."""
    circuit = formula.circuit
    builder = Builder()
    variables = [node_of(builder.variable(name)) for name in formula.names_of(circuit.variables_of(binder))]
    return finish_open(builder, Copier(builder, circuit).copy(circuit.body_of(binder)), [(False, variables)])


def replace_outermost(formula: Qbf, builder: Builder, replacements: Mapping[Node, Literal]) -> Literal:
    """The output with its outermost quantifier gates replaced, in a builder that extends `formula`."""
    rebuilder = Rebuilder(builder, formula.circuit)
    for gate in _shell(formula):
        if gate in replacements:
            rebuilder.replace(literal_of(gate), replacements[gate])
            builder.label_like(replacements[gate], formula.circuit, gate)
        else:
            rebuilder.rebuild(gate)
    return rebuilder.image(formula.output)
