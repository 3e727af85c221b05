"""Sizes of a formula, and of the tree that it unfolds to."""

from __future__ import annotations

from typing import NamedTuple

from qcirtool.circuit.analyses.clauses import horn_clauses
from qcirtool.circuit.literals import node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.relations.finding import relations_within_limit
from qcirtool.circuit.store import AND, EXISTS, ITE, XOR
from qcirtool.system.budget import pace

# Exact counts on a deep DAG would take quadratic time and memory.
_TREE_CEILING = 10**300


class Stats(NamedTuple):
    """Counts cover what the output reaches, after hashing and constant folding.

    The `tree_` fields are Saffidine and Herzig's metrics of the unfolded tree; None means 10^300 or more.
    """

    free_variables: int
    prefix_variables: int
    bound_variables: int
    gates: int
    and_or_gates: int
    xor_gates: int
    ite_gates: int
    quantifier_gates: int
    both_sign_gates: int
    shared_gates: int
    wires: int
    depth: int
    blocks: int
    quantifier_depth: int
    prenex: bool
    rectified: bool
    horn: bool
    tree_size: int | None
    tree_blocks: int | None
    tree_quantified_variables: int | None
    relations: int | None  # the quantifier gates, with renamed copies counted once; None past linear work


def measure(formula: Qbf) -> Stats:
    circuit = formula.circuit
    gates = formula.gates.tolist()
    binders = formula.binders
    uses = [0] * len(circuit)
    paths = [0] * len(circuit)  # from the output, so the node's copies in the tree
    depths = [0] * len(circuit)
    paths[node_of(formula.output)] = 1
    for gate in reversed(gates):
        pace(gate)
        count = paths[gate] = min(paths[gate], _TREE_CEILING)
        depth = depths[gate] + 1
        for literal in circuit.operands_of(gate):
            node = node_of(literal)
            uses[node] += 1
            paths[node] += count
            if depth > depths[node]:
                depths[node] = depth
    prefix_variables = len(formula.prefix_variables)
    tree_blocks = len(formula.prefix) + sum(paths[binder] for binder in binders)
    tree_variables = prefix_variables + sum(paths[b] * len(circuit.variables_of(b)) for b in binders)
    tree_size = sum(paths) + len(formula.prefix) + tree_variables
    kinds = bytes(circuit.kinds[gate] for gate in gates)
    return Stats(
        free_variables=len(formula.free),
        prefix_variables=prefix_variables,
        bound_variables=len(formula.scopes.class_of) if binders else 0,
        gates=len(gates),
        and_or_gates=kinds.count(AND),
        xor_gates=kinds.count(XOR),
        ite_gates=kinds.count(ITE),
        quantifier_gates=kinds.count(EXISTS),
        both_sign_gates=sum(formula.polarities.has_both(binder) for binder in binders),
        shared_gates=sum(uses[gate] > 1 for gate in gates),
        wires=formula.wires,
        depth=max(depths),
        blocks=len(formula.prefix),
        quantifier_depth=formula.quantifier_depth,
        prenex=formula.is_prenex,
        rectified=formula.is_rectified,
        horn=horn_clauses(formula) is not None,
        tree_size=_exact(tree_size),
        tree_blocks=_exact(tree_blocks),
        tree_quantified_variables=_exact(tree_variables),
        relations=_relations(formula) if binders else 0,
    )


def _relations(formula: Qbf) -> int | None:
    found = relations_within_limit(formula.requantified((), formula.outer_variables), merges=False)
    return len(found.relations) - 1 if found else None


def _exact(count: int) -> int | None:
    return count if count < _TREE_CEILING else None
