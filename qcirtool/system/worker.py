"""A process that runs Python functions for us, and both ends of the pipes to it.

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
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

from qcirtool.errors import EXPECTED_ERRORS, QcirtoolError
from qcirtool.limits import changed_limits, with_limits
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.memory import plain_memory_errors
from qcirtool.system.process import Child, guard_children

Item = TypeVar("Item")
Task = Callable[[], Iterable[Item]]  # it must be possible to pickle

_START = "import sys; sys.path[:] = sys.argv[1:]; from qcirtool.system.worker import serve; serve()"
_SECONDS_TO_DIE = 5  # once its messages break off; one that only sent nonsense is then killed
_is_worker = False


class Death(QcirtoolError):
    def __init__(self, process: int, status: int) -> None:
        killed = f"was killed by signal {-status}, perhaps for lack of memory"
        super().__init__(f"its process {killed if status < 0 else f'exited with {status}'}")
        self.process = process
        self._status = status

    def __reduce__(self) -> tuple[Any, ...]:
        return Death, (self.process, self._status)


class End(NamedTuple):
    """A task's last message."""

    error: BaseException | None = None


class _Progress(NamedTuple):
    text: str


def is_worker() -> bool:
    return _is_worker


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

    ACTIVITY.listener = lambda text: send(_Progress(text))
    with suppress(EOFError, BrokenPipeError):
        while True:
            try:
                with plain_memory_errors():
                    limits, task = pickle.load(sys.stdin.buffer)
                    with with_limits(limits):
                        for item in task():
                            send(item)
                send(End())
            except EXPECTED_ERRORS as error:
                send(End(error))
            gc.collect()


class Worker:
    def __init__(self, inbox: queue.Queue[tuple[Worker, Any]], folder: str) -> None:
        self._inbox = inbox
        self._stopped = False
        self.progress = ""
        package_home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        self.child = Child(
            [sys.executable, "-I", "-c", _START, *map(str, sys.path), package_home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "TMPDIR": folder},
        )

    def start(self, task: Task[Any]) -> None:
        threading.Thread(target=self._relay, args=(pickle.dumps((changed_limits(), task)),), daemon=True).start()

    def _relay(self, task: bytes) -> None:
        process = self.child.process
        message = None
        assert process.stdin and process.stdout
        try:
            process.stdin.write(task)
            process.stdin.flush()
            while not isinstance(message, End):
                message = pickle.load(process.stdout)
                if isinstance(message, _Progress):
                    self.progress = message.text
                else:
                    self._deliver(message)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_TO_DIE)
            process.kill()
            self._deliver(End(Death(process.pid, process.wait())))
        except Exception as error:  # unpickling can raise anything, and the pool would wait for ever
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
