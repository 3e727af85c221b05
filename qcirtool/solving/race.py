"""Race some steps of a plan, each in a process of its own. They go on from the forms that are made already."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from qcirtool.options import Settings
from qcirtool.solving.forms import Form
from qcirtool.solving.plans import Attempt, Given, RacePreparer, Result, Step
from qcirtool.system.cores import cores
from qcirtool.system.racing import Successors, race
from qcirtool.system.summary import PREPARING
from qcirtool.system.timetable import Allotment, joined
from qcirtool.system.worker import Task


def race_steps(
    steps: Sequence[Step[Given, Result]],
    forms: RacePreparer[Given],
    lessons: Mapping[str, object],
    settings: Settings,
    jobs: int | None,
) -> Iterator[Result | None]:
    """The winner's results. Raises SolverError if every step fails."""
    settings.log(f"racing {', '.join(map(str, steps))}")
    tasks = _tasks(steps, forms, lessons, settings.silent())
    winner = None
    for winner, result in race(tasks, jobs or cores(), settings, _allotments(steps, forms)):  # noqa: B007
        yield result
    settings.log(f"solver: {winner}")


def _name_for_making(form: Form) -> str:
    return f"{PREPARING} on {form}"


def _allotments(steps: Sequence[Step[Given, Result]], forms: RacePreparer[Given]) -> dict[str, Allotment]:
    """A task that makes a form for several steps has the time of them all."""
    parts: dict[str, list[Allotment]] = defaultdict(list)
    for step in steps:
        assert step.allotment
        for name in [str(step), *map(_name_for_making, forms.shared_work(step.form))]:
            parts[name].append(step.allotment)
    return {name: joined(own) for name, own in parts.items()}


def _tasks(
    steps: Sequence[Step[Given, Result]], forms: RacePreparer[Given], lessons: Mapping[str, object], settings: Settings
) -> dict[str, Task[Any]]:
    """One for each step. But steps that wait for the same form have one task together, until that form is made."""
    waiting_for: dict[Form, list[Step[Given, Result]]] = defaultdict(list)
    for step in steps:
        for form in forms.shared_work(step.form)[:1]:
            waiting_for[form].append(step)
    tasks: dict[str, Task[Any]] = {}
    for step in steps:
        shared = next((form for form, waiting in waiting_for.items() if step in waiting and len(waiting) > 1), None)
        if shared is None:
            own = forms.for_another_process(step.form)
            tasks[str(step)] = partial(_perform, step, own, lessons.get(str(step)), settings)
        else:
            own = forms.for_another_process(shared)
            tasks[_name_for_making(shared)] = partial(_make_and_hand_on, shared, waiting_for[shared], own, settings)
    return tasks


def _perform(
    step: Step[Given, Result], forms: RacePreparer[Given], lessons: object, settings: Settings
) -> Iterator[Any]:
    prepared = forms.prepare(step.form, step.engine.target)
    if prepared is not None:
        yield from step.ask(Attempt(step.engine, prepared, settings, lessons=lessons))


def _make_and_hand_on(
    form: Form, waiting: Sequence[Step[Given, Result]], forms: RacePreparer[Given], settings: Settings
) -> Iterator[Successors]:
    forms.prepare(form, "circuit")
    yield Successors(_tasks(waiting, forms, {}, settings))
