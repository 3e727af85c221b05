"""Races whose routes and times a test sets."""

from qcirtool.engines.table import engine_named
from qcirtool.solving import routes, schedules
from qcirtool.system.timetable import Allotment


def shares(**by_task):
    return {task: Allotment(share) for task, share in by_task.items()}


def race_only(monkeypatch, *racers):
    """Pairs of a solver's name and a form, for a verdict. Each runs only once those before it have given up."""
    chosen = {str(place): routes.Route(engine_named(name), form) for place, (name, form) in enumerate(racers)}
    monkeypatch.setattr(routes, "FOR_VERDICT", chosen)
    schedule = [(name, 600) for name in chosen]
    monkeypatch.setattr(schedules, "FOR_VERDICT", dict.fromkeys(schedules.FOR_VERDICT, schedule))
