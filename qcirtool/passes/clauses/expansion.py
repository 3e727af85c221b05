"""Expand a universal variable on which little depends: ∀u ∃Y φ becomes ∃Y, Y' (φ[u := 0] ∧ φ[u := 1, Y := Y']).

Y holds the deeper existentials that clauses connect with u. No deeper universal may be connected.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Node, literal_of, negate_if, node_of, sign_of
from qcirtool.passes.clauses.database import Database


class Expansion:
    expanded: int
    _database: Database
    _variables: IntList  # u, and then Y
    _clauses: IntList
    _gathered: IntList
    _is_reached: bytearray  # by clause
    _copies: IntList  # by variable

    def __init__(self, database: Database) -> None:
        self._database = database
        self._variables = IntList()
        self._clauses = IntList()
        self._gathered = IntList()
        self._is_reached = bytearray()
        self._copies = IntList()
        self.expanded = 0

    def expand_cheapest(self, most_literals: int) -> bool:
        """Whether one could be expanded by copying at most so many literals."""
        database = self._database
        best: Node = ABSENT
        for variable in range(database.levels.size - 1, 0, -1):
            if database.is_universal[variable] and database.occurrences(variable) and database.budget.left > 0:
                cost = self._cost(variable, most_literals)
                if cost <= most_literals:
                    best = variable
                    most_literals = cost - 1
        if best != ABSENT:
            self._cost(best, database.size)
            self._expand(best)
        return best != ABSENT

    def _cost(self, universal: Node, ceiling: int) -> int:
        """Counting stops above the ceiling."""
        database = self._database
        variables = self._variables
        index = 0
        self._is_reached += bytes(max(database.signatures.size - len(self._is_reached), 0))
        variables.size = self._clauses.size = 0
        variables.push(universal)
        database.marks[literal_of(universal)] = 1
        cost: int = 0
        while index < 2 * variables.size and cost <= ceiling:
            database.gather(literal_of(variables.items[index // 2]) + index % 2, self._gathered)
            for position in range(self._gathered.size):
                clause = self._gathered.items[position]
                if not self._is_reached[clause] and cost <= ceiling:
                    cost += database.length(clause) if index > 1 else 0
                    cost = cost if self._reach(clause, database.levels.items[universal]) else ceiling + 1
            index += 1
        for index in range(variables.size):
            database.marks[literal_of(variables.items[index])] = 0
        for index in range(self._clauses.size):
            self._is_reached[self._clauses.items[index]] = 0
        return cost

    def _reach(self, clause: int, level: int) -> bool:
        """False if it holds a deeper universal."""
        database = self._database
        self._is_reached[clause] = 1
        self._clauses.push(clause)
        database.budget.charge(database.length(clause))
        for position in range(database.start(clause), database.end(clause)):
            variable = node_of(database.literals.items[position])
            if database.levels.items[variable] > level and not database.marks[literal_of(variable)]:
                if database.is_universal[variable]:
                    return False
                database.marks[literal_of(variable)] = 1
                self._variables.push(variable)
        return True

    def _expand(self, universal: Node) -> None:
        database = self._database
        copies = self._copies
        self.expanded += 1
        while copies.size < database.levels.size:
            copies.push(ABSENT)
        for index in range(1, self._variables.size):
            variable = self._variables.items[index]
            copies.items[variable] = database.new_variable(database.levels.items[variable], False)
        for index in range(self._clauses.size):
            clause = self._clauses.items[index]
            sign = ABSENT
            for position in range(database.start(clause), database.end(clause)):
                literal = database.literals.items[position]
                copy = copies.items[node_of(literal)]
                if node_of(literal) == universal:
                    sign = sign_of(literal)
                else:
                    database.draft.push(literal if copy == ABSENT else negate_if(literal_of(copy), sign_of(literal)))
            if sign == 0:
                database.draft.size = 0
                database.extend_draft(clause, literal_of(universal))
            if sign != ABSENT:
                database.remove(clause)
            database.add_draft()
        for index in range(1, self._variables.size):
            copies.items[self._variables.items[index]] = ABSENT
