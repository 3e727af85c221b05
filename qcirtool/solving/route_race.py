"""The race for a verdict: what each route's process does, from the forms that are there already."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, cast

from qcirtool.circuit.analyses.clauses import is_cnf
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.cegar.search import Lessons, Search
from qcirtool.engines.table import engine_on
from qcirtool.options import TARGETS, Settings
from qcirtool.passes.schedule import CIRCUIT_PASSES
from qcirtool.solving.forms import Form
from qcirtool.solving.nesting import if_structured
from qcirtool.solving.routes import Question, Route, follow, verdicts_of
from qcirtool.solving.words import on_words
from qcirtool.system.racing import Successors, race
from qcirtool.system.worker import Task
from qcirtool.system.workers import Key
from qcirtool.tuning import limit
from qcirtool.verdict import Verdict

_CLAUSE_RULES = Route("the work", Form.CLAUSES)


def _resumed(lessons: Lessons, question: Question) -> Iterator[Verdict]:
    search = cast(Search, engine_on(question.formula, "cegar"))
    search.resume(lessons)
    yield from verdicts_of(search, search.solve(), question)


def _after_costly_passes(route: Route, question: Question, settings: Settings) -> Iterator[Verdict]:
    """If these passes change little, this route stops, because another already searches the same formula."""
    left_to_others = {"search", "nested", "symmetry", *(CIRCUIT_PASSES if route.form == Form.PREPROCESSED else ())}
    schedule = question.schedule(settings._replace(without=settings.without | left_to_others))
    before = Form.CHEAP.make(schedule).wires if route.form == Form.REWRITTEN else 0
    formula = route.form.make(schedule)
    is_new = any(schedule.statistics[name, "times"] for name in ("block-bdds", "clauses", "unique"))
    if is_new or not formula.gates or (before - formula.wires) * limit("auto.shrunk-share") >= before > 0:
        yield from follow(route._replace(form=Form.AS_IT_STANDS), question._replace(formula=formula), settings)


def _after_clause_rules(routes: Sequence[Route], question: Question, settings: Settings) -> Iterator[Any]:
    """Simplify the clauses once, then start each route that needs them."""
    schedule = question.schedule(settings)
    question = question._replace(formula=Form.CLAUSES.make(schedule))
    forms = {route: Form.AS_IT_STANDS if route.solver in TARGETS else Form.CHEAP for route in routes}
    useful = [route for route in routes if schedule.statistics["clauses", "times"] or route.solver in TARGETS]
    yield Successors(
        {route: partial(follow, route._replace(form=forms[route]), question, settings) for route in useful}
    )


def _task(
    route: Route, forms: Mapping[Form, Qbf], lessons: Lessons | None, question: Question, settings: Settings
) -> Task[Verdict]:
    if route.form == Form.WORDS:
        return partial(on_words, route.solver, question, settings)
    question = question._replace(script=None)
    if route.form in (Form.NESTED, Form.RECTIFIED):
        start = forms.get(Form.CHEAP, question.formula) if is_cnf(question.formula) else question.formula
        return partial(if_structured, route, question._replace(formula=start), settings)
    question = question._replace(formula=forms[route.form.nearest(forms)])
    if lessons:
        return partial(_resumed, lessons, question)
    if route.form in forms:
        return partial(follow, route._replace(form=Form.AS_IT_STANDS), question, settings)
    run = _after_costly_passes if route.form in (Form.REWRITTEN, Form.PREPROCESSED) else follow
    return partial(run, route, question, settings)


def race_routes(
    shares: Mapping[Route, float],
    forms: Mapping[Form, Qbf],
    lessons: Mapping[Route, Lessons],
    question: Question,
    settings: Settings,
    jobs: int,
) -> Iterator[Verdict]:
    settings.log(f"racing {', '.join(map(str, shares))}")
    tasks = {
        route: _task(route, forms, lessons.get(route), question, settings.silent())
        for route in shares
        if route.form != Form.CLAUSES
    }
    if on_clauses := [route for route in shares if route.form == Form.CLAUSES]:
        cheap = question._replace(formula=forms[Form.CLAUSES.nearest(forms)], script=None)
        tasks[_CLAUSE_RULES] = partial(_after_clause_rules, on_clauses, cheap, settings.silent())
        shares = {**shares, _CLAUSE_RULES: sum(map(shares.__getitem__, on_clauses))}
    yield from verdicts_by_race(tasks, jobs, settings, shares)


def verdicts_by_race(
    tasks: Mapping[Key, Task[Verdict]], jobs: int, settings: Settings, shares: Mapping[Key, float] | None = None
) -> Iterator[Verdict]:
    winner = None
    for winner, verdict in race(tasks, jobs, settings, shares):  # noqa: B007
        yield Verdict(None, {}) if verdict is None else verdict
    settings.log(f"solver: {winner}")
