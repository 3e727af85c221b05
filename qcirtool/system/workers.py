"""Run Python functions in processes of their own, so that one that is killed costs only itself."""

from __future__ import annotations

import errno
import queue
import sys
import tempfile
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Generic

from qcirtool.system.deadline import OutOfTime, check_time, time_limit
from qcirtool.system.memory import plain_memory_errors
from qcirtool.system.process import CAN_PAUSE
from qcirtool.system.timetable import Key, Timetable
from qcirtool.system.worker import End, Item, Task, Worker, is_worker

_TURN_SECONDS = 0.1
_POLL_SECONDS = 0.02
_MOST_WAITING = 1000  # messages; past that, a worker that streams has to wait
_SHORTAGES = (errno.EMFILE, errno.ENFILE, errno.EAGAIN)


class Pool(Generic[Key, Item]):
    """At most `processes` tasks run at a time. They queue, or with a `timetable` they all take turns."""

    def __init__(self, tasks: Mapping[Key, Task[Item]], processes: int, timetable: Timetable[Key] | None = None):
        self._tasks = dict(tasks)
        self._timetable = timetable
        self._processes = sys.maxsize if timetable and not CAN_PAUSE else processes
        self.seconds = defaultdict[Key, float](float)  # that each has run, if it has started
        self._counted_until = time.monotonic()
        self._waiting = deque(tasks)
        self.running = deque[Key]()
        self._workers: dict[Key, Worker] = {}
        self._idle: list[Worker] = []
        self._inbox: queue.Queue[tuple[Worker, Any]] = queue.Queue(_MOST_WAITING)
        self._turn_ends = 0.0
        self._postponed: list[Key] = []  # no process could be started for them; they wait until another ends
        self._ends: deque[tuple[Key, End]] = deque()  # of tasks that cannot say so themselves

    def __enter__(self) -> Pool[Key, Item]:
        self._folder = tempfile.TemporaryDirectory(prefix="qcirtool-", ignore_cleanup_errors=True)
        return self

    def __exit__(self, *_: object) -> None:
        for worker in [*self._idle, *self._workers.values()]:
            worker.stop()
        self._folder.cleanup()

    def add(self, tasks: Mapping[Key, Task[Item]]) -> None:
        self._tasks.update(tasks)
        self._waiting += tasks

    def keep_only(self, winner: Key) -> None:
        for key in [key for key in self._workers if key != winner]:
            self._workers.pop(key).stop()
        self._waiting = deque([winner])
        self.running = deque()
        self._postponed = []
        self._ends.clear()

    def drop(self, key: Key, error: BaseException) -> None:
        """A task that has started ends with this error."""
        self._release(key).stop()
        self._ends.append((key, End(error)))

    def _release(self, key: Key) -> Worker:
        (self.running if key in self.running else self._waiting).remove(key)
        self._waiting += self._postponed
        self._postponed = []
        return self._workers.pop(key)

    def progress(self) -> dict[Key, str]:
        """Another thread may ask."""
        return {key: worker.progress for key, worker in self._workers.copy().items()}

    def processes_of(self) -> dict[Key, int]:
        """Of the tasks that have started and not ended."""
        return {key: worker.child.process.pid for key, worker in self._workers.items()}

    def _schedule(self) -> None:
        now = time.monotonic()
        for key in self.running:
            self.seconds[key] += now - self._counted_until
        self._counted_until = now
        is_turn_over = now > self._turn_ends or len(self.running) < self._processes
        if self._timetable and self._waiting and is_turn_over:
            self._turn_ends = now + _TURN_SECONDS
            due = self._timetable.most_due_first([*self.running, *self._waiting], self.seconds)
            for key in [key for key in self.running if key in due[self._processes :]]:
                self.running.remove(key)
                self._workers[key].child.pause()
            self._waiting = deque(key for key in due if key not in self.running)
        while self._waiting and len(self.running) < self._processes:
            key = self._waiting.popleft()
            if key in self._workers:
                self._workers[key].child.resume()
            elif not self._start(key):
                continue
            self.running.append(key)

    def _start(self, key: Key) -> bool:
        """False if file handles, processes or memory are short."""
        worker = None
        try:
            with plain_memory_errors():
                worker = self._idle.pop() if self._idle else Worker(self._inbox, self._folder.name)
                worker.start(self._tasks[key])
        except BaseException as error:
            if worker:
                worker.stop()
            if not isinstance(error, MemoryError) and getattr(error, "errno", None) not in _SHORTAGES:
                raise
            if self._workers:
                self._postponed.append(key)
            else:
                self._ends.append((key, End(error)))
            return False
        self._workers[key] = worker
        self.seconds[key] = 0.0
        return True

    def __iter__(self) -> Iterator[tuple[Key, Item | End]]:
        return self.messages()

    def messages(self, watch: Callable[[], None] | None = None) -> Iterator[tuple[Key, Item | End]]:
        """Each task's items and then its end, as they come, within the present time limit. `watch` is called often."""
        while self._waiting or self.running or self._ends:
            if self._ends:
                yield self._ends.popleft()
                continue
            check_time()
            self._schedule()
            if watch:
                watch()
            try:
                worker, message = self._inbox.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            for key in [key for key, owner in self._workers.items() if owner is worker]:
                if isinstance(message, End):
                    self._release(key)
                    if message.error or self._timetable:
                        worker.stop()
                    else:
                        self._idle.append(worker)
                yield key, message


def _only_item(call: Callable[[], Item]) -> list[Item]:
    return [call()]


def once(call: Callable[[], Item]) -> Task[Item]:
    """A task whose only item is the call's result."""
    return partial(_only_item, call)


def calls(function: Callable[[Key], Item], arguments: Sequence[Key]) -> dict[Key, Task[Item]]:
    return {argument: once(partial(function, argument)) for argument in arguments}


def results_of(function: Callable[[Key], Item], arguments: Sequence[Key], processes: int) -> dict[Key, Item]:
    """Raises the first error."""
    results = {}
    with Pool(calls(function, arguments), processes) as pool:
        for argument, message in pool:
            if not isinstance(message, End):
                results[argument] = message
            elif message.error:
                raise message.error
    return results


def isolated(function: Callable[..., Item], *arguments: object) -> Item:
    """A call in a process that the time limit and Ctrl-C stop at once, whatever it is in."""
    if is_worker():
        return function(*arguments)
    return _in_new_process(partial(function, *arguments))


def within_seconds(seconds: float, call: partial[Item]) -> Item | None:
    """A call that may never end, in a process of its own even if this one is a worker. None if it takes longer."""
    with suppress(OutOfTime), time_limit(seconds):
        return _in_new_process(call)
    check_time()  # the caller's own limit may be the one that has run out
    return None


def _in_new_process(call: partial[Item]) -> Item:
    return results_of(partial.__call__, [call], 1)[call]
