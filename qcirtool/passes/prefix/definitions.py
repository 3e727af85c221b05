"""Recover gates from the clauses that define them, from the inputs up.

A variable is *known* once it is an input or has a definition. Inputs become known block by block, so a definition
reads nothing later than its variable, and there is no cycle. A clause is *ripe* for its last unknown variable. If
the ripe clauses allow a variable at most one value, whatever the known ones are, they define it.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList, int_list
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.passes.prefix.clause_list import ClauseList, Index, Substitution
from qcirtool.passes.prefix.gate_likeness import PEELED, Likeness
from qcirtool.passes.prefix.gate_shapes import Shapes
from qcirtool.system.budget import Budget, pace

_WORK_PER_WIRE = Limit("definitions.per-wire", 12, "looks at clauses; a variable in very many would be quadratic")


def recover_gates(formula: Qbf, context: Context) -> Qbf | None:
    clauses = ClauseList(formula, context)
    if clauses.count < 2 or 1 not in clauses.removable:
        return None
    return _Recovery(clauses).run(context)


class _Recovery:
    _clauses: ClauseList
    _substitution: Substitution
    _readers: Index  # by node, the gates that read it
    _known: bytearray
    _unknown_inputs: IntList  # by gate
    _unknown_atoms: IntList  # by clause
    _shapes: Shapes  # it is offered the ripe clauses
    _likeness: Likeness
    _candidates: IntList  # a queue of the variables that have new ripe clauses
    _looked_at: int
    _is_candidate: bytearray
    _news: IntList
    _budget: Budget

    def __init__(self, clauses: ClauseList) -> None:
        circuit = clauses.circuit
        nodes = len(clauses.circuit)
        self._clauses = clauses
        self._unknown_inputs = IntList(nodes)
        self._unknown_atoms = IntList(clauses.count)
        self._count()  # first, so that its copy of the wires is gone before the other tables are made
        self._substitution = Substitution(clauses)
        self._known = bytearray(nodes)
        self._is_candidate = bytearray(nodes)
        self._candidates = IntList()
        self._news = IntList()
        self._looked_at = 0
        work = _WORK_PER_WIRE.value * len(circuit.inputs)
        self._budget = Budget(work)
        self._likeness = Likeness(clauses, Budget(work))
        self._shapes = Shapes(clauses, self._budget)

    def _count(self) -> None:
        clauses = self._clauses
        circuit = self._clauses.circuit
        is_needed = bytearray(len(circuit.kinds))
        inputs = IntList()
        bounds = IntList(1)
        for position in range(clauses.literals.size):
            is_needed[node_of(clauses.literals.items[position])] = 1
        for gate in range(len(is_needed) - 1, 0, -1):
            for wire in range(circuit.start(gate), circuit.end(gate) if is_needed[gate] else 0):
                is_needed[node_of(circuit.inputs.items[wire])] = 1
        for gate in range(len(is_needed)):
            for wire in range(circuit.start(gate), circuit.end(gate) if is_needed[gate] else 0):
                inputs.push(circuit.inputs.items[wire])
                self._unknown_inputs.items[gate] += 1
            bounds.push(inputs.size)
        self._readers = Index(len(is_needed), inputs, bounds, 1)
        for clause in range(clauses.count):
            self._unknown_atoms.items[clause] = clauses.length(clause)

    def run(self, context: Context) -> Qbf | None:
        formula = self._clauses.formula
        for block in [formula.free, *[block.variables for block in formula.prefix]]:
            self._settle(int_list(block))
        return self._substitution.finish(context)

    def _settle(self, block: IntList) -> None:
        """Where nothing can be defined, take as an input the variable that looks least like a gate."""
        likeness = IntList()
        for index in range(block.size):
            likeness.push(self._likeness.of(block.items[index]))
        for rank in range(PEELED + 1):
            for index in range(block.size):
                pace(index)
                if likeness.items[index] == rank and not self._known[block.items[index]]:
                    self._learn(block.items[index])
                    if rank:
                        self._define_candidates()
            self._define_candidates()

    def _learn(self, variable: Node) -> None:
        clauses = self._clauses
        readers = self._readers
        self._known[variable] = 1
        self._news.push(variable)
        while self._news.size:
            node = self._news.pop()
            for index in range(readers.start(node), readers.end(node)):
                gate = readers.members.items[index]
                self._unknown_inputs.items[gate] -= 1
                if not self._unknown_inputs.items[gate]:
                    self._known[gate] = 1
                    self._news.push(gate)
            for index in range(
                clauses.containing.start(literal_of(node)), clauses.containing.end(literal_of(node) + 1)
            ):
                clause = clauses.containing.members.items[index]
                self._unknown_atoms.items[clause] -= 1
                if self._unknown_atoms.items[clause] == 1:
                    self._ripen(clause)

    def _ripen(self, clause: int) -> None:
        clauses = self._clauses
        for position in range(clauses.start(clause), clauses.end(clause)):
            literal = clauses.literals.items[position]
            if not self._known[node_of(literal)] and clauses.removable[node_of(literal)]:
                self._shapes.offer(clause, literal)
                if not self._is_candidate[node_of(literal)] and self._shapes.has_offer(negate(literal)):
                    self._is_candidate[node_of(literal)] = 1
                    self._candidates.push(node_of(literal))

    def _define_candidates(self) -> None:
        while self._looked_at < self._candidates.size and self._budget.left > 0:
            pace(self._looked_at)
            variable = self._candidates.items[self._looked_at]
            self._looked_at += 1
            self._is_candidate[variable] = 0
            literal = ABSENT if self._known[variable] else self._shapes.defined_literal(variable)
            if literal != ABSENT:
                self._define(literal)

    def _define(self, literal: Literal) -> None:
        shapes = self._shapes
        self._substitution.define(literal, shapes.chosen, 0, shapes.defining)
        # Where neither value will do, the other clauses say more than the definition.
        for index in range(shapes.defining, shapes.chosen.size if shapes.is_total else 0):
            self._substitution.satisfied[shapes.chosen.items[index]] = 1
        self._learn(node_of(literal))


DEFINITIONS = Pass("definitions", "recover gates from their Tseitin clauses", recover_gates)
