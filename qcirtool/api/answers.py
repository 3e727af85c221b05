"""Verdicts and models."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qcirtool.api.checks import Passes, as_limit, check_question, checked_settings
from qcirtool.api.files import File
from qcirtool.api.formula import Formula, Variables, document_of, formula_of, qbf_of
from qcirtool.api.values import Key, assignment, last_within, vectors_of
from qcirtool.circuit.analyses.digests import digest_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import require_choice
from qcirtool.formats.legend import Document
from qcirtool.options import DEFAULT_PLACEMENT, MAX_INPUT, MAX_SIZE, WITNESSES, Listener
from qcirtool.solving import questions
from qcirtool.solving.question import Words
from qcirtool.verdict import Basis, Verdict

with deferred_imports():
    from qcirtool.api import objectives
    from qcirtool.api.outputs import save_outputs
    from qcirtool.api.trails import compared_by_trail
    from qcirtool.circuit.functions import Outputs
    from qcirtool.engines.horn.model import horn_model
    from qcirtool.solving.explaining.judge import Judge
    from qcirtool.solving.explaining.minimal import losing_assumptions

_ONLY_TRUTH_VALUES = (
    "both formulas are closed and have the same truth value, which does not show that one was made from the other; "
    "only a conversion without --simplify can be proved"
)


def solve(
    formula: Formula,
    solver: str = "auto",
    *,
    free: str = "exists",
    assume: Mapping[Key, bool | int] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    memory: int | None = None,
    witness: str = "first",
    minimize: Variables | Mapping[Any, float] | None = None,
    maximize: Variables | Mapping[Any, float] | None = None,
    method: str = "auto",
    placement: str = DEFAULT_PLACEMENT,
    simplify: bool = True,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Verdict:
    """Decide the formula, with some variables fixed by `assume` and the other free ones closed by `free`.

    If the player of the first block wins, the witness gives that block's values: with the least or the greatest sum of
    the variables and vectors in `minimize` or `maximize`, which may map them to weights. If time runs out, those give
    an undecided verdict with the best move so far.
    """
    check_question(solver, free, timeout, jobs)
    require_choice("witness", witness, WITNESSES)
    if (minimize is not None) + (maximize is not None) + (witness != "first") > 1:
        raise ValueError("minimize, maximize and witness exclude each other")
    document = document_of(formula)
    ranked = maximize if minimize is None else minimize
    settings = checked_settings(
        memory=memory,
        method=method,
        placement=placement,
        simplify=simplify,
        effort=effort,
        without=without,
        max_size=max_size,
        trace=trace,
        notify=notify,
    )

    qbf, legend = document
    values = assignment("assume", assume, vectors_of(document))

    def verdicts() -> Iterator[Verdict]:
        closed = questions.assuming(qbf, values, legend.names.own_names).closed(free == "forall")
        if ranked is not None:
            if legend.objectives:
                settings.warn("the file's objectives give way to the option")
            yield from objectives.best_by_option(closed, ranked, minimize is None, formula, solver, settings)
        elif legend.objectives and witness == "first":
            yield from objectives.best_by_file(document, free, values, solver, settings)
        elif legend.objectives and witness == "all":
            held = objectives.held_to_best_move(document, free, values, solver, settings)
            yield from questions.solve(held, solver, settings, jobs, witness, by_parts=False)
        else:
            by_parts = bool(values) or (jobs or 1) > 1
            is_as_written = not values and (free == "exists" or not qbf.free)
            script = words_of(document) if is_as_written else None
            yield from questions.solve(closed, solver, settings, jobs, witness, by_parts, script)

    def core() -> list[str]:
        closed = qbf.closed(free == "forall")
        assumed = questions.by_node(closed, values, legend.names.own_names)
        return losing_assumptions(closed, assumed, Judge(solver, settings, jobs), timeout)

    verdict = last_within(timeout, verdicts(), document, settings)
    if values and verdict.result is False:
        verdict.find_core = core
    return verdict


def words_of(document: Document) -> Words | None:
    formula, legend = document
    if legend.source.script is None:
        return None
    return Words(legend.source.script, {name: name for name in formula.names_of(formula.free)})


def equiv(
    left: Formula,
    right: Formula,
    solver: str = "auto",
    *,
    trail: File | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    max_input: int = MAX_INPUT,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Verdict:
    """Decide logical equivalence. If the formulas differ, the witness gives values on which they do.

    With the `trail` that leads from left to right, a plain prenexing is proved without solving. If that proof fails,
    or if no more than two truth values could be compared, the verdict is undecided, and a warning says why. Its
    `basis` says what was shown.
    """
    check_question(solver, "forall", timeout, jobs)
    first = document_of(left)
    second = document_of(right)
    settings = checked_settings(max_size=max_size, trace=trace, notify=notify)

    def verdicts() -> Iterator[Verdict]:
        pair = first.formula, second.formula
        if trail is not None:
            outcome = compared_by_trail(*pair, trail, max_input, settings)
            if isinstance(outcome, Verdict):
                yield outcome
                return
            pair = outcome
        is_closed = not any(map(_reads_free_variable, pair)) and digest_of(pair[0]) != digest_of(pair[1])
        if is_closed and trail is None:
            settings.tell("note: both formulas are closed, so only their truth values are compared")
        for result, witness in questions.equivalent(*pair, solver, settings, jobs):
            if result and is_closed and trail is not None:
                settings.warn(_ONLY_TRUTH_VALUES)
                return
            basis: Basis = "truth-values" if is_closed else "solving"
            yield Verdict(result, witness, basis=None if result is None else basis)

    return last_within(timeout, verdicts(), first, settings)


def _reads_free_variable(formula: Qbf) -> bool:
    return len(formula.unread_free) < len(formula.free)


def model(formula: Formula, *, max_size: int = MAX_SIZE) -> dict[str, Formula]:
    """For a Horn formula, monotone functions that can replace the existential variables in its matrix."""
    circuit, inputs, functions = horn_model(qbf_of(formula), as_limit("max_size", max_size))
    free = tuple(inputs)
    return {circuit.name_of(v): formula_of(Qbf(circuit, literal, (), free)) for v, literal in functions.items()}


def write_model(formula: Formula, target: File, *, max_size: int = MAX_SIZE, notify: Listener | None = None) -> None:
    """`model` as a circuit, with one named output per existential variable. The suffix picks AIGER or Verilog."""
    circuit, inputs, functions = horn_model(qbf_of(formula), as_limit("max_size", max_size))
    named = {circuit.name_of(variable): literal for variable, literal in functions.items()}
    save_outputs(Outputs(circuit, inputs, named), target, None, notify)
