"""The one-point rule: ∃x (x ↔ t ∧ φ) is φ[x := t]. Like quantifiers merge first, and pure variables are fixed.

Renaming copies least, so it is a pass of its own.
"""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.circuit.analyses.cone import use_counts
from qcirtool.circuit.literals import TRUE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import VARIABLE
from qcirtool.circuit.substitution import Elimination, Rewriter
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.passes.gates.equations import find_definitions


def rename(formula: Qbf, context: Context) -> Qbf | None:
    renamings = {gate: plan for gate, plan in _plans(formula, context).items() if _is_renaming(formula, plan)}
    return _apply(formula, context, renamings) if renamings else None


def apply_one_point(formula: Qbf, context: Context) -> Qbf | None:
    plans = _plans(formula, context)
    return None if all(_is_renaming(formula, plan) for plan in plans.values()) else _apply(formula, context, plans)


def _is_renaming(formula: Qbf, plan: Elimination) -> bool:
    return all(formula.circuit.kinds[node_of(term)] <= VARIABLE for _, term in plan.definitions)


def _plans(formula: Qbf, context: Context) -> dict[Node, Elimination]:
    return context.shared(_all_plans, formula)


def _all_plans(formula: Qbf, context: Context) -> dict[Node, Elimination]:
    return dict(_plan_eliminations(formula, context))


def _apply(formula: Qbf, context: Context, plans: dict[Node, Elimination]) -> Qbf:
    context.budget.spend(2 * formula.wires)  # for the analyses of the result
    rewriter = Rewriter(formula, formula.scopes, plans, context.budget)
    result = rewriter.builder.finish(rewriter.rewrite(formula.output, {}))
    removed = [pair for plan in reversed(plans.values()) for pair in plan.definitions]
    context.define_bound(formula, removed)
    context.statistics["removed"] = len(removed)
    return result


def _plan_eliminations(formula: Qbf, context: Context) -> Iterator[tuple[Node, Elimination]]:
    """The one-point rule and variables of one polarity, on each run of like quantifiers."""
    circuit = formula.circuit
    absorbed = _absorbed_binders(formula, context.played)
    for binder in formula.binders:
        if binder in absorbed:
            continue
        run = [binder]
        while node_of(circuit.body_of(run[-1])) in absorbed:
            run.append(node_of(circuit.body_of(run[-1])))
        body = circuit.body_of(run[-1])
        owners = {variable: gate for gate in run for variable in circuit.variables_of(gate)}
        read = list(filter(formula.polarities.is_read, owners))
        definitions = _of_one_polarity(formula, binder, read) or find_definitions(formula, owners, body, context.budget)
        defined = dict(definitions)
        kept = [variable for variable in read if variable not in defined]
        if len(run) > 1 or len(kept) < len(owners):
            yield binder, Elimination(body, {v: circuit.origin_of(owners[v], v) for v in kept}, definitions)


def _absorbed_binders(formula: Qbf, played: frozenset[int]) -> set[Node]:
    """The gates ∃Y whose only use is in ∃X ∃Y φ. A played X stays apart from a Y that is not, and so reads none."""
    circuit = formula.circuit
    is_played = {binder: circuit.identity(circuit.variables_of(binder)[0]) in played for binder in formula.binders}
    bodies = {binder: circuit.body_of(binder) for binder in formula.binders}
    nested = {
        node_of(b) for gate, b in bodies.items() if not sign_of(b) and is_played.get(node_of(b)) == is_played[gate]
    }
    if not nested:
        return nested
    uses = use_counts(circuit, formula.scopes.quantified)
    return {binder for binder in nested if uses[binder] == 1}


def _of_one_polarity(formula: Qbf, binder: Node, variables: list[Node]) -> list[tuple[Node, Literal]]:
    """The body is monotone in these variables, so one constant is best for each."""
    scopes = formula.scopes
    polarities = formula.polarities
    if scopes.free_in[node_of(formula.output)]:
        return []  # some path misses its binder, and `polarities` cannot tell which
    return [
        (variable, negate_if(TRUE, polarities.parity[variable] ^ polarities.parity[binder]))
        for variable in variables
        if len(scopes.class_binders[scopes.class_of[variable]]) == 1 and not polarities.has_both_below(variable, binder)
    ]


RENAME = Pass("rename", "replace bound variables by variables or constants", rename)
ONE_POINT = Pass("one-point", "replace bound variables by the terms that they equal", apply_one_point)
