"""Run each route of a race alone on some files, and write a table of their processor seconds.

The brief tries of `auto` come first, as in a real run. Only a file that they leave open gets the routes. A cell has
the seconds to a result, or `>` and the seconds after which the route was stopped, or `x` and those after which it gave
up. It is empty if the route does not apply. `plan_races.py` computes the schedules from such tables.
"""

from __future__ import annotations

import argparse
import csv
import os
import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import qcirtool
from qcirtool.api.answers import words_of
from qcirtool.api.formula import document_of
from qcirtool.errors import QcirtoolError
from qcirtool.options import Settings
from qcirtool.solving import routes, strategies, verdicts
from qcirtool.solving.plans import Step
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import question_of
from qcirtool.solving.runner import last_result
from qcirtool.solving.shapes import Features, features_of
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.process import guard_children
from qcirtool.system.timetable import Allotment

ROUTES = {"verdict": routes.FOR_VERDICT, "strategy": routes.FOR_STRATEGY}
SETTINGS = Settings(notify=lambda _: None)
# A route that takes many times as long as another is of no use on that file, so it is stopped early.
PATIENCE = 5
LEAST_PATIENCE = 1.5  # seconds


class Timed(NamedTuple):
    seconds: float
    outcome: Any  # None if it gave up or was stopped
    was_stopped: bool

    @property
    def cell(self) -> str:
        mark = ">" if self.was_stopped else "x" if self.outcome is None else ""
        return f"{mark}{self.seconds:.2f}"


def timed(limit: float, work: Callable[[], Any]) -> Timed:
    before = sum(os.times()[:4])
    try:
        with time_limit(limit):
            outcome = work()
    except OutOfTime:
        return Timed(limit, None, True)
    except (QcirtoolError, MemoryError):
        outcome = None
    return Timed(sum(os.times()[:4]) - before, outcome, False)


def row_for(file: Path, goal: str, limit: float) -> dict[str, object]:
    reading = timed(60, lambda: document_of(qcirtool.read(file, notify=SETTINGS.notify)))
    closed = reading.outcome.formula.closed(False)
    if goal == "verdict":
        question = question_of(closed, wants_witness=False, script=words_of(reading.outcome))
        racing_step = verdicts.racing_step
    else:
        question = question_of(closed)
        racing_step = partial(strategies.racing_step, closed)
    question = question._replace(needs_one_move=True)
    forms = Forms(question, SETTINGS)

    def run(plan: Iterable[Step]) -> Any:
        return last_result(plan, forms, SETTINGS, jobs=1)

    if goal == "verdict":
        brief = timed(60, partial(run, verdicts.brief_tries(closed, forms, SETTINGS)))
    else:
        brief = timed(60, partial(run, strategies.brief_tries(closed, SETTINGS)))
    row: dict[str, object] = {"file": f"{file.parent.name}/{file.name}"}
    row |= {name: int(value) for name, value in features_of(question, forms)._asdict().items()}
    row["brief"] = brief._replace(seconds=reading.seconds + brief.seconds).cell
    if brief.outcome is not None:
        return row
    if goal == "verdict":
        candidates = routes.routes_for_verdict(question, forms, SETTINGS)
    else:
        candidates = routes.routes_for_strategy(SETTINGS)
    steps = {name: racing_step(route, Allotment()) for name, route in candidates.items()}
    waits_for = {name: forms.shared_work(step.form) for name, step in steps.items()}
    making = {}
    results = set()
    for name, step in steps.items():
        # A form that several routes need is made once, and its time is charged to each.
        waited = 0.0
        for form in waits_for[name]:
            if form not in making:
                making[form] = timed(max(limit - waited, 0.01), partial(forms.prepare, form))
            waited += making[form].seconds
        own = timed(limit - waited, partial(run, [step])) if waited < limit else Timed(0, None, True)
        own = own._replace(seconds=waited + own.seconds)
        row[name] = own.cell
        if own.outcome is not None:
            results.add(own.outcome.result)
            if not step.engine.program and not step.engine.package:
                limit = min(limit, max(PATIENCE * own.seconds, LEAST_PATIENCE))
    if len(results) > 1:
        raise SystemExit(f"the routes disagree on {file}")
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("goal", choices=ROUTES)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--timeout", type=float, default=4, help="for each route")
    arguments = parser.parse_args()
    guard_children(True)
    table = csv.DictWriter(
        sys.stdout, ["file", *Features._fields, "brief", *ROUTES[arguments.goal]], lineterminator="\n"
    )
    table.writeheader()
    for file in arguments.files:
        table.writerow(row_for(file, arguments.goal, arguments.timeout))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
