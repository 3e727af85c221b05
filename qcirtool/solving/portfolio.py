"""`--solver auto`: settle an easy formula here, and race the routes that are present on a hard one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from qcirtool.circuit.clauses import horn_clauses
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.table import is_present
from qcirtool.errors import LimitError
from qcirtool.options import Settings
from qcirtool.solving.routes import AS_IT_STANDS, PRENEXED, Question, Route, follow, route_for
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.memory import plain_memory_errors
from qcirtool.tuning import limit
from qcirtool.verdict import Verdict

# The first that is present of each group runs, as its members tend to solve the same formulas.
_GROUPS = (("cegar",), ("bdd",), ("qfun", "cqesto"), ("quabs",), ("depqbf", "qute", "caqe"), ("z3",))
_UNTOUCHED = {"z3": AS_IT_STANDS, "depqbf": PRENEXED, "qute": PRENEXED, "caqe": PRENEXED}
_HELPFUL = {"qfun": "qfun", "quabs": "QuAbS", "depqbf": "DepQBF", "z3": "z3-solver"}


def is_horn(formula: Qbf) -> bool:
    return formula.is_prenex and horn_clauses(formula) is not None


def routes_present(settings: Settings) -> list[Route]:
    routes = []
    for group in _GROUPS:
        for solver in list(filter(is_present, group))[:1]:
            routes.append(Route(solver, _UNTOUCHED[solver]) if solver in _UNTOUCHED else route_for(solver, settings))
    return routes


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
    first, horn = route_for("cegar", settings), [Route("horn", PRENEXED)] * is_horn(question.formula)
    tried, forms, verdicts = [first], dict[str, Qbf](), list[Verdict]()
    with explaining(tried, settings):
        with suppress(LimitError, MemoryError), plain_memory_errors():
            if horn:
                verdicts = _if_easy("horn", question, settings, limit("auto.horn") + 10 * question.formula.wires)
            if not verdicts and question.formula.wires <= limit("auto.large-formula"):
                # The search follows anyway, so it need not be a pass too.
                schedule = question.schedule(settings._replace(without=settings.without | {"search"}))
                forms[PRENEXED] = schedule.prenex().formula
                if schedule.formula.wires <= limit("auto.small-formula"):
                    verdicts = _if_easy(
                        "cegar", question._replace(formula=schedule.formula), settings, limit("auto.first-search")
                    )
                if not verdicts:
                    forms[first.form] = first.prepare(schedule)
                    verdicts = _if_easy(
                        "cegar", question._replace(formula=schedule.formula), settings, limit("auto.easy-search")
                    )
        if not verdicts:
            tried[:] = [*routes_present(settings), *horn]
        yield from verdicts or _race(tried, forms, question, settings, jobs)


def _race(
    routes: Sequence[Route], forms: dict[str, Qbf], question: Question, settings: Settings, jobs: int
) -> Iterator[Verdict]:
    from qcirtool.system.racing import race

    tasks = {}
    for route in routes:
        rest = route._replace(form=AS_IT_STANDS) if route.form in forms else route
        tasks[route] = partial(
            follow, rest, question._replace(formula=forms.get(route.form, question.formula)), settings.silent()
        )
    settings.log(f"racing {', '.join(map(str, routes))}")
    winner = None
    for winner, verdict in race(tasks, jobs, settings.tell):  # noqa: B007
        yield Verdict(None, {}) if verdict is None else verdict
    settings.log(f"solver: {winner}")
