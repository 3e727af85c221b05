"""What a pass gets beside the formula. It returns a new formula, or None if it has nothing to offer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.options import Settings
from qcirtool.system.budget import Budget
from qcirtool.tuning import limit

if TYPE_CHECKING:
    from qcirtool.passes.trail import Event


class Context:
    """For one call of one pass. If its result is not taken, its trail and its statistics are dropped with it."""

    def __init__(self, settings: Settings, budget: Budget, room: int, is_recording: bool = False) -> None:
        self.settings, self.budget, self.is_recording = settings, budget, is_recording
        self.room = room  # the most lowered wires that the prenex form may have
        # By identity. A frozen variable is in the first block, and must stay there with its winning moves.
        self.frozen = self.played = frozenset[int]()
        self.analyses: dict[str, Any] = {}  # of this formula, for the passes that try it in turn
        self.trail: list[Event] = []
        self.statistics: dict[str, int] = {}

    def frozen_in(self, formula: Qbf) -> list[Node]:
        return [v for v in formula.first_block.variables if formula.circuit.identity(v) in self.frozen]

    def scaled(self, name: str) -> int:
        return limit(name, self.settings.effort)

    def record(self, event: Event) -> None:
        if self.is_recording:
            self.trail.append(event)

    def define(self, circuit: Circuit, values: Iterable[tuple[Node, Literal]]) -> None:
        """These variables went, and the terms serve their owners as well as any values."""
        if self.is_recording:
            self.record(Functions(circuit, [Definition(*pair) for pair in values]))


PassFunction = Callable[[Qbf, Context], Qbf | None]
