"""What a pass gets beside the formula. It returns a new formula, or None if it has nothing to offer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar, cast

from qcirtool.circuit.derivation import Change, Projection
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.system.budget import Budget

Analysis = TypeVar("Analysis")


class Context:
    """For one call of one pass. If its result is not taken, its changes and its statistics are dropped with it."""

    def __init__(self, settings: Settings, budget: Budget, room: int, is_recording: bool = False) -> None:
        self.settings = settings
        self.budget = budget
        self.is_recording = is_recording
        self.room = room  # the most lowered wires that the prenex form may have
        # By identity. A frozen variable is in the first block, and must stay there with its winning moves.
        self.frozen = self.played = frozenset[int]()
        self.needs_one_move = False  # then some of those moves may go, as long as one stays
        self.analyses: dict[object, object] = {}
        self.changes: list[Change] = []
        self.gain = 0  # by the pass's own measure, for a schedule that compares two of its results
        self.statistics: dict[str, int] = {}  # for the log alone

    def shared(self, analyse: Callable[[Qbf, Context], Analysis], formula: Qbf) -> Analysis:
        """An analysis that is made once for all the passes that try this formula in turn."""
        if analyse not in self.analyses:
            self.analyses[analyse] = analyse(formula, self)
        return cast(Analysis, self.analyses[analyse])

    def frozen_in(self, formula: Qbf) -> list[Node]:
        return [v for v in formula.first_block.variables if formula.circuit.identity(v) in self.frozen]

    def scaled(self, limit: Limit) -> int:
        return limit.scaled(self.settings.effort)

    def record(self, change: Change) -> None:
        if self.is_recording:
            self.changes.append(change)

    def define_bound(self, formula: Qbf, values: Iterable[tuple[Node, Literal]]) -> None:
        """`define`, for the variables of quantifier gates."""
        if self.is_recording:
            ambiguous = _ambiguous_variables(formula)
            self.define(formula.circuit, [pair for pair in values if pair[0] not in ambiguous])

    def project_gates(self, formula: Qbf, binders: Iterable[Node], order: Sequence[Node] = ()) -> None:
        """These quantifier gates went, by BDDs under that order if any."""
        if self.is_recording:
            ambiguous = _ambiguous_variables(formula)
            gates = [gate for gate in binders if ambiguous.isdisjoint(formula.circuit.variables_of(gate))]
            self.record(Projection(formula, (), gates, order))

    def define(self, circuit: Circuit, values: Iterable[tuple[Node, Literal]]) -> None:
        """These variables went, and the terms serve their owners as well as any values."""
        if self.is_recording:
            self.record(Functions(circuit, [Definition(*pair) for pair in values]))


def _ambiguous_variables(formula: Qbf) -> set[Node]:
    """A change speaks of a variable by its name, so one with two binders gets none. A played one has only one."""
    bound = [variable for gate in formula.binders for variable in formula.circuit.variables_of(gate)]
    return {variable for variable, count in Counter([*formula.outer_variables, *bound]).items() if count > 1}
