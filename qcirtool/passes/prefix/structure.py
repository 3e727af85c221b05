"""Rewrite a quantifier-free matrix into an equivalent one that shows its structure."""

from __future__ import annotations

from qcirtool.circuit.analyses.cone import use_counts
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant, literal_of, negate, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import AND, VARIABLE, Circuit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.passes.prefix.clause_list import ClauseList
from qcirtool.system.budget import pace


def propagate_units(formula: Qbf, context: Context) -> Qbf | None:
    """An atom that the clauses imply becomes a conjunct of its own, and a constant everywhere else."""
    clauses = ClauseList(formula, context)
    implied = _implied_literals(clauses)
    circuit = clauses.circuit
    rebuilder = Rebuilder(Builder(clauses.formula), clauses.circuit)
    conjuncts = IntList()
    is_live = bytearray(len(circuit.kinds))
    gates: IntList = formula.gates
    for index in range(gates.size):
        is_live[gates.items[index]] = 1
    for node in range(1, len(is_live)):
        pace(node)
        if is_live[node] and node != node_of(formula.output):
            rebuilder.rebuild(node)
        for literal in range(literal_of(node), literal_of(node) + 2):
            if implied[literal] and node != node_of(formula.output):
                conjuncts.push(rebuilder.image(literal))
                rebuilder.replace(literal, TRUE)
    if not conjuncts.size:
        return None
    context.statistics["propagated"] = conjuncts.size
    for clause in range(clauses.count):
        conjuncts.push(rebuilder.image(clauses.sources.items[clause]))
    result = rebuilder.builder.finish(rebuilder.builder.and_(conjuncts))
    return clauses.as_given(result) if result.wires < formula.wires else None


def _implied_literals(clauses: ClauseList) -> bytearray:
    implied = bytearray(2 * len(clauses.circuit.kinds))
    pending = IntList()
    open_literals, rest = IntList(clauses.count), IntList(clauses.count)  # `rest` is their exclusive or
    for clause in range(clauses.count):
        open_literals.items[clause] = clauses.length(clause)
        for position in range(clauses.start(clause), clauses.end(clause)):
            rest.items[clause] ^= clauses.literals.items[position]
        if clauses.length(clause) == 1:
            pending.push(rest.items[clause])
    while pending.size:
        literal = pending.pop()
        pace(literal)
        if not implied[literal] and not implied[negate(literal)]:  # a conflict shows when the clause is rebuilt
            implied[literal] = 1
            for index in range(clauses.containing.start(negate(literal)), clauses.containing.end(negate(literal))):
                clause = clauses.containing.members.items[index]
                open_literals.items[clause] -= 1
                rest.items[clause] ^= negate(literal)
                if open_literals.items[clause] == 1:
                    pending.push(rest.items[clause])
    return implied


def tidy_gates(formula: Qbf, context: Context) -> Qbf | None:
    """Find xor and ite among and/or, merge nested conjunctions, and let each input simplify its siblings."""
    if formula.circuit.kinds[node_of(formula.output)] <= VARIABLE:
        return None
    tidier = _Tidier(formula)
    tidier.run(formula.gates)
    result = tidier.builder.finish(tidier.image(formula.output))
    return result if result.wires < formula.wires else None


