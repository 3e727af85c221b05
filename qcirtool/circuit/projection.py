"""Which variables a count of models is about."""

from __future__ import annotations

from itertools import count, islice

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted

# Of the variables that only a header declares, so many are worth spelling out; and so many leave a count writable.
FEW_UNLISTED = 10_000
MOST_UNLISTED = 10**6


def once_free(formula: Qbf) -> set[Node]:
    """The variables that are free, or were until they were closed."""
    return {*formula.free, *(variable for variable, origin in formula.origins.items() if origin.role == "free")}


def reopened(formula: Qbf) -> Qbf:
    """As it was before any free variable was closed."""
    free = once_free(formula)
    prefix = [(universal, [v for v in block if v not in free]) for universal, block in formula.prefix]
    return formula.requantified(prefix, [variable for variable in formula.outer_variables if variable in free])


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
    """What a transformation has moved into the first block must not change the count."""
    before, after = (each.names_of(each.first_block.variables) for each in (original, result))
    if before == after:
        return result
    if original.free:
        return result.with_legend(result.legend.with_nested(set(after).difference(before)))
    return _projected_like(original, result)


def _projected_like(original: Qbf, result: Qbf) -> Qbf:
    closed, legend = original.closed(False), result.legend
    if legend.projection is None:
        counted = counted_variables(closed, bool(once_free(original)))
        legend = legend._replace(projection=tuple(closed.names_of(counted)))
    if legend.player is None and not original.free:
        legend = legend._replace(player=original.first_block.universal)
    return result.with_legend(legend)


def form_counted_like(original: Qbf, result: Qbf, form: str) -> Qbf:
    """The paper's other forms replace the prefix, and two of them have further free variables."""
    gains_free = len(result.free) > len(original.free)
    if not original.prefix and not gains_free:
        return counted_like(original, result)
    if not original.prefix and original.free and form == "sat":
        return _projected_like(original, result)
    return result.with_legend(result.legend._replace(projection_fault=f"the form '{form}' has other variables"))


def uncounted(formula: Qbf) -> Qbf:
    """Only the truth value of a closed formula was kept, so its projection and weights mean nothing any more."""
    legend = formula.legend._replace(projection=None, weights={}, factor=1, player=None, nested=frozenset())
    return formula.with_legend(legend)


def counted_if_still_there(original: Qbf, result: Qbf, culprit: str) -> Qbf:
    """For a step that keeps the winning moves of those variables which it leaves in the first block."""
    counted = original.names_of(counted_variables(original, bool(once_free(original))))
    for name in sorted(set(counted).difference(result.names_of(result.first_block.variables))):
        fault = f"{culprit} has taken {quoted(name)} out of the first block"
        return result.with_legend(result.legend._replace(projection_fault=fault))
    return counted_like(original, result)


def with_unlisted_variables(formula: Qbf) -> Qbf:
    """Those that only a header declares become free variables, under the numbers that are left."""
    builder, taken = Builder(formula), set(formula.names_of(formula.circuit.variables()))
    names = islice((name for name in map(str, count(1)) if name not in taken), formula.legend.unlisted)
    result = builder.finish(formula.output, free=[*formula.free, *(node_of(builder.variable(name)) for name in names)])
    return result.with_legend(formula.legend._replace(unlisted=0))
