"""Verdicts and models."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from qcirtool.api.checks import Passes, as_limit, check_question, checked_settings
from qcirtool.api.files import File
from qcirtool.api.formula import Formula, Variables, as_formula, qbf_of
from qcirtool.api.values import Key, assignment, last_within
from qcirtool.circuit.analyses.digests import digest_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.vector_names import Vectors
from qcirtool.errors import require_choice
from qcirtool.options import DEFAULT_PLACEMENT, MAX_INPUT, MAX_SIZE, WITNESSES, Listener, warn
from qcirtool.solving import questions
from qcirtool.solving.routes import Words
from qcirtool.verdict import Basis, Verdict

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
    formula, ranked = as_formula(formula), maximize if minimize is None else minimize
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

    def verdicts() -> Iterator[Verdict]:
        qbf = formula._qbf
        values = assignment("assume", assume, Vectors.of(qbf))
        closed = questions.assuming(qbf, values).closed(free == "forall")
        if qbf.legend.objectives and ranked is not None:
            warn("the file's objectives give way to the option", notify)
        if qbf.legend.objectives and ranked is None and witness != "none":
            from qcirtool.api import objectives

            if witness == "first":
                yield from objectives.best_by_script(qbf, free, values, solver, settings)
            else:
                held = objectives.held_to_best_move(qbf, free, values, solver, settings)
                yield from questions.solve(held, solver, settings, jobs, witness, False)
        elif ranked is None:
            by_parts = bool(values) or (jobs or 1) > 1
            text = formula._script if not values and (free == "exists" or not qbf.free) else None
            script = Words(text, {name: name for name in formula.free_variables}) if text else None
            yield from questions.solve(closed, solver, settings, jobs, witness, by_parts, script)
        else:
            from qcirtool.api.objectives import best_by_option

            yield from best_by_option(closed, ranked, minimize is None, formula, solver, settings)

    return last_within(timeout, verdicts(), formula._qbf, settings)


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
    left, right = as_formula(left), as_formula(right)
    settings = checked_settings(max_size=max_size, trace=trace, notify=notify)

    def verdicts() -> Iterator[Verdict]:
        pair = left._qbf, right._qbf
        if trail is not None:
            from qcirtool.api.trails import compared_by_trail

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

    return last_within(timeout, verdicts(), left._qbf, settings)


def _reads_free_variable(formula: Qbf) -> bool:
    return len(formula.unread_free) < len(formula.free)


def model(formula: Formula, *, max_size: int = MAX_SIZE) -> dict[str, Formula]:
    """For a Horn formula, monotone functions that can replace the existential variables in its matrix."""
    from qcirtool.engines.horn.model import horn_model

    circuit, inputs, functions = horn_model(qbf_of(formula), as_limit("max_size", max_size))
    free = tuple(inputs)
    return {circuit.name_of(v): Formula(Qbf(circuit, literal, (), free)) for v, literal in functions.items()}


def write_model(formula: Formula, target: File, *, max_size: int = MAX_SIZE, notify: Listener | None = None) -> None:
    """`model` as a circuit, with one named output per existential variable. The suffix picks AIGER or Verilog."""
    from qcirtool.api.outputs import save_outputs
    from qcirtool.circuit.functions import Outputs
    from qcirtool.engines.horn.model import horn_model

    circuit, inputs, functions = horn_model(qbf_of(formula), as_limit("max_size", max_size))
    named = {circuit.name_of(variable): literal for variable, literal in functions.items()}
    save_outputs(Outputs(circuit, inputs, named), target, None, notify)
