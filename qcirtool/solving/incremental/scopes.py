"""What a session holds. All formulas are open, and share their free variables by name."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from qcirtool.circuit.qbf import Qbf
from qcirtool.options import Settings
from qcirtool.passes.schedule import Schedule


class Part:
    """A formula with quantifiers. It is preprocessed once, with its free variables frozen, so none can be missed."""

    def __init__(self, formula: Qbf) -> None:
        self.names, self._form, self._stage = formula.names_of(formula.free), formula.closed(False), 0

    def form(self, settings: Settings, thoroughly: bool = False) -> Qbf:
        """Closed and prenex. The costly passes run only once they are asked for."""
        if self._stage <= thoroughly:
            settings = settings._replace(without=settings.without | {"search"})
            schedule = Schedule(self._form, settings, self._form.nodes_named(self.names))
            schedule.preprocess() if thoroughly else schedule.prenex().apply_cheap_passes()
            self._form, self._stage = schedule.formula, 1 + thoroughly
        return self._form


class Cost(NamedTuple):
    objective: Hashable
    variable: str
    weight: Fraction  # if the variable is true


class Scope:
    """It only grows, until it is closed for good."""

    def __init__(self) -> None:
        self.constraints: list[Qbf] = []  # without quantifiers
        self.parts: list[Part] = []
        self.costs: list[Cost] = []
        self.names: dict[str, None] = {}  # the free variables, in order
        self.is_closed = False

    def add(self, formula: Qbf) -> None:
        self.names.update(dict.fromkeys(formula.names_of(formula.free)))
        if formula.prefix or formula.binders:
            self.parts.append(Part(formula))
        else:
            self.constraints.append(formula)

    def __enter__(self) -> Scope:
        return self

    def __exit__(self, *_: object) -> None:
        self.is_closed = True