class _Tidier(Rebuilder):
    _uses: IntList
    _is_merged: bytearray  # the conjunctions that only a conjunction reads
    _inputs: IntList
    _unexplored: IntList
    _is_input: bytearray  # by literal

    def __init__(self, formula: Qbf) -> None:
        Rebuilder.__init__(self, Builder(formula), formula.circuit)
        self._uses, self._is_merged = use_counts(self.source, formula.gates), bytearray(len(self.source))
        self._inputs = IntList()
        self._unexplored = IntList()
        self._is_input = bytearray()

    def run(self, gates: IntList) -> None:
        source = self.source
        for index in range(gates.size):
            gate = gates.items[index]
            for wire in range(source.start(gate), source.end(gate) if source.kinds[gate] == AND else 0):
                literal = source.inputs.items[wire]
                if (
                    not sign_of(literal)
                    and source.kinds[node_of(literal)] == AND
                    and self._uses.items[node_of(literal)] == 1
                ):
                    self._is_merged[node_of(literal)] = _condition(source, node_of(literal)) == ABSENT
        for index in range(gates.size):
            pace(index)
            gate = gates.items[index]
            if source.kinds[gate] != AND:
                self.rebuild(gate)
            elif not self._is_merged[gate]:
                self._gather(gate)
                self.replace(literal_of(gate), self._as_choice(self._conjoin()))

    def _gather(self, gate: Node) -> None:
        source = self.source
        self._inputs.size = 0
        self._unexplored.push(gate)
        while self._unexplored.size:
            gate = self._unexplored.pop()
            for wire in range(source.start(gate), source.end(gate)):
                if self._is_merged[node_of(source.inputs.items[wire])]:
                    self._unexplored.push(node_of(source.inputs.items[wire]))
                else:
                    self._inputs.push(self.image(source.inputs.items[wire]))

    def _conjoin(self) -> Literal:
        """a ∧ (a ∨ b) is a, and a ∧ (¬a ∨ b) is a ∧ b."""
        inputs = self._inputs
        results = self._unexplored
        if len(self._is_input) < 2 * len(self.builder.circuit.kinds):
            self._is_input += bytes(2 * len(self.builder.circuit.kinds))
        for index in range(inputs.size):
            self._is_input[inputs.items[index]] = 1
        for index in range(inputs.size):
            results.push(self._beside_siblings(inputs.items[index]))
        for index in range(inputs.size):
            self._is_input[inputs.items[index]] = 0
            self.builder.pending.push(results.pop())
        return self.builder.conjoin()

    def _beside_siblings(self, literal: Literal) -> Literal:
        circuit = self.builder.circuit
        gate = node_of(literal)
        if circuit.kinds[gate] != AND or circuit.end(gate) - circuit.start(gate) > 8:
            return literal
        changes = False
        for wire in range(circuit.start(gate), circuit.end(gate)):
            if self._is_input[negate(circuit.inputs.items[wire])]:
                return TRUE if sign_of(literal) else FALSE
            changes = changes or self._is_input[circuit.inputs.items[wire]] == 1
        if not changes or not sign_of(literal):
            return literal
        for wire in range(circuit.start(gate), circuit.end(gate)):
            if not self._is_input[circuit.inputs.items[wire]]:
                self.builder.pending.push(circuit.inputs.items[wire])
        return negate(self.builder.conjoin())

    def _as_choice(self, literal: Literal) -> Literal:
        circuit = self.builder.circuit
        gate = node_of(literal)
        condition = ABSENT if is_constant(literal) or sign_of(literal) else _condition(circuit, gate)
        if condition == ABSENT:
            return literal
        left = circuit.inputs.items[circuit.start(gate)]
        right = circuit.inputs.items[circuit.end(gate) - 1]
        then = _other_input(circuit, node_of(left), condition)
        return negate(self.builder.ite(condition, then, _other_input(circuit, node_of(right), negate(condition))))


def _is_pair(circuit: Circuit, gate: Node) -> bool:
    return circuit.kinds[gate] == AND and circuit.end(gate) - circuit.start(gate) == 2


def _other_input(circuit: Circuit, pair: Node, literal: Literal) -> Literal:
    """ABSENT unless the literal is one of the two."""
    first = circuit.inputs.items[circuit.start(pair)]
    second = circuit.inputs.items[circuit.start(pair) + 1]
    return second if first == literal else first if second == literal else ABSENT


def _condition(circuit: Circuit, gate: Node) -> Literal:
    """c, if the gate is ¬(c ∧ t) ∧ ¬(¬c ∧ e); else ABSENT."""
    if not _is_pair(circuit, gate):
        return ABSENT
    left = circuit.inputs.items[circuit.start(gate)]
    right = circuit.inputs.items[circuit.start(gate) + 1]
    if not (
        sign_of(left) and sign_of(right) and _is_pair(circuit, node_of(left)) and _is_pair(circuit, node_of(right))
    ):
        return ABSENT
    for wire in range(circuit.start(node_of(left)), circuit.end(node_of(left))):
        if _other_input(circuit, node_of(right), negate(circuit.inputs.items[wire])) != ABSENT:
            return circuit.inputs.items[wire]
    return ABSENT


STRUCTURE = Pass("structure", "merge conjunctions, and find xor and ite", tidy_gates)
UNITS = Pass("units", "propagate unit clauses", propagate_units)
