"""Find the conjuncts `x ↔ t` that make ∃x a substitution. As ∀ is stored as ¬∃¬, this covers the dual."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from qcirtool.circuit.analyses.class_sets import ClassSet
from qcirtool.circuit.literals import TRUE, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, XOR, Circuit
from qcirtool.system.budget import Budget


def find_definitions(formula: Qbf, variables: Collection[int], body: int, budget: Budget) -> list[tuple[int, int]]:
    """Variables with their terms, in an order in which no term reads its own or a later variable."""
    scopes = formula.scopes
    classes = scopes.classes_of(variables)
    candidates = [
        (node_of(left), negate_if(right, sign_of(left)))
        for one, other in _equations(formula, body, classes, budget)
        for left, right in ((one, other), (other, one))
        # A term with a quantifier would deepen the nesting wherever the variable stood.
        if node_of(left) in variables and not scopes.heights[node_of(right)]
    ]
    definitions: dict[int, int] = {}
    read: set[int] = set()  # the nodes below the terms taken so far
    for variable, term in sorted(candidates, key=lambda candidate: candidate[1]):
        if variable not in definitions and variable not in read:
            below = _newly_read(formula, node_of(term), classes, read, budget)
            if variable not in below:
                definitions[variable] = term
                read |= below
    return list(definitions.items())


def _newly_read(formula: Qbf, root: int, classes: ClassSet, read: set[int], budget: Budget) -> set[int]:
    found: set[int] = set()
    pending = [root]
    while pending:
        node = pending.pop()
        budget.spend(1)
        if node not in found and node not in read and formula.scopes.reads(node, classes):
            found.add(node)
            pending += [node_of(literal) for literal in formula.circuit.inputs_of(node)]
    return found


def _equations(formula: Qbf, body: int, classes: ClassSet, budget: Budget) -> Iterator[tuple[int, int]]:
    """Pairs of literals that are equal wherever the body holds."""
    circuit = formula.circuit
    excluded: set[tuple[int, int]] = set()  # pairs that are never both true
    seen = set()
    pending = [body]
    while pending:
        literal = pending.pop()
        node = node_of(literal)
        budget.spend(1)
        if literal in seen or not formula.scopes.reads(node, classes):
            continue
        seen.add(literal)
        kind = circuit.kinds[node]
        inputs = circuit.inputs_of(node)
        if not inputs:
            yield literal, TRUE
        elif kind == XOR:
            yield inputs[0], negate_if(negate(inputs[1]), sign_of(literal))
        elif kind == AND and not sign_of(literal):
            pending += inputs
        elif kind == AND and len(inputs) == 2:
            first, second = inputs
            excluded.add((first, second))
            if (negate(first), negate(second)) in excluded:
                yield first, negate(second)
            elif pair := _both_or_neither(circuit, negate(first), negate(second)):
                yield pair


def _both_or_neither(circuit: Circuit, left: int, right: int) -> tuple[int, int] | None:
    """(a, b), if the two literals are a ∧ b and ¬a ∧ ¬b."""
    if any(
        sign_of(i) or circuit.kinds[node_of(i)] != AND or circuit.lowered_wires(node_of(i)) != 2 for i in (left, right)
    ):
        return None
    first, second = circuit.inputs_of(node_of(left))
    return (first, second) if list(circuit.inputs_of(node_of(right))) == [negate(first), negate(second)] else None
