"""Compute the schedules of `auto`'s races from the tables of `measure_routes.py`, and write solving/schedules.py.

The method is the greedy schedule of Streeter and Smith (New techniques for algorithm portfolio design, 2008): again
and again, give the next slot to the route that decides the most open files per second. Routes inside qcirtool come
first. A program on PATH then gets a slot between theirs only where that saves time. So without the program, the
schedule is the best that we know for a bare install.
"""

from __future__ import annotations

import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from qcirtool.solving import routes, shapes
from qcirtool.solving.shapes import Features

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "docs" / "internals" / "results"
SCHEDULES = ROOT / "qcirtool" / "solving" / "schedules.py"

# A route's time grows by these steps. Coarse steps leave a margin for files that are not in the table.
TOTALS = (0.2, 0.3, 0.5, 0.8, 1.2, 2.0, 3.0, 4.0)
OTHER_SHAPES = 0.1  # the weight of a file of another shape; a shape has few files, and they leave gaps
LONGEST_FOR_PROGRAM = 1.2  # seconds in one slot, so that a program never holds up our own routes for long
CLEAR_LEAD = 0.8  # a route leads on a file if it needs at most this part of the time of each other route
LEAST_GAIN = 0.02  # of the geometric mean of the times, which a slot for a program must save
UNDECIDED = 40.0  # the seconds that a file counts for if the schedule does not decide it
START = 0.1  # seconds before the brief tries, for Python and the command line
MIXED_SETS = ("gallery", "track", "competition", "crafted", "easy")  # each of the others is one family

Schedule = list[tuple[str, float]]


class Goal(NamedTuple):
    name: str
    routes: Mapping[str, routes.Route]
    shape_of: Callable[[Features], str]


GOALS = [
    Goal("verdict", routes.FOR_VERDICT, shapes.shape_for_verdict),
    Goal("strategy", routes.FOR_STRATEGY, shapes.shape_for_strategy),
]


class Run(NamedTuple):
    """One route on one file."""

    seconds: float  # after which it ends by itself; infinite if it was stopped
    decides: bool


class File(NamedTuple):
    name: str
    features: Features
    before: float  # the seconds before the race starts
    runs: Mapping[str, Run]  # by the routes that apply

    @property
    def family(self) -> str:
        folder, name = self.name.split("/")
        word = re.search("[A-Za-z]{2,}", name)
        return word[0].lower() if folder in MIXED_SETS and word else folder


def run_in(cell: str) -> Run:
    if cell.startswith(">"):
        return Run(math.inf, False)
    return Run(float(cell.removeprefix("x")), not cell.startswith("x"))


def raced_files(goal: Goal) -> list[File]:
    """Those that the brief tries leave open, and that some route decides."""
    files = []
    with open(RESULTS / f"routes-for-{goal.name}.csv", newline="", encoding="utf-8") as table:
        for row in csv.DictReader(table):
            runs = {route: run_in(row[route]) for route in goal.routes if row[route]}
            if any(run.decides for run in runs.values()):
                features = Features(*(int(row[name]) for name in Features._fields))
                files.append(File(row["file"], features, START + run_in(row["brief"]).seconds, runs))
    return files


def seconds_for(file: File, schedule: Schedule) -> float:
    clock = file.before
    used = Counter[str]()
    for route, seconds in schedule:
        if route in file.runs:
            run = file.runs[route]
            clock += max(min(seconds, run.seconds - used[route]), 0)
            used[route] += seconds
            if run.decides and run.seconds <= used[route] + 1e-9:
                return clock
    return UNDECIDED


def weights_for(shape: str, files: Sequence[File], goal: Goal) -> dict[str, float]:
    """The files of a family are much alike, so each counts for less in a large one."""
    sizes = Counter(file.family for file in files)
    return {
        file.name: (1 if goal.shape_of(file.features) == shape else OTHER_SHAPES) / math.sqrt(sizes[file.family])
        for file in files
    }


def greedy_schedule(files: Sequence[File], weights: Mapping[str, float], candidates: Sequence[str]) -> Schedule:
    schedule: Schedule = []
    given = dict.fromkeys(candidates, 0.0)

    def gain_per_second(slot: tuple[str, float]) -> float:
        """Of running a route until it has had that total. One that gives up or does not apply costs less."""
        route, total = slot
        gain = 0.0
        cost = 1e-9
        for file in open_files:
            if run := file.runs.get(route):
                gain += weights[file.name] * (run.decides and run.seconds <= total)
                cost += weights[file.name] * max(min(total, run.seconds) - given[route], 0)
        return gain / cost

    while True:
        open_files = [file for file in files if seconds_for(file, schedule) == UNDECIDED]
        slots = [(route, total) for route in candidates for total in TOTALS if total > given[route]]
        best = max(slots, key=gain_per_second, default=None)
        if best is None or not gain_per_second(best):
            return schedule
        route, total = best
        schedule.append((route, round(total - given[route], 1)))
        given[route] = total


