"""What a session holds. All formulas are open, and share their free variables by name."""

from __future__ import annotations

from collections.abc import Hashable
from typing import NamedTuple

from qcirtool.circuit.literals import Literal
from qcirtool.circuit.objectives import Costs
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.options import Settings
from qcirtool.passes.schedule import Schedule

# A formula as it stands; prenex and after the cheap passes; and after all passes.
STAGES = NESTED_STAGE, CHEAP_STAGE, THOROUGH_STAGE = range(3)


class Quantified:
    """A formula with quantifiers. It is preprocessed once, with its free variables frozen, so none can be missed."""

    def __init__(self, formula: Qbf) -> None:
        self.names, self.original = formula.names_of(formula.free), formula.closed(False)
        self._form, self._stage = self.original, NESTED_STAGE

    def form(self, settings: Settings, stage: int) -> Qbf:
        """Closed. It stays at the highest stage that has been asked for, and only quantifier gates earn the first."""
        if self._form.is_prenex or "nested" in settings.without or not settings.effort:
            stage = max(stage, CHEAP_STAGE)
        if self._stage < stage:
            settings = settings._replace(without=settings.without | {"search", "nested"})
            schedule = Schedule(self._form, settings, self._form.nodes_named(self.names))
            schedule.preprocess() if stage == THOROUGH_STAGE else schedule.prenex().apply_cheap_passes()
            self._form, self._stage = schedule.formula, stage
        return self._form


class Constraint(NamedTuple):
    """Without quantifiers. Many may share a circuit, which may grow."""

    circuit: Circuit
    literal: Literal


class Scope:
    """It only grows, until it is closed for good."""

    def __init__(self) -> None:
        self.constraints: list[Constraint] = []
        self.parts: list[Quantified] = []
        self.wishes: list[tuple[Hashable, Costs]] = []  # all with one key make up one objective
        self.names: dict[str, None] = {}  # the free variables, in order
        self.is_closed = False

    def add(self, formula: Qbf) -> None:
        self.names.update(dict.fromkeys(formula.names_of(formula.free)))
        if formula.prefix or formula.binders:
            self.parts.append(Quantified(formula))
        else:
            self.constraints.append(Constraint(formula.circuit, formula.output))

    def __enter__(self) -> Scope:
        return self

    def __exit__(self, *_: object) -> None:
        self.is_closed = True
