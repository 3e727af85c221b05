"""Carry gates into a builder, in one sweep, over new images of the nodes below them."""

from __future__ import annotations

from qcirtool.circuit.analyses.cone import reached
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import VARIABLE, Circuit
from qcirtool.system.budget import pace


class Rebuilder:
    """At first each literal is its own image, which is right for a builder that extends `source`."""

    builder: Builder
    source: Circuit
    images: IntList  # by literal

    def __init__(self, builder: Builder, source: Circuit) -> None:
        self.builder = builder
        self.source = source
        self.images = IntList(2 * len(source))
        self._start_as_identity()

    def _start_as_identity(self) -> None:
        for literal in range(self.images.size):
            self.images.items[literal] = literal

    def image(self, literal: Literal) -> Literal:
        return self.images.items[literal]

    def replace(self, literal: Literal, image: Literal) -> None:
        self.images.items[literal] = image
        self.images.items[negate(literal)] = negate(image)

    def rebuild(self, gate: Node) -> Literal:
        source = self.source
        for wire in range(source.start(gate), source.end(gate)):
            self.builder.pending.push(self.images.items[source.inputs.items[wire]])
        image = self.builder.rebuild(source, gate)
        self.replace(literal_of(gate), image)
        return image

    def rebuild_all(self, gates: IntList) -> None:
        for index in range(gates.size):
            pace(index)
            if self.source.kinds[gates.items[index]] > VARIABLE:
                self.rebuild(gates.items[index])

    def rebuild_changed(self, gates: IntList) -> None:
        """In a builder that extends the source: rebuild those that have no image yet, and read one that has."""
        for index in range(gates.size):
            pace(index)
            if self.image(literal_of(gates.items[index])) == literal_of(gates.items[index]):
                self.rebuild_if_changed(gates.items[index])

    def rebuild_if_changed(self, gate: Node) -> None:
        source = self.source
        for wire in range(source.start(gate), source.end(gate)):
            if self.image(source.inputs.items[wire]) != source.inputs.items[wire]:
                self.rebuild(gate)
                return


def compact(formula: Qbf) -> Qbf:
    """The same formula without the nodes that it does not need. The others keep their order."""
    source: Circuit = formula.circuit
    live = reached(source, [formula.output, *[literal_of(variable) for variable in formula.outer_variables]])
    target = Circuit(source.names)
    target.inputs.reserve(formula.wires)
    numbers = IntList(len(live))
    for node in range(1, len(live)):
        pace(node)
        if live[node]:
            numbers.items[node] = len(target.kinds)
            for wire in range(source.start(node), source.end(node)):
                literal = source.inputs.items[wire]
                target.inputs.push(negate_if(literal_of(numbers.items[node_of(literal)]), sign_of(literal)))
            target.kinds.append(source.kinds[node])
            target.starts.push(target.inputs.size)
            target.labels.push(source.labels.items[node])
    target.binders = {numbers[gate]: source.binders[gate] for gate in formula.binders}
    return Qbf(
        target,
        negate_if(literal_of(numbers[node_of(formula.output)]), sign_of(formula.output)),
        [(universal, [numbers[variable] for variable in block]) for universal, block in formula.prefix],
        [numbers[variable] for variable in formula.free],
        {numbers[variable]: origin for variable, origin in formula.origins.items() if live[variable]},
        formula.grouping,
    )


def tidy(formula: Qbf) -> Qbf:
    """`compact`, once a third of the store is dead. So all passes together copy it only a few times."""
    is_wasteful = 3 * formula.circuit.total_wires(formula.gates) < 2 * len(formula.circuit.inputs)
    return compact(formula) if is_wasteful else formula
