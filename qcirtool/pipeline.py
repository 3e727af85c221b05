"""The order of the steps. Whatever transforms a formula, for a file or for a solver, comes through here.

Each pass is imported when it is first used, to keep start-up short.
"""

from __future__ import annotations

from contextlib import suppress

from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.circuit.step import Step
from qcirtool.errors import LimitError, too_large
from qcirtool.options import Settings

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

        simplifier = Simplifier(self.formula, lambda result: selector_size(result) <= bound)
        while step := simplifier.next_step(self.formula):
            self.take(step)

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
