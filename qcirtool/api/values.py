"""Values of variables and vectors, on their way in and out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from operator import index
from typing import Any, TypeVar

from qcirtool.api.checks import as_bit, require_type
from qcirtool.api.formula import Formula, name_of, variables
from qcirtool.api.vectors import Bits
from qcirtool.circuit.qbf import Legend, Qbf
from qcirtool.circuit.vector_names import Vectors
from qcirtool.errors import GaveUpError, QcirtoolError
from qcirtool.options import Settings
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.memory import plain_memory_errors
from qcirtool.verdict import Verdict, Witness

Key = TypeVar("Key", bound=Formula | Bits | str)


def by_variable(values: Mapping[Key, Any], vectors: Vectors) -> Iterator[tuple[str, Any]]:
    """A vector, or the name of one, gives a pair for each bit."""
    for key, value in values.items():
        vector = Bits(variables(names)) if isinstance(key, str) and (names := vectors.bits_of(key)) else key
        if not isinstance(vector, Bits):
            yield name_of(vector), value
        elif isinstance(value, Bits):
            yield from zip(map(name_of, vector), vector._like(value), strict=True)
        else:
            yield from zip(map(name_of, vector), vector._spelled(index(value)), strict=True)


def assignment(what: str, values: Mapping[Key, bool | int] | None, vectors: Vectors) -> dict[str, bool]:
    require_type(what, values, Mapping | None, "a mapping from variables to their values")
    found: dict[str, bool] = {}
    for name, value in by_variable(values or {}, vectors):
        if found.setdefault(name, as_bit("a variable's value", value)) != bool(value):
            raise ValueError(f"{what} gives {name!r} both values")
    return found


def legend_for_answers(formula: Qbf) -> Legend:
    """Whatever the format, variables named `x[0]`, `x[1]` and so on are the vector `x` in an answer."""
    widths = Vectors(formula.variable_names.values(), formula.legend.own_names).widths()
    return formula.legend._replace(vectors={**widths, **formula.legend.vectors})


def witness_of(values: Mapping[str, bool], legend: Legend) -> Witness:
    witness = Witness(values)
    witness.legend = legend
    return witness


def last_within(seconds: float | None, verdicts: Iterator[Verdict], formula: Qbf, settings: Settings) -> Verdict:
    """The last of those that come in time, with a witness that answers to the formula's names."""
    latest = Verdict(None, {})
    try:
        with time_limit(seconds), suppress(OutOfTime), plain_memory_errors():
            for latest in verdicts:  # noqa: B007
                pass
    except GaveUpError as cause:
        settings.tell(f"note: {cause}")
    return as_answer(latest, formula, settings)


def as_answer(verdict: Verdict, formula: Qbf, settings: Settings) -> Verdict:
    """As the user gets it."""
    if verdict.basis == "trust":
        settings.tell("note: this verdict rests on the solver's word")
    legend = legend_for_answers(formula) if verdict.witness else formula.legend
    return Verdict(verdict.result, witness_of(verdict.witness, legend), verdict.bounds, verdict.basis)


def unranked_move() -> QcirtoolError:
    """For a move that comes from another solver."""
    return QcirtoolError(
        "the solver has not seen the file's objectives, so its move may not be the best; "
        "'solve' finds the best, --drop-objectives takes any, and --witness none gives the verdict alone"
    )
