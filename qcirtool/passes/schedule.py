"""The order of the passes. Whatever transforms a formula, for a file or for a solver, comes through here.

Each pass is imported when it is first used, to keep start-up short.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from importlib import import_module
from itertools import cycle
from typing import TYPE_CHECKING, Any

from qcirtool.circuit.derivation import Change, Step
from qcirtool.circuit.literals import FALSE, TRUE, Node
from qcirtool.circuit.projection import once_free
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.errors import too_large
from qcirtool.options import TARGETS, Settings
from qcirtool.passes.context import Context, PassFunction
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.tuning import LIMITS, PASSES, limit

if TYPE_CHECKING:
    from qcirtool.passes.prenexing.played import Arena

# From those that copy least to those that copy most.
GATE_RULES = ("rename", "one-point", "small-gates")
CHEAP_PASSES = ("definitions", "one-sided", "xors", "structure", "units", "pure")
CIRCUIT_PASSES = ("rewriting", "unique", "sweeping")


# What a pass does without while it records.
_NOT_UNDONE = {"clauses": "no universal was expanded", "search": "the matrix was not expanded"}


def size_bound(formula: Qbf) -> int:
    """What `auto` and `selector` promise not to exceed. Closing free variables earns no extra room."""
    return 16 * (formula.wires + len(formula.free) - len(once_free(formula))) + 10_000


class Schedule:
    """A formula on its way through the passes. Each result is a step, which has its changes if it `is_recording`.

    With an `arena` it does, and the played variables go before all others. The frozen variables keep all their winning
    moves, or at least one if it `needs_one_move`.
    """

    def __init__(
        self,
        formula: Qbf,
        settings: Settings,
        frozen: Iterable[Node] = (),
        arena: Arena | None = None,
        is_recording: bool = False,
        needs_one_move: bool = False,
    ) -> None:
        self.formula, self.settings, self._arena, self._needs_one_move = formula, settings, arena, needs_one_move
        self.frozen, self._played = formula.identities_of(frozen), formula.identities_of(arena.names if arena else ())
        self.is_recording, self.steps = is_recording or arena is not None, list[Step]()
        self.statistics = Counter[tuple[str, str]]()  # by pass and figure; "times" counts its results
        self._room = min(size_bound(formula), settings.max_size)
        self._analyses: dict[str, Any] = {}
        self._held_lines: list[str] | None = None  # in a trial, which may be dropped
        self._before_cheap_passes: Schedule | None = None  # if it is small enough to seek symmetries in

    def apply(self, name: str, budget: Budget | None = None) -> bool:
        """Whether the pass gave a result. While there are quantifier gates, `selector` must fit the size bound."""
        if name in self.settings.without:
            return False
        ACTIVITY.begin(f"pass {name}")
        context = self.context_for(name, budget)
        module, _, function = PASSES[name].function.rpartition(".")
        run: PassFunction = getattr(import_module(f"qcirtool.passes.{module}"), function)
        result = run(self.formula, context)
        if result is None or (self.formula.binders and not self._fits(result)):
            return False
        self.take(name, result, context.changes, context.statistics)
        if self.is_recording and name in _NOT_UNDONE:
            self._log(f"{name}: {_NOT_UNDONE[name]}, as that cannot be undone")
        return True

    def context_for(self, name: str, budget: Budget | None = None) -> Context:
        if f"{name}.work" in LIMITS:
            budget = Budget(limit(f"{name}.work", self.settings.effort))
        context = Context(self.settings, budget or Budget(), self._room, self.is_recording)
        context.frozen, context.played, context.analyses = self.frozen, self._played, self._analyses
        context.needs_one_move = self._needs_one_move
        return context

    def _fits(self, formula: Qbf) -> bool:
        from qcirtool.passes.prenexing.selector import selector_size

        return selector_size(formula) <= self._room

    @property
    def changes(self) -> list[Change]:
        return [change for step in self.steps for change in step.changes]

    def take(
        self, name: str, result: Qbf, changes: Sequence[Change] = (), statistics: Mapping[str, int] | None = None
    ) -> None:
        """The only way in which the formula changes."""
        self.steps.append(Step(name, changes))
        self.formula, self._analyses, figures = tidy(result), {}, dict(statistics or {})
        self.statistics.update({(name, figure): count for figure, count in {"times": 1, **figures}.items()})
        if self.settings.trace:
            shown = "".join(f"{figure} {count:,}; " for figure, count in figures.items())
            self._log(f"{name}: {shown}{self.formula.summary}")

    def _log(self, line: str) -> None:
        (self.settings.log if self._held_lines is None else self._held_lines.append)(line)

    def _trial(self) -> Schedule:
        trial = copy(self)
        trial.steps, trial.statistics, trial._held_lines = list(self.steps), self.statistics.copy(), []
        return trial

    def _adopt(self, trial: Schedule) -> None:
        self.formula, self.steps, self.statistics, self._analyses = trial.formula, trial.steps, trial.statistics, {}
        for line in trial._held_lines or ():
            self._log(line)

    def prenex(self) -> Schedule:
        """Simplify, rectify and lift, as far as there are quantifier gates."""
        if self.simplify().formula.binders and self._arena:
            self.take("played", self._arena.lifted(self.formula, self.settings.placement))
        if self.formula.binders:
            from qcirtool.passes.prenexing.choice import choose

            # A played variable's function must not read a lifted one, as that has none in the input.
            settings = self.settings._replace(after_prefix=bool(self._arena))
            renamings, liftings = (list[Change]() if self.is_recording else None for _ in range(2))
            choice = choose(self.formula, settings, self._room, renamings)
            if choice.formula is not self.formula:
                self.take("rectify", choice.formula, renamings or ())
            if choice.reason:
                self._log(f"auto takes {choice.method}: {choice.reason}")
            result = choice.construct(liftings)
            self.take("prenex", result, liftings or ())
        if not self.formula.fits(self.settings.max_size):
            raise too_large("the result", self.settings.max_size)
        return self

    def simplify(self) -> Schedule:
        """Remove the bound variables that rules or BDDs can."""
        if not self.formula.binders or not self.settings.simplify or self.settings.method == "paper":
            return self
        by_rules = self._trial()._apply_gate_rules() if self.formula.wires <= limit("simplify.small-formula") else None
        if self.settings.effort and not (by_rules and by_rules.formula.is_prenex):
            by_rules = None if self.apply("copies") else by_rules
            by_bdds = self._trial()
            # Known values copy shared gates, which pays only if the BDDs then remove them.
            if by_bdds.formula.binders and len(by_bdds.formula.gates) <= limit("gate-bdds.gates"):
                by_bdds.apply("known-values")
            if by_bdds.formula.is_prenex or by_bdds.apply("gate-bdds"):
                self._adopt(by_bdds)
                by_rules = None
        if by_rules:
            self._adopt(by_rules)
        return self if by_rules else self._apply_gate_rules()

    def _apply_gate_rules(self) -> Schedule:
        budget = Budget(limit("simplify.per-wire") * self.formula.wires + limit("simplify.base"))
        with suppress(OverBudget):
            while self.formula.binders and any(self.apply(name, budget) for name in GATE_RULES):
                pass
        return self

    def preprocess(self) -> Schedule:
        """Prenex, and then remove what can go from the prefix, as suits the target."""
        if self.settings.effort and self.settings.simplify and self.formula.gates:
            self.apply("nested")
        target, given = TARGETS[self.settings.target], self.prenex()._trial()
        self.apply_cheap_passes()
        before, after = len(given.formula.prefix_variables), len(self.formula.prefix_variables)
        had_clauses = (before - after) * limit("cheap.recovered-share") >= before
        if self.settings.effort and (self._settle_if_lost() or self._eliminate_or_search()):
            return self
        if self.break_symmetries():
            if self.apply("search"):
                return self
        elif target.formats and not target.is_clausal and not had_clauses and self.formula.gates:
            # A circuit that is only a little smaller is as often harder as easier.
            self._log(f"{self.settings.target} gets the circuit as it was, as the passes changed little")
            self._adopt(given)
            return self
        if self.settings.effort and target.is_clausal:
            self.apply("clauses")
        elif self.settings.effort:
            if had_clauses:
                self._settle_by_clauses()
            # The gain of these is known only for solvers of circuits.
            self.shrink_circuit()
        return self

    def break_symmetries(self) -> bool:
        """Whether there were any. The cheap passes choose among equal variables, so a circuit may have had more."""
        from qcirtool.circuit.analyses.clauses import is_cnf

        now, before = self._trial(), self._before_cheap_passes
        if not now.apply("symmetry"):
            return False
        trials = [now]
        has_fewer = before and len(self.formula.prefix_variables) < len(before.formula.prefix_variables)
        if before and has_fewer and not is_cnf(before.formula) and (earlier := before._trial()).apply("symmetry"):
            trials.append(earlier)
        self._adopt(max(trials, key=lambda trial: trial.statistics["symmetry", "generators"]))
        self.apply_cheap_passes()
        return True

    def shrink_circuit(self) -> Schedule:
        for name in CIRCUIT_PASSES:
            if self.apply(name):
                self.apply_cheap_passes()
        return self

    def _eliminate_or_search(self) -> bool:
        """Whether either gave a result."""
        searches_first = len(self.formula.prefix) <= limit("search.blocks")
        if searches_first and self.apply("search"):
            return True
        if self.apply("block-bdds"):
            self.apply_cheap_passes().apply("search")
            return True
        return not searches_first and self.apply("search")

    def _settle_by_clauses(self) -> None:
        """Solvers of circuits do worse on clauses, unless no quantifier alternates any more."""
        trial = self._trial()
        if len(self.formula.prefix) > 1 and trial.apply("clauses") and len(trial.formula.prefix) <= 1:
            self._adopt(trial)

    def _settle_if_lost(self) -> bool:
        """More rules apply when no variable is frozen. If there is no winning move then, there is none to keep."""
        if not self.frozen or self.formula.free or not self.formula.gates or "lost" in self.settings.without:
            return False
        trial, (universal, first) = self._trial(), self.formula.first_block
        trial.frozen = frozenset()
        if trial.apply_cheap_passes().formula.output != (TRUE if universal else FALSE):
            return False
        frozen = [variable for variable in first if self.formula.circuit.identity(variable) in self.frozen]
        self.steps = trial.steps
        self.take("lost", self.formula.with_output(trial.formula.output).requantified([(universal, frozen)], ()))
        return True

    def apply_cheap_passes(self) -> Schedule:
        """In turn, until none applies or linear work is used up."""
        if not self._before_cheap_passes and self.formula.wires <= limit("symmetry.wires", self.settings.effort):
            self._before_cheap_passes = self._trial()
        budget, idle = Budget(limit("cheap.per-wire") * self.formula.wires + limit("cheap.base")), 0
        for name in cycle(CHEAP_PASSES):
            budget.charge(self.formula.wires + limit("cheap.per-pass"))
            if budget.left < 0 or idle == len(CHEAP_PASSES):
                break
            idle = 0 if self.apply(name) else idle + 1
        return self


def in_form(schedule: Schedule) -> Qbf:
    """The one that its settings name."""
    formula, settings = schedule.formula, schedule.settings
    if settings.form == "prenex":
        return schedule.prenex().formula
    from qcirtool.passes.prenexing.forms import combination, open_form

    paper = settings._replace(method="paper")
    is_open = settings.form != "combination"
    schedule.take(
        settings.form, open_form(formula, settings.form == "valid", paper) if is_open else combination(formula, paper)
    )
    return schedule.formula


def for_prenex_format(formula: Qbf, settings: Settings, is_recording: bool) -> Schedule:
    """What a format without quantifier gates forces, under the settings that made the formula."""
    if settings.form == "combination":
        settings = settings._replace(method="paper")
    return Schedule(formula, settings, is_recording=is_recording).prenex()
