"""A clause removes those that contain it, and shortens those that contain it but for one opposite literal."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, negate, node_of
from qcirtool.limits import Limit
from qcirtool.passes.clauses.database import Database

_MOST_OCCURRENCES = Limit("subsumption.occurrences", 2000, "of a clause's rarest variable; more would be quadratic")


class Subsumption:
    subsumed: int
    strengthened: int
    _database: Database
    _others: IntList
    _most_occurrences: int

    def __init__(self, database: Database) -> None:
        self._database = database
        self._others = IntList()
        self.subsumed = 0
        self.strengthened = 0
        self._most_occurrences = _MOST_OCCURRENCES.value

    def try_news(self) -> None:
        database = self._database
        while database.news.size and database.budget.left > 0 and not database.is_false:
            clause = database.news.pop()
            if not database.is_removed[clause]:
                self._try(clause)
                database.propagate()

    def _try(self, clause: int) -> None:
        database = self._database
        others = self._others
        rarest: Literal = database.literals.items[database.start(clause)]
        for position in range(database.start(clause), database.end(clause)):
            if database.occurrences(node_of(database.literals.items[position])) < database.occurrences(node_of(rarest)):
                rarest = database.literals.items[position]
        if database.occurrences(node_of(rarest)) > self._most_occurrences:
            return
        database.mark(clause, 1)
        for sign in range(2):
            database.gather(rarest ^ sign, others)
            for index in range(others.size):
                other = others.items[index]
                if other != clause and not database.signatures.items[clause] & ~database.signatures.items[other]:
                    self._compare(database.length(clause), other)
        database.mark(clause, 0)

    def _compare(self, marked: int, other: int) -> None:
        database = self._database
        opposite: Literal = ABSENT
        database.budget.charge(database.length(other))
        for position in range(database.start(other), database.end(other)):
            literal = database.literals.items[position]
            if database.marks[negate(literal)]:
                if opposite != ABSENT:
                    return
                opposite = literal
                marked -= 1
            else:
                marked -= database.marks[literal]
        if marked == 0 and opposite == ABSENT:
            self.subsumed += 1
            database.remove(other)
        elif marked == 0:
            self.strengthened += 1
            database.shorten(other, opposite)
