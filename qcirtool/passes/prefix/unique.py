"""Replace the variables of the last block that the conjuncts allow at most one value, given those before."""

from __future__ import annotations

from contextlib import suppress

from qcirtool.circuit.analyses.clauses import conjuncts
from qcirtool.circuit.literals import negate_if
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import replacing
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.passes.prefix.settling import Settler
from qcirtool.system.budget import OverBudget

UNIQUE_WORK = Limit("unique.work", 20_000_000, "about a second; it stops by itself where nothing is unique")
_MOST_GATES = Limit(
    "unique.gates", 100_000, "it is not compiled, so one look at a larger circuit would use all its work"
)


def find_unique_values(formula: Qbf, context: Context) -> Qbf | None:
    if not formula.prefix or len(formula.gates) > context.scaled(_MOST_GATES):
        return None
    (universal, last), frozen = formula.prefix[-1], set(context.frozen_in(formula))
    goals = conjuncts(formula.circuit, negate_if(formula.output, universal)).tolist()
    if len(goals) < 2:
        return None
    settler = Settler(formula, [variable for variable in last if variable not in frozen], goals, context.budget)
    with suppress(OverBudget):
        settler.propagate()
    if not settler.terms:
        return None
    builder = settler.builder
    terms = settler.terms
    copier = replacing(builder, formula.circuit, terms)
    matrix = builder.and_([copier.copy(goal) for goal in goals if goal not in settler.met])
    context.define(builder.circuit, terms.items())
    context.statistics["removed"] = len(terms)
    prefix = [*formula.prefix[:-1], (universal, [variable for variable in last if variable not in terms])]
    return builder.finish(negate_if(matrix, universal), prefix)


UNIQUE = Pass(
    "unique", "define variables of the last block that have at most one value", find_unique_values, work=UNIQUE_WORK
)