def leaders(files: Sequence[File], candidates: Sequence[str]) -> list[str]:
    """The routes that lead on files of two families or more. Those that lead most often come first."""
    families: dict[str, set[str]] = {route: set() for route in candidates}
    for file in files:
        times = [(run.seconds, route) for route, run in file.runs.items() if run.decides and route in candidates]
        times = [*sorted(times), (math.inf, "")]
        if len(times) > 1 and times[0][0] <= CLEAR_LEAD * times[1][0]:
            families[times[0][1]].add(file.family)
    return sorted((route for route in candidates if len(families[route]) > 1), key=lambda route: -len(families[route]))


def topped_up(schedule: Schedule, routes: Sequence[str]) -> Schedule:
    """Then these routes take turns, until each has had the longest time that was measured."""
    result = list(schedule)
    for total in (TOTALS[2], TOTALS[5], TOTALS[-1]):
        for route in routes:
            missing = round(total - sum(seconds for name, seconds in result if name == route), 1)
            if missing > 0:
                result.append((route, missing))
    return result


def with_programs(
    schedule: Schedule, files: Sequence[File], weights: Mapping[str, float], programs: Sequence[str]
) -> Schedule:
    def mean_logarithm(candidate: Schedule) -> float:
        total = sum(weights[file.name] * math.log(seconds_for(file, candidate)) for file in files)
        return total / sum(weights.values())

    def with_one_more_slot() -> Iterator[Schedule]:
        for program in programs:
            for seconds in (total for total in TOTALS if total <= LONGEST_FOR_PROGRAM):
                for place in range(len(schedule) + 1):
                    yield [*schedule[:place], (program, seconds), *schedule[place:]]

    while programs:
        best = min(with_one_more_slot(), key=mean_logarithm)
        if mean_logarithm(schedule) - mean_logarithm(best) < LEAST_GAIN:
            break
        schedule = best
    return schedule


def schedules_for(files: Sequence[File], goal: Goal, shapes: Sequence[str], has_programs: bool) -> dict[str, Schedule]:
    own = [name for name, route in goal.routes.items() if not route.engine.program]
    programs = [name for name in leaders(files, list(goal.routes)) if name not in own and has_programs]
    weights = {shape: weights_for(shape, files, goal) for shape in shapes}
    openings = {shape: greedy_schedule(files, weights[shape], own) for shape in shapes}
    # A route that earns time for one shape is in the race for all, so that a formula of the wrong shape is not lost.
    earning = [*leaders(files, own), *(route for opening in openings.values() for route, _ in opening)]
    schedules = {}
    for shape, opening in openings.items():
        bare = topped_up(opening, [*dict(opening), *earning])
        full = topped_up(with_programs(bare, files, weights[shape], programs), programs)
        schedules[shape] = merged(without_idle_routes(full, shape, files, goal))
    return schedules


def without_idle_routes(schedule: Schedule, shape: str, files: Sequence[File], goal: Goal) -> Schedule:
    """Some apply to no formula of that shape, as z3 to one that is not SMT-LIB."""
    applying = {route for file in files if goal.shape_of(file.features) == shape for route in file.runs}
    return [(route, seconds) for route, seconds in schedule if route in applying or not applying]


def shapes_among(files: Sequence[File], goal: Goal) -> list[str]:
    return sorted({goal.shape_of(file.features) for file in files})


def merged(schedule: Schedule) -> Schedule:
    """Neighbouring slots of one route become one."""
    result: Schedule = []
    for route, seconds in schedule:
        if result and result[-1][0] == route:
            seconds = round(seconds + result.pop()[1], 1)
        result.append((route, seconds))
    return result


def held_out_seconds(files: Sequence[File], goal: Goal, has_programs: bool) -> dict[str, float]:
    """By file: its time under the schedule that the other families give."""
    seconds = {}
    for family in sorted({file.family for file in files}):
        others = [file for file in files if file.family != family]
        schedules = schedules_for(others, goal, shapes_among(files, goal), has_programs)
        for file in files:
            if file.family == family:
                seconds[file.name] = seconds_for(file, schedules[goal.shape_of(file.features)])
    return seconds


def schedules_text() -> str:
    lines = [
        '"""By the shape of the formula: which route of a race runs next, and for how many seconds.',
        "",
        "scripts/plan_races.py computes these from measurements, and writes this file.",
        '"""',
    ]
    for goal in GOALS:
        files = raced_files(goal)
        lines += ["", f"FOR_{goal.name.upper()} = {{"]
        for shape, schedule in schedules_for(files, goal, shapes_among(files, goal), has_programs=True).items():
            lines.append(f'    "{shape}": [')
            lines += [f'        ("{route}", {seconds}),' for route, seconds in schedule]
            lines.append("    ],")
        lines.append("}")
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    SCHEDULES.write_text(schedules_text(), encoding="utf-8")
