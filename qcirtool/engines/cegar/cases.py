"""A block's strategy as a list of cases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Definition
from qcirtool.circuit.literals import TRUE, Literal, Node, negate
from qcirtool.circuit.logic.selection import selected
from qcirtool.circuit.store import Circuit
from qcirtool.engines.sat import Sat
from qcirtool.limits import Limit
from qcirtool.system.budget import Budget, OverBudget

_FEW_CASES = Limit(
    "synthesis.few-cases", 30, "up to so many, a SAT call for each tells whether the others make it needless"
)


class Case(NamedTuple):
    """Where the condition holds, these terms win."""

    condition: Literal
    terms: list[Literal]


def decision_list(builder: Builder, variables: Sequence[Node], cases: Iterable[Case]) -> list[Definition]:
    """Each variable takes its term from the first case that applies."""
    hits = []
    none_earlier = TRUE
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


def enough_cases(
    circuit: Circuit, premise: Literal, cases: list[Case], budget: Budget, thorough: bool = False
) -> list[Case]:
    """Those that suffice wherever the premise holds, as all together do. The last needs no condition.

    The latest cases are the most general, and often cover the earlier ones. Of a few, each is put in doubt.
    A `thorough` look also takes the core of them all, which can cost as much as finding them did.
    """
    sat = Sat(circuit)
    count = 1
    sat.add([premise])

    def needed(among: list[Case]) -> list[Case] | None:
        if sat.solve_within(budget, [negate(case.condition) for case in among]):
            return None
        core = set(sat.core())
        return [case for case in among if negate(case.condition) in core]

    with suppress(OverBudget):
        while count < len(cases):
            cases = needed(cases[-count:]) or cases
            count = 4 * count
        if thorough:
            cases = needed(cases) or cases
        for doubted in cases if 1 < len(cases) <= _FEW_CASES.value else ():
            cases = needed([case for case in cases if case is not doubted]) or cases
    return [*cases[:-1], *(case._replace(condition=TRUE) for case in cases[-1:])]
