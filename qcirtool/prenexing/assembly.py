"""For `split` and `mux`: put the lifted quantifiers, their rules and the matrix together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from qcirtool.circuit.analyses.cone import reached
from qcirtool.circuit.derivation import MUX, NEGATIVE, NESTED_MUX, POSITIVE
from qcirtool.circuit.literals import is_constant, literal_of, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.prenexing import levels
from qcirtool.prenexing.levels import Lifted
from qcirtool.prenexing.lifting import Lifting
from qcirtool.prenexing.method import Fate, Prenexed
from qcirtool.prenexing.regions import Regions


def assembled(lifting: Lifting, placement: str) -> Prenexed:
    lifting.run()
    starts_with_forall = _place(lifting, placement)
    return Prenexed(_under_prefix(lifting, starts_with_forall), _fates(lifting.copies, lifting.regions))


def _place(lifting: Lifting, placement: str) -> bool:
    """Give each copy its level. Returns whether the prefix starts with ∀."""
    formula = lifting.regions.formula
    prefix_levels = lifting.regions.prefix_levels()
    copies = lifting.copies
    # Folding can leave variables unread, and they must not cost a block.
    is_read = reached(lifting.builder.circuit, [lifting.matrix, *(copy.rule for copy in copies)])
    for copy in copies:
        if not all(map(is_read.__getitem__, copy.variables)):
            copy.variables = list(filter(is_read.__getitem__, copy.variables))

    def count_blocks(starts_with_forall: bool) -> int:
        levels.place(copies, prefix_levels, starts_with_forall)
        return len(levels.levels_used(copies))

    starts_with_forall = formula.prefix[0].universal if formula.prefix else min((False, True), key=count_blocks)
    levels.place(copies, prefix_levels, starts_with_forall)
    last = max(len(formula.prefix) - 1, 0, *levels.levels_used(copies))
    levels.postpone(copies, prefix_levels, starts_with_forall, last, placement)
    return starts_with_forall


def _under_prefix(lifting: Lifting, starts_with_forall: bool) -> Qbf:
    builder = lifting.builder
    matrix = lifting.matrix
    if is_constant(matrix):
        return builder.finish(matrix)
    prefix = lifting.regions.formula.prefix
    blocks = defaultdict(list, {level: list(block.variables) for level, block in enumerate(prefix)})
    rules = defaultdict(list)
    for copy in lifting.copies:
        blocks[copy.start] += copy.variables
        if copy.gadget:
            blocks[copy.start] += map(node_of, [copy.gadget.claim, *copy.gadget.witnesses])
            blocks[copy.ready] += map(node_of, copy.gadget.counters)
            rules[copy.start].append(copy.rule)

    def is_forall(level: int) -> bool:
        return starts_with_forall != (level % 2 == 1)

    # Later rules go outside: an earlier one means something only while the later claims are honest.
    for level in sorted(rules):
        is_implication = is_forall(level)
        matrix = negate_if(builder.and_([*rules[level], negate_if(matrix, is_implication)]), is_implication)
    return builder.finish(matrix, [(is_forall(level), blocks[level]) for level in sorted(blocks)])


def _fates(copies: list[Lifted], regions: Regions) -> Iterator[Fate]:
    numbers = {copy: number for number, copy in enumerate(copies, 1)}
    for copy in copies:
        parent = numbers[copy.parent] if copy.parent else 0
        variables = regions.variables[copy.binder]
        if gadget := copy.gadget:
            kind = NESTED_MUX if copy.depth else MUX
            yield Fate(kind, copy.binder, parent, variables, gadget.witnesses, gadget.counters, gadget.claim)
        else:
            kind = NEGATIVE if copy.universal else POSITIVE
            yield Fate(kind, copy.binder, parent, variables, list(map(literal_of, copy.all_variables)))
