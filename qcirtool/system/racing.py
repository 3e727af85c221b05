"""Run rival tasks side by side, and take the first that delivers."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import cache, partial
from typing import Any, Generic, NamedTuple

from qcirtool.errors import GaveUpError, LimitError, OverMemoryError, SolverError, cause_of
from qcirtool.options import Settings
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.deadline import OutOfTime
from qcirtool.system.promising import PROMISING
from qcirtool.system.summary import seconds_by_solver
from qcirtool.system.timetable import Allotment, Key, Timetable
from qcirtool.system.usage import Family, in_units, own_memory, safe_memory
from qcirtool.system.worker import End, Item, Task
from qcirtool.system.workers import Pool

_LOOK_SECONDS = 0.1
_NEAR = 0.9  # of the memory that this process leaves to the tasks; one grows between two looks


class Successors(NamedTuple):
    """A task may send this and end. These go on from where it has come, and each has its own part of the time."""

    tasks: Mapping[Any, Task[Any]]


class _MemoryGuard(Generic[Key]):
    """Near the limit it drops, of the larger tasks, the one that holds the most memory for its share of the time."""

    def __init__(self, timetable: Timetable[Key], limit: int) -> None:
        self._timetable = timetable
        self._limit = limit
        self._next_look = 0.0
        self._family_of = cache(Family)
        self._held = dict[Key, int]()
        self.has_dropped = False

    def look(self, pool: Pool[Key, Any]) -> None:
        if time.monotonic() < self._next_look:
            return
        self._next_look = time.monotonic() + _LOOK_SECONDS
        processes = pool.processes_of()
        self._held.update({key: self._family_of(processes[key]).usage()[1] for key in pool.running})
        held = {key: self._held.get(key, 0) for key in processes}  # a task that is paused does not grow
        own = own_memory()
        while held and (total := own + sum(held.values())) > own + _NEAR * (self._limit - own):
            large = [key for key in held if held[key] * len(held) >= sum(held.values())]
            key = max(large, key=lambda key: held[key] / self._timetable.share_of(key))
            use = f"it held {in_units(held.pop(key))} of {in_units(total)}"
            pool.drop(key, LimitError(f"{use}, near the limit of {in_units(self._limit)}; see --memory"))
            self.has_dropped = True


@contextmanager
def _reported(pool: Pool[Key, Any], settings: Settings) -> Iterator[None]:
    """To the heartbeat while it runs, and to the log at its end."""

    def routes(is_brief: bool) -> str:
        seconds = pool.seconds.copy()
        if is_brief:
            totals = seconds_by_solver({str(key): each for key, each in seconds.items()})
            return ", ".join(f"{solver} {each:.0f} s" for solver, each in totals.items())
        shown = [f"{key} for {seconds[key]:.0f} s ({text or 'starting'})" for key, text in pool.progress().items()]
        return "; ".join(shown)

    ACTIVITY.routes = routes
    try:
        yield
    except OutOfTime as ending:
        ending.racers = {str(key): seconds for key, seconds in pool.seconds.items()}
        raise
    finally:
        ACTIVITY.routes = None
        for key, seconds in pool.seconds.items():
            ACTIVITY.tried[str(key)] = seconds
            settings.log(f"{key} ran for {seconds:.2f} s")


def race(
    tasks: Mapping[Key, Task[Item]],
    processes: int,
    settings: Settings,
    allotments: Mapping[Key, Allotment] | None = None,
) -> Generator[tuple[Key, Item | None]]:
    """The first item wins, and the other tasks are killed. A task that ends without one has given up.

    If the winner then fails, None withdraws its items and the others start again.
    """
    left = dict(tasks)
    timetable = Timetable(allotments or dict.fromkeys(tasks, Allotment()))
    errors: dict[Key, BaseException | None] = {}
    memory = settings.memory or safe_memory()
    failure = SolverError
    while left:
        leader = None
        guard = _MemoryGuard(timetable, memory)
        with Pool(dict(left), processes, timetable) as pool, _reported(pool, settings):
            for key, message in pool.messages(partial(guard.look, pool)):
                if message is PROMISING:
                    timetable.favour(key)
                elif isinstance(message, Successors):
                    left.update(message.tasks)
                    pool.add(message.tasks)
                elif not isinstance(message, End):
                    leader = key
                    pool.keep_only(key)
                    yield key, message
                elif key == leader and not message.error:
                    return
                else:
                    del left[key]
                    errors[key] = message.error
                    if message.error and left:
                        settings.tell(f"warning: {key} failed, so the others go on: {cause_of(message.error)}")
                    if key == leader:
                        yield key, None
        failure = OverMemoryError if guard.has_dropped else failure
    causes = "; ".join(f"{key}: {cause_of(error) if error else 'it gave up'}" for key, error in errors.items())
    if all(isinstance(error, GaveUpError) for error in errors.values()):
        raise GaveUpError(causes)
    raise failure(f"every route failed; {causes}")


def first_item(items: Generator[tuple[Key, Item | None]]) -> tuple[Key, Item]:
    """Of a race, which then ends."""
    with closing(items):
        key, item = next(items)
    assert item is not None
    return key, item
