"""Which bound variables are free in each node.

Variables with the same binders behave alike, so the sets hold *classes* of such variables.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from qcirtool.circuit.analyses.class_sets import EMPTY, ClassSet, ClassSets
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.circuit.store import EXISTS, Circuit
from qcirtool.system.budget import pace


class Scopes:
    """`watched` variables get classes too, as if one more gate above the output bound them."""

    sets: ClassSets
    class_of: dict[Node, int]
    class_binders: list[tuple[Node, ...]]
    binds_once: bool
    bound_by: dict[Node, ClassSet]
    free_in: IntList
    heights: IntList  # the most quantifier gates on a path down from the node
    quantified: IntList  # the gates of positive height
    _circuit: Circuit
    _gates: IntList

    def __init__(
        self, circuit: Circuit, gates: IntList, binders: Sequence[Node], watched: Collection[Node] = ()
    ) -> None:
        self._circuit = circuit
        self._gates = gates
        binders_of: dict[Node, list[Node]] = {}
        for binder in binders:
            for variable in circuit.variables_of(binder):
                binders_of.setdefault(variable, []).append(binder)
        for variable in watched:
            binders_of.setdefault(variable, []).append(len(circuit))
        classes: dict[tuple[Node, ...], int] = {}
        # Classes are numbered by their first binder, so inner ones come first.
        self.class_of = {v: classes.setdefault(tuple(own), len(classes)) for v, own in binders_of.items()}
        self.class_binders = list(classes)
        self.binds_once = max(map(len, classes), default=1) == 1
        self.sets = ClassSets(len(classes))
        self.bound_by = {binder: self.classes_of(circuit.variables_of(binder)) for binder in binders}
        self.free_in = IntList(len(circuit))
        self.heights = IntList(len(circuit))
        self.quantified = IntList()
        for variable, index in self.class_of.items():
            self.free_in.items[variable] = self.sets.singleton(index)
        self._sweep()

    def classes_of(self, variables: Collection[Node]) -> ClassSet:
        return self.sets.of(sorted({self.class_of[variable] for variable in variables}))

    def reads(self, node: Node, classes: ClassSet) -> bool:
        return self.sets.overlap(self.free_in.items[node], classes)

    def _sweep(self) -> None:
        circuit = self._circuit
        free_in = self.free_in
        heights = self.heights
        for index in range(self._gates.size):
            pace(index)
            gate = self._gates.items[index]
            classes: ClassSet = EMPTY
            height: int = 0
            for wire in range(circuit.start(gate), circuit.operand_end(gate)):
                node = node_of(circuit.inputs.items[wire])
                classes = self.sets.union(classes, free_in.items[node])
                height = max(height, heights.items[node])
            if circuit.kinds[gate] == EXISTS:
                classes = self.sets.difference(classes, self.bound_by[gate])
                height += 1
            free_in.items[gate] = classes
            heights.items[gate] = height
            if height:
                self.quantified.push(gate)

    def occurring_free(self, output: Literal, candidates: Collection[Node]) -> set[Node]:
        """The candidate variables that some path from the output reaches without passing their binder."""
        circuit = self._circuit
        unbound_at = IntList(len(circuit.kinds), ABSENT)
        unbound_at.items[node_of(output)] = self.free_in.items[node_of(output)]
        for index in range(self._gates.size - 1, -1, -1):
            pace(index)
            gate = self._gates.items[index]
            unbound: ClassSet = unbound_at.items[gate]
            if circuit.kinds[gate] == EXISTS:
                unbound = self.sets.difference(unbound, self.bound_by[gate])
            for wire in range(circuit.start(gate), circuit.operand_end(gate)):
                node = node_of(circuit.inputs.items[wire])
                unbound_at.items[node] = self.sets.union(max(unbound_at.items[node], EMPTY), unbound)
        return {
            variable
            for variable in candidates
            if unbound_at[variable] != ABSENT
            and (variable not in self.class_of or self.sets.contains(unbound_at[variable], self.class_of[variable]))
        }
