"""A gate's region, with those merged into it, as a circuit of its own; and that circuit in canonical form."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qcirtool.circuit.arrays import MOST_ITEMS, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate_if, node_of, sign_of
from qcirtool.circuit.names import NameTable
from qcirtool.circuit.proofs import RelationCall
from qcirtool.circuit.relations.refinement import Graph, Partition
from qcirtool.circuit.relations.regions import Region
from qcirtool.circuit.store import ITE, VARIABLE, Circuit
from qcirtool.system.budget import Budget

# The colours of a draft's vertices. Those of its variables come first, in this order.
_PARAMETER = 0
_BOUND = 1
_CALL = 2


class Relation(NamedTuple):
    """∃ bound: body. The circuit has no quantifier gate. Its nodes from 1 on are the parameters, then the bound
    variables, and then a variable for the value of each call.
    """

    circuit: Circuit
    body: Literal
    parameters: int
    bound: int
    calls: tuple[RelationCall, ...]


class Use(NamedTuple):
    """A quantifier gate as a relation, in the nodes of the gate's own circuit."""

    relation: int
    arguments: list[Node]
    variables: list[Node]  # for the bound ones
    binders: list[Node]  # of each of those: the gate itself, or one that was merged into it


def numbered_builder() -> Builder:
    """Its variables are named by numbers, which cost nothing."""
    names = NameTable()
    names.numbers = MOST_ITEMS // 4
    return Builder(None, names)


