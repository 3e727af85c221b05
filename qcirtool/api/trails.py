"""A conversion's trail: to write it, to prove the conversion by it, and to take a solver's answer back along it."""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.api.checks import check_question, checked_settings, decided_within
from qcirtool.api.files import File, loaded
from qcirtool.api.formula import Formula, document_of
from qcirtool.api.values import as_answer, last_within, unranked_move
from qcirtool.api.witness import naming_of
from qcirtool.checking.prenexing import Unproved
from qcirtool.circuit.analyses.digests import digest_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import reopened
from qcirtool.circuit.derivation import Trail
from qcirtool.circuit.literals import literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.errors import GaveUpError, UndecidedError, require_choice, some_of
from qcirtool.formats.legend import Document
from qcirtool.options import MAX_INPUT, Listener, Settings, warn
from qcirtool.verdict import Verdict

with deferred_imports():
    from qcirtool.api.strategies import Strategy
    from qcirtool.checking.prenexing.proof import prove, unchecked_steps
    from qcirtool.formats.answers import read_answer
    from qcirtool.formats.trail.reader import read_trail
    from qcirtool.solving.claims import Claims
    from qcirtool.solving.lifting import Lifter

_QUANTIFIERS = ("exists", "forall")
_GAVE_UP = "the answer says that the solver gave up"


def _trail_of(formula: Qbf, source: File, max_input: int) -> tuple[Trail, Qbf]:
    """With the formula, closed as it was for the conversion."""
    report = loaded(source, max_input)
    formula = reopened(formula)
    trail = read_trail(report)
    free = dict(zip(formula.names_of(formula.free), formula.free, strict=True))
    closed = [name for _, names in trail.closure for name in names]
    if trail.digest != digest_of(formula) or len(free.keys() & set(closed)) < len(closed):
        raise report.fatal("trail", "this is the trail of another formula")
    for universal, names in reversed(trail.closure):
        formula = formula.closed(universal, [free[name] for name in names])
    return trail, formula


def compared_by_trail(
    left: Qbf, right: Qbf, source: File, max_input: int, settings: Settings
) -> Verdict | tuple[Qbf, Qbf]:
    """The verdict; or the two formulas that are left to compare, if the checker does not know all steps."""
    trail, left = _trail_of(left, source, max_input)
    for universal, names in trail.closure:
        settings.tell(f"note: the conversion closed {some_of(names, 5)} with {_QUANTIFIERS[universal]}")
    own_names = {trail.spelling.names[v]: trail.result.circuit.name_of(v) for v in trail.result.free}
    if renamed := [name for spelled, name in own_names.items() if spelled != name]:
        settings.tell(f"note: the conversion gave other names to the free {some_of(renamed, 5)}")
    if names := unchecked_steps(trail):
        settings.tell(f"note: the checker does not know the steps {some_of(names, 30)}, so the formulas are solved")
        return left, _respelled(right, own_names) if renamed else right
    try:
        prove(left, trail, right)
    except Unproved as cause:
        warn(f"the trail does not prove this conversion: {cause}", settings.notify)
        return Verdict(None, {})
    settings.log("proved the conversion by its trail")
    return Verdict(True, {}, basis="trail")


def _respelled(formula: Qbf, names: dict[str, str]) -> Qbf:
    """With these names for its free variables."""
    builder = Builder()
    name_of = formula.circuit.name_of
    images = {v: builder.variable(names[name_of(v)]) for v in formula.free if name_of(v) in names}
    images |= {v: builder.fresh(name_of(v)) for v in formula.circuit.variables() if v not in images}
    copier = Copier(builder, formula.circuit, images.__getitem__)
    return builder.finish(copier.embed(formula), (), [node_of(copier.copy(literal_of(v))) for v in formula.free])


def _lifter(
    document: Document, trail: File, answer: File, solver: str, settings: Settings, jobs: int | None, max_input: int
) -> Lifter | None:
    """None if the solver has not decided."""
    steps, closed = _trail_of(document.formula, trail, max_input)
    printed = read_answer(loaded(answer, max_input))
    if printed.is_undecided:
        return None
    claims = Claims(steps, printed, document.legend.counting.unlisted, settings)
    return Lifter(closed.closed(False), steps, claims, solver, settings, jobs)


def lift(
    formula: Formula,
    trail: File,
    answer: File,
    solver: str = "auto",
    *,
    witness: str = "first",
    timeout: float | None = None,
    jobs: int | None = None,
    max_input: int = MAX_INPUT,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Verdict:
    """What `solve` would say of the formula, from what a solver printed for the file that was written with this trail.

    `solver` confirms the first move, and the verdict's `basis` says how much was checked. Raises QcirtoolError for a
    verdict that proves wrong.
    """
    check_question(solver, "exists", timeout, jobs)
    require_choice("witness", witness, ("first", "none"))
    document = document_of(formula)
    settings = checked_settings(trace=trace, notify=notify)

    def verdicts() -> Iterator[Verdict]:
        lifter = _lifter(document, trail, answer, solver, settings, jobs, max_input)
        if lifter is None:
            settings.tell(f"note: {_GAVE_UP}")
            return
        if witness == "first" and lifter.has_move and document.legend.objectives:
            raise unranked_move()
        yield from lifter.verdicts(witness == "first")

    return last_within(timeout, verdicts(), document, settings)


def lift_strategy(
    formula: Formula,
    trail: File,
    answer: File,
    solver: str = "auto",
    *,
    timeout: float | None = None,
    jobs: int | None = None,
    max_input: int = MAX_INPUT,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Strategy:
    """The winner's checked strategy for the formula, from a solver's certificate. Without one, `solver` finds it.

    If time runs out it raises UndecidedError, whose `verdict` has what was known by then.
    """
    check_question(solver, "exists", timeout, jobs)
    document = document_of(formula)
    settings = checked_settings(trace=trace, notify=notify)
    lifter = None
    try:
        with decided_within(timeout, "before the strategy was lifted and checked"):
            lifter = _lifter(document, trail, answer, solver, settings, jobs, max_input)
            if lifter is None:
                raise GaveUpError(_GAVE_UP)
            if lifter.has_move and document.legend.objectives:
                raise unranked_move()
            return Strategy(lifter.strategy(), naming_of(document), lifter.first_names)
    except UndecidedError as error:
        if lifter:
            error.verdict = as_answer(lifter.verdict, document, settings)
        raise
