"""Remove an existential variable: by an equivalent literal, or by resolution.

Resolution is right if all clauses with ¬ℓ read nothing deeper than ℓ. Then ∃ can make ℓ true wherever those allow it,
and what remains of the clauses with ℓ are the resolvents.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if
from qcirtool.limits import Limit
from qcirtool.passes.clauses.database import Database

_MOST_PAIRS = Limit("resolution.pairs", 2500, "of clauses to resolve; so many rarely leave few resolvents")
_LONGEST = Limit("resolution.length", 100, "of a resolvent; longer ones propagate too late")


class Elimination:
    replaced: int
    eliminated: int
    _database: Database
    _positive: IntList
    _negative: IntList
    _most_pairs: int
    _longest: int

    def __init__(self, database: Database) -> None:
        self._database = database
        self._positive = IntList()
        self._negative = IntList()
        self.replaced = 0
        self.eliminated = 0
        self._most_pairs = _MOST_PAIRS.value
        self._longest = _LONGEST.value

    def _gather(self, variable: Node) -> None:
        self._database.gather(literal_of(variable), self._positive)
        self._database.gather(negate(literal_of(variable)), self._negative)

    def _partner(self, clause: int, literal: Literal) -> Literal:
        """The other literal, if the clause has just two."""
        database = self._database
        start = self._database.start(clause)
        if database.length(clause) != 2:
            return ABSENT
        return database.literals.items[start] ^ database.literals.items[start + 1] ^ literal

    def _mark_partners(self, literal: Literal, on: int) -> None:
        for index in range(self._positive.size):
            partner = self._partner(self._positive.items[index], literal)
            if partner != ABSENT:
                self._database.marks[partner] = on

    def try_equivalence(self, variable: Node) -> None:
        database = self._database
        literal = literal_of(variable)
        self._gather(variable)
        self._mark_partners(literal, 1)
        equal: Literal = ABSENT
        defining: int = ABSENT
        for index in range(self._negative.size):
            partner = self._partner(self._negative.items[index], negate(literal))
            if (
                partner != ABSENT
                and database.marks[negate(partner)]
                and database.level(partner) <= database.level(literal)
            ):
                equal = partner
                defining = self._negative.items[index]
        self._mark_partners(literal, 0)
        if equal != ABSENT:
            self.replaced += 1
            database.note_repair(negate(literal), defining)
            database.note_repair(literal, ABSENT)
            self._replace(self._positive, literal, equal, 0)
            self._replace(self._negative, literal, equal, 1)

    def _replace(self, clauses: IntList, old: Literal, new: Literal, sign: int) -> None:
        database = self._database
        for index in range(clauses.size):
            database.draft.push(negate_if(new, sign))
            database.shorten(clauses.items[index], negate_if(old, sign))

    def try_resolution(self, variable: Node) -> None:
        database = self._database
        literal = literal_of(variable)
        if not database.occurrences(variable):
            return
        pairs: int = database.counts.items[literal]
        if pairs * database.counts.items[negate(literal)] > self._most_pairs:
            return
        self._gather(variable)
        if self._are_outer(self._negative, database.level(literal)):
            self._resolve(literal, self._positive, self._negative)
        elif self._are_outer(self._positive, database.level(literal)):
            self._resolve(negate(literal), self._negative, self._positive)

    def _are_outer(self, clauses: IntList, level: int) -> bool:
        database = self._database
        for index in range(clauses.size):
            for position in range(database.start(clauses.items[index]), database.end(clauses.items[index])):
                if database.level(database.literals.items[position]) > level:
                    return False
        return True

    def _resolve(self, literal: Literal, uses: IntList, defining: IntList) -> None:
        database = self._database
        if not self._is_cheap(literal, uses, defining):
            return
        self.eliminated += 1
        for index in range(defining.size):
            database.note_repair(negate(literal), defining.items[index])
            database.remove(defining.items[index])
        database.note_repair(literal, ABSENT)
        for index in range(uses.size):
            database.remove(uses.items[index])
            for other in range(defining.size):
                database.extend_draft(uses.items[index], literal)
                database.extend_draft(defining.items[other], negate(literal))
                database.add_draft()

    def _is_cheap(self, literal: Literal, uses: IntList, defining: IntList) -> bool:
        database = self._database
        room = uses.size + defining.size
        for index in range(uses.size):
            use = uses.items[index]
            database.mark(use, 1)
            database.marks[literal] = 0
            for other in range(defining.size):
                added = self._added_literals(defining.items[other])
                if added != ABSENT:
                    room = room - 1 if database.length(use) + added - 2 <= self._longest else -1
            database.mark(use, 0)
            if room < 0:
                return False
        return True

    def _added_literals(self, clause: int) -> int:
        """Those that are not marked. ABSENT if the resolvent is a tautology."""
        database = self._database
        added: int = 0
        database.budget.charge(database.length(clause))
        for position in range(database.start(clause), database.end(clause)):
            if database.marks[negate(database.literals.items[position])]:
                return ABSENT
            added += 1 - database.marks[database.literals.items[position]]
        return added
