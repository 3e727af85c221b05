"""Blocked clauses and literals.

A literal ℓ is blocked in a clause if each clause with ¬ℓ opposes it in a further literal that is no deeper than ℓ.
Where those outer literals are false, the clauses with ¬ℓ hold anyway, so ℓ's owner is free to choose. ∃ makes the
clause true, so it can go. ∀ makes ℓ false, so ℓ can go. Pure literals are a special case.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Literal, negate, node_of
from qcirtool.limits import Limit
from qcirtool.passes.clauses.database import Database

_MOST_OCCURRENCES = Limit("blocked.occurrences", 500, "of the opposite literal; so many rarely all give tautologies")


class Blocking:
    clauses: int
    literals: int
    _database: Database
    _own: IntList
    _opposing: IntList
    _most_occurrences: int

    def __init__(self, database: Database) -> None:
        self._database = database
        self._own = IntList()
        self._opposing = IntList()
        self.clauses = 0
        self.literals = 0
        self._most_occurrences = _MOST_OCCURRENCES.value

    def try_literal(self, literal: Literal) -> None:
        database = self._database
        if database.counts.items[negate(literal)] > self._most_occurrences or not database.counts.items[literal]:
            return
        database.gather(literal, self._own)
        database.gather(negate(literal), self._opposing)
        for index in range(self._own.size):
            clause = self._own.items[index]
            if not self._is_blocked(clause, literal):
                continue
            if database.is_universal[node_of(literal)]:
                self.literals += 1
                database.note_repair(negate(literal), clause)
                database.shorten(clause, literal)
            else:
                self.clauses += 1
                database.note_repair(literal, clause)
                database.remove(clause)

    def _is_blocked(self, clause: int, literal: Literal) -> bool:
        database = self._database
        opposing = self._opposing
        index = 0
        database.mark(clause, 1)
        database.marks[literal] = 0
        while index < opposing.size and self._opposes(opposing.items[index], database.level(literal)):
            index += 1
        database.mark(clause, 0)
        database.budget.charge(database.length(clause) + 3 * index)
        if index < opposing.size:  # it is likely to stand in the next clause's way too
            opposing.items[0], opposing.items[index] = opposing.items[index], opposing.items[0]
        return index == opposing.size

    def _opposes(self, clause: int, level: int) -> bool:
        database = self._database
        for position in range(database.start(clause), database.end(clause)):
            literal = database.literals.items[position]
            if database.marks[negate(literal)] and database.level(literal) <= level:
                return True
        return False
