"""The order of the steps. Whatever transforms a formula, for a file or for a solver, comes through here.

Each pass is imported when it is first used, to keep start-up short.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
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
        if self.formula.binders:
            from qcirtool.prenexing.choice import size_bound

            bound = min(size_bound(self.formula), self.settings.max_size)
            if self.settings.simplify and self.settings.method != "paper":
                self._simplify(bound)
            if self.formula.binders:
                self._lift(bound)
        if not self.formula.fits(self.settings.max_size):
            raise too_large("the result", self.settings.max_size)
        return self

    def _simplify(self, bound: int) -> None:
        from qcirtool.prenexing.selector import selector_size
        from qcirtool.simplifying.driver import Simplifier

        def rounds(formula: Qbf) -> Iterator[Step]:
            simplifier = Simplifier(formula, lambda result: selector_size(result) <= bound)
            while step := simplifier.next_step(formula):
                yield step
                formula = tidy(step.formula)

        steps = rounds(self.formula)
        if self.formula.wires <= _SMALL:
            # The rules settle most small formulas before oxidd would have loaded.
            steps = iter(tried := list(steps))
            if tried and tried[-1].formula.is_prenex:
                self._take_all(steps)
                return
        if self.settings.effort:
            from qcirtool.bdd.gates import eliminate_gates

            if step := eliminate_gates(
                self.formula, bound - selector_size(self.formula), self.settings.effort
            ):
                self.take(step)
                steps = rounds(self.formula)
        self._take_all(steps)

    def _take_all(self, steps: Iterable[Step | None]) -> bool:
        """Whether there was any."""
        return sum(self.take(step) is None for step in steps if step) > 0

    def preprocess(self) -> Run:
        """Prenex, and then remove what can go from the prefix."""
        from qcirtool.prenexing.choice import size_bound
        from qcirtool.preprocessing.inner_blocks import eliminate_inner_blocks
        from qcirtool.preprocessing.sweeping import sweep

        settings, prefix = self.settings, self.formula.prefix
        kept = len(prefix[0].variables) if prefix and settings.keep == "first" else 0
        room = min(size_bound(self.formula), settings.max_size)
        self.prenex()
        self._apply_rules(kept)
        import os

        if settings.effort:
            if (
                not os.environ.get("NOBDD")
                and self._take_all([eliminate_inner_blocks(self.formula, kept, settings.effort, room)])
            ) or (not os.environ.get("NOSW") and self._take_all([sweep(self.formula, settings.effort)])):
                self._apply_rules(kept)
        return self

    def _apply_rules(self, kept: int) -> None:
        """In turn, until none applies or linear work is used up."""
        from qcirtool.preprocessing.rules import RULES

        work, idle = _WORK_PER_WIRE * self.formula.wires + _BASE_WORK, 0
        for rule in cycle(RULES.values()):
            work -= self.formula.wires + _WORK_PER_RULE
            if work < 0 or idle == len(RULES):
                return
            idle = 0 if self._take_all([rule(self.formula, kept)]) else idle + 1

    def _lift(self, bound: int) -> None:
        from qcirtool.prenexing.choice import choose

        choice = choose(self.formula, self.settings, bound)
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


def preprocess(formula: Qbf, settings: Settings) -> Qbf:
    return Run(formula, settings).preprocess().formula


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
