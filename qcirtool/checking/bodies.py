"""A quantifier gate's body over numbered variables. Two gates are one relation if these bodies are one node.

The parameters come first, and then the bound variables. A gate inside is one of two things. If it is known to be a
relation, a variable stands for that relation on those arguments. If not, it is *merged*: its variables join the bound
ones. That is right only if it has positive polarity, and is reached under one binding.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcirtool.checking.game import free_variables
from qcirtool.checking.outcome import gate_over
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.proofs import RelationCall
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, ITE, VARIABLE, XOR
from qcirtool.system.budget import pace

OUTPUT = 0  # in place of a gate, for the output and its prefix
_OUTSIDE = -1  # in place of a binder
_Place = tuple[Node, Node]  # a node, and the innermost binder of its free variables


class Mismatch(Exception):
    pass


class Claim(NamedTuple):
    """That a gate is a relation on these arguments."""

    gate: Node
    relation: int
    arguments: Sequence[Node]
    variables: Sequence[tuple[Node, Node]]  # each after its binder


class Bodies:
    def __init__(self, formula: Qbf) -> None:
        self.builder = Builder()
        self._formula = formula
        self._free = free_variables(formula)
        self.confirmed: dict[Node, Claim] = {}
        self._calls: dict[RelationCall, Literal] = {}
        self._above_a_binder = set(formula.binders)
        for gate in formula.gates:
            if not self._above_a_binder.isdisjoint(map(node_of, formula.circuit.operands_of(gate))):
                self._above_a_binder.add(gate)

    def variable(self, number: int) -> Literal:
        return self.builder.variable(f"v{number}")

    def value_of(self, call: RelationCall) -> Literal:
        if call not in self._calls:
            self._calls[call] = self.builder.variable(f"call{len(self._calls)}")
        return self._calls[call]

    def _body_of(self, binder: Node) -> Literal:
        return self._formula.output if binder == OUTPUT else self._formula.circuit.body_of(binder)

    def _bound_by(self, binder: Node) -> int:
        formula = self._formula
        variables = formula.prefix_variables if binder == OUTPUT else formula.circuit.variables_of(binder)
        return sum(map(self._free.__getitem__, variables))

    def body(self, claim: Claim) -> Literal:
        """Raises Mismatch."""
        if claim.gate != OUTPUT and self._formula.circuit.kinds[claim.gate] != EXISTS:
            raise Mismatch("a relation's gate has no quantifier")
        self._refuse_negated_merges(claim.gate)
        if any(self._formula.circuit.kinds[node] != VARIABLE for _, node in claim.variables):
            raise Mismatch("a gate is listed as a bound variable")
        if any(node in self._above_a_binder or not node for node in claim.arguments):
            raise Mismatch("an argument is a constant, or holds a quantifier")
        keys = [*((node, _OUTSIDE) for node in claim.arguments), *((node, gate) for gate, node in claim.variables)]
        images = {(0, _OUTSIDE): FALSE} | {key: self.variable(number) for number, key in enumerate(keys, 1)}
        binders = {claim.gate: (self._bound_by(claim.gate), _OUTSIDE)}  # each with its variables and its own place
        root = self._body_of(claim.gate)
        pending = [top := self._place(root, claim.gate, binders)]
        while pending:
            pace(len(images))
            if (place := pending.pop()) in images:
                continue
            literals, binder = self._below(place, binders)
            places = [self._place(literal, binder, binders) for literal in literals]
            if missing := [needed for needed in places if needed not in images]:
                pending += [place, *missing]
            else:
                operands = [negate_if(images[key], sign_of(each)) for key, each in zip(places, literals, strict=True)]
                images[place] = self._combined(place[0], operands)
        return negate_if(images[top], sign_of(root))

    def _place(self, literal: Literal, binder: Node, binders: Mapping[Node, tuple[int, Node]]) -> _Place:
        free = self._free.get(node_of(literal), 0)
        while binder != _OUTSIDE and not binders[binder][0] & free:
            binder = binders[binder][1]
        return node_of(literal), binder

    def _below(self, place: _Place, binders: dict[Node, tuple[int, Node]]) -> tuple[list[Literal], Node]:
        """What the node is made of, and the innermost binder around that."""
        (node, binder), circuit = place, self._formula.circuit
        if circuit.kinds[node] == VARIABLE:
            raise Mismatch("a variable is neither an argument nor bound")
        if circuit.kinds[node] != EXISTS:
            return circuit.inputs_of(node), binder
        if node in self.confirmed:
            return list(map(literal_of, self.confirmed[node].arguments)), binder
        if binders.setdefault(node, (self._bound_by(node), binder))[1] != binder:
            raise Mismatch("a merged gate is reached under two bindings")
        return [circuit.body_of(node)], node

    def _combined(self, node: Node, operands: list[Literal]) -> Literal:
        kind = self._formula.circuit.kinds[node]
        if kind != EXISTS:
            return gate_over(self.builder, kind, operands)
        return (
            self.value_of(RelationCall(self.confirmed[node].relation, tuple(operands)))
            if node in self.confirmed
            else operands[0]
        )

    def _refuse_negated_merges(self, binder: Node) -> None:
        circuit = self._formula.circuit
        seen = set[Literal]()
        pending = [self._body_of(binder)]
        while pending:
            literal = pending.pop()
            node = node_of(literal)
            kind = circuit.kinds[node_of(literal)]
            if literal in seen or node not in self._above_a_binder or node in self.confirmed:
                continue
            seen.add(literal)
            if kind == EXISTS and sign_of(literal):
                raise Mismatch("a merged gate has negative polarity")
            operands = [negate_if(operand, sign_of(literal)) for operand in circuit.operands_of(node)]
            pending += [*operands, *map(negate, operands[: {XOR: 2, ITE: 1}.get(kind, 0)])]
