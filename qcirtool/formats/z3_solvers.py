"""What a z3 solver requires. That is more than its assertions: it also assumes the labels of `assert_and_track`."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import z3

_MOST_CONFLICTS = 100  # of a probe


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
    """z3 does not list its labels. But if one is assumed false, the label itself shows in the core."""
    label, other = z3.FreshBool(ctx=solver.ctx), z3.FreshBool(ctx=solver.ctx)
    sample = solver.translate(solver.ctx)
    sample.reset()
    sample.assert_and_track(z3.FreshBool(ctx=solver.ctx), label)
    # A contradiction after the probe spares the search, in a solver that takes its assumptions in order.
    for stop in ([other, z3.Not(other)], []):
        if _probe(sample, [label], stop):
            return _probe(solver, candidates, stop)
    warnings.warn("this kind of z3 solver hides the labels of assert_and_track, so any stay free", stacklevel=4)
    return []


def _probe(solver: Any, candidates: list[Any], stop: list[Any]) -> list[Any]:
    twin, in_cores = solver.translate(solver.ctx), set[int]()
    if not stop:
        twin.set(max_conflicts=_MOST_CONFLICTS)
    for candidate in candidates:
        if candidate.get_id() not in in_cores and twin.check(z3.Not(candidate), *stop) == z3.unsat:
            in_cores.update(term.get_id() for term in twin.unsat_core())
    return [candidate for candidate in candidates if candidate.get_id() in in_cores]
