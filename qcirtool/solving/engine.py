"""What all solvers share: they take a closed formula, and give an answer within the present time limit."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.step import FunctionSource


class Answer(NamedTuple):
    result: bool
    # The solver's values by variable node. They may be partial, and are checked before anyone sees them.
    values: Mapping[Node, bool]
    functions: FunctionSource | None = None  # the winner's strategy


Engine = Callable[[Qbf], Answer]
