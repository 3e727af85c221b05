import errno
import os
import pickle
import resource
import time
from functools import partial

import pytest

import qcirtool
from qcirtool.engines.cegar.search import Search
from qcirtool.options import Settings
from qcirtool.system import timetable, usage, workers
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.racing import first_item, race
from qcirtool.system.usage import own_memory, safe_memory
from tests.support.clauses import random_clauses
from tests.support.dags import evaluate, random_forest, seeded
from tests.support.product import out_of_time_after, run, run_process, set_limit
from tests.support.races import shares
from tests.support.symmetric import triangle_free_graph


def hog():
    held = b"x" * 400_000_000
    time.sleep(600)
    yield held


def once_there(path):
    while not os.path.exists(path):
        time.sleep(0.01)
    yield "found"


class Unreadable:
    def __reduce__(self):
        return divmod, (1, 0)


def unreadable():
    yield Unreadable()


def test_a_task_with_next_to_no_share_gets_its_turn(monkeypatch):
    monkeypatch.setattr(timetable, "_EVENING_SECONDS", 0.5)
    tasks = {"leader": partial(once_there, ""), "last": partial(list, "a")}
    assert first_item(race(tasks, 1, Settings(), shares(leader=1, last=1e-9))) == ("last", "a")


def test_a_task_that_had_no_turn_is_not_reported():
    lines, tasks = [], dict.fromkeys(["leader", "last"], partial(once_there, ""))
    with out_of_time_after(5), pytest.raises(OutOfTime) as ending:
        list(race(tasks, 1, Settings(trace=lines.append), shares(leader=1, last=1e-9)))
    assert list(ending.value.racers) == ["leader"]
    assert [line.partition(" ran for ")[0] for line in lines] == ["leader"]


def test_near_the_limit_the_large_task_goes_and_the_race_goes_on(tmp_path):
    warnings, flag = [], tmp_path / "dropped"
    settings = Settings(memory=own_memory() + 350_000_000, notify=lambda line: (warnings.append(line), flag.touch()))
    tasks = {"hog": hog, "modest": partial(once_there, flag)}
    assert first_item(race(tasks, 2, settings, shares(hog=2, modest=1))) == ("modest", "found")
    assert len(warnings) == 1 and "hog failed" in warnings[0] and "--memory" in warnings[0]


@pytest.mark.parametrize("solver", ["auto", "cegar"])
def test_a_limit_that_nothing_fits_is_an_error(solver):
    finished = run(
        "solve", "--memory=1M", "--effort=0", "--solver", solver, input=triangle_free_graph(21, 4).text.encode()
    )
    assert finished.returncode == 1 and "near the limit of 1 MiB" in finished.err and not finished.out


@pytest.mark.parametrize(
    ("group", "name"),
    [("0::/job", "job/memory.max"), ("0::/a/b", "a/memory.high"), ("4:memory:/", "memory/memory.limit_in_bytes")],
)
def test_the_default_minds_the_container(group, name, tmp_path, monkeypatch):
    monkeypatch.setattr(usage, "own_memory", lambda: 900_000)
    for path, text in {"proc/self/cgroup": group, f"sys/fs/cgroup/{name}": "1000000"}.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(f"{text}\n")
    assert (
        safe_memory(str(tmp_path))
        == 980_000
        < safe_memory(str(tmp_path / "none"))
        < usage.psutil.virtual_memory().total
    )


@pytest.mark.parametrize(
    ("group", "files"),
    [
        ("0::/", {"memory.max": 10_000, "memory.current": 9000, "memory.stat": "active_file 500\ninactive_file 1500"}),
        (
            "4:memory:/",
            {
                "memory/memory.limit_in_bytes": 10_000,
                "memory/memory.usage_in_bytes": 9000,
                "memory/memory.stat": "inactive_file 1\ntotal_inactive_file 2000",
            },
        ),
    ],
)
def test_the_default_minds_the_other_jobs_but_not_their_cached_files(group, files, tmp_path, monkeypatch):
    monkeypatch.setattr(usage, "own_memory", lambda: 100)
    for path, text in {"proc/self/cgroup": group, **{f"sys/fs/cgroup/{n}": t for n, t in files.items()}}.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(f"{text}\n")
    assert safe_memory(str(tmp_path)) == 100 + 0.8 * 3000


def test_a_task_waits_while_no_process_can_start(monkeypatch):
    start, alive, refusals = workers.Worker, [], []

    def one_at_a_time(*arguments):
        if any(worker.child.process.poll() is None for worker in alive):
            refusals.append(OSError(errno.EMFILE, "Too many open files"))
            raise refusals[-1]
        alive.append(start(*arguments))
        return alive[-1]

    monkeypatch.setattr(workers, "Worker", one_at_a_time)
    tasks = {"quitter": list, "finisher": partial(list, "a")}
    assert first_item(race(tasks, 2, Settings(), shares(quitter=2, finisher=1))) == ("finisher", "a") and refusals


def test_few_file_handles_are_enough():
    limit = partial(resource.setrlimit, resource.RLIMIT_NOFILE, (16, 16))
    text = triangle_free_graph(8, 3).text.encode()
    finished = run_process("solve", "-v", "--jobs=8", "--without=symmetry", input=text, preexec_fn=limit)
    assert finished.returncode == 20 and "racing" in finished.err


def test_count_lists_if_no_process_starts(monkeypatch):
    def refuse(*_):
        raise OSError(errno.EMFILE, "Too many open files")

    set_limit(monkeypatch, "bdd.short", 12)
    monkeypatch.setattr(workers, "Worker", refuse)
    lines, x, y = [], qcirtool.bits("x", 4), qcirtool.bits("y", 4)
    assert qcirtool.count(x * y == 1, trace=lines.append) == 8
    assert any("the race has failed" in line for line in lines) and lines[-1] == "solver: cegar on the input"


def test_count_does_not_list_past_its_memory():
    lines, x, y = [], qcirtool.bits("x", 40), qcirtool.bits("y", 40)
    with pytest.raises(qcirtool.SolverError, match=r"every route failed.*--memory"):
        qcirtool.count(x * y == 1, memory=1, timeout=60, trace=lines.append)
    assert "racing cegar on the input, bdd on the recovered circuit" in lines
    assert not any(line.startswith("solver: ") for line in lines)


def test_a_message_that_cannot_be_read_ends_its_task():
    with pytest.raises(qcirtool.SolverError, match=r"odd: .*zero"):
        list(race({"odd": unreadable}, 1, Settings()))


def test_a_search_goes_on_from_its_lessons():
    resumed = 0
    for dag in [*seeded(random_clauses, 150), *seeded(random_forest, 40)]:
        closed = qcirtool.prenex(qcirtool.close(qcirtool.parse(dag.text)))._qbf
        stopped = Search(closed)
        try:
            stopped.solve((), Budget(20_000))
        except OverBudget:
            formula, lessons = pickle.loads(pickle.dumps((closed, stopped.lessons)))
            search = Search(formula)
            search.resume(lessons)
            assert list(map(len, search.lessons.cases)) == list(map(len, lessons.cases))
            assert (search.solve() != closed.first_block.universal) == evaluate(dag.closed("exists"), {})
            resumed += any(lessons.cases)
    assert resumed > 20
