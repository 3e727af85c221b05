"""Drawn clauses in two guises: as a formula for the problem, and as a truth table for its answer.

A *table* is an int with a bit for each assignment. Bit n is the value under the assignment that spells the number n.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from operator import and_, or_

from qcirtool import Bits, Formula, all_of, any_of
from qcirtool.generating.draws import Clause


def literals(clause: Clause, variables: Bits | Sequence[Formula]) -> list[Formula]:
    return [variables[position] if value else ~variables[position] for position, value in clause]


def cnf(clauses: Iterable[Clause], variables: Bits | Sequence[Formula]) -> Formula:
    return all_of(any_of(literals(clause, variables)) for clause in clauses)


def values(clause: Clause, assignment: int) -> list[bool]:
    return [(assignment >> position & 1) == value for position, value in clause]


def whole_table(width: int) -> int:
    return (1 << (1 << width)) - 1


@cache
def table_of_literal(position: int, value: bool, width: int) -> int:
    run = 1 << position
    table = ((1 << run) - 1) << (run if value else 0)
    for doubled in range(position + 1, width):
        table |= table << (1 << doubled)
    return table


def table_of_cnf(clauses: Iterable[Clause], width: int) -> int:
    tables = (reduce(or_, (table_of_literal(*literal, width) for literal in clause), 0) for clause in clauses)
    return reduce(and_, tables, whole_table(width))


def table_of(truths: Iterable[object]) -> int:
    return sum(1 << assignment for assignment, truth in enumerate(truths) if truth)


def models_in(table: int) -> Iterator[int]:
    return (assignment for assignment, digit in enumerate(bin(table)[:1:-1]) if digit == "1")
