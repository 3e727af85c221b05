"""A circuit as it is written. A literal is a name, perhaps after a minus sign."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Gate(NamedTuple):
    kind: str  # and, or, xor, ite, exists or forall
    inputs: tuple[str, ...]
    variables: tuple[str, ...] = ()  # that a quantifier gate binds


class Block(NamedTuple):
    kind: str  # free, exists or forall
    variables: tuple[str, ...]


class VerbatimCircuit(NamedTuple):
    prefix: tuple[Block, ...]
    output: str
    gates: Mapping[str, Gate]  # by name, in the order of the file

    @property
    def variables(self) -> list[str]:
        """Those that a block or a gate declares."""
        binders: list[Block | Gate] = [*self.prefix, *self.gates.values()]
        return list(dict.fromkeys(name for binder in binders for name in binder.variables))

    @property
    def is_prenex(self) -> bool:
        return not any(gate.variables for gate in self.gates.values())


def name_in(literal: str) -> str:
    return literal.removeprefix("-")


def is_negated(literal: str) -> bool:
    return literal.startswith("-")


def negated(literal: str, is_wanted: bool = True) -> str:
    if not is_wanted:
        return literal
    return name_in(literal) if is_negated(literal) else f"-{literal}"
