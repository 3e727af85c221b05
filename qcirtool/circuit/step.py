"""What a pass returns: a formula, a remark, and the way back."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from qcirtool.circuit.literals import TRUE, Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit


class Definition(NamedTuple):
    """A value that serves a variable's owner as well as any."""

    variable: Node
    term: Literal
    guard: Literal = TRUE  # elsewhere the variable keeps the value that later steps gave it


class Functions(NamedTuple):
    """A term may read the variables defined before it. Variables match other circuits' by name."""

    circuit: Circuit
    definitions: Sequence[Definition]


# Given the names of the variables that are wanted, as each may be costly. It may define others too.
FunctionSource = Callable[[Collection[str]], Functions]


class Step(NamedTuple):
    name: str
    formula: Qbf
    remark: str = ""
    restore: FunctionSource | None = None  # for the variables that it removed
