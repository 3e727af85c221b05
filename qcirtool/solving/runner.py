"""Run a plan: its steps in order, until one gives a result.

Brief tries count their work, so an easy formula always gets the same answer, and starts no race.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Generic, cast

from qcirtool.deferred import deferred_imports
from qcirtool.errors import LimitError, OverMemoryError, SolverError, cause_of
from qcirtool.options import Settings
from qcirtool.solving.plans import Attempt, Given, Plan, Preparer, RacePreparer, Result, Step
from qcirtool.system.budget import OverBudget
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.memory import plain_memory_errors
from qcirtool.system.promising import Promising

with deferred_imports():
    from qcirtool.engines.table import missing_helpers
    from qcirtool.solving.race import race_steps
    from qcirtool.system.summary import what_ran


def run_plan(
    plan: Plan[Given, Result], forms: Preparer[Given], settings: Settings, jobs: int | None = None
) -> Iterator[Result | None]:
    """The results of the step that wins, or nothing if all steps give up.

    None withdraws the results so far: the leader of a race has failed after all, and the others start again.
    """
    runner = _Runner[Given, Result](forms, settings, jobs)
    try:
        yield from runner.results(plan)
    except OutOfTime as ending:
        runner.explain(ending)
        raise


def last_result(
    plan: Plan[Given, Result], forms: Preparer[Given], settings: Settings, jobs: int | None = None
) -> Result | None:
    results = list(run_plan(plan, forms, settings, jobs))
    return results[-1] if results else None


class _Runner(Generic[Given, Result]):
    def __init__(self, forms: Preparer[Given], settings: Settings, jobs: int | None) -> None:
        self._forms = forms
        self._settings = settings
        self._jobs = jobs
        self._tried: list[Step[Given, Result]] = []
        self._lessons: dict[str, object] = {}  # by step
        self._failure: Exception | None = None  # it is raised only if no later step does better
        self._has_won = False

    def results(self, plan: Plan[Given, Result]) -> Iterator[Result | None]:
        for is_race, steps in groupby(plan, lambda step: step.allotment is not None):
            run = self._by_race if is_race else self._in_turn
            yield from run(steps)
            if self._has_won:
                return
        if self._failure:
            raise self._failure

    def _in_turn(self, steps: Iterable[Step[Given, Result]]) -> Iterator[Result]:
        for step in steps:
            for result in self._briefly(step) if step.budget else self._to_the_end(step):
                if not isinstance(result, Promising):
                    self._has_won = True
                    yield result
            if self._has_won:
                if self._settings.trace:
                    self._settings.log(f"solver: {step}")
                return

    def _attempt(self, step: Step[Given, Result]) -> Attempt[Given] | None:
        """None if the step does not apply."""
        self._tried.append(step)  # making its form is a part of its time
        prepared = self._forms.prepare(step.form, step.engine.target)
        budget = step.budget(prepared) if step.budget and prepared is not None else None
        if prepared is None or (step.budget and budget is None):
            self._tried.pop()
            return None
        return Attempt(step.engine, prepared, self._settings, budget)

    def _to_the_end(self, step: Step[Given, Result]) -> Iterable[Result | Promising]:
        attempt = self._attempt(step)
        return step.ask(attempt) if attempt else ()

    def _briefly(self, step: Step[Given, Result]) -> Iterable[Result | Promising]:
        """All its results, or none."""
        attempt = None
        try:
            with plain_memory_errors():
                attempt = self._attempt(step)
                return list(step.ask(attempt)) if attempt else ()
        except OverBudget:
            if attempt and attempt.engine:
                self._lessons[str(step)] = attempt.engine.lessons
        except (LimitError, MemoryError) as error:
            self._failure = error
        return ()

    def _by_race(self, steps: Iterable[Step[Given, Result]]) -> Iterator[Result | None]:
        forms = cast("RacePreparer[Given]", self._forms)
        try:
            with plain_memory_errors():
                yield from race_steps(list(steps), forms, self._lessons, self._settings, self._jobs)
            self._has_won = True
        except OverMemoryError:
            raise  # nothing would hold a later step in this process to the limit
        except (SolverError, MemoryError, OSError) as error:
            self._settings.log(f"the race has failed: {cause_of(error)}")
            self._failure = error

    def explain(self, ending: OutOfTime) -> None:
        """Once, even if one plan runs within another."""
        if ending.is_explained:
            return
        ending.is_explained = True
        steps = {**dict.fromkeys(map(str, self._tried)), **ending.racers}
        self._settings.tell(f"note: time ran out {what_ran(steps, missing_helpers())}")
