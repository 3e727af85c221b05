"""The order of the steps. Whatever transforms a formula, for a file or for a solver, comes through here.

Each pass is imported when it is first used, to keep start-up short.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import cycle
from typing import TYPE_CHECKING

from qcirtool.circuit.literals import FALSE, TRUE, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.circuit.step import Step
from qcirtool.errors import LimitError, too_large
from qcirtool.options import Settings

if TYPE_CHECKING:
    from qcirtool.circuit.played import Arena

_SMALL = 500  # wires
_WORK_PER_WIRE = 6
_BASE_WORK = 2_000_000
_WORK_PER_RULE = 2000
_SPLIT_BEFORE_EXPANDING = 1_000_000


class Run:
    """A formula on its way through the steps. With `record`, they are kept, to be undone later."""

    def __init__(self, formula: Qbf, settings: Settings, record: bool = False, kept: int | None = None) -> None:
        self.formula, self.settings = formula, settings
        self.steps: list[Step] = []
        self.last_step = ""
        self._record = record
        self._kept = len(formula.prefix[0].variables) if formula.prefix and settings.keep == "first" else 0
        self._kept = self._kept if kept is None else kept

    @cached_property
    def _bound(self) -> int:
        """On the result's size. It is first asked for before any step is taken."""
        from qcirtool.prenexing.choice import size_bound

        return min(size_bound(self.formula), self.settings.max_size)

    def take(self, step: Step) -> None:
        self.formula, self.last_step = tidy(step.formula), step.name
        if self._record:
            self.steps.append(step)
        if self.settings.trace:
            self.settings.log(f"{step.name}: {step.remark}{'; ' if step.remark else ''}{self.formula.summary}")

    def prenex(self) -> Run:
        """Simplify, rectify and lift, as far as there are quantifier gates."""
        if self.simplify().formula.binders:
            self._lift()
        if not self.formula.fits(self.settings.max_size):
            raise too_large("the result", self.settings.max_size)
        return self

    def prenex_played_first(self, arena: Arena) -> Run:
        """All other variables come later, so no function of a played one can read them."""
        from qcirtool.circuit.played import unbound

        if self.simplify().formula.binders:
            blocks = [(universal, arena.formula.names_of(block)) for universal, block in arena.prefix()]
            names = [name for _, block in blocks for name in block]
            builder, matrix = unbound(self.formula, set(names))
            played = [node_of(builder.variable(name)) for name in names]
            rest = Run(builder.finish(matrix, (), played), self.settings).prenex().formula
            nodes = dict(zip(names, rest.free, strict=True))
            prefix = [(universal, [nodes[name] for name in block]) for universal, block in blocks]
            self.take(Step("played first", rest.requantified([*prefix, *rest.prefix], ())))
        return self

    def simplify(self) -> Run:
        """Remove the bound variables that rules or BDDs can."""
        if not self.formula.binders or not self.settings.simplify or self.settings.method == "paper":
            return self
        steps: Iterable[Step] = self._rounds(self.formula, self._bound)
        if self.formula.wires <= _SMALL:
            # The rules settle most small formulas before oxidd would have loaded.
            steps = list(steps)
            if steps and steps[-1].formula.is_prenex:
                self._take_all(steps)
                return self
        if self.settings.effort and self._eliminate_by_bdd():
            steps = self._rounds(self.formula, self._bound)
        self._take_all(steps)
        return self

    def _eliminate_by_bdd(self) -> bool:
        from qcirtool.bdd.gates import MOST_GATES, eliminate_gates
        from qcirtool.prenexing.selector import selector_size
        from qcirtool.simplifying.known_values import use_known_values

        # Known values copy shared gates, which pays only if the BDDs then remove them.
        known = use_known_values(self.formula) if len(self.formula.gates) <= MOST_GATES else None
        if known and selector_size(known.formula) > self._bound:
            known = None
        formula = known.formula if known else self.formula
        step = eliminate_gates(formula, self._bound - selector_size(formula), self.settings.effort)
        return (bool(step) or formula.is_prenex) and self._take_all([known, step])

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
        if effort and not self._settle_if_lost():
            from qcirtool.preprocessing.inner_blocks import eliminate_inner_blocks
            from qcirtool.preprocessing.short_search import search_briefly
            from qcirtool.preprocessing.sweeping import sweep

            step = eliminate_inner_blocks(self.formula, self._kept, effort, room)
            if not step and not for_clauses:  # its gain is known only for solvers of circuits
                step = sweep(self.formula, effort)
            if self._take_all([step]):
                self.apply_rules()
            self._take_all([search_briefly(self.formula, self._kept, effort)])
        return self

    def _settle_if_lost(self) -> bool:
        """The rules do more when they keep nothing. If they find no winning move then, there is none to keep."""
        if not self._kept or self.formula.free or not self.formula.gates:
            return False
        universal = self.formula.first_block.universal
        bare = Run(self.formula, self.settings.silent()._replace(keep="none")).apply_rules().formula
        if bare.output != (TRUE if universal else FALSE):
            return False
        from qcirtool.preprocessing.short_search import settled

        self.take(settled(self.formula, self._kept, universal))
        return True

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
            formula, settings._replace(method="split", max_size=min(settings.max_size, _SPLIT_BEFORE_EXPANDING))
        )
    run = Run(formula, settings).prenex()
    run.take(Step("expand", expansion.expand(run.formula, settings.max_size)))
    return run.formula


def eliminate(formula: Qbf, settings: Settings) -> Qbf:
    """Rules and small BDDs keep most of the user's circuit, so they go first."""
    from qcirtool.circuit.builder import Builder
    from qcirtool.rewriting.elimination import without_quantifiers

    run = Run(formula, settings._replace(keep="none"))
    if formula.is_prenex:
        run.apply_rules()
    builder = Builder(run.formula)
    run.take(Step("prefix as gates", builder.finish(builder.under(run.formula.prefix, run.formula.output), ())))
    simplified = run.simplify().formula
    if simplified.binders or not simplified.fits(settings.max_size):
        run.take(Step("eliminate", without_quantifiers(simplified, settings.max_size)))
    return run.formula
