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
    shares = {str(step): step.share or 0 for step in steps}
    waiting_for: dict[Form, list[Step[Given, Result]]] = defaultdict(list)
    for step in steps:
        if shared := forms.shared_work(step.form):
            waiting_for[shared].append(step)
    waiting_for = {form: waiting for form, waiting in waiting_for.items() if len(waiting) > 1}
    tasks = {
        str(step): _task(step, forms, lessons.get(str(step)), settings)
        for step in steps
        if forms.shared_work(step.form) not in waiting_for
    }
    for form, waiting in waiting_for.items():
        name = f"{PREPARING} on {form}"
        tasks[name] = partial(_make_and_hand_on, form, waiting, forms.for_another_process(form), settings.silent())
        shares[name] = sum(shares[str(step)] for step in waiting)
    winner = None
    for winner, result in race(tasks, jobs or cores(), settings, shares):  # noqa: B007
        yield result
    settings.log(f"solver: {winner}")


def _task(step: Step[Given, Result], forms: RacePreparer[Given], lessons: object, settings: Settings) -> Task[Any]:
    return partial(_perform, step, forms.for_another_process(step.form), lessons, settings.silent())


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
    yield Successors({str(step): _task(step, forms, None, settings) for step in waiting})
