"""A monotone equivalence model of a quantified Horn formula.

With y¹ and yⁱ for y's least values in the all-true copy and in the copy with xᵢ false,
f_y = y¹ ∧ ⋀ (xᵢ ∨ yⁱ) over the universals outside y.
"""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import networkx

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.engines.horn.propagation import horn_rules
from qcirtool.errors import too_large


class HornModel(NamedTuple):
    circuit: Circuit
    inputs: Sequence[int]  # the free and the universal variables
    functions: dict[int, int]  # a literal for each existential variable


def horn_model(formula: Qbf, max_size: int) -> HornModel:
    universals = formula.universal_variables
    bodies: dict[int, list[Sequence[int]]] = {
        variable: [] for block in formula.prefix if not block.universal for variable in block.variables
    }
    for head, body in horn_rules(formula):
        if head in bodies:
            bodies[head].append(body)
    builder = Builder(formula)
    components = _components(bodies)

    def least_model(fixed: dict[Node, Literal]) -> dict[Node, Literal]:
        values = {**dict.fromkeys(bodies, FALSE), **fixed}
        for component in components:
            # Each round looks again only at the members that read one that has changed, in their order.
            stale = [position for position, variable in enumerate(component.members) if variable not in fixed]
            for _ in range(component.rounds):
                queued, later = set(stale), set()
                while stale:
                    position = heappop(stale)
                    variable = component.members[position]
                    value = builder.or_(
                        [builder.and_([values[member] for member in body]) for body in bodies[variable]]
                    )
                    if len(builder.circuit.inputs) > max_size:
                        raise too_large("the model", max_size)
                    if value == values[variable]:
                        continue
                    values[variable] = value
                    for reader in component.readers[position]:
                        if component.members[reader] in fixed:
                            continue
                        if reader <= position:
                            later.add(reader)
                        elif reader not in queued:
                            queued.add(reader)
                            heappush(stale, reader)
                stale = sorted(later)
                if not stale:
                    break
        return values

    fixed = {**{variable: literal_of(variable) for variable in formula.free}, **dict.fromkeys(universals, TRUE)}
    all_true = least_model(fixed)
    factors = {variable: [all_true[variable]] for variable in bodies}
    for variable in formula.prefix_variables:
        if variable in bodies:
            fixed[variable] = all_true[variable]  # shared with the copies of all later universals
            continue
        copy = least_model({**fixed, variable: FALSE})
        for existential in bodies:
            if existential not in fixed and copy[existential] != all_true[existential]:
                factors[existential].append(builder.or_((literal_of(variable), copy[existential])))
    functions = {variable: builder.and_(conjuncts) for variable, conjuncts in factors.items()}
    return HornModel(builder.circuit, [*formula.free, *universals], functions)


class _Component(NamedTuple):
    """Existentials that depend on each other, in an order that few dependencies go against."""

    members: list[Node]
    readers: list[list[int]]  # by position, those of the members whose rules read it
    # A shortest derivation passes no member twice, and needs a new round only where it goes against the order.
    rounds: int


def _components(bodies: dict[Node, list[Sequence[Node]]]) -> list[_Component]:
    """Each after those that it needs."""
    graph: networkx.DiGraph[Node] = networkx.DiGraph()
    graph.add_nodes_from(bodies)
    graph.add_edges_from((v, head) for head, rules in bodies.items() for body in rules for v in body if v in bodies)
    finished = {variable: rank for rank, variable in enumerate(networkx.dfs_postorder_nodes(graph))}
    groups = networkx.condensation(graph)
    components = []
    for group in networkx.topological_sort(groups):
        members = sorted(groups.nodes[group]["members"], key=finished.__getitem__, reverse=True)
        positions = {variable: position for position, variable in enumerate(members)}
        readers = [[positions[reader] for reader in graph[variable] if reader in positions] for variable in members]
        looped = {reader for position, found in enumerate(readers) for reader in found if reader <= position}
        components.append(_Component(members, readers, len(looped) + 1))
    return components
