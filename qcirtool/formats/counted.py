"""Which variables a count of models is about, and how a transformation keeps that."""

from __future__ import annotations

from itertools import count, islice

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.formats.legend import Counting, Document

# Of the variables that only a header declares, so many are worth spelling out; and so many leave a count writable.
FEW_UNLISTED = 10_000
MOST_UNLISTED = 10**6


def counted_variables(closed: Qbf, counting: Counting, was_open: bool) -> list[Node]:
    """Of the first block. Beside free variables, those that a quantifier inside the formula binds do not count."""
    first = closed.first_block.variables
    nested = closed.grouping.nested
    name_of = closed.circuit.name_of
    if counting.projection is not None:
        shown = set(counting.projection)
        return [variable for variable in first if name_of(variable) in shown]
    if not was_open or not nested:
        return list(first)
    free = closed.once_free
    return [variable for variable in first if variable in free or name_of(variable) not in nested]


def counted_like(original: Qbf, result: Document) -> Document:
    """What a transformation has moved into the first block must not change the count."""
    before = original.names_of(original.first_block.variables)
    after = result.formula.names_of(result.formula.first_block.variables)
    if before == after:
        return result
    if original.free:
        return result.with_formula(result.formula.with_nested(set(after).difference(before)))
    return _projected_like(original, result)


def _projected_like(original: Qbf, result: Document) -> Document:
    closed = original.closed(False)
    counting = result.legend.counting
    if counting.projection is None:
        counted = counted_variables(closed, counting, bool(original.once_free))
        counting = counting._replace(projection=tuple(closed.names_of(counted)))
    if counting.player is None and not original.free:
        counting = counting._replace(player=original.first_block.universal)
    return result.with_counting(counting)


def form_counted_like(original: Qbf, result: Document, form: str) -> Document:
    """The paper's other forms replace the prefix, and two of them have further free variables."""
    gains_free = len(result.formula.free) > len(original.free)
    if not original.prefix and not gains_free:
        return counted_like(original, result)
    if not original.prefix and original.free and form == "sat":
        return _projected_like(original, result)
    return _with_fault(result, f"the form '{form}' has other variables")


def counted_if_still_there(original: Qbf, result: Document, culprit: str) -> Document:
    """For a step that keeps the winning moves of those variables which it leaves in the first block."""
    formula = result.formula
    counted = original.names_of(counted_variables(original, result.legend.counting, bool(original.once_free)))
    for name in sorted(set(counted).difference(formula.names_of(formula.first_block.variables))):
        return _with_fault(result, f"{culprit} has taken {quoted(name)} out of the first block")
    nested = formula.grouping.nested.difference(counted)  # they may have left the block and come back
    return counted_like(original, result.with_formula(formula.with_grouping(formula.grouping._replace(nested=nested))))


def _with_fault(document: Document, fault: str) -> Document:
    return document.with_counting(document.legend.counting._replace(projection_fault=fault))


def uncounted(document: Document) -> Document:
    """Only the truth value of a closed formula was kept, so its projection and weights mean nothing any more."""
    formula = document.formula
    counting = document.legend.counting._replace(projection=None, weights={}, factor=1, player=None)
    without_nested = formula.with_grouping(formula.grouping._replace(nested=frozenset()))
    return document.with_formula(without_nested).with_counting(counting)


def with_free_variables(document: Document, names: list[str]) -> Document:
    """So many of the variables that only a header declares get these names, and become free."""
    formula = document.formula
    counting = document.legend.counting
    builder = Builder(formula)
    free = [*formula.free, *(node_of(builder.variable(name)) for name in names)]
    left = counting._replace(unlisted=max(counting.unlisted - len(names), 0))
    return document.with_formula(builder.finish(formula.output, free=free)).with_counting(left)


def with_unlisted_variables(document: Document) -> Document:
    """All of them become free, under the numbers that are left."""
    taken = set(document.formula.names_of(document.formula.circuit.variables()))
    spare = (name for name in map(str, count(1)) if name not in taken)
    return with_free_variables(document, list(islice(spare, document.legend.counting.unlisted)))