class Draft:
    builder: Builder
    body: Literal
    variables: IntList  # the parameters, the bound variables and the calls; once ordered, only those in use
    calls: dict[Node, RelationCall]
    called_by: dict[tuple[Node, Node], Node]  # by a gate of the input and the gate around it: the call's variable
    sources: dict[Node, tuple[Node, Node]]  # by parameter or bound variable: its node in the input, and its binder
    _roles: IntList  # by the number in a variable's name
    _known_calls: dict[tuple[RelationCall, int], Literal]
    _sides: bytearray
    _source: Circuit
    _images: IntList  # by node of the input, for the region that is being copied
    _hidden: IntList  # pairs of such a node and its image in the region around that one
    _budget: Budget

    def __init__(self, source: Circuit, images: IntList, sides: bytearray, budget: Budget) -> None:
        """`images` is only room to work in, which all drafts share. Equal calls are one if their gates' `sides` are."""
        self._sides = sides
        self.builder = numbered_builder()
        self._source = source
        self._images = images
        self._budget = budget
        self.variables = IntList()
        self._roles = IntList(1)
        self._hidden = IntList()
        self.calls = {}
        self.called_by = {}
        self._known_calls = {}
        self.sources = {}

    def _variable(self, role: int) -> Literal:
        literal = self.builder.variable_named(self._roles.size)
        self._roles.push(role)
        self.variables.push(node_of(literal))
        return literal

    def role_of(self, variable: Node) -> int:
        return self._roles.items[self.builder.circuit.identity(variable)]

    def _image(self, literal: Literal) -> Literal:
        return negate_if(self._images.items[node_of(literal)], sign_of(literal))

    def _set(self, node: Node, image: Literal) -> None:
        self._hidden.push(node)
        self._hidden.push(self._images.items[node])
        self._images.items[node] = image

    def _copy(self, gates: IntList) -> None:
        source = self._source
        for index in range(gates.size):
            gate = gates.items[index]
            self._budget.spend(source.end(gate) - source.start(gate))
            for wire in range(source.start(gate), source.end(gate)):
                self.builder.pending.push(self._image(source.inputs.items[wire]))
            self._set(gate, self.builder.gate(source.kinds[gate]))

    def copy_regions(self, gate: Node, regions: dict[Node, Region], uses: dict[Node, Use]) -> None:
        """The gates inside that are not merged must have their `uses`."""
        region: Region = regions[gate]
        for index in range(region.parameters.size):
            image = self._variable(_PARAMETER)
            self._set(region.parameters.items[index], image)
            self.sources[node_of(image)] = (region.parameters.items[index], gate)
        frames = IntList()  # for each open region: its gate, the size of `_hidden` before it, its next inner gate
        self._open(gate, region, frames)
        while frames.size:
            top = frames.size - 3
            region = regions[frames.items[top]]
            if frames.items[top + 2] < region.inner.size:
                inner = region.inner.items[frames.items[top + 2]]
                frames.items[top + 2] += 1
                if inner in uses:
                    value = self._call(uses[inner], self._sides[inner])
                    self._set(inner, value)
                    self.called_by[inner, frames.items[top]] = node_of(value)
                else:
                    self._open(inner, regions[inner], frames)
                continue
            self._copy(region.above_inner)
            self.body = self._image(region.body)
            while self._hidden.size > frames.items[top + 1]:
                earlier = self._hidden.pop()
                self._images.items[self._hidden.pop()] = earlier
            frames.size = top
            if top:
                self._set(frames.items[top], self.body)

    def _open(self, gate: Node, region: Region, frames: IntList) -> None:
        frames.push(gate)
        frames.push(self._hidden.size)
        frames.push(0)
        for index in range(region.variables.size):
            image = self._variable(_BOUND)
            self._set(region.variables.items[index], image)
            self.sources[node_of(image)] = (region.variables.items[index], gate)
        self._copy(region.plain)

    def _call(self, use: Use, side: int) -> Literal:
        self._budget.spend(len(use.arguments))
        call = RelationCall(use.relation, tuple([self._image(literal_of(node)) for node in use.arguments]))
        if (call, side) not in self._known_calls:
            self._known_calls[call, side] = self._variable(_CALL)
            self.calls[node_of(self._known_calls[call, side])] = call
        known: Literal = self._known_calls[call, side]
        return known

    def sort_by_role(self) -> None:
        by_role = IntList()
        for role in range(_CALL + 1):
            for index in range(self.variables.size):
                if self.role_of(self.variables.items[index]) == role:
                    by_role.push(self.variables.items[index])
        self.variables = by_role

    def counts(self) -> tuple[int, int]:
        """Of the parameters and of the bound variables."""
        roles = [self.role_of(self.variables.items[index]) for index in range(self.variables.size)]
        return roles.count(_PARAMETER), roles.count(_BOUND)

    def renamed_into(self, target: Builder) -> Relation:
        """With the target's variables 1, 2 and so on for `variables`."""
        circuit = self.builder.circuit
        images = IntList(len(circuit.kinds))
        for index in range(self.variables.size):
            images.items[self.variables.items[index]] = target.variable_named(index + 1)
        for node in range(1, len(circuit.kinds)):
            if circuit.kinds[node] > VARIABLE:
                self._budget.spend(circuit.end(node) - circuit.start(node))
                for wire in range(circuit.start(node), circuit.end(node)):
                    target.pending.push(_renamed(images, circuit.inputs.items[wire]))
                images.items[node] = target.gate(circuit.kinds[node])
        parameters, bound = self.counts()
        calls = [self.calls[variable] for variable in self.variables.between(parameters + bound, self.variables.size)]
        renamed = [
            RelationCall(call.relation, tuple([_renamed(images, each) for each in call.arguments])) for call in calls
        ]
        return Relation(target.circuit, _renamed(images, self.body), parameters, bound, tuple(renamed))


def _renamed(images: IntList, literal: Literal) -> Literal:
    return negate_if(images.items[node_of(literal)], sign_of(literal))


def partition_of(draft: Draft, likenesses: Sequence[Sequence[int]], budget: Budget) -> Partition:
    """Of the draft's nodes, with its variables first. By relation, `likenesses` has a label for each parameter."""
    circuit = draft.builder.circuit
    size = len(circuit.kinds)
    graph = Graph(size)
    colours = IntList(size)
    others: int = _CALL + len(likenesses)
    for node in range(size):
        kind = circuit.kinds[node]
        colours.items[node] = draft.role_of(node) if kind == VARIABLE else others + kind
        for wire in range(circuit.start(node), circuit.end(node)):
            position = wire - circuit.start(node) if kind == ITE else 0
            graph.add(node, node_of(circuit.inputs.items[wire]), 2 * position + sign_of(circuit.inputs.items[wire]))
    for variable, call in draft.calls.items():
        colours.items[variable] += call.relation
        for argument, label in zip(call.arguments, likenesses[call.relation], strict=True):
            graph.add(variable, node_of(argument), 2 * label + sign_of(argument))
    graph.add(0, node_of(draft.body), sign_of(draft.body))
    graph.seal()
    return Partition(graph, colours, budget)
