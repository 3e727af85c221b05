"""Recover one-sided gates, as the Plaisted-Greenbaum encoding writes them, from the root clauses down.

If the clauses with ¬ℓ say ℓ → t, and ℓ is otherwise only wanted true, then ℓ := t loses nothing. Clauses are
*settled* one by one, as roots or as parts of definitions, and each tells its atoms the polarities that it wants. A
variable is defined only when no open clause reads it otherwise, so all its uses are known and no cycle arises.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.cone import greatest_below
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, ITE, VARIABLE
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.passes.prefix.clause_list import ClauseList, Substitution
from qcirtool.system.budget import pace


def recover_one_sided(formula: Qbf, context: Context) -> Qbf | None:
    clauses = ClauseList(formula, context)
    if clauses.count < 2 or 1 not in clauses.removable:
        return None
    greatest_below(clauses.circuit, formula.gates, clauses.levels)
    return _Peeling(clauses).run(context)


class _Peeling:
    _clauses: ClauseList
    _is_settled: bytearray
    _open_clauses: IntList  # by literal
    _open_gates: IntList  # by node: the gates that read it, and that an open clause still reaches
    _is_wanted: bytearray  # by literal
    _is_decided: bytearray  # by variable
    _changed: IntList  # nodes that have lost an open reader
    _blocked: IntList  # a queue of wanted literals that open clauses still hold
    _blocked_taken: int
    _defined: IntList  # literals, from the root down
    _chosen: IntList  # their clauses
    _bounds: IntList  # into those

    def __init__(self, clauses: ClauseList) -> None:
        nodes = len(clauses.circuit)
        self._clauses = clauses
        self._is_settled = bytearray(clauses.count)
        self._open_clauses = IntList(2 * nodes)
        self._open_gates = IntList(nodes)
        self._is_wanted = bytearray(2 * nodes)
        self._is_decided = bytearray(nodes)
        self._changed = IntList()
        self._blocked = IntList()
        self._blocked_taken = 0
        self._defined = IntList()
        self._chosen = IntList()
        self._bounds = IntList(1)

    def _count(self) -> None:
        clauses = self._clauses
        circuit = self._clauses.circuit
        for position in range(clauses.literals.size):
            self._open_clauses.items[clauses.literals.items[position]] += 1
        for gate in range(len(circuit.kinds) - 1, 0, -1):
            for wire in range(circuit.start(gate), circuit.end(gate) if self._is_open(gate) else 0):
                self._open_gates.items[node_of(circuit.inputs.items[wire])] += 1

    def _is_open(self, node: Node) -> bool:
        in_clauses = self._open_clauses.items[literal_of(node)] + self._open_clauses.items[literal_of(node) + 1]
        return in_clauses + self._open_gates.items[node] > 0

    def run(self, context: Context) -> Qbf | None:
        clauses = self._clauses
        self._count()
        for clause in range(clauses.count):
            if clauses.length(clause) == 1 or not self._has_undecided(clause):
                self._settle(clause, ABSENT)
        for clause in range(clauses.count - 1, -2, -1):
            pace(clause + 1)
            self._peel()
            if clause >= 0 and not self._is_settled[clause]:  # encoders write the root last
                self._settle(clause, ABSENT)
        substitution = Substitution(clauses)
        for index in range(self._defined.size - 1, -1, -1):
            substitution.define(
                self._defined.items[index], self._chosen, self._bounds.items[index], self._bounds.items[index + 1]
            )
        return substitution.finish(context)

    def _has_undecided(self, clause: int) -> bool:
        clauses = self._clauses
        for position in range(clauses.start(clause), clauses.end(clause)):
            variable = node_of(clauses.literals.items[position])
            if clauses.removable[variable] and not self._is_decided[variable]:
                return True
        return False

    def _settle(self, clause: int, omitted: Literal) -> None:
        clauses = self._clauses
        self._is_settled[clause] = 1
        for position in range(clauses.start(clause), clauses.end(clause)):
            literal = clauses.literals.items[position]
            self._open_clauses.items[literal] -= 1
            if literal != omitted:
                self._is_wanted[literal] = 1
                self._changed.push(node_of(literal))

    def _peel(self) -> None:
        while self._changed.size or self._blocked_taken < self._blocked.size:
            if not self._changed.size:
                self._blocked_taken += 1
                self._force(self._blocked.items[self._blocked_taken - 1])
                continue
            node = self._changed.pop()
            pace(node)
            if self._is_decided[node] or self._open_gates.items[node]:
                continue
            if self._clauses.circuit.kinds[node] > VARIABLE:
                if not self._is_open(node):
                    self._release(node)
            elif self._clauses.removable[node]:
                self._try(node)

    def _release(self, gate: Node) -> None:
        """All of a gate's uses are known, so it can tell its inputs."""
        circuit = self._clauses.circuit
        self._is_decided[gate] = 1
        for wire in range(circuit.start(gate), circuit.end(gate)):
            literal = circuit.inputs.items[wire]
            keeps_sign = circuit.kinds[gate] == AND or (circuit.kinds[gate] == ITE and wire > circuit.start(gate))
            for sign in range(2):
                if self._is_wanted[literal_of(gate) + sign] or not keeps_sign:
                    self._is_wanted[negate_if(literal, sign)] = 1
            self._open_gates.items[node_of(literal)] -= 1
            self._changed.push(node_of(literal))

    def _try(self, variable: Node) -> None:
        literal = literal_of(variable) if self._is_wanted[literal_of(variable)] else negate(literal_of(variable))
        if self._is_wanted[negate(literal)]:
            self._is_decided[variable] = 1
        elif self._open_clauses.items[literal]:
            self._blocked.push(literal)
        else:
            self._is_decided[variable] = 1
            self._define(literal)

    def _force(self, literal: Literal) -> None:
        """Nothing else is left to do, so take the clauses that are in a variable's way as roots."""
        containing = self._clauses.containing
        if not self._is_decided[node_of(literal)] and not self._is_wanted[negate(literal)]:
            for index in range(containing.start(literal), containing.end(literal)):
                if not self._is_settled[containing.members.items[index]]:
                    self._settle(containing.members.items[index], ABSENT)

    def _define(self, literal: Literal) -> None:
        clauses = self._clauses
        start = self._chosen.size
        for index in range(clauses.containing.start(negate(literal)), clauses.containing.end(negate(literal))):
            clause = clauses.containing.members.items[index]
            assert not self._is_settled[clause]
            for position in range(clauses.start(clause), clauses.end(clause)):
                atom = node_of(clauses.literals.items[position])
                if clauses.levels.items[atom] > clauses.levels.items[node_of(literal)]:
                    self._chosen.size = start
                    return
            self._chosen.push(clause)
        for index in range(start, self._chosen.size):
            self._settle(self._chosen.items[index], negate(literal))
        self._defined.push(literal)
        self._bounds.push(self._chosen.size)


ONE_SIDED = Pass("one-sided", "recover gates from their Plaisted-Greenbaum clauses", recover_one_sided)
