"""Values of variables and vectors, on their way in and out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from operator import index
from typing import Any, TypeVar

from qcirtool.api.checks import as_bit, require_type
from qcirtool.api.formula import Formula, name_of, variables
from qcirtool.api.vectors import Bits, digits_for, fitted_to
from qcirtool.api.witness import Naming, naming_of, witness_of
from qcirtool.circuit.vector_names import Vectors
from qcirtool.errors import GaveUpError, QcirtoolError
from qcirtool.formats.legend import Document
from qcirtool.options import Settings
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.memory import plain_memory_errors
from qcirtool.verdict import Verdict

Key = TypeVar("Key", bound=Formula | Bits | str)
Answer = TypeVar("Answer")


def by_variable(values: Mapping[Key, Any], vectors: Vectors) -> Iterator[tuple[str, Any]]:
    """A vector, or the name of one, gives a pair for each bit."""
    for key, value in values.items():
        vector = Bits(variables(names)) if isinstance(key, str) and (names := vectors.bits_of(key)) else key
        if not isinstance(vector, Bits):
            yield name_of(vector), value
        elif isinstance(value, Bits):
            yield from zip(map(name_of, vector), fitted_to(vector, value), strict=True)
        else:
            yield from zip(map(name_of, vector), digits_for(vector, index(value)), strict=True)


def assignment(what: str, values: Mapping[Key, bool | int] | None, vectors: Vectors) -> dict[str, bool]:
    require_type(what, values, Mapping | None, "a mapping from variables to their values")
    found: dict[str, bool] = {}
    for name, value in by_variable(values or {}, vectors):
        if found.setdefault(name, as_bit("a variable's value", value)) != bool(value):
            raise ValueError(f"{what} gives {name!r} both values")
    return found


def vectors_of(document: Document) -> Vectors:
    """Among the free variables and those of the prefix."""
    formula = document.formula
    return Vectors(map(formula.circuit.name_of, formula.outer_variables), document.legend.names.own_names)


def last_within(seconds: float | None, verdicts: Iterator[Verdict], document: Document, settings: Settings) -> Verdict:
    """The last of those that come in time, with a witness that answers to the formula's names."""
    return as_answer(last_in_time(seconds, verdicts, Verdict(None, {}), settings), document, settings)


def last_in_time(seconds: float | None, answers: Iterator[Answer], undecided: Answer, settings: Settings) -> Answer:
    """Each answer says more than the one before. They end early if time runs out, or if a solver gives up."""
    latest = undecided
    try:
        with time_limit(seconds), suppress(OutOfTime), plain_memory_errors():
            for latest in answers:  # noqa: B007
                pass
    except GaveUpError as cause:
        settings.tell(f"note: {cause}")
    return latest


def as_answer(verdict: Verdict, document: Document, settings: Settings) -> Verdict:
    """As the user gets it."""
    if verdict.basis == "trust":
        settings.tell("note: this verdict rests on the solver's word")
    naming = naming_of(document) if verdict.witness else Naming()
    return Verdict(verdict.result, witness_of(verdict.witness, naming), verdict.bounds, verdict.basis)


def unranked_move() -> QcirtoolError:
    """For a move that comes from another solver."""
    return QcirtoolError(
        "the solver has not seen the file's objectives, so its move may not be the best; "
        "'solve' finds the best, --drop-objectives takes any, and --witness none gives the verdict alone"
    )
