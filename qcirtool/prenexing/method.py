"""What every method of prenexing declares, and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from qcirtool.circuit.literals import FALSE, Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.prenexing.regions import Regions


class Fate(NamedTuple):
    """What became of one copy of a quantifier gate. A trail stores these, for the checker."""

    kind: str  # one of those in `circuit/derivation.py`
    gate: Node
    parent: int  # the fate of the innermost gate that binds a variable which this one reads, counted from 1; or 0
    variables: Sequence[Node]
    values: Sequence[Literal]  # the variables that took their place; beside a claim, the witnesses
    counters: Sequence[Literal] = ()
    claim: Literal = FALSE
    challenge: Literal = FALSE


class Prenexed(NamedTuple):
    formula: Qbf
    fates: Iterable[Fate]  # they are read at most once, and only for a trail


class Method(NamedTuple):
    """One that starts from a rectified formula, as all but `selector` do."""

    name: str
    forecast: Callable[[Regions, int], int]  # a bound on the result's lowered wires; counting stops past the ceiling
    construct: Callable[[Regions, str], Prenexed]  # given the placement
