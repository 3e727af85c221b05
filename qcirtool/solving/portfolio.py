"""`--solver auto`: settle an easy formula here, and race the routes that are present on a hard one."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from qcirtool import pipeline
from qcirtool.circuit.clauses import horn_clauses
from qcirtool.errors import SolverError, cause_of
from qcirtool.options import Settings
from qcirtool.solving.routes import AS_IT_STANDS, PRENEXED, Question, Route, follow
from qcirtool.solving.table import is_present
from qcirtool.solving.verdict import Verdict
from qcirtool.system.workers import End, Pool


def decide(question: Question, settings: Settings, jobs: int) -> Iterator[Verdict]:
    prenexed = pipeline.prenex(question.formula, settings)
    if horn_clauses(prenexed) is not None:
        yield from follow(Route("horn", PRENEXED), question._replace(formula=prenexed), settings)
        return
    routes = {
        Route(s, PRENEXED): prenexed
        for s in ("cqesto", "quabs", "qfun", "caqe", "depqbf", "dll")
        if is_present(s)
    }
    if is_present("z3"):
        routes[Route("z3", AS_IT_STANDS)] = question.formula
    yield from race(
        {route: question._replace(formula=formula) for route, formula in routes.items()}, settings, jobs
    )


def race(routes: dict[Route, Question], settings: Settings, jobs: int) -> Iterator[Verdict]:
    """The first verdict wins. If its route then fails to bear it out, it is withdrawn and the others start again."""
    routes = dict(routes)
    while routes:
        settings.log(f"racing {', '.join(map(str, routes))}")
        tasks = {
            route: partial(follow, route, question, settings.silent()) for route, question in routes.items()
        }
        with Pool(tasks, jobs, take_turns=True) as pool:
            for route, message in pool:
                if not isinstance(message, End):
                    pool.keep_only(route)
                    yield message
                elif message.error:
                    settings.tell(f"warning: {route} failed, so the others go on: {cause_of(message.error)}")
                    del routes[route]
                    yield Verdict(None, {})
                else:
                    settings.log(f"solver: {route}")
                    return
    raise SolverError("every solver failed")
