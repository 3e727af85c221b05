"""A *plan* is a series of steps. Each step puts one engine on one form of the formula, and asks it something.

A verdict, a strategy, a list, a count and a session differ only in their plan, and in what its steps ask.
`runner.py` runs any plan. A plan is usually a generator, so a later step may depend on what the earlier ones made.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, Protocol, TypeVar

from qcirtool.engines.declaration import EngineKind, Problem
from qcirtool.engines.interface import Engine
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.solving.forms import Form
from qcirtool.system.budget import Budget
from qcirtool.system.promising import Promising
from qcirtool.system.timetable import Allotment

Made = TypeVar("Made", covariant=True)  # a form, ready for an engine
Given = TypeVar("Given")
Result = TypeVar("Result")


class Preparer(Protocol[Made]):
    """It makes the forms that steps want."""

    def prepare(self, form: Form, target: str) -> Made | None:
        """None if the steps on this form are to be skipped."""


class RacePreparer(Preparer[Made], Protocol):
    """What a plan with a race needs."""

    def shared_work(self, form: Form) -> list[Form]:
        """The forms on the way to this one that are still to be made, each by one process for all. In that order."""

    def for_another_process(self, form: Form) -> RacePreparer[Made]: ...


class Attempt(Generic[Given]):
    """One step, while it runs."""

    def __init__(
        self,
        kind: EngineKind,
        prepared: Given,
        settings: Settings,
        budget: Budget | None = None,
        lessons: object = None,
    ) -> None:
        self.kind = kind
        self.prepared = prepared
        self.settings = settings
        self.budget = budget
        self.engine: Engine | None = None
        self._lessons = lessons  # from a brief try of the same engine on the same form

    def start(self, problem: Problem) -> Engine:
        self.engine = self.kind.start(problem)
        if self._lessons is not None:
            self.engine.resume(self._lessons)
        return self.engine


class Step(Generic[Given, Result]):
    """With a `budget`, it is a brief try in this process. With an `allotment` of time, it races its neighbours
    that have one. With neither, it runs here for as long as it takes.

    `ask` gives results, each better than the one before, or none if it gives up. `budget` may look at the form,
    and gives None to skip the step.
    """

    def __init__(
        self,
        engine: EngineKind,
        form: Form,
        ask: Callable[[Attempt[Given]], Iterator[Result | Promising]],
        *,
        budget: Callable[[Given], Budget | None] | None = None,
        allotment: Allotment | None = None,
    ) -> None:
        self.engine = engine
        self.form = form
        self.ask = ask
        self.budget = budget
        self.allotment = allotment

    def __str__(self) -> str:
        return f"{self.engine.name} on {self.form}"


Plan = Iterable[Step[Given, Result]]


def within(limit: Limit) -> Callable[[object], Budget]:
    """A budget that does not depend on the form."""
    return lambda _: Budget(limit.value)
