"""What a z3 solver requires. That is more than its assertions: it also assumes the labels of `assert_and_track`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import z3

from qcirtool.errors import QcirtoolError, quoted

_MOST_CONFLICTS = 10  # of a probe


def requirements(solver: Any) -> list[Any]:
    assertions = list(solver.assertions())
    if assertions and not any(label is not None for assertion in assertions for label in _possible_labels(assertion)):
        return assertions
    with _model_restored(solver):
        assertions = assertions or _withheld_assertions(solver)
        candidates = {label.get_id(): label for assertion in assertions for label in _possible_labels(assertion)}
        return [*assertions, *(_labels_among(list(candidates.values()), solver) if candidates else ())]


@contextmanager
def _model_restored(solver: Any) -> Iterator[None]:
    """We probe copies, but z3 forgets a solver's model when it is copied."""
    try:
        model = solver.model()
        values = [constant() == model[constant] for constant in model.decls() if not constant.arity()]
    except z3.Z3Exception:
        values = []
    yield
    if values:
        solver.check(*values)


def _withheld_assertions(solver: Any) -> list[Any]:
    """The solver for finite domains shows none until it is used."""
    twin = solver.translate(solver.ctx)
    twin.push()
    return list(twin.assertions())


def _possible_labels(assertion: Any) -> Iterator[Any]:
    """z3 keeps a tracked formula as label → formula, perhaps simplified to a clause."""
    if z3.is_implies(assertion):
        negated = [assertion.arg(0)]
    else:
        parts = assertion.children() if z3.is_or(assertion) else [assertion]
        negated = [part.arg(0) for part in parts if z3.is_not(part)]
    return (term for term in negated if z3.is_const(term) and term.decl().kind() == z3.Z3_OP_UNINTERPRETED)


def _labels_among(candidates: list[Any], solver: Any) -> list[Any]:
    """z3 does not list its labels. But assuming one to be false gives a contradiction before any search.

    Other variables that do so follow from the solver's requirements, so to require them too changes nothing.
    """
    label = z3.FreshBool(ctx=solver.ctx)
    sample = solver.translate(solver.ctx)
    sample.assert_and_track(z3.FreshBool(ctx=solver.ctx), label)
    if _required([label], sample):
        return _required(candidates, solver)
    # The copies of this kind forget their labels. A solver from a tactic keeps each tracked formula as an implication.
    if z3.is_implies(list(sample.assertions())[-1]):
        candidates = [label for each in solver.assertions() if z3.is_implies(each) for label in _possible_labels(each)]
    for candidate in candidates:
        raise QcirtoolError(
            f"this kind of z3 solver hides whether {quoted(str(candidate))} is a label of assert_and_track; "
            "give z3.And of its assertions and any labels instead"
        )
    return []


def _required(candidates: list[Any], solver: Any) -> list[Any]:
    twin = solver.translate(solver.ctx)
    with suppress(z3.Z3Exception):  # a tactic that does not search has no such limit
        twin.set(max_conflicts=_MOST_CONFLICTS)
    return [candidate for candidate in candidates if twin.check(z3.Not(candidate)) == z3.unsat]
