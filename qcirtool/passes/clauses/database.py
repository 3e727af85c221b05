"""Clauses that can be added and removed, with a list of occurrences for each literal.

No stored clause is a tautology, or holds a universal literal that could be reduced. A variable's *level* is the number
of its block. Free and frozen variables have level 0, so every other variable may depend on them, and no rule takes
them.

A rule that changes the winner's task notes a *repair*: where all of some outer literals are false, one more must be
made true. Applied last first, repairs turn a strategy for the remaining clauses into one for the first.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, node_of
from qcirtool.circuit.logic.tseitin import END
from qcirtool.system.budget import Budget

_SIGNATURE_BITS = 31


class Database:
    literals: IntList  # clause `c` is `literals[starts[c]:starts[c + 1]]`
    starts: IntList
    signatures: IntList  # a bit for each variable of a clause, folded
    is_removed: bytearray
    size: int  # the literals of the clauses that are left
    is_false: bool
    levels: IntList  # by variable
    is_universal: bytearray
    counts: IntList  # by literal
    is_true: bytearray
    marks: bytearray  # by literal; all are clear between two rules
    draft: IntList  # the next clause to add
    units: IntList
    news: IntList  # the clauses that have not been tried on others yet
    touched: IntList  # the variables whose clauses have changed
    is_touched: bytearray
    repairs: IntList  # each is a literal, the outer literals, and END
    is_recording: bool
    reduced: int
    budget: Budget
    _propagated: int
    _lists: IntList  # the lists of occurrences. One that is full moves to the end; removed clauses leave lazily.
    _list_starts: IntList
    _list_sizes: IntList
    _list_rooms: IntList
    _clauses: IntList

    def __init__(self, budget: Budget, is_recording: bool) -> None:
        self.literals = IntList()
        self.starts = IntList(1)
        self.signatures = IntList()
        self.is_removed = bytearray()
        self.levels = IntList()
        self.is_universal = bytearray()
        self.is_touched = bytearray()
        self.counts = IntList()
        self.is_true = bytearray()
        self.marks = bytearray()
        self.draft = IntList()
        self.units = IntList()
        self.news = IntList()
        self.touched = IntList()
        self.repairs = IntList()
        self.is_recording = is_recording
        self.budget = budget
        self._lists = IntList()
        self._list_starts = IntList()
        self._list_sizes = IntList()
        self._list_rooms = IntList()
        self.size = 0
        self.reduced = 0
        self._propagated = 0
        self.is_false = False
        self._clauses = IntList()

    def new_variable(self, level: int, universal: bool) -> Node:
        self.levels.push(level)
        self.is_universal.append(universal)
        self.is_touched.append(0)
        for _ in range(2):
            self.counts.push(0)
            self.is_true.append(0)
            self.marks.append(0)
            self._list_starts.push(0)
            self._list_sizes.push(0)
            self._list_rooms.push(0)
        return self.levels.size - 1

    def start(self, clause: int) -> int:
        return self.starts.items[clause]

    def end(self, clause: int) -> int:
        return self.starts.items[clause + 1]

    def length(self, clause: int) -> int:
        return self.starts.items[clause + 1] - self.starts.items[clause]

    def level(self, literal: Literal) -> int:
        return self.levels.items[node_of(literal)]

    def occurrences(self, variable: Node) -> int:
        return self.counts.items[literal_of(variable)] + self.counts.items[literal_of(variable) + 1]

    def gather(self, literal: Literal, clauses: IntList) -> None:
        """Refill the list with the clauses that hold the literal."""
        start: int = self._list_starts.items[literal]
        clauses.size = 0
        self.budget.charge(self._list_sizes.items[literal] + 1)
        for position in range(start, start + self._list_sizes.items[literal]):
            clause = self._lists.items[position]
            if not self.is_removed[clause]:
                self._lists.items[start + clauses.size] = clause
                clauses.push(clause)
        self._list_sizes.items[literal] = clauses.size

    def _enlist(self, literal: Literal, clause: int) -> None:
        start: int = self._list_starts.items[literal]
        size: int = self._list_sizes.items[literal]
        if size == self._list_rooms.items[literal]:
            self._list_starts.items[literal], self._list_rooms.items[literal] = self._lists.size, 2 * size + 2
            for index in range(2 * size + 2):
                self._lists.push(self._lists.items[start + index] if index < size else 0)
        self._lists.items[self._list_starts.items[literal] + size] = clause
        self._list_sizes.items[literal] = size + 1
        self.counts.items[literal] += 1

    def touch(self, variable: Node) -> None:
        if not self.is_touched[variable]:
            self.is_touched[variable] = 1
            self.touched.push(variable)

    def mark(self, clause: int, on: int) -> None:
        for position in range(self.start(clause), self.end(clause)):
            self.marks[self.literals.items[position]] = on

    def extend_draft(self, clause: int, omitted: Literal) -> None:
        for position in range(self.start(clause), self.end(clause)):
            if self.literals.items[position] != omitted:
                self.draft.push(self.literals.items[position])

    def add_draft(self) -> None:
        """The draft may repeat literals, and is left empty."""
        draft = self.draft
        kept = 0
        self.budget.charge(4 * draft.size)
        draft.sort()
        previous: Literal = ABSENT
        innermost: int = 0
        for index in range(draft.size):
            literal = draft.items[index]
            if self.is_true[literal] or literal == negate(previous):
                draft.size = 0
                return
            if literal != previous and not self.is_true[negate(literal)]:
                draft.items[kept] = previous = literal
                kept += 1
                if not self.is_universal[node_of(literal)]:
                    innermost = max(innermost, self.level(literal))
        start: int = self.literals.size
        for index in range(kept):
            if self.level(draft.items[index]) <= innermost:
                self.literals.push(draft.items[index])
        for index in range(kept):
            if self.level(draft.items[index]) > innermost:
                self.reduced += 1
                self._note(negate(draft.items[index]), start, self.literals.size)
        draft.size = 0
        self._store(start)

    def _store(self, start: int) -> None:
        if self.literals.size - start < 2:
            self.is_false = self.is_false or self.literals.size == start
            if self.literals.size > start:
                unit = self.literals.pop()
                self.is_true[unit] = 1
                self.units.push(unit)
                if self.level(unit):
                    self._note(unit, 0, 0)
            return
        clause: int = self.signatures.size
        signature: int = 0
        for position in range(start, self.literals.size):
            self._enlist(self.literals.items[position], clause)
            self.touch(node_of(self.literals.items[position]))
            signature |= 1 << node_of(self.literals.items[position]) % _SIGNATURE_BITS
        self.starts.push(self.literals.size)
        self.signatures.push(signature)
        self.is_removed.append(0)
        self.news.push(clause)
        self.size += self.literals.size - start

    def remove(self, clause: int) -> None:
        """Its literals can still be read."""
        if not self.is_removed[clause]:
            self.is_removed[clause] = 1
            self.size -= self.length(clause)
            for position in range(self.start(clause), self.end(clause)):
                self.counts.items[self.literals.items[position]] -= 1
                self.touch(node_of(self.literals.items[position]))

    def shorten(self, clause: int, literal: Literal) -> None:
        self.remove(clause)
        self.extend_draft(clause, literal)
        self.add_draft()

    def note_repair(self, literal: Literal, clause: int) -> None:
        """Where the clause's other outer literals are false, this one must be true. With no clause: everywhere."""
        self._note(literal, 0 if clause == ABSENT else self.start(clause), 0 if clause == ABSENT else self.end(clause))

    def _note(self, literal: Literal, start: int, end: int) -> None:
        if self.is_recording:
            self.repairs.push(literal)
            for position in range(start, end):
                other = self.literals.items[position]
                if node_of(other) != node_of(literal) and self.level(other) <= self.level(literal):
                    self.repairs.push(other)
            self.repairs.push(END)

    def propagate(self) -> None:
        clauses = self._clauses
        while self._propagated < self.units.size and not self.is_false:
            unit = self.units.items[self._propagated]
            self._propagated += 1
            self.gather(unit, clauses)
            for index in range(clauses.size):
                self.remove(clauses.items[index])
            self.gather(negate(unit), clauses)
            for index in range(clauses.size):
                self.shorten(clauses.items[index], negate(unit))
