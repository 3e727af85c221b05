"""Cut a circuit at its quantifier gates.

A gate's *region* is what its body reaches, down to its variables, to other quantifier gates, and to its *parameters*:
the highest nodes that hold no quantifier and read none of its variables. The parameters of an inner gate are nodes
of the region around it, or parameters of that too. So a region means the same wherever its gate stands, and a
variable that is bound twice needs no renaming.
"""

from __future__ import annotations

from collections.abc import Iterable

from qcirtool.circuit.analyses.class_sets import ClassSet
from qcirtool.circuit.analyses.polarity import BOTH, NEGATIVE, POSITIVE
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.arrays import IntList, int_list
from qcirtool.circuit.literals import Literal, Node, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, ITE, VARIABLE, XOR, Circuit
from qcirtool.system.budget import Budget

TOP = 0  # in place of a gate, for the region of the output


class Region:
    """Each list is sorted, so inputs come before their gates."""

    body: Literal
    parameters: IntList
    variables: IntList  # those that it reads
    plain: IntList  # the gates with no quantifier gate below them
    inner: IntList  # the quantifier gates
    above_inner: IntList  # the other gates
    users: int  # the regions that have its gate
    polarity: int  # of its gate, in those
    is_independent: bool  # of the variables of such a region, so its own need not wait for them
    may_merge: bool  # into the one region that has it

    def __init__(self, body: Literal) -> None:
        self.body = body
        self.users = 0
        self.polarity = 0
        self.is_independent = False
        self.may_merge = False
        self.parameters = IntList()
        self.variables = IntList()
        self.plain = IntList()
        self.inner = IntList()
        self.above_inner = IntList()


def regions_of(formula: Qbf, outer: Iterable[Node], budget: Budget) -> dict[Node, Region]:
    """By gate, inner ones first, and TOP last. That one binds the `outer` variables. The prefix plays no part."""
    cutter = _Cutter(formula, budget)
    for binder in formula.binders:
        cutter.cut(binder, formula.circuit.body_of(binder))
    cutter.cut(TOP, formula.output)
    cutter.regions[TOP].variables = int_list(outer)
    for region in cutter.regions.values():
        # Under positive polarity ∃ moves outward. With one user, that copies nothing.
        region.may_merge = region.users == 1 and region.polarity == POSITIVE and not region.is_independent
    return cutter.regions


class _Cutter:
    regions: dict[Node, Region]
    _circuit: Circuit
    _scopes: Scopes
    _budget: Budget
    _seen_for: IntList  # by node: how many regions there were when it was last seen
    _count: int
    _polarities: bytearray  # by node; zero between two regions
    _pending: IntList

    def __init__(self, formula: Qbf, budget: Budget) -> None:
        self.regions = {}
        self._circuit = formula.circuit
        self._scopes = formula.scopes
        self._budget = budget
        self._seen_for = IntList(len(self._circuit))
        self._count = 0
        self._pending = IntList()
        self._polarities = bytearray(len(self._circuit))

    def _visit(self, node: Node) -> None:
        if node and self._seen_for.items[node] != self._count:
            self._seen_for.items[node] = self._count
            self._pending.push(node)

    def cut(self, gate: Node, body: Literal) -> None:
        circuit = self._circuit
        region = Region(body)
        classes: ClassSet = self._scopes.bound_by.get(gate, 0)
        self._count += 1
        self._visit(node_of(body))
        while self._pending.size:
            node = self._pending.pop()
            if circuit.kinds[node] == EXISTS:
                region.inner.push(node)
                below: Region = self.regions[node]
                below.is_independent = gate != TOP and not self._scopes.reads(node, classes)
                self._budget.spend(below.parameters.size)
                for index in range(below.parameters.size):
                    self._visit(below.parameters.items[index])
            elif gate != TOP and not self._scopes.heights.items[node] and not self._scopes.reads(node, classes):
                region.parameters.push(node)
            elif circuit.kinds[node] == VARIABLE:
                region.variables.push(node)
            else:
                gates: IntList = region.above_inner if self._scopes.heights.items[node] else region.plain
                gates.push(node)
                self._budget.spend(circuit.end(node) - circuit.start(node))
                for wire in range(circuit.start(node), circuit.end(node)):
                    self._visit(node_of(circuit.inputs.items[wire]))
        for nodes in (region.parameters, region.variables, region.plain, region.inner, region.above_inner):
            nodes.sort()
        self._note_uses(region)
        self.regions[gate] = region

    def _arrive(self, literal: Literal, polarity: int) -> None:
        if self._scopes.heights.items[node_of(literal)]:
            is_flipped = sign_of(literal) and polarity != BOTH
            self._polarities[node_of(literal)] |= POSITIVE + NEGATIVE - polarity if is_flipped else polarity

    def _note_uses(self, region: Region) -> None:
        circuit = self._circuit
        self._arrive(region.body, POSITIVE)
        for index in range(region.above_inner.size - 1, -1, -1):
            gate = region.above_inner.items[index]
            for wire in range(circuit.start(gate), circuit.end(gate)):
                forks = circuit.kinds[gate] == XOR or (circuit.kinds[gate] == ITE and wire == circuit.start(gate))
                self._arrive(circuit.inputs.items[wire], BOTH if forks else self._polarities[gate])
            self._polarities[gate] = 0
        for index in range(region.inner.size):
            gate = region.inner.items[index]
            below: Region = self.regions[gate]
            below.users += 1
            below.polarity |= self._polarities[gate]
            self._polarities[gate] = 0
