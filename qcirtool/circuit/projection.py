"""Which variables a count of models is about."""

from __future__ import annotations

from itertools import count, islice

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Node, node_of
from qcirtool.circuit.qbf import Qbf

# Of the variables that only a header declares, so many are worth spelling out; and so many leave a count writable.
FEW_UNLISTED = 10_000
MOST_UNLISTED = 10**6


def once_free(formula: Qbf) -> set[Node]:
    """The variables that are free, or were until they were closed."""
    return {*formula.free, *(variable for variable, origin in formula.origins.items() if origin.role == "free")}


def counted_variables(closed: Qbf, was_open: bool) -> list[Node]:
    """Of the first block. Beside free variables, those that a quantifier inside the formula binds do not count."""
    first, legend, name_of = closed.first_block.variables, closed.legend, closed.circuit.name_of
    if legend.projection is not None:
        shown = set(legend.projection)
        return [variable for variable in first if name_of(variable) in shown]
    if not was_open or not legend.nested:
        return list(first)
    free = once_free(closed)
    return [variable for variable in first if variable in free or name_of(variable) not in legend.nested]


def counted_like(original: Qbf, result: Qbf) -> Qbf:
    """What a transformation has moved into the first block of an open formula must not change its count."""
    if not once_free(original):
        return result
    before = set(original.names_of(original.first_block.variables))
    joined = [name for name in result.names_of(result.first_block.variables) if name not in before]
    return result.with_legend(result.legend.with_nested(joined))


def with_unlisted_variables(formula: Qbf) -> Qbf:
    """Those that only a header declares become free variables, under the numbers that are left."""
    builder, taken = Builder(formula), set(formula.names_of(formula.circuit.variables()))
    names = islice((name for name in map(str, count(1)) if name not in taken), formula.legend.unlisted)
    result = builder.finish(formula.output, free=[*formula.free, *(node_of(builder.variable(name)) for name in names)])
    return result.with_legend(formula.legend._replace(unlisted=0))
