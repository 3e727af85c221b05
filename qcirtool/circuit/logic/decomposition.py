"""A small circuit for a function of five inputs, by splitting it in two again and again.

Bit r of a table is the value in row r, and input i is bit i of r. Recursion goes only as deep as there are inputs.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList, IntMap, Longs, longs
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, negate, negate_if
from qcirtool.circuit.store import GATES_PER_CHOICE

INPUTS = 5
ALL_ROWS = 0xFFFFFFFF

# A plan is `cost << 8 | way << 5 | inputs`. The first three ways part those inputs from the others.
_CONJUNCTION = 0
_DISJUNCTION = 1
_PARITY = 2
_BRANCH = 3  # on the one input
_NO_PLAN = 1 << 30


class Decomposer:
    columns: Longs  # the tables of the inputs
    tables: Longs  # functions that exist already, which must include the inputs that are read
    literals: IntList  # theirs
    _builder: Builder
    _plans: IntMap

    def __init__(self, builder: Builder, capacity: int) -> None:
        self._builder = builder
        self._plans = IntMap()
        self.columns = longs(INPUTS)
        self.tables = longs(capacity)
        self.literals = IntList()
        for row in range(1 << INPUTS):
            for index in range(INPUTS):
                self.columns[index] |= (row >> index & 1) << row

    def offer(self, literal: Literal, table: int) -> None:
        self.tables[self.literals.size] = table
        self.literals.push(literal)

    def _half(self, table: int, index: int, value: int) -> int:
        """The cofactor, in all rows."""
        rows = table & self.columns[index] if value else (table & ~self.columns[index]) << (1 << index)
        return rows | rows >> (1 << index)

    def _part(self, table: int, way: int, gone: int) -> int:
        """What must be the other operand, if the function splits that way with these inputs on one side."""
        for index in range(INPUTS):
            if gone >> index & 1:
                low = self._half(table, index, 0)
                high = self._half(table, index, 1)
                table = low | high if way == _CONJUNCTION else low & high if way == _DISJUNCTION else low
        return table

    def _joined(self, way: int, left: int, right: int, table: int) -> int:
        if way == _PARITY:
            return left ^ right ^ (ALL_ROWS if table & 1 else 0)
        return left & right if way == _CONJUNCTION else left | right

    def cost(self, table: int) -> int:
        """In binary `and` gates."""
        return self._plan(table) >> 8

    def _plan(self, table: int) -> int:
        best: int = self._plans.get(table)
        if best != ABSENT:
            return best
        support: int = 0
        for index in range(INPUTS):
            support |= 1 << index if self._half(table, index, 0) != table else 0
        best = self._split(table, support) if support & (support - 1) else 0
        if best == _NO_PLAN:
            for index in range(INPUTS):
                if support >> index & 1:
                    low = self._half(table, index, 0)
                    high = self._half(table, index, 1)
                    cost = self.cost(low) + self.cost(high) + (GATES_PER_CHOICE if low & ~high and high & ~low else 2)
                    best = min(best, cost << 8 | _BRANCH << INPUTS | index)
        self._plans.put(table, best)
        return best

    def _split(self, table: int, support: int) -> int:
        side: int = (support - 1) & support
        while side > support - side:
            for way in range(_BRANCH):
                left = self._part(table, way, side)
                right = self._part(table, way, support - side)
                if self._joined(way, left, right, table) == table:
                    cost = self.cost(left) + self.cost(right) + (GATES_PER_CHOICE if way == _PARITY else 1)
                    return cost << 8 | way << INPUTS | side
            side = (side - 1) & support
        return _NO_PLAN

    def existing(self, table: int) -> Literal:
        """ABSENT if there is none."""
        if table == 0 or table == ALL_ROWS:
            return negate_if(FALSE, table & 1)
        for index in range(self.literals.size):
            if self.tables[index] == table or self.tables[index] == table ^ ALL_ROWS:
                return negate_if(self.literals.items[index], (self.tables[index] ^ table) & 1)
        return ABSENT

    def with_one_gate(self, table: int, with_xor: bool) -> Literal:
        """Over two functions that exist, or ABSENT."""
        for first in range(2 * self.literals.size):
            left = self.tables[first >> 1] ^ (ALL_ROWS if first & 1 else 0)
            for sign in range(2):
                wanted = table ^ (ALL_ROWS if sign else 0)
                for second in range(0 if wanted & ~left else first):
                    if left & (self.tables[second >> 1] ^ (ALL_ROWS if second & 1 else 0)) == wanted:
                        return negate_if(self._builder.both(self._literal(first), self._literal(second)), sign)
        for index in range(self.literals.size if with_xor else 0):
            other = self.existing(table ^ self.tables[index])
            if other != ABSENT:
                return self._builder.xor(self.literals.items[index], other)
        return ABSENT

    def _literal(self, signed_index: int) -> Literal:
        return negate_if(self.literals.items[signed_index >> 1], signed_index & 1)

    def built(self, table: int) -> Literal:
        known = self.existing(table)
        if known == ABSENT:
            known = self.with_one_gate(table, self.cost(table) > GATES_PER_CHOICE)
        if known != ABSENT:
            return known
        plan = self._plan(table)
        builder = self._builder
        way = plan >> INPUTS & 7
        side = plan & (1 << INPUTS) - 1
        if way == _BRANCH:
            return self._branch(
                self.existing(self.columns[side]), self._half(table, side, 1), self._half(table, side, 0)
            )
        left = self.built(self._part(table, way, side))
        right = self.built(self._part(table, way, ~side))
        if way == _PARITY:
            return negate_if(builder.xor(left, right), table & 1)
        return builder.both(left, right) if way == _CONJUNCTION else builder.either(left, right)

    def _branch(self, condition: Literal, high: int, low: int) -> Literal:
        builder = self._builder
        then = self.built(high)
        otherwise = self.built(low)
        if not low & ~high:
            return builder.either(otherwise, builder.both(condition, then))
        if not high & ~low:
            return builder.either(then, builder.both(negate(condition), otherwise))
        return builder.ite(condition, then, otherwise)
