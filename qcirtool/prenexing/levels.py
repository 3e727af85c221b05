"""Where each lifted quantifier goes in the prefix. Levels count from 0 and their quantifiers alternate."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import TRUE, Literal, Node


class _Placement(NamedTuple):
    exists_late: bool
    forall_late: bool
    late_first: bool  # those that go late have their way


_PLACEMENTS = {
    "early": _Placement(exists_late=False, forall_late=False, late_first=False),
    "late": _Placement(exists_late=True, forall_late=True, late_first=True),
    "exists-early": _Placement(exists_late=False, forall_late=True, late_first=False),
    "forall-early": _Placement(exists_late=True, forall_late=False, late_first=False),
    "exists-late": _Placement(exists_late=True, forall_late=False, late_first=True),
    "forall-late": _Placement(exists_late=False, forall_late=True, late_first=True),
}


class Gadget(NamedTuple):
    """The fresh variables that `mux` puts in a gate's place. They take two successive levels."""

    claim: Literal
    witnesses: list[Literal]
    counters: list[Literal]


class Lifted:
    """One copy of a quantifier gate, on its way into the prefix.

    It depends on its `parent`, the copy of its anchor, and through it on all its other bound variables.
    """

    __slots__ = ("all_variables", "binder", "depth", "gadget", "parent", "rule", "start", "universal", "variables")

    def __init__(self, binder: Node, parent: Lifted | None, universal: bool, gadget: Gadget | None) -> None:
        self.binder = binder
        self.parent = parent
        self.universal = universal
        self.gadget = gadget
        self.all_variables: list[Node] = []  # without a gadget
        self.variables = self.all_variables  # until those that the matrix does not read are left out
        self.rule = TRUE  # with a gadget
        self.depth: int = parent.depth + 1 if parent and parent.gadget else 0  # the gadgets among its ancestors
        self.start = 0  # its first level

    @property
    def ready(self) -> int:
        """The first level at which its variables have values."""
        return self.start + (self.gadget is not None)

    def misfit(self, level: int, first_universal: bool) -> bool:
        """Whether a level has the wrong quantifier."""
        return bool(self.variables) and bool((level + first_universal) % 2) != self.universal


def place(copies: Sequence[Lifted], prefix_levels: IntList, first_universal: bool) -> None:
    """Start each copy as early as it can. Parents come before their children."""
    for copy in copies:
        _start_early(copy, prefix_levels, first_universal)


def _start_early(copy: Lifted, prefix_levels: IntList, first_universal: bool) -> None:
    level = copy.parent.ready if copy.parent else prefix_levels[copy.binder]
    copy.start = level + copy.misfit(level, first_universal)


def levels_used(copies: Sequence[Lifted]) -> set[int]:
    occupied = [copy for copy in copies if copy.variables or copy.gadget]
    return {copy.start for copy in occupied} | {copy.ready for copy in occupied}


def postpone(
    copies: Sequence[Lifted], prefix_levels: IntList, first_universal: bool, last: int, placement: str
) -> None:
    """From the earliest placement, move copies towards level `last` as the placement says."""
    exists_late, forall_late, late_first = _PLACEMENTS[placement]

    def goes_late(copy: Lifted) -> bool:
        if copy.depth:  # it was built for the player who moves right after its parent's claimer
            return False
        if not copy.variables:  # a gadget holds both quantifiers
            return exists_late and forall_late
        return forall_late if copy.universal else exists_late

    deadlines: dict[Lifted | None, int] = {}
    for copy in reversed(copies):
        if late_first or goes_late(copy):
            level = deadlines.get(copy, last) - (copy.gadget is not None)
            copy.start = level - copy.misfit(level, first_universal)
        deadlines[copy.parent] = min(copy.start, deadlines.get(copy.parent, last))
    for copy in copies:
        if late_first and not goes_late(copy):
            _start_early(copy, prefix_levels, first_universal)
