"""Guess which variables of a CNF were gates. Recovery takes the others as inputs first, and is right either way."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, node_of
from qcirtool.passes.prefix.clause_list import ClauseList
from qcirtool.passes.prefix.gate_shapes import Shapes
from qcirtool.system.budget import Budget, pace

NOT_REMOVABLE = 0
_UNLIKE = 1
_LIKE_A_TABLE = 2
_LIKE_A_CONJUNCTION = 3
PEELED = 4
_MOST_TABLE_CLAUSES = 32


class Likeness:
    """Gates are *peeled* from the outputs down: all clauses of such a variable, but for units, are its definition.

    That finds a whole circuit, unless longer clauses constrain it. What is left is judged by its own clauses.
    """

    _clauses: ClauseList
    _shapes: Shapes
    _is_gone: bytearray  # by clause
    _left: IntList  # by literal: its clauses that are not gone
    _is_peeled: bytearray
    _is_pending: bytearray
    _pending: IntList

    def __init__(self, clauses: ClauseList, budget: Budget) -> None:
        nodes = len(clauses.circuit)
        self._clauses = clauses
        self._shapes = Shapes(clauses, budget)
        self._is_gone = bytearray(clauses.count)
        self._is_peeled = bytearray(nodes)
        self._is_pending = bytearray(nodes)
        self._left = IntList(2 * nodes)
        self._pending = IntList()
        self._peel(budget)

    def _peel(self, budget: Budget) -> None:
        clauses = self._clauses
        shapes = self._shapes
        for clause in range(clauses.count):
            self._is_gone[clause] = clauses.length(clause) == 1
            self._count(clause, 0 if self._is_gone[clause] else 1)
        index = 0
        while index < self._pending.size and budget.left > 0:
            pace(index)
            variable = self._pending.items[index]
            index += 1
            self._is_pending[variable] = 0
            if self._is_only_defined(variable, budget):
                self._is_peeled[variable] = 1
                for position in range(shapes.chosen.size):
                    self._is_gone[shapes.chosen.items[position]] = 1
                    self._count(shapes.chosen.items[position], -1)

    def _count(self, clause: int, change: int) -> None:
        clauses = self._clauses
        for position in range(clauses.start(clause), clauses.end(clause)):
            literal = clauses.literals.items[position]
            self._left.items[literal] += change
            if clauses.removable[node_of(literal)] and not self._is_pending[node_of(literal)]:
                self._is_pending[node_of(literal)] = 1
                self._pending.push(node_of(literal))

    def _is_only_defined(self, variable: Node, budget: Budget) -> bool:
        positive = self._left.items[literal_of(variable)]
        negative = self._left.items[negate(literal_of(variable))]
        if not positive or not negative or (min(positive, negative) > 1 and positive + negative > _MOST_TABLE_CLAUSES):
            return False
        budget.charge(self._offer(literal_of(variable)) + self._offer(negate(literal_of(variable))))
        is_defined = self._shapes.defined_literal(variable) != ABSENT
        self._shapes.withdraw(variable)
        return is_defined and self._shapes.is_total and self._shapes.chosen.size == positive + negative

    def _offer(self, literal: Literal) -> int:
        """Its clauses that are not gone. Returns how many it had at first."""
        containing = self._clauses.containing
        for index in range(containing.start(literal), containing.end(literal)):
            if not self._is_gone[containing.members.items[index]]:
                self._shapes.offer(containing.members.items[index], literal)
        return containing.end(literal) - containing.start(literal)

    def of(self, variable: Node) -> int:
        """From NOT_REMOVABLE to PEELED."""
        if not self._clauses.removable[variable] or self._is_peeled[variable]:
            return PEELED if self._is_peeled[variable] else NOT_REMOVABLE
        literal = literal_of(variable)
        self._offer(literal)
        self._offer(negate(literal))
        is_conjunction = self._shapes.is_conjunction(literal, 3) or self._shapes.is_conjunction(negate(literal), 3)
        self._shapes.withdraw(variable)
        if is_conjunction:
            return _LIKE_A_CONJUNCTION
        return _LIKE_A_TABLE if min(self._short_clauses(literal), self._short_clauses(negate(literal))) > 1 else _UNLIKE

    def _short_clauses(self, literal: Literal) -> int:
        clauses = self._clauses
        count: int = 0
        for index in range(clauses.containing.start(literal), clauses.containing.end(literal)):
            count += 1 if clauses.length(clauses.containing.members.items[index]) <= 4 else 0
        return count
