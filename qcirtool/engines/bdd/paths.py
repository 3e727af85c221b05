"""Skolem functions that are linear in the size of a BDD, under any order of its variables.

One circuit says for each node whether some values lead from it to true. Another follows a path down from the root:
at another player's variable as that is, and at one of ours along a branch that can still succeed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate
from qcirtool.circuit.logic.selection import selected
from qcirtool.circuit.walker import replacing
from qcirtool.engines.bdd.diagrams import Diagrams
from qcirtool.engines.bdd.evaluation import Bucket, Evaluation, Part

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction as Bdd

_WORK_PER_NODE = 10


def _along_paths(diagrams: Diagrams, builder: Builder, root: Bdd, own: Sequence[Node]) -> dict[Node, Literal]:
    arrivals = defaultdict["Bdd", list[Literal]](list, {root: [TRUE]})
    succeeds = {diagrams.false: FALSE, diagrams.true: TRUE}
    nodes = []
    choices = {variable: defaultdict[Literal, list[Literal]](list) for variable in own}  # by value, where it is taken
    for function, variable, high, low in diagrams.nodes_of(root, succeeds):
        diagrams.budget.spend(_WORK_PER_NODE)
        nodes.append((function, variable, high, low))
        if variable in choices:
            succeeds[function] = builder.either(succeeds[high], succeeds[low])
        else:
            succeeds[function] = builder.ite(literal_of(variable), succeeds[high], succeeds[low])
    for function, variable, high, low in reversed(nodes):
        is_here = builder.or_(arrivals.pop(function, ()))
        # Where no values succeed, any path will do.
        if diagrams.false in (high, low):
            goes_high = TRUE if low == diagrams.false else FALSE
        elif variable in choices:
            goes_high = TRUE if succeeds[high] == TRUE != succeeds[low] else negate(succeeds[low])
        else:
            goes_high = literal_of(variable)
        arrivals[high].append(builder.both(is_here, goes_high))
        arrivals[low].append(builder.both(is_here, negate(goes_high)))
        if variable in choices:
            choices[variable][goes_high].append(is_here)
    return {variable: selected(builder, places) for variable, places in choices.items()}


def satisfying_terms(
    evaluation: Evaluation, builder: Builder, variables: Sequence[Node], parts: list[Part]
) -> tuple[dict[Node, Literal], list[Part]]:
    """Values that make a conjunction true if any do, over the other variables; and the parts that say where."""
    buckets = list[Bucket]()
    terms = dict.fromkeys(variables, FALSE)
    rest = evaluation.project(variables, parts, buckets)
    copier = replacing(builder, builder.circuit, terms)
    for own, left, right in reversed(buckets):
        found = _along_paths(evaluation.diagrams, builder, evaluation.conjoin([left, right]).function, own)
        terms.update({variable: copier.copy(term) for variable, term in found.items()})
    return terms, rest
