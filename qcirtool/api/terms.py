"""The value of any term under a witness."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from qcirtool.api.arrays import Array
from qcirtool.api.formula import Compiler, Formula, name_of
from qcirtool.api.vectors import Bits, place_values
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import FALSE, TRUE
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.options import Settings

with deferred_imports():
    from qcirtool.solving.explaining.judge import Judge


def value_of(term: Formula | Bits | Array, values: Mapping[str, bool]) -> Any:
    """A bool, an int or a list. Raises KeyError for a free variable that has no value."""
    if isinstance(term, Array):
        return [value_of(item, values) for item in term]
    if isinstance(term, Bits):
        return sum(place for place, bit in zip(place_values(term), _truths(list(term), values), strict=True) if bit)
    return _truths([term], values)[0]


def _truths(formulas: list[Formula], values: Mapping[str, bool]) -> list[bool]:
    with suppress(TypeError):  # unless all are variables
        return [values[name] for name in list(map(name_of, formulas))]
    compiler = Compiler()
    literals = [compiler.literal_of(formula) for formula in formulas]
    circuit = compiler.builder.circuit
    if not circuit.binders:
        copier = Copier(
            compiler.builder, circuit, lambda variable: TRUE if values[circuit.name_of(variable)] else FALSE
        )
        return [copier.copy(literal) == TRUE for literal in literals]
    judge = Judge("auto", Settings(), None)
    quantified = [finish_open(compiler.builder, literal, bound=compiler.bound) for literal in literals]
    return [judge.is_true(each, {v: values[circuit.name_of(v)] for v in each.free}) for each in quantified]
