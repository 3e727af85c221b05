"""What substitution can do for each quantifier gate: merge like ones, and fix variables that need no choice."""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.budget import Budget
from qcirtool.circuit.cone import use_counts
from qcirtool.circuit.literals import TRUE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS
from qcirtool.rewriting.substitution import Elimination
from qcirtool.simplifying.one_point import find_definitions


def plan_eliminations(formula: Qbf, budget: Budget) -> Iterator[tuple[Node, Elimination]]:
    """The one-point rule and variables of one sign, on each run of like quantifiers."""
    circuit = formula.circuit
    absorbed = _absorbed_binders(formula)
    for binder in formula.binders:
        if binder in absorbed:
            continue
        run = [binder]
        while node_of(circuit.body_of(run[-1])) in absorbed:
            run.append(node_of(circuit.body_of(run[-1])))
        body = circuit.body_of(run[-1])
        owners = {variable: gate for gate in run for variable in circuit.variables_of(gate)}
        read = list(filter(formula.signs.is_read, owners))
        definitions = _of_one_sign(formula, binder, read) or find_definitions(formula, owners, body, budget)
        defined = dict(definitions)
        kept = [variable for variable in read if variable not in defined]
        if len(run) > 1 or len(kept) < len(owners):
            yield binder, Elimination(body, {v: circuit.origin_of(owners[v], v) for v in kept}, definitions)


def _absorbed_binders(formula: Qbf) -> set[Node]:
    """The gates ∃Y whose only use is in ∃X ∃Y φ."""
    circuit = formula.circuit
    bodies = [circuit.body_of(binder) for binder in formula.binders]
    nested = {node_of(body) for body in bodies if circuit.kinds[node_of(body)] == EXISTS and not sign_of(body)}
    if not nested:
        return nested
    uses = use_counts(circuit, formula.scopes.quantified)
    return {binder for binder in nested if uses[binder] == 1}


def _of_one_sign(formula: Qbf, binder: Node, variables: list[Node]) -> list[tuple[Node, Literal]]:
    """The body is monotone in these variables, so one constant is best for each."""
    scopes, signs = formula.scopes, formula.signs
    if scopes.free_in[node_of(formula.output)]:
        return []  # some path misses its binder, and `signs` cannot tell which
    return [
        (variable, negate_if(TRUE, signs.parity[variable] ^ signs.parity[binder]))
        for variable in variables
        if len(scopes.class_binders[scopes.class_of[variable]]) == 1 and not signs.has_both_below(variable, binder)
    ]
