"""The order of the steps. Whatever transforms a formula, for a file or for a solver, comes through here.

Each pass is imported when it is first used, to keep start-up short.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import cycle

from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.circuit.step import Step
from qcirtool.errors import LimitError, too_large
from qcirtool.options import Settings

_SMALL = 500  # wires
_WORK_PER_WIRE = 6
_BASE_WORK = 2_000_000
_WORK_PER_RULE = 2000
_SPLIT_BEFORE_EXPANDING = 1_000_000


class Run:
    """A formula on its way through the steps. With `record`, they are kept, to be undone later."""

    def __init__(self, formula: Qbf, settings: Settings, record: bool = False) -> None:
        self.formula, self.settings = formula, settings
        self.steps: list[Step] = []
        self._record = record
        self._kept = len(formula.prefix[0].variables) if formula.prefix and settings.keep == "first" else 0

    @cached_property
    def _bound(self) -> int:
        """On the result's size. It is first asked for before any step is taken."""
        from qcirtool.prenexing.choice import size_bound

        return min(size_bound(self.formula), self.settings.max_size)

    def take(self, step: Step) -> None:
        self.formula = tidy(step.formula)
        if self._record:
            self.steps.append(step)
        if self.settings.trace:
            self.settings.log(
                f"{step.name}: {step.remark}{'; ' if step.remark else ''}{self.formula.summary}"
            )

    def prenex(self) -> Run:
        """Simplify, rectify and lift, as far as there are quantifier gates."""
        if self.simplify().formula.binders:
            self._lift()
        if not self.formula.fits(self.settings.max_size):
            raise too_large("the result", self.settings.max_size)
        return self

    def simplify(self) -> Run:
        """Remove the bound variables that rules or BDDs can."""
        if not self.formula.binders or not self.settings.simplify or self.settings.method == "paper":
            return self
        from qcirtool.prenexing.selector import selector_size

        steps: Iterable[Step] = self._rounds(self.formula, self._bound)
        if self.formula.wires <= _SMALL:
            # The rules settle most small formulas before oxidd would have loaded.
            steps = list(steps)
            if steps and steps[-1].formula.is_prenex:
                self._take_all(steps)
                return self
        if self.settings.effort:
            from qcirtool.bdd.gates import eliminate_gates

            room = self._bound - selector_size(self.formula)
            if self._take_all([eliminate_gates(self.formula, room, self.settings.effort)]):
                steps = self._rounds(self.formula, self._bound)
        self._take_all(steps)
        return self

    @staticmethod
    def _rounds(formula: Qbf, bound: int) -> Iterator[Step]:
        from qcirtool.prenexing.selector import selector_size
        from qcirtool.simplifying.driver import Simplifier

        simplifier = Simplifier(formula, lambda result: selector_size(result) <= bound)
        while step := simplifier.next_step(formula):
            yield step
            formula = tidy(step.formula)

    def _take_all(self, steps: Iterable[Step | None]) -> bool:
        """Whether there was any."""
        any_taken = False
        for step in filter(None, steps):
            self.take(step)
            any_taken = True
        return any_taken

    def preprocess(self, for_clauses: bool = False) -> Run:
        """Prenex, and then remove what can go from the prefix."""
        room, effort = self._bound, self.settings.effort
        self.prenex().apply_rules()
        if effort:
            from qcirtool.preprocessing.inner_blocks import eliminate_inner_blocks
            from qcirtool.preprocessing.sweeping import sweep

            step = eliminate_inner_blocks(self.formula, self._kept, effort, room) or sweep(self.formula, effort)
            if self._take_all([step]):
                self.apply_rules()
        return self

    def apply_rules(self) -> Run:
        """In turn, until none applies or linear work is used up."""
        from qcirtool.preprocessing.rules import RULES

        work, idle = _WORK_PER_WIRE * self.formula.wires + _BASE_WORK, 0
        for rule in cycle(RULES.values()):
            work -= self.formula.wires + _WORK_PER_RULE
            if work < 0 or idle == len(RULES):
                break
            idle = 0 if self._take_all([rule(self.formula, self._kept)]) else idle + 1
        return self

    def _lift(self) -> None:
        from qcirtool.prenexing.choice import choose

        choice = choose(self.formula, self.settings, self._bound)
        if choice.formula is not self.formula:
            self.take(Step("rectify", choice.formula))
        if choice.reason:
            self.settings.log(f"auto takes {choice.method}: {choice.reason}")
        self.take(Step("prenex", choice.construct()))


def prenex(formula: Qbf, settings: Settings) -> Qbf:
    """The form that the settings name."""
    if settings.form == "prenex":
        return Run(formula, settings).prenex().formula
    from qcirtool.prenexing.forms import combination, open_form

    run, paper = Run(formula, settings), settings._replace(method="paper")
    is_open = settings.form != "combination"
    run.take(
        Step(
            settings.form,
            open_form(formula, settings.form == "valid", paper) if is_open else combination(formula, paper),
        )
    )
    return run.formula


def preprocess(formula: Qbf, settings: Settings, for_clauses: bool) -> Qbf:
    return Run(formula, settings).preprocess(for_clauses).formula


def for_prenex_format(formula: Qbf, settings: Settings) -> Qbf:
    """What a format without quantifier gates forces, under the settings that made the formula."""
    if settings.form == "combination":
        settings = settings._replace(method="paper")
    return Run(formula, settings).prenex().formula


def rectify(formula: Qbf, settings: Settings) -> Qbf:
    from qcirtool.prenexing import rectify as renaming

    result = renaming.rectify(formula, settings.max_size)
    if result is None:
        advice = "'prenex --method selector' needs no rectifying; or "
        raise too_large("the rectified formula", settings.max_size, advice)
    return result


def expand(formula: Qbf, settings: Settings) -> Qbf:
    from qcirtool.rewriting import expansion

    # Gadgets add universal variables, and each of those doubles the expansion.
    with suppress(LimitError):
        formula = prenex(
            formula,
            settings._replace(method="split", max_size=min(settings.max_size, _SPLIT_BEFORE_EXPANDING)),
        )
    run = Run(formula, settings).prenex()
    run.take(Step("expand", expansion.expand(run.formula, settings.max_size)))
    return run.formula
