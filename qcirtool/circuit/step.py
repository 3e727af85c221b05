"""What a pass returns: a formula, a remark, and the way back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit


class Definition(NamedTuple):
    """A value that serves a variable's owner as well as any."""

    variable: Node
    term: Literal
    binder: Node | None = None  # the quantifier gate, for a variable that is not in the prefix


class Functions(NamedTuple):
    """Each term may read the variables defined before it. Variables match other circuits' by name."""

    circuit: Circuit
    definitions: Sequence[Definition]


class Step(NamedTuple):
    name: str
    formula: Qbf
    remark: str = ""
    # For the variables that it removed. It is called only if someone wants them, as that may be costly.
    restore: Callable[[], Functions] | None = None
