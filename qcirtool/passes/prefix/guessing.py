"""Guess functions for a whole block, in linear time. A guess may be wrong, so it can only serve as one case."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from qcirtool.circuit.analyses.clauses import Flattener
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import Literal, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, ITE
from qcirtool.limits import Limit
from qcirtool.passes.prefix.settling import Settler
from qcirtool.system.budget import Budget, OverBudget

_MOST_ALTERNATIVES = Limit("unique.alternatives", 4, "of a goal; each costs a guess")


def guesses(relation: Qbf, budget: Budget) -> Iterator[Functions]:
    """For one ∃ block. Where propagation stops, a variable is false unless its goals need it true.

    Later guesses commit to one alternative of each goal that offers a few.
    """
    flattener = Flattener(relation.circuit)
    goals = flattener.conjuncts(relation.output).tolist()
    options = [[flattener.conjuncts(each).tolist() for each in _alternatives(relation, goal)] for goal in goals]
    options = [
        parts if any(len(part) > 1 for part in parts) else [[g]] for g, parts in zip(goals, options, strict=True)
    ]
    count = max(map(len, options), default=1)
    committed = [[goal for parts in options for goal in parts[index % len(parts)]] for index in range(count)]
    with suppress(OverBudget):
        for chosen in [goals, *committed * (count > 1)]:
            settler = Settler(relation, relation.prefix_variables, chosen, budget)
            settler.decide_all()
            yield Functions(settler.builder.circuit, [Definition(*pair) for pair in settler.terms.items()])


def _alternatives(formula: Qbf, goal: Literal) -> list[Literal]:
    circuit = formula.circuit
    gate = node_of(goal)
    if circuit.kinds[gate] == ITE:
        return [negate_if(branch, sign_of(goal)) for branch in circuit.choice_of(gate)[1:]]
    is_short = circuit.kinds[gate] == AND and circuit.lowered_wires(gate) <= _MOST_ALTERNATIVES.value
    return list(map(negate, circuit.inputs_of(gate))) if is_short else []
