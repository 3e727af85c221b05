"""Premises that nothing satisfies. Their implications hold whatever the conclusions say, which is seldom meant."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import node_of, sign_of
from qcirtool.circuit.store import AND, VARIABLE
from qcirtool.limits import Limit
from qcirtool.solving.explaining.judge import Judge, Values
from qcirtool.solving.explaining.requirements import Edge, Spine

_MOST = Limit("explain.premises", 100, "implications, outermost first, whose premises are tried; each is one search")
_NEGATIONS = ("!", "~", "¬", "not ", "(not ")


def impossible_premises(spine: Spine, judge: Judge, assumed: Values) -> Iterator[list[Edge]]:
    """Each is a list of conditions that cannot all hold."""
    rebound = {variable for binder in spine.formula.binders for variable in spine.circuit.variables_of(binder)}
    values = {variable: value for variable, value in assumed.items() if variable not in rebound}
    for premise in islice(_premises(spine), _MOST.value):
        builder = Builder(spine.formula)
        formula = finish_open(builder, builder.and_([edge.literal for edge in premise]))
        known = {variable: value for variable, value in values.items() if variable in formula.free}
        if not judge.is_true(formula.closed(False), known):
            yield premise


def _premises(spine: Spine) -> Iterator[list[Edge]]:
    literals = dict.fromkeys([*spine.first_edge, *(edge.literal for edge in spine.requirements)])
    for gate in sorted(filter(spine.is_disjunction, literals), reverse=True):
        edges = [Edge(gate, each) for each in spine.premise_of(gate)]
        written = [edge for edge in edges if _is_written_as_premise(spine, edge)]
        if any(spine.circuit.kinds[node_of(edge.literal)] > VARIABLE for edge in written):
            yield written
            continue
        # The store does not tell P → A from ¬A → ¬P. With no text to go by, any conjunction may be the premise.
        for edge in edges:
            if spine.circuit.kinds[node_of(edge.literal)] == AND and not sign_of(edge.literal):
                part = spine.part_at(edge)
                if part is None or part.text.startswith(_NEGATIONS):
                    yield [edge]


def _is_written_as_premise(spine: Spine, edge: Edge) -> bool:
    part = spine.part_at(edge)
    return part is not None and part.literal == edge.literal
