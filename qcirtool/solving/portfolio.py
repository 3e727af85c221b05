"""`--solver auto`: settle an easy formula here, and race the routes that are present on a hard one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

from qcirtool import pipeline
from qcirtool.budget import OverBudget
from qcirtool.circuit.clauses import horn_clauses
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import LimitError
from qcirtool.options import Settings
from qcirtool.solving import by_cegar
from qcirtool.solving.engine import Answer
from qcirtool.solving.routes import (
    AS_IT_STANDS,
    PRENEXED,
    PREPROCESSED,
    Question,
    Route,
    follow,
    route_for,
    verdicts_of,
)
from qcirtool.solving.table import is_present
from qcirtool.solving.verdict import Verdict
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.memory import plain_memory_errors

LARGE = 300_000  # wires; past that, preparing a formula is itself part of the race
SMALL = 2000
FIRST_WORK = 500_000
HORN_WORK = 500_000  # its time is the product of the universals and the size
_EASY_WORK = 10_000_000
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


def _if_easy(formula: Qbf, work: int) -> Answer | None:
    with suppress(OverBudget):
        return by_cegar.solve(formula, work)
    return None


def _looks_settled(run: pipeline.Run) -> bool:
    """Otherwise the search that ends preprocessing has just failed on this very formula."""
    return run.last_step == "search" or not run.formula.gates or not run.settings.effort


def decide(question: Question, settings: Settings, jobs: int) -> Iterator[Verdict]:
    horn = [Route("horn", PRENEXED)] if is_horn(question.formula) else []
    if horn:
        from qcirtool.solving import by_horn

        with suppress(OverBudget):
            engine = partial(by_horn.solve, work=HORN_WORK + 10 * question.formula.wires)
            verdicts = list(verdicts_of(engine(question.formula), question, engine))
            settings.log("solver: horn")
            yield from verdicts
            return
    first = route_for("cegar", settings)
    tried: list[Route] = [first]
    forms: dict[str, Qbf] = {}
    answer = None
    with explaining(tried, settings):
        # Work is counted here, so an easy formula always gets the same witness.
        with suppress(LimitError, MemoryError), plain_memory_errors():
            if question.formula.wires <= LARGE:
                run = pipeline.Run(question.formula, question.settings(settings))
                forms[PRENEXED] = run.prenex().formula
                answer = _if_easy(run.formula, FIRST_WORK) if run.formula.wires <= SMALL else None
                if answer is None and first.form == PREPROCESSED:
                    forms[PREPROCESSED] = run.preprocess().formula
                if answer is None and (PREPROCESSED not in forms or _looks_settled(run)):
                    answer = _if_easy(run.formula, _EASY_WORK)
        if answer:
            settings.log("solver: cegar")
            yield from verdicts_of(answer, question._replace(formula=run.formula))
            return
        tried[:] = [*routes_present(settings), *horn]
        yield from _race(tried, forms, question, settings, jobs)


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
