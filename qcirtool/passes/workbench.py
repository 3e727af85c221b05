"""A formula on its way through the passes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import TYPE_CHECKING

from qcirtool.circuit.derivation import Change, Step
from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.deferred import deferred_imports
from qcirtool.options import Settings
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass, Switch
from qcirtool.prenexing.conversion import size_bound, to_prenex
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import Budget

if TYPE_CHECKING:
    from qcirtool.circuit.relations.finding import Relations
    from qcirtool.passes.played import Arena

with deferred_imports():
    from qcirtool.prenexing.selector import selector_size


class Workbench:
    """It holds the present formula, and a step for each result that was taken.

    The `frozen` variables stay in the first block. They keep all their winning moves, or at least one if the caller
    `needs_one_move`. A step has its changes only if the workbench `is_recording`.
    """

    def __init__(
        self,
        formula: Qbf,
        settings: Settings,
        frozen: Iterable[Node] = (),
        is_recording: bool = False,
        needs_one_move: bool = False,
    ) -> None:
        self.formula = formula
        self.settings = settings
        self.frozen = formula.identities_of(frozen)
        self.is_recording = is_recording
        self.steps: list[Step] = []
        self.arena: Arena | None = None
        self.relations: Relations | None = None  # of the present formula, if someone has found them
        self.gain = 0  # of the last pass that gave a result, by its own measure
        self.before_cheap_passes: Workbench | None = None  # they can hide symmetries
        self._needs_one_move = needs_one_move
        self._played = frozenset[int]()
        self._room = size_bound(formula, settings.max_size)
        self._analyses: dict[object, object] = {}
        self._held_lines: list[str] | None = None  # of the log, during a trial

    def start_game(self, arena: Arena) -> None:
        """Go on with the arena's formula, to get a strategy. Changes are recorded, and its variables come first."""
        self.arena = arena
        self.formula = arena.formula
        self.frozen = frozenset()
        self.is_recording = True
        self._needs_one_move = False
        self._played = arena.formula.identities_of(arena.names)
        self._room = size_bound(arena.formula, self.settings.max_size)

    @property
    def changes(self) -> list[Change]:
        return [change for step in self.steps for change in step.changes]

    def has_applied(self, *passes: Pass) -> bool:
        """Whether any of these has given a result."""
        return any(step.name == each.name for each in passes for step in self.steps)

    def turn_off(self, *switches: Switch) -> None:
        self.settings = self.settings._replace(without=self.settings.without | {each.name for each in switches})

    def apply(self, pass_: Pass, shared_budget: Budget | None = None) -> bool:
        """Whether the pass gave a result. While there are quantifier gates, `selector` must fit the size bound."""
        if not pass_.is_on(self.settings):
            return False
        ACTIVITY.begin(f"pass {pass_.name}")
        context = self.context_for(pass_, shared_budget)
        result = pass_.run(self.formula, context)
        if result is None or (self.formula.binders and selector_size(result) > self._room):
            return False
        self.take(pass_.name, result, context.changes, context.statistics)
        self.gain = context.gain
        if self.is_recording and pass_.cannot_undo:
            self.log(f"{pass_.name}: {pass_.cannot_undo}, as that cannot be undone")
        return True

    def context_for(self, pass_: Pass, shared_budget: Budget | None = None) -> Context:
        budget = Budget(pass_.work.scaled(self.settings.effort)) if pass_.work else shared_budget or Budget()
        context = Context(self.settings, budget, self._room, self.is_recording)
        context.frozen = self.frozen
        context.played = self._played
        context.needs_one_move = self._needs_one_move
        context.analyses = self._analyses
        return context

    def take(
        self, name: str, result: Qbf, changes: Sequence[Change] = (), statistics: Mapping[str, int] | None = None
    ) -> None:
        """Go on with this result. The statistics are only for the log."""
        self._go_on_with(tidy(result), [Step(name, changes)])
        if self.settings.trace:
            shown = "".join(f"{figure} {count:,}; " for figure, count in (statistics or {}).items())
            self.log(f"{name}: {shown}{self.formula.summary}")

    def remove_quantifier_gates(self) -> None:
        """The one step that cannot be turned off."""
        if self.arena and self.formula.binders:
            self.take("played", self.arena.lifted(self.formula, self.settings.placement))
        # A played variable's function must not read a lifted one, as the input has no such variable.
        after_prefix = self.arena is not None
        self._go_on_with(*to_prenex(self.formula, self.settings, self.is_recording, self._room, after_prefix))

    def _go_on_with(self, formula: Qbf, steps: Sequence[Step]) -> None:
        self.formula = formula
        self.relations = None
        self.steps += steps
        self._analyses = {}

    def log(self, line: str) -> None:
        if self._held_lines is None:
            self.settings.log(line)
        else:
            self._held_lines.append(line)

    def fork(self) -> Workbench:
        """A copy that goes on by itself."""
        other = copy(self)
        other.steps = list(self.steps)
        other._analyses = {}
        return other

    def trial(self) -> Workbench:
        """A fork that may be dropped, so it logs nothing unless it is adopted."""
        other = self.fork()
        other._held_lines = []
        return other

    def adopt(self, trial: Workbench) -> None:
        self.steps = []
        self._go_on_with(trial.formula, trial.steps)
        for line in trial._held_lines or ():
            self.log(line)

    def for_another_process(self) -> Workbench:
        """Without the listeners, and without all that is only kept to save work."""
        other = self.fork()
        other.settings = self.settings.silent()
        other.before_cheap_passes = None
        other.relations = None
        return other
