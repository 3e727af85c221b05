"""a ∧ φ is a ∧ φ[a := 1]. Where a problem states its start or its goal so, the BDDs of φ shrink a lot."""

from __future__ import annotations

from qcirtool.circuit.analyses.clauses import conjuncts
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.literals import TRUE, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import VARIABLE
from qcirtool.circuit.substitution import Rewriter
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.system.budget import Budget, OverBudget

_GROWTH = Limit("known-values.growth", 8, "times the circuit, as shared gates may be copied")


def use_known_values(formula: Qbf, context: Context) -> Qbf | None:
    """Also the dual, under a disjunction."""
    circuit = formula.circuit
    sign = sign_of(formula.output)
    conjunction = negate_if(formula.output, sign)
    units = [unit for unit in conjuncts(circuit, conjunction) if circuit.kinds[node_of(unit)] == VARIABLE]
    if not units:
        return None
    values = {node_of(unit): negate_if(TRUE, sign_of(unit)) for unit in units}
    scopes = Scopes(circuit, formula.gates, formula.binders, values)
    rewriter = Rewriter(formula, scopes, {}, Budget(_GROWTH.value * formula.wires))
    try:
        rest = rewriter.rewrite(conjunction, values)
    except OverBudget:
        return None
    context.statistics["used"] = len(values)
    return rewriter.builder.finish(negate_if(rewriter.builder.and_([*units, rest]), sign))


KNOWN_VALUES = Pass("known-values", "use the values that the top of the formula states", use_known_values)
