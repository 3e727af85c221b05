"""Verdicts and models."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeVar

from qcirtool.api.checks import as_bit, as_limit, check_timeout, checked, require_type
from qcirtool.api.files import File, save
from qcirtool.api.formula import Formula, as_formula, name_of, qbf_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import require_choice
from qcirtool.options import DEFAULT_STRATEGY, MAX_SIZE, Listener, Settings
from qcirtool.solving import questions
from qcirtool.solving.table import SOLVER_CHOICES
from qcirtool.solving.verdict import Verdict, Witness
from qcirtool.system.deadline import time_limit

_Variable = TypeVar("_Variable", bound=Formula | str)


def assumptions(assume: Mapping[_Variable, bool] | None) -> dict[str, bool]:
    require_type("assume", assume, Mapping | None, "a mapping from variables to True or False")
    return {
        name_of(variable): as_bit("an assumed value", value) for variable, value in (assume or {}).items()
    }


def witness_of(values: Mapping[str, bool], formula: Formula) -> Witness:
    witness = Witness(values)
    if values:
        witness.aliases = formula._qbf.legend.aliases
    return witness


def solve(
    formula: Formula,
    solver: str = "auto",
    *,
    free: str = "exists",
    assume: Mapping[_Variable, bool] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    witness: str = "first",
    method: str = "auto",
    strategy: str = DEFAULT_STRATEGY,
    simplify: bool = True,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Verdict:
    """Decide the formula, with some variables fixed by `assume` and the other free ones closed by `free`.

    If the player of the first block wins, the witness gives that block's values.
    """
    require_choice("solver", solver, SOLVER_CHOICES)
    require_choice("quantifier", free, ("exists", "forall"))
    check_timeout(timeout, jobs)
    formula, values = as_formula(formula), assumptions(assume)
    settings = checked(
        Settings(method, strategy, simplify, max_size=max_size, trace=trace, notify=notify)
    )

    def verdicts() -> Iterator[Verdict]:
        yield from questions.solve(
            formula._qbf, solver, settings, universal=free == "forall", assume=values, jobs=jobs, witness=witness
        )

    with time_limit(timeout):
        verdict = questions.last_within_time(verdicts())
    return Verdict(verdict.result, witness_of(verdict.witness, formula))


def equiv(
    left: Formula,
    right: Formula,
    solver: str = "auto",
    *,
    timeout: float | None = None,
    jobs: int | None = None,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Verdict:
    """Decide logical equivalence. If the formulas differ, the witness gives values on which they do."""
    require_choice("solver", solver, SOLVER_CHOICES)
    check_timeout(timeout, jobs)
    left, right = as_formula(left), as_formula(right)
    settings = checked(Settings(max_size=max_size, trace=trace, notify=notify))

    def verdicts() -> Iterator[Verdict]:
        yield from questions.equivalent(left._qbf, right._qbf, solver, settings, jobs)

    with time_limit(timeout):
        verdict = questions.last_within_time(verdicts())
    return Verdict(verdict.result, witness_of(verdict.witness, left))


def model(formula: Formula, *, max_size: int = MAX_SIZE) -> dict[str, Formula]:
    """For a Horn formula, monotone functions that can replace the existential variables in its matrix."""
    from qcirtool.solving.horn_model import horn_model

    circuit, inputs, functions = horn_model(qbf_of(formula), as_limit("max_size", max_size))
    free = tuple(inputs)
    return {circuit.name_of(v): Formula(Qbf(circuit, literal, (), free)) for v, literal in functions.items()}


def write_model(formula: Formula, target: File, *, max_size: int = MAX_SIZE) -> None:
    """`model` as ASCII AIGER, with one named output per existential variable."""
    from qcirtool.formats.aiger.writer import render_functions
    from qcirtool.solving.horn_model import horn_model

    circuit, inputs, functions = horn_model(qbf_of(formula), as_limit("max_size", max_size))
    save(
        (
            target,
            render_functions(
                circuit, inputs, [(circuit.name_of(v), literal) for v, literal in functions.items()]
            ),
        )
    )
