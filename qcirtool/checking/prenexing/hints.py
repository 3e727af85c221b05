"""The trail's copies of quantifier gates, and the variables that they introduce."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qcirtool.checking.prenexing import Unproved
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import GateCopy
from qcirtool.circuit.literals import Literal, Node, negate_if
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted


class Slot(NamedTuple):
    level: int
    universal: bool


def places_in(formula: Qbf) -> dict[str, Slot]:
    """By name. A free variable has level -1."""
    blocks = enumerate([(False, formula.free), *formula.prefix], -1)
    return {name: Slot(level, universal) for level, (universal, block) in blocks for name in formula.names_of(block)}


class NewVariables:
    """None may be an outer variable, or serve twice."""

    def __init__(self, formula: Qbf, builder: Builder) -> None:
        self._circuit = formula.circuit
        self._builder = builder
        self._taken = set(formula.names_of(formula.outer_variables))

    def named(self, name: str) -> Literal:
        if name in self._taken:
            raise Unproved(f"the variable {quoted(name)} has two uses")
        self._taken.add(name)
        return self._builder.variable(name)

    def claim(self, copy: GateCopy) -> Literal:
        return negate_if(self.named(copy.claim), copy.claims_negation)

    def in_place_of(self, gate: Node, copy: GateCopy, names: Sequence[str]) -> dict[Node, Literal]:
        """By the variables of the gate that the copy lists."""
        own = {self._circuit.name_of(variable): variable for variable in self._circuit.variables_of(gate)}
        if not len(names) == len(copy.variables) == len(own.keys() & set(copy.variables)):
            raise Unproved("a copy lists other variables than its gate binds")
        return {own[old]: self.named(new) for old, new in zip(copy.variables, names, strict=True)}
