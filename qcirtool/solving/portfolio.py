"""`--solver auto`: settle an easy formula here, and race the routes that are present on a hard one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from qcirtool.circuit.clauses import conjuncts, horn_clauses
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.table import SOLVERS, is_present
from qcirtool.errors import LimitError
from qcirtool.options import TARGETS, Settings
from qcirtool.passes.schedule import CIRCUIT_PASSES
from qcirtool.solving.routes import (
    AS_IT_STANDS,
    CHEAP,
    CLAUSES,
    PRENEXED,
    PREPROCESSED,
    RECOVERED,
    REWRITTEN,
    Question,
    Route,
    follow,
    route_for,
)
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.memory import plain_memory_errors
from qcirtool.tuning import limit
from qcirtool.verdict import Verdict

if TYPE_CHECKING:
    from qcirtool.system.workers import Task

# Routes, and their shares of the time: on clauses with a short prefix, on those with a long one, and on a circuit.
# Of solvers that tend to solve the same formulas, the first that is present runs.
_GROUPS = (
    (("cegar",), CHEAP, (5, 4, 4)),
    (("qfun", "cqesto", "instances"), CHEAP, (2.5, 0.7, 4)),
    (("cegar",), REWRITTEN, (2, 1, 0.5)),
    (("depqbf", "qute"), CLAUSES, (1.5, 8, 1)),
    (("cegar",), CLAUSES, (1.5, 1, 0.5)),
    (("cegar",), PREPROCESSED, (1, 1.5, 1)),
    (("caqe",), CLAUSES, (1, 0.7, 0.5)),
    (("bdd",), RECOVERED, (1, 0.7, 1.5)),
    (("quabs",), CHEAP, (0.5, 0.3, 2)),
    (("z3",), AS_IT_STANDS, (0.3, 0.1, 0.3)),
)
# What reads quantifier gates gains most where the input has them.
_NESTED_SHARE = 3
_CLAUSE_RULES = Route("the work", CLAUSES)
_COSTLY = (REWRITTEN, CLAUSES, PREPROCESSED)
_HELPFUL = {"qfun": "qfun", "quabs": "QuAbS", "depqbf": "DepQBF", "z3": "z3-solver"}


def is_horn(formula: Qbf) -> bool:
    return formula.is_prenex and horn_clauses(formula) is not None


def _is_cnf(formula: Qbf) -> bool:
    """Whether nearly all its gates are conjuncts."""
    return 10 * len(conjuncts(formula.circuit, formula.output)) >= 9 * len(formula.gates)


def _shares(formula: Qbf, cheap: Qbf | None, settings: Settings) -> dict[Route, float]:
    shares: dict[Route, float] = {}
    is_circuit = bool(formula.binders) or not _is_cnf(formula)
    shape = 2 if is_circuit else int(len((cheap or formula).prefix) >= limit("auto.long-prefix"))
    for group, form, by_shape in _GROUPS:
        share = by_shape[shape]
        for solver in list(filter(is_present, group))[:1]:
            route = Route(solver, CHEAP if form in _COSTLY and not settings.effort else form)
            if form != AS_IT_STANDS and (not settings.simplify or settings.method == "paper"):
                route = route_for(solver, settings)
            shares.setdefault(route, _NESTED_SHARE if formula.binders and SOLVERS[solver].takes_gates else share)
    return shares


@contextmanager
def explaining(tried: Sequence[object], settings: Settings) -> Iterator[None]:
    """If time runs out, say what was tried until then."""
    try:
        yield
    except OutOfTime:
        missing = [shown for name, shown in _HELPFUL.items() if not is_present(name)]
        advice = f"; installing {', '.join(missing)} may help" if missing else ""
        settings.tell(f"note: time ran out; tried {', '.join(map(str, tried))}{advice}")
        raise


def _if_easy(solver: str, question: Question, settings: Settings, work: int) -> list[Verdict]:
    """Work is counted, so an easy formula always gets the same witness."""
    with suppress(OverBudget):
        verdicts = list(follow(Route(solver, AS_IT_STANDS), question, settings, Budget(work)))
        settings.log(f"solver: {solver}")
        return verdicts
    return []


def by_portfolio(question: Question, settings: Settings, jobs: int) -> Iterator[Verdict]:
    first = route_for("cegar", settings)
    first = first._replace(form=CHEAP) if first.form == PREPROCESSED else first
    horn = dict.fromkeys([Route("horn", PRENEXED)] * is_horn(question.formula), _GROUPS[0][2][0])
    tried, forms, verdicts = [first], dict[str, Qbf](), list[Verdict]()
    with explaining(tried, settings):
        with suppress(LimitError, MemoryError), plain_memory_errors():
            if horn:
                verdicts = _if_easy("horn", question, settings, limit("auto.horn") + 10 * question.formula.wires)
            if not verdicts and question.formula.wires <= limit("auto.large-formula"):
                verdicts = _search_here(first, question, settings, forms)
        if verdicts:
            yield from verdicts
            return
        shares = {**_shares(question.formula, forms.get(CHEAP), settings), **horn}
        tried[:] = shares
        yield from _race(shares, forms, question, settings, jobs)


def _search_here(route: Route, question: Question, settings: Settings, forms: dict[str, Qbf]) -> list[Verdict]:
    """The forms that it makes on the way are kept for the race."""
    schedule = question.schedule(settings)
    forms[PRENEXED] = schedule.prenex().formula
    if schedule.formula.wires <= limit("auto.small-formula"):
        prenexed = question._replace(formula=schedule.formula)
        if verdicts := _if_easy("cegar", prenexed, settings, limit("auto.first-search")):
            return verdicts
    forms[route.form] = route.prepare(schedule)
    return _if_easy("cegar", question._replace(formula=schedule.formula), settings, limit("auto.easy-search"))


def _after_costly_passes(route: Route, question: Question, settings: Settings) -> Iterator[Verdict]:
    """It gives up if they changed little, as the same solver is at work on the cheap form."""
    left_to_others = {"search", *(CIRCUIT_PASSES if route.form == PREPROCESSED else ())}
    schedule = question.schedule(settings._replace(without=settings.without | left_to_others))
    before = schedule.prenex().apply_cheap_passes().formula.wires if route.form == REWRITTEN else 0
    formula = route.prepare(schedule)
    is_new = any(schedule.statistics[name, "times"] for name in ("block-bdds", "clauses", "unique"))
    if is_new or not formula.gates or (before - formula.wires) * limit("auto.shrunk-share") >= before > 0:
        yield from follow(route._replace(form=AS_IT_STANDS), question._replace(formula=formula), settings)


def _task(route: Route, forms: dict[str, Qbf], question: Question, settings: Settings) -> Task[Verdict]:
    """It starts from the nearest form that is there already."""
    if route.form in forms:
        return partial(
            follow, route._replace(form=AS_IT_STANDS), question._replace(formula=forms[route.form]), settings
        )
    nearest = forms.get({REWRITTEN: CHEAP, PREPROCESSED: PRENEXED}.get(route.form, ""), question.formula)
    run = _after_costly_passes if route.form in (REWRITTEN, PREPROCESSED) else follow
    return partial(run, route, question._replace(formula=nearest), settings)


def _after_clause_rules(routes: Sequence[Route], question: Question, settings: Settings) -> Iterator[Any]:
    """They run once, for all the routes on their result."""
    from qcirtool.system.racing import Successors

    schedule = question.schedule(settings)
    question = question._replace(formula=_CLAUSE_RULES.prepare(schedule))
    forms = {route: AS_IT_STANDS if route.solver in TARGETS else CHEAP for route in routes}
    useful = [route for route in routes if schedule.statistics["clauses", "times"] or route.solver in TARGETS]
    yield Successors(
        {route: partial(follow, route._replace(form=forms[route]), question, settings) for route in useful}
    )


def _race(
    shares: dict[Route, float], forms: dict[str, Qbf], question: Question, settings: Settings, jobs: int
) -> Iterator[Verdict]:
    from qcirtool.system.racing import race

    settings.log(f"racing {', '.join(map(str, shares))}")
    tasks = {route: _task(route, forms, question, settings.silent()) for route in shares if route.form != CLAUSES}
    if on_clauses := [route for route in shares if route.form == CLAUSES]:
        cheap = question._replace(formula=forms.get(CHEAP, question.formula))
        tasks[_CLAUSE_RULES] = partial(_after_clause_rules, on_clauses, cheap, settings.silent())
        shares = {**shares, _CLAUSE_RULES: sum(map(shares.__getitem__, on_clauses))}
    winner = None
    for winner, verdict in race(tasks, jobs, settings.tell, shares, settings.log):  # noqa: B007
        yield Verdict(None, {}) if verdict is None else verdict
    settings.log(f"solver: {winner}")
