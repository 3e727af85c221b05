"""Tell whether some of a variable's clauses have the shape of a gate."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.passes.prefix.clause_list import ClauseList
from qcirtool.system.budget import Budget

_TABLE_INPUTS = 5  # so a truth table has 32 rows


class Shapes:
    """A clause is *offered* to one of its literals at a time. Only offered clauses count."""

    chosen: IntList  # the clauses of the last shape; the first `defining` of them hold the negated literal
    defining: int
    is_total: bool  # the others say nothing more: some value will always do
    _clauses: ClauseList
    _budget: Budget
    _last: IntList  # by literal; with `_earlier`, a list of clauses
    _earlier: IntList
    _partners: IntList  # by literal: a binary clause that holds it
    _inputs: IntList
    _columns: list[int]

    def __init__(self, clauses: ClauseList, budget: Budget) -> None:
        self._clauses = clauses
        self._budget = budget
        literals = 2 * len(clauses.circuit)
        self.chosen = IntList()
        self.defining = 0
        self.is_total = False
        self._last = IntList(literals, ABSENT)
        self._earlier = IntList(clauses.count, ABSENT)
        self._partners = IntList(literals, ABSENT)
        self._inputs = IntList()
        self._columns = [0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000, 0xFFFFFFFF]

    def offer(self, clause: int, literal: Literal) -> None:
        self._earlier.items[clause] = self._last.items[literal]
        self._last.items[literal] = clause

    def has_offer(self, literal: Literal) -> bool:
        return self._last.items[literal] != ABSENT

    def withdraw(self, variable: Node) -> None:
        self._last.items[literal_of(variable)] = self._last.items[negate(literal_of(variable))] = ABSENT

    def defined_literal(self, variable: Node) -> Literal:
        """ABSENT, unless the clauses allow the variable at most one value."""
        literal = literal_of(variable)
        if self.is_conjunction(literal):
            return literal
        if self.is_conjunction(negate(literal)):
            return negate(literal)
        return literal if self._is_table(literal) else ABSENT

    def is_conjunction(self, literal: Literal, shortest: int = 1) -> bool:
        """(ℓ ∨ ¬a ∨ ¬b …) with (¬ℓ ∨ a), (¬ℓ ∨ b) …"""
        clauses = self._clauses
        self._mark_partners(negate(literal), True)
        long: int = self._last.items[literal]
        while long != ABSENT and not (clauses.length(long) >= shortest and self._has_partners(long, literal)):
            self._budget.charge(1)
            long = self._earlier.items[long]
        if long != ABSENT:
            self.chosen.size = 0
            for position in range(clauses.start(long), clauses.end(long)):
                if clauses.literals.items[position] != literal:
                    self.chosen.push(self._partners.items[negate(clauses.literals.items[position])])
            self.defining = self.chosen.size
            self.is_total = True
            self.chosen.push(long)
        self._mark_partners(negate(literal), False)
        return long != ABSENT

    def _mark_partners(self, literal: Literal, on: bool) -> None:
        """Mark the other literal of each binary clause that holds this one."""
        clauses = self._clauses
        clause: int = self._last.items[literal]
        while clause != ABSENT:
            self._budget.charge(1)
            if clauses.length(clause) == 2:
                start = clauses.start(clause)
                other = clauses.literals.items[start] ^ clauses.literals.items[start + 1] ^ literal
                self._partners.items[other] = clause if on else ABSENT
            clause = self._earlier.items[clause]

    def _has_partners(self, clause: int, omitted: Literal) -> bool:
        """Whether the negation of each other literal is marked."""
        clauses = self._clauses
        for position in range(clauses.start(clause), clauses.end(clause)):
            literal = clauses.literals.items[position]
            if literal != omitted and self._partners.items[negate(literal)] == ABSENT:
                return False
        return True

    def _is_table(self, literal: Literal) -> bool:
        """Any function of a few inputs. Clauses that would need more inputs are left out."""
        self.chosen.size = self._inputs.size = 0
        may_be_true = self._allowed_rows(negate(literal))
        self.defining = self.chosen.size
        may_be_false = self._allowed_rows(literal)
        self.is_total = may_be_true | may_be_false == self._columns[_TABLE_INPUTS]
        return not may_be_true & may_be_false

    def _allowed_rows(self, literal: Literal) -> int:
        """Those in which the clauses that hold this literal are true without it."""
        clauses = self._clauses
        everywhere: int = self._columns[_TABLE_INPUTS]
        allowed = everywhere
        clause: int = self._last.items[literal]
        while clause != ABSENT:
            inputs_before = self._inputs.size
            rows: int = 0 if clauses.length(clause) <= _TABLE_INPUTS + 1 else ABSENT
            for position in range(clauses.start(clause), clauses.end(clause) if rows == 0 else 0):
                other = clauses.literals.items[position]
                if other != literal and rows != ABSENT:
                    column = self._column(node_of(other))
                    rows = ABSENT if column == ABSENT else rows | negate_if(column, everywhere if sign_of(other) else 0)
            if rows == ABSENT:
                self._inputs.size = inputs_before
            else:
                allowed &= rows
                self.chosen.push(clause)
            clause = self._earlier.items[clause]
        return allowed

    def _column(self, atom: Node) -> int:
        index = 0
        while index < self._inputs.size and self._inputs.items[index] != atom:
            index += 1
        if index == _TABLE_INPUTS:
            return ABSENT
        if index == self._inputs.size:
            self._inputs.push(atom)
        return self._columns[index]
