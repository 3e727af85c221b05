"""The *requirements* of a player: the conjuncts under the quantifiers.

They are found from the output down, through conjunctions, through quantifiers, and through the conclusion of an
implication, since P → (A ∧ B) is (P → A) ∧ (P → B). The gates on that way are the *spine*. The formula is monotone in
each requirement, so dropping one can only help the player.

Everything here is stated for ∃. The requirements of ∀ are those of ∃ in the negated formula.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from qcirtool.circuit.arrays import ABSENT
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import TRUE, Literal, Node, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, VARIABLE
from qcirtool.formats.outline import TOP, Outline, Part
from qcirtool.system.budget import pace


class Edge(NamedTuple):
    """An operand of a gate on the spine. It is a requirement if the spine ends there."""

    parent: Literal  # or TOP
    literal: Literal


class Spine:
    def __init__(self, outline: Outline, is_negated: bool) -> None:
        self.outline = outline
        self.formula = outline.formula.negated() if is_negated else outline.formula
        self.circuit = self.formula.circuit
        self._outlined_gates = {gate for gate, _ in outline.operands or ()}
        top = [self.formula.output] if is_negated or not outline.conjuncts else outline.conjuncts
        self.operands: dict[Literal, list[Literal]] = {TOP: list(top)}  # those that the spine goes on to
        self.first_edge: dict[Literal, Edge] = {}  # by which each of its gates was reached
        self.requirements: list[Edge] = []
        self._explore()

    def _explore(self) -> None:
        pending = [Edge(TOP, literal) for literal in reversed(self.operands[TOP])]
        while pending:
            edge = pending.pop()
            pace(len(pending))
            if edge.literal == TRUE or edge.literal in self.first_edge:
                continue
            if operands := self._way_on(edge.literal):
                self.first_edge[edge.literal] = edge
                self.operands[edge.literal] = operands
                pending += [Edge(edge.literal, operand) for operand in reversed(operands)]
            else:
                self.requirements.append(edge)

    def _way_on(self, literal: Literal) -> list[Literal]:
        if self.is_quantifier(literal):
            return [negate_if(self.circuit.body_of(node_of(literal)), sign_of(literal))]
        if not self._may_split(node_of(literal)):
            return []
        inputs = self.circuit.inputs_of(node_of(literal))
        if not sign_of(literal):
            return inputs
        disjuncts = [negate(each) for each in inputs]
        conclusions = [each for each in disjuncts if self.is_quantifier(each)]
        conclusions = conclusions or [
            each for each in disjuncts if not sign_of(each) and self._may_split(node_of(each))
        ]
        return conclusions if len(conclusions) == 1 else []

    def _may_split(self, node: Node) -> bool:
        """Not a requirement with a label, and not the bits of a term such as x = y."""
        if self.circuit.kinds[node] != AND or node in self.outline.labels:
            return False
        is_output = node == node_of(self.formula.output)
        if self.outline.operands is not None:
            return node in self._outlined_gates or (is_output and len(self.outline.conjuncts) > 1)
        # A named gate over variables alone, such as a start state, says more than its single literals would.
        reads_gate = any(self.circuit.kinds[node_of(each)] > VARIABLE for each in self.circuit.inputs_of(node))
        return is_output or reads_gate or self.circuit.named_literal(node) == ABSENT

    def is_quantifier(self, literal: Literal) -> bool:
        return self.circuit.kinds[node_of(literal)] == EXISTS

    def is_disjunction(self, literal: Literal) -> bool:
        return self.circuit.kinds[node_of(literal)] == AND and bool(sign_of(literal))

    def premise_of(self, disjunction: Literal) -> list[Literal]:
        """The negations of its operands, but for the conclusion."""
        conclusions = self.operands.get(disjunction, ())
        return [each for each in self.circuit.inputs_of(node_of(disjunction)) if negate(each) not in conclusions]

    def images(self, builder: Builder, kept: Mapping[Edge, Literal]) -> dict[Literal, Literal]:
        """Of the spine's gates and of TOP, with each requirement replaced: by its entry in `kept`, or else by true."""
        images: dict[Literal, Literal] = {}
        for gate in [*sorted(self.first_edge), TOP]:
            pace(len(images))
            operands = [self.image_of(Edge(gate, each), images, kept) for each in self.operands[gate]]
            if self.is_quantifier(gate):
                variables = self.circuit.variables_of(node_of(gate))
                identity = self.circuit.binders[node_of(gate)]
                images[gate] = builder.quantify(bool(sign_of(gate)), variables, operands[0], identity)
            elif self.is_disjunction(gate):
                images[gate] = builder.or_([*map(negate, self.premise_of(gate)), *operands])
            else:
                images[gate] = builder.and_(operands)
        return images

    def image_of(self, edge: Edge, images: Mapping[Literal, Literal], kept: Mapping[Edge, Literal]) -> Literal:
        return images[edge.literal] if edge.literal in self.first_edge else kept.get(edge, TRUE)

    def with_only(self, requirements: Collection[Edge]) -> Qbf:
        builder = Builder(self.formula)
        return builder.finish(self.images(builder, as_they_are(requirements))[TOP])

    def part_at(self, edge: Edge) -> Part | None:
        """What the user has called the operand, in either polarity."""
        node = node_of(edge.literal)
        if node in self.outline.labels:
            return self.outline.labels[node]
        operands = self.outline.operands
        if operands is None:
            named = self.circuit.named_literal(node) if self.circuit.kinds[node] > VARIABLE else ABSENT
            return None if named == ABSENT else Part(named, self.circuit.name_of(node))
        gates = [node_of(edge.parent)]
        if node_of(edge.parent) == node_of(self.formula.output):
            gates.append(TOP)
        keys = [(gate, literal) for gate in gates for literal in (edge.literal, negate(edge.literal))]
        return next((operands[key] for key in keys if key in operands), None)

    def edges_above(self, edge: Edge) -> Iterator[Edge]:
        while edge.parent in self.first_edge:
            edge = self.first_edge[edge.parent]
            yield edge


def as_they_are(requirements: Collection[Edge]) -> dict[Edge, Literal]:
    return {edge: edge.literal for edge in requirements}
