"""A block's strategy as a list of cases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Definition
from qcirtool.circuit.literals import TRUE, Literal, Node, negate
from qcirtool.circuit.selection import selected


class Case(NamedTuple):
    """Where the condition holds, these terms win."""

    condition: Literal
    terms: list[Literal]


def decision_list(builder: Builder, variables: Sequence[Node], cases: Iterable[Case]) -> list[Definition]:
    """Each variable takes its term from the first case that applies."""
    hits, none_earlier = [], TRUE
    for case in cases:
        hits.append((builder.both(case.condition, none_earlier), case.terms))
        none_earlier = builder.both(negate(case.condition), none_earlier)
    definitions = []
    for index, variable in enumerate(variables):
        conditions: dict[Literal, list[Literal]] = {}
        for hit, terms in hits:
            conditions.setdefault(terms[index], []).append(hit)
        definitions.append(Definition(variable, selected(builder, conditions)))
    return definitions
