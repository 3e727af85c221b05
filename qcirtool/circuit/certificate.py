"""A strategy as a circuit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.store import Circuit


class Certificate(NamedTuple):
    result: bool  # true if ∃ wins
    circuit: Circuit
    inputs: Sequence[Node]  # named as the loser's played variables
    functions: Mapping[str, Literal]  # by the names of the winner's
