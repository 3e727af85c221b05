"""`--solver auto`: settle an easy formula here, and race the routes that are present on a hard one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING, cast

from qcirtool.circuit.analyses.clauses import horn_clauses
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.table import engine_on, is_present
from qcirtool.errors import LimitError
from qcirtool.options import Settings
from qcirtool.solving.forms import Form
from qcirtool.solving.nesting import glance
from qcirtool.solving.routes import Question, Route, route_for, verdicts_of
from qcirtool.solving.shares import HORN_SHARE, shares_for, with_word_routes
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.memory import plain_memory_errors
from qcirtool.tuning import limit
from qcirtool.verdict import Verdict

if TYPE_CHECKING:
    from qcirtool.engines.cegar.search import Lessons, Search
    from qcirtool.engines.interface import Engine

_HELPFUL = {"qfun": "qfun", "quabs": "QuAbS", "depqbf": "DepQBF"}


def is_horn(formula: Qbf) -> bool:
    return formula.is_prenex and horn_clauses(formula) is not None


@contextmanager
def explaining(before_race: Sequence[Route], settings: Settings) -> Iterator[None]:
    """If time runs out, say what was tried until then."""
    try:
        yield
    except OutOfTime as ending:
        tried = ", ".join(dict.fromkeys(map(str, [*before_race, *ending.racers])))
        missing = [shown for name, shown in _HELPFUL.items() if not is_present(name)]
        missing += ["igraph"] * (find_spec("igraph") is None)
        advice = f"; installing {', '.join(missing)} may help" if missing else ""
        settings.tell(f"note: time ran out; tried {tried or 'no route yet'}{advice}")
        raise


class _Opening:
    """What is tried in this process. Work is counted, so an easy formula always gets the same witness.

    The race goes on from the `forms` that were made here, and from the `lessons` of the last search.
    """

    def __init__(self, question: Question, settings: Settings) -> None:
        self._question, self._settings = question, settings
        self.forms, self.may_gain = {Form.AS_IT_STANDS: question.formula}, True
        self.lessons: dict[Route, Lessons] = {}

    def verdicts(self, route: Route, is_horn: bool) -> list[Verdict]:
        formula = self._question.formula
        if is_horn and (verdicts := self._by_horn()):
            return verdicts
        self.may_gain, outcome = glance(self._question, self._settings)
        if outcome:
            return list(verdicts_of(*outcome))
        return self._by_search(route.form) if formula.wires <= limit("auto.large-formula") else []

    def _by_horn(self) -> list[Verdict]:
        engine = engine_on(self._question.formula, "horn")
        return self._if_easy(
            "horn", engine, self._question.formula, limit("auto.horn") + 10 * self._question.formula.wires
        )

    def _by_search(self, form: Form) -> list[Verdict]:
        schedule = self._question.schedule(self._settings)
        self.forms[Form.PRENEXED] = schedule.prenex().formula
        is_small = schedule.formula.wires <= limit("auto.small-formula")
        if is_small and (verdicts := self._search(Form.PRENEXED, limit("auto.first-search"))):
            return verdicts
        self.forms[form] = form.make(schedule)
        if (verdicts := self._search(form, limit("auto.easy-search"))) or form != Form.CHEAP:
            return verdicts
        if not schedule.break_symmetries():
            return []
        self.forms[Form.UNSYMMETRIC] = schedule.formula
        return self._search(Form.UNSYMMETRIC, limit("auto.easy-search"))

    def _search(self, form: Form, work: int) -> list[Verdict]:
        search = cast("Search", engine_on(self.forms[form], "cegar"))
        verdicts = self._if_easy("cegar", search, self.forms[form], work)
        self.lessons[Route("cegar", form)] = search.lessons
        return verdicts

    def _if_easy(self, solver: str, engine: Engine, formula: Qbf, work: int) -> list[Verdict]:
        with suppress(OverBudget):
            verdicts = list(
                verdicts_of(engine, engine.solve((), Budget(work)), self._question._replace(formula=formula))
            )
            self._settings.log(f"solver: {solver}")
            return verdicts
        return []


def by_portfolio(question: Question, settings: Settings, jobs: int) -> Iterator[Verdict]:
    first = route_for("cegar", settings)
    first = first._replace(form=Form.CHEAP) if first.form == Form.PREPROCESSED else first
    horn = dict.fromkeys([Route("horn", Form.PRENEXED)] * is_horn(question.formula), HORN_SHARE)
    opening, verdicts = _Opening(question, settings), list[Verdict]()
    with explaining([first], settings):
        with suppress(LimitError, MemoryError), plain_memory_errors():
            verdicts = opening.verdicts(first, bool(horn))
        if verdicts:
            yield from verdicts
            return
        from qcirtool.solving.route_race import race_routes

        shares = {**shares_for(question.formula, opening.forms, settings), **horn}
        shares = {route: share for route, share in shares.items() if opening.may_gain or route.solver != "nested"}
        shares = with_word_routes(shares) if question.script and settings.method == "auto" else shares
        yield from race_routes(shares, opening.forms, opening.lessons, question, settings, jobs)
