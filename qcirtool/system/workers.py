"""Run Python functions in processes of their own, so that one that is killed costs only itself.

A worker is a new interpreter on every platform. Unlike `multiprocessing`, that forks no library's threads, never
imports the user's script again, and does not fail the waiting tasks when one dies.
"""

from __future__ import annotations

import gc
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from qcirtool.errors import EXPECTED_ERRORS, QcirtoolError
from qcirtool.system.deadline import check_time
from qcirtool.system.memory import plain_memory_errors
from qcirtool.system.process import CAN_PAUSE, Child, guard_children

Key = TypeVar("Key")
Item = TypeVar("Item")
Task = Callable[[], Iterable[Item]]  # it must be possible to pickle

_START = "import sys; sys.path[:] = sys.argv[1:]; from qcirtool.system.workers import serve; serve()"
_TURN_SECONDS = 0.1
_HEAD_START = 0.5  # seconds; the greatest shares get some time before the others take theirs to start
_POLL_SECONDS = 0.02
_is_worker = False
_MOST_WAITING = 1000  # messages; past that, a worker that streams has to wait


class Death(QcirtoolError):
    def __init__(self, process: int, status: int) -> None:
        killed = f"was killed by signal {-status}, perhaps for lack of memory"
        super().__init__(f"its process {killed if status < 0 else f'exited with {status}'}")
        self.process, self._status = process, status

    def __reduce__(self) -> tuple[Any, ...]:
        return Death, (self.process, self._status)


class End(NamedTuple):
    """A task's last message."""

    error: BaseException | None = None


def serve() -> None:
    global _is_worker
    _is_worker = True
    guard_children(False)
    with suppress(OSError), open("/proc/self/oom_score_adj", "w") as preference:
        preference.write("1000")  # if memory runs out, Linux should kill us and not the parent
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(message: object) -> None:
        pickle.dump(message, results)
        results.flush()

    with suppress(EOFError, BrokenPipeError):
        while True:
            try:
                with plain_memory_errors():
                    for item in pickle.load(sys.stdin.buffer)():
                        send(item)
                send(End())
            except EXPECTED_ERRORS as error:
                send(End(error))
            gc.collect()


class _Worker:
    def __init__(self, inbox: queue.Queue[tuple[_Worker, Any]], folder: str) -> None:
        self._inbox, self._stopped = inbox, False
        package_home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        self.child = Child(
            [sys.executable, "-I", "-c", _START, *map(str, sys.path), package_home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "TMPDIR": folder},
        )

    def start(self, task: Task[Any]) -> None:
        threading.Thread(target=self._relay, args=(pickle.dumps(task),), daemon=True).start()

    def _relay(self, task: bytes) -> None:
        process, message = self.child.process, None
        assert process.stdin and process.stdout
        try:
            process.stdin.write(task)
            process.stdin.flush()
            while not isinstance(message, End):
                message = pickle.load(process.stdout)
                self._deliver(message)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._deliver(End(Death(process.pid, process.wait())))
        except MemoryError as error:
            self._deliver(End(error))

    def _deliver(self, message: object) -> None:
        while not self._stopped:
            with suppress(queue.Full):
                self._inbox.put((self, message), timeout=0.1)
                return

    def stop(self) -> None:
        self._stopped = True
        self.child.stop()
        for stream in filter(None, (self.child.process.stdin, self.child.process.stdout)):
            with suppress(OSError):
                stream.close()


class Pool(Generic[Key, Item]):
    """At most `processes` tasks run at a time. They queue, or with `shares` of the time they all take turns."""

    def __init__(self, tasks: Mapping[Key, Task[Item]], processes: int, shares: Mapping[Key, float] | None = None):
        self._tasks, self._shares = dict(tasks), shares
        self._processes = sys.maxsize if shares and not CAN_PAUSE else processes
        self.seconds, self._counted_until = defaultdict[Key, float](float), time.monotonic()  # that each has run
        self._waiting, self._running = deque(tasks), deque[Key]()
        self._workers: dict[Key, _Worker] = {}
        self._idle: list[_Worker] = []
        self._inbox: queue.Queue[tuple[_Worker, Any]] = queue.Queue(_MOST_WAITING)
        self._turn_ends = 0.0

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
        self._waiting, self._running = deque([winner]), deque()

    def processes_of(self) -> dict[Key, int]:
        """Of the tasks that have started and not ended."""
        return {key: worker.child.process.pid for key, worker in self._workers.items()}

    def _schedule(self) -> None:
        now = time.monotonic()
        for key in self._running:
            self.seconds[key] += now - self._counted_until
        self._counted_until = now
        is_turn_over = now > self._turn_ends or len(self._running) < self._processes
        if (shares := self._shares) and self._waiting and is_turn_over:
            self._turn_ends = now + _TURN_SECONDS
            due = sorted([*self._running, *self._waiting], key=lambda k: (self.seconds[k] + _HEAD_START) / shares[k])
            for key in [key for key in self._running if key in due[self._processes :]]:
                self._running.remove(key)
                self._workers[key].child.pause()
            self._waiting = deque(key for key in due if key not in self._running)
        while self._waiting and len(self._running) < self._processes:
            key = self._waiting.popleft()
            self._running.append(key)
            if key in self._workers:
                self._workers[key].child.resume()
            else:
                self._workers[key] = self._idle.pop() if self._idle else _Worker(self._inbox, self._folder.name)
                self._workers[key].start(self._tasks[key])

    def __iter__(self) -> Iterator[tuple[Key, Item | End]]:
        """Each task's items and then its end, as they come, within the present time limit."""
        while self._waiting or self._running:
            check_time()
            self._schedule()
            try:
                worker, message = self._inbox.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            for key in [key for key, owner in self._workers.items() if owner is worker]:
                if isinstance(message, End):
                    (self._running if key in self._running else self._waiting).remove(key)
                    del self._workers[key]
                    if message.error or self._shares:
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
    if _is_worker:
        return function(*arguments)
    call = partial(function, *arguments)
    return results_of(partial.__call__, [call], 1)[call]
