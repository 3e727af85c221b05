"""The forms that the quantified formulas of a session go through."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.options import Settings
from qcirtool.passes.workbench import Workbench
from qcirtool.solving.forms import CHEAP, FOR_MANY_CALLS, INPUT, PRENEXED, Form
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import Question

with deferred_imports():
    from qcirtool.passes.nested_search import NESTED_SEARCH

Parts = Mapping[Qbf, list[str]]  # closed formulas, each with the names in its first block that were free


def _preprocess_anew(work: Workbench) -> None:
    work.before_cheap_passes = None
    FOR_MANY_CALLS.make(work)


SIMPLIFIED = CHEAP._replace(follows=PRENEXED)  # many questions are worth all the work of prenexing
THOROUGH = Form("the preprocessed form", SIMPLIFIED, _preprocess_anew)


class Quantified:
    """A formula with quantifiers. Each of its forms is made once, with its free variables frozen."""

    def __init__(self, formula: Qbf) -> None:
        self.names = formula.names_of(formula.free)
        self.original = formula.closed(False)
        self._forms: Forms | None = None
        self._latest = INPUT

    def in_form(self, form: Form, settings: Settings) -> Qbf:
        """It stays in the latest form that has been asked for. Only quantifier gates earn a try as they stand."""
        if form == INPUT and (self.original.is_prenex or not settings.effort or not NESTED_SEARCH.is_on(settings)):
            form = SIMPLIFIED
        if self._latest in form.lineage():
            self._latest = form
        self._forms = self._forms or Forms(Question(self.original, False, self.names), settings)
        prepared = self._forms.prepare(self._latest)
        assert prepared
        return prepared.work.formula


class Stages:
    """It gives the steps of one check their forms, for all quantified formulas of the session together."""

    def __init__(self, parts: Sequence[Quantified], settings: Settings) -> None:
        self._parts = parts
        self._settings = settings
        self._last: Parts | None = None

    def in_form(self, form: Form) -> Parts:
        return {part.in_form(form, self._settings): part.names for part in self._parts}

    def prepare(self, form: Form, target: str) -> Parts | None:
        """None if the step before has had just the same."""
        parts = self.in_form(form)
        if parts == self._last:
            return None
        self._last = parts
        return parts

    def for_race(self) -> Parts:
        """A race has a step for quantifier gates, so it gets those as they stand."""
        return {
            part.original if part.original.binders else part.in_form(THOROUGH, self._settings): part.names
            for part in self._parts
        }
