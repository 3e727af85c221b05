"""What a session holds. All formulas are open, and share their free variables by name."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from qcirtool.circuit.literals import Literal
from qcirtool.circuit.objectives import Costs
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.solving.incremental.stages import Quantified


class Constraint(NamedTuple):
    """Without quantifiers. Many may share a circuit, which may grow."""

    circuit: Circuit
    literal: Literal


class Scope:
    """It only grows, until it is closed for good."""

    def __init__(self) -> None:
        self.constraints: list[Constraint] = []
        self.parts: list[Quantified] = []
        self.wishes: list[tuple[Hashable, Costs]] = []  # all with one key make up one objective
        self.names: dict[str, None] = {}  # the free variables, in order
        self.is_closed = False

    def add(self, formula: Qbf) -> None:
        self.names.update(dict.fromkeys(formula.names_of(formula.free)))
        if formula.prefix or formula.binders:
            self.parts.append(Quantified(formula))
        else:
            self.constraints.append(Constraint(formula.circuit, formula.output))

    def __enter__(self) -> Scope:
        return self

    def __exit__(self, *_: object) -> None:
        self.is_closed = True
