"""Exchange circuits with networkx. docs/reference/python.md describes the attributes."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import networkx

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS
from qcirtool.errors import QcirtoolError

_KIND_NAMES = ("false", "variable", "and", "xor", "ite", "exists")
_ARITIES = {"false": 0, "true": 0, "variable": 0, "not": 1, "exists": 1, "forall": 1, "ite": 3}


def to_graph(formula: Qbf) -> networkx.DiGraph[int]:
    circuit = formula.circuit
    names = formula.variable_names
    graph: networkx.DiGraph[int] = networkx.DiGraph(
        output=node_of(formula.output),
        negated=bool(sign_of(formula.output)),
        free=[names[variable] for variable in formula.free],
        prefix=[("forall" if kind else "exists", [names[v] for v in block]) for kind, block in formula.prefix],
    )
    graph.add_node(node_of(formula.output))
    for gate in formula.gates:
        for position, literal in enumerate(circuit.operands_of(gate)):
            graph.add_edge(gate, node_of(literal), negated=bool(sign_of(literal)), position=position)
    for node, attributes in graph.nodes(data=True):
        attributes["kind"] = _KIND_NAMES[circuit.kinds[node]]
        if node in names:
            attributes["name"] = names[node]
        if circuit.kinds[node] == EXISTS:
            attributes["variables"] = [names[variable] for variable in circuit.variables_of(node)]
    return graph


def from_graph(graph: networkx.DiGraph[Any]) -> Qbf:
    if not networkx.is_directed_acyclic_graph(graph):
        raise QcirtoolError("the graph must be directed, and have no cycle")
    roots = [node for node in graph if not graph.in_degree(node)]
    output = graph.graph.get("output", roots[0] if len(roots) == 1 else None)
    if output not in graph:
        raise QcirtoolError("the graph needs one root, or an attribute 'output' that names a node")
    builder = Builder()
    free = [node_of(builder.variable(name)) for name in graph.graph.get("free", ())]
    prefix = []
    for quantifier, names in graph.graph.get("prefix", ()):
        if quantifier not in ("exists", "forall"):
            raise QcirtoolError(f"the prefix has the unknown quantifier {quantifier!r}")
        prefix.append((quantifier == "forall", [node_of(builder.variable(name)) for name in names]))
    if len(builder.circuit.variables()) < len(free) + sum(len(block) for _, block in prefix):
        raise QcirtoolError("'free' and 'prefix' list a variable twice")
    literals: dict[Hashable, int] = {}
    for node in reversed(list(networkx.topological_sort(graph))):
        edges = sorted(graph.out_edges(node, data=True), key=lambda edge: edge[2].get("position", 0))
        if graph.nodes[node].get("kind") == "ite" and [edge[2].get("position") for edge in edges] != [0, 1, 2]:
            raise QcirtoolError(f"node {node!r}: the edges of 'ite' need the positions 0, 1 and 2")
        inputs = [literals[target] ^ bool(attributes.get("negated")) for _, target, attributes in edges]
        literals[node] = _build(builder, node, graph.nodes[node], inputs)
    bound = [node_of(builder.variable(name)) for node in graph for name in graph.nodes[node].get("variables", ())]
    return finish_open(builder, literals[output] ^ bool(graph.graph.get("negated")), prefix, free, bound)


def _build(builder: Builder, node: Hashable, attributes: dict[str, Any], inputs: list[int]) -> int:
    kind = str(attributes.get("kind"))
    if len(inputs) != _ARITIES.get(kind, len(inputs)):
        raise QcirtoolError(f"node {node!r}: {kind!r} takes {_ARITIES[kind]} inputs, not {len(inputs)}")
    if kind == "variable":
        return builder.variable(str(attributes.get("name", node)))
    if kind in ("exists", "forall") and "variables" in attributes:
        bound = [node_of(builder.variable(name)) for name in attributes["variables"]]
        return builder.quantify(kind == "forall", bound, inputs[0])
    if kind in ("and", "true", "not"):
        return builder.and_(inputs) ^ (kind == "not")
    if kind in ("or", "false"):
        return builder.or_(inputs)
    if kind == "xor":
        return builder.parity(inputs)
    if kind == "ite":
        return builder.ite(*inputs)
    raise QcirtoolError(f"node {node!r}: the kind {kind!r} is unknown, or lacks its 'variables'")
