"""The routes that `auto` can race, and the part of the time that each gets.

A *route* is one engine on one form of the formula. `schedules.py` names routes by their keys here.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from qcirtool.circuit.analyses.clauses import is_cnf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind
from qcirtool.options import Settings
from qcirtool.solving import forms
from qcirtool.solving.forms import Form, form_for
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import Question
from qcirtool.system.timetable import Allotment, allotments_of

with deferred_imports():
    from qcirtool.engines.bdd.moves import BDD
    from qcirtool.engines.cegar.search import CEGAR, CEGAR_MINISAT
    from qcirtool.engines.instances import INSTANCES
    from qcirtool.engines.nested.search import NESTED
    from qcirtool.engines.programs import DEPQBF, QFUN
    from qcirtool.engines.word_solvers import BITWUZLA
    from qcirtool.engines.z3_qsat import Z3

Schedule = Iterable[tuple[str, float]]  # which route runs next, and for how many seconds


class Route(NamedTuple):
    engine: EngineKind
    form: Form


FOR_VERDICT = {
    "cegar": Route(CEGAR, forms.CHEAP),
    "minisat": Route(CEGAR_MINISAT, forms.CHEAP),
    "instances": Route(INSTANCES, forms.CHEAP),
    "rewritten": Route(CEGAR, forms.REWRITTEN),
    "clauses": Route(CEGAR, forms.GATES_OF_CLAUSES),
    "eliminated": Route(CEGAR, forms.ELIMINATED),
    "bdd": Route(BDD, forms.RECOVERED),
    "nested": Route(NESTED, forms.STRUCTURED),
    "rectified": Route(NESTED, forms.RECTIFIED),
    "bitwuzla": Route(BITWUZLA, forms.WORDS),
    "z3": Route(Z3, forms.WORDS),
    "qfun": Route(QFUN, forms.CHEAP),
    "depqbf": Route(DEPQBF, forms.CLAUSES),
}

FOR_STRATEGY = {
    "cegar": Route(CEGAR, forms.CHEAP),
    "preprocessed": Route(CEGAR, forms.PREPROCESSED),
    "bdd": Route(BDD, forms.RECOVERED),
    "nested": Route(NESTED, forms.MINISCOPED),
}

# With no effort, the cheap form takes the place of these.
_COSTLY = (forms.REWRITTEN, forms.CLAUSES, forms.GATES_OF_CLAUSES, forms.ELIMINATED, forms.PREPROCESSED)


def allotted(schedule: Schedule, routes: Mapping[str, Route]) -> dict[Route, Allotment]:
    """The slots of a route that is not among these are left out, so the later ones move up."""
    return allotments_of((routes[name], seconds) for name, seconds in schedule if name in routes)


def routes_for_verdict(question: Question, made: Forms, settings: Settings) -> dict[str, Route]:
    """Those that are installed and apply to this formula, each on the form that it will get."""
    routes = {}
    for name, (engine, form) in FOR_VERDICT.items():
        if not _applies_to_verdict(form, question, made, settings) or not engine.is_present:
            continue
        if form == forms.CHEAP and made.if_made(forms.UNSYMMETRIC):
            form = forms.UNSYMMETRIC
        elif form == forms.STRUCTURED and is_cnf(question.formula):
            form = form.starting_from(forms.CHEAP)  # clauses show no structure until their gates are recovered
        routes[name] = _as_allowed(Route(engine, form), settings)
    return routes


def _applies_to_verdict(form: Form, question: Question, made: Forms, settings: Settings) -> bool:
    formula = question.formula
    if form == forms.WORDS:
        return question.script is not None and settings.method == "auto"
    if form not in (forms.STRUCTURED, forms.RECTIFIED):
        return True
    if (formula.is_prenex and len(formula.prefix) < 2) or made.is_useless(forms.STRUCTURED):
        return False
    return form == forms.STRUCTURED or (settings.may_simplify and not formula.is_rectified)


def routes_for_strategy(settings: Settings) -> dict[str, Route]:
    """Each on the form that it will get."""
    return {name: _as_allowed(route, settings) for name, route in FOR_STRATEGY.items()}


def _as_allowed(route: Route, settings: Settings) -> Route:
    engine, form = route
    if form == forms.WORDS:
        return route
    if not settings.may_simplify:
        return Route(engine, form_for(engine, settings))
    return Route(engine, forms.CHEAP) if form in _COSTLY and not settings.effort else route
