"""Which routes race, and the script that computes their schedules."""

import math

import plan_races
import pytest
from plan_races import File, Run

import qcirtool
from qcirtool.engines.declaration import EngineKind
from qcirtool.options import Settings
from qcirtool.solving import routes, schedules
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import Words, question_of
from qcirtool.solving.shapes import Features, features_of, shape_for_verdict
from qcirtool.solving.verdicts import automatic_plan
from qcirtool.system.timetable import Timetable, allotments_of
from tests.support.dags import Dag, Gate

NEVER = Run(math.inf, False)


def game(turns, clauses=False):
    """In each turn, the second player copies the two moves of the first."""
    prefix, parts = [], []
    for turn in range(turns):
        moves, copies = ([f"{player}{turn}_{move}" for move in range(2)] for player in "ue")
        prefix += [("forall", moves), ("exists", copies)]
        for u, e in zip(moves, copies, strict=True):
            parts += [(u, f"-{e}"), (f"-{u}", e)] if clauses else [(u, e), (f"-{u}", f"-{e}")]
    inner, outer = ("or", "and") if clauses else ("and", "or")
    gates = {f"g{number}": Gate(inner, part) for number, part in enumerate(parts)}
    gates["top"] = Gate(outer, tuple(gates))
    return qcirtool.parse(Dag((), tuple(prefix), "top", gates).text)._qbf


def racing(formula, absent, monkeypatch):
    """The steps of the race, in the order of their first slots."""
    monkeypatch.setattr(EngineKind, "is_present", property(lambda engine: engine.name not in absent))
    question = question_of(formula)
    return [step for step in automatic_plan(question, Forms(question, Settings()), Settings()) if step.allotment]


@pytest.mark.parametrize(
    ("formula", "script", "shape"),
    [
        (game(12), None, "deep circuit"),
        (game(2), None, "other"),
        (game(12, clauses=True), None, "other"),
        (qcirtool.parse("forall a. a xor exists x. x and a")._qbf, None, "quantifier gates"),
        (game(12), Words(b"", {}), "words"),
    ],
)
def test_each_shape_has_a_schedule(formula, script, shape):
    question = question_of(formula, script=script)
    assert shape_for_verdict(features_of(question, Forms(question, Settings()))) == shape
    assert schedules.FOR_VERDICT[shape]


def test_a_program_changes_no_slot_of_our_own_routes(monkeypatch):
    def own_slots(absent):
        steps = [step for step in racing(game(12), absent, monkeypatch) if not step.engine.program]
        slots = sorted((place, str(step), seconds) for step in steps for place, seconds in step.allotment.slots)
        return [slot[1:] for slot in slots]

    assert {step.engine.name for step in racing(game(12), [], monkeypatch)} >= {"qfun", "depqbf"}
    assert not any(step.engine.program for step in racing(game(12), ["qfun", "depqbf"], monkeypatch))
    assert own_slots([]) == own_slots(["qfun", "depqbf"])


def test_the_horn_solver_gets_half_of_the_time_from_the_start(monkeypatch):
    steps = racing(game(3, clauses=True), [], monkeypatch)
    shares = {step.engine.name: step.allotment.share for step in steps}
    assert shares["horn"] == pytest.approx(sum(step.allotment.share for step in steps) / 2)
    assert not any(step.allotment.slots for step in steps)


@pytest.mark.parametrize("schedule", [*schedules.FOR_VERDICT.values(), *schedules.FOR_STRATEGY.values()])
def test_no_route_starves(schedule):
    """The manual's bound, on a simulated clock."""
    allotments = allotments_of(schedule)
    timetable, used = Timetable(allotments), dict.fromkeys(allotments, 0.0)
    for tenths in range(1, 3000):
        used[timetable.most_due_first(list(used), used)[0]] += 0.1
        assert tenths / 10 <= len(used) * (min(used.values()) + 0.5) + 60


def test_the_schedules_are_those_that_the_tables_give():
    assert plan_races.SCHEDULES.read_text("utf-8") == plan_races.schedules_text()


def test_every_route_has_earned_a_slot():
    for known, planned in [(routes.FOR_VERDICT, schedules.FOR_VERDICT), (routes.FOR_STRATEGY, schedules.FOR_STRATEGY)]:
        assert {name for schedule in planned.values() for name, _ in schedule} == set(known)


def test_the_greedy_schedule_takes_the_most_files_for_each_second():
    runs = [
        {"quick": Run(0.15, True), "slow": Run(1.9, True), "useless": NEVER},
        {"quick": Run(0.2, True), "slow": NEVER, "useless": NEVER},
        {"quick": Run(0.1, False), "slow": Run(1.5, True), "useless": NEVER},
    ]
    files = [File(f"set/{number}", Features(0, 0, 0, 2), 1, each) for number, each in enumerate(runs)]
    schedule = plan_races.greedy_schedule(files, {file.name: 1 for file in files}, ["useless", "slow", "quick"])
    assert schedule == [("quick", 0.2), ("slow", 2.0)]
    assert [plan_races.seconds_for(file, schedule) for file in files] == pytest.approx([1.15, 1.2, 2.6])
