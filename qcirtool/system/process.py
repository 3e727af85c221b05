"""Run another program so that neither it nor anything that it starts can outlive us."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from qcirtool.system.deadline import check_time

CAN_PAUSE = os.name == "posix"
# The guard leads the program's process group, and waits on a pipe that only we hold. However we end, the pipe
# closes, and the guard kills the group. No name or argument passes through its shell.
_GUARD = ("/bin/sh", "-c", "trap '' HUP INT TERM; read line; kill -s KILL 0")
_needs_guard = os.name == "posix"
_FIRST_NAP, _LONGEST_NAP = 0.0005, 0.01


def guard_children(separately: bool) -> None:
    """A worker turns this off. What it starts then stays in its group, and is paused and killed with it."""
    global _needs_guard
    _needs_guard = separately and os.name == "posix"


def _in_group(group: int) -> dict[str, Any]:
    return {"process_group": group} if sys.version_info >= (3, 11) else {"preexec_fn": lambda: os.setpgid(0, group)}


class Child:
    def __init__(self, command: Sequence[str], **options: Any) -> None:
        self._guard = None
        if _needs_guard:
            quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, **quiet, **_in_group(0))
            options.update(_in_group(self._guard.pid))
        try:
            self.process = subprocess.Popen(command, **options)
        except BaseException:
            self._release_guard()
            raise

    def _signal(self, number: int) -> None:
        if self._guard and self._guard.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, number)

    def _release_guard(self) -> None:
        if self._guard:
            self._signal(signal.SIGKILL)
            self._guard.communicate()
            self._guard = None

    def pause(self) -> None:
        if self._guard:
            self._signal(signal.SIGSTOP)
            self._guard.send_signal(signal.SIGCONT)

    def resume(self) -> None:
        if self._guard:
            self._signal(signal.SIGCONT)

    def stop(self) -> int:
        """Returns the exit status, which is negative for a signal."""
        self._release_guard()
        self.process.kill()
        return self.process.wait()


class Finished(NamedTuple):
    status: int  # negative for a signal
    output: str
    errors: str

    @property
    def last_words(self) -> str:
        return (self.errors.strip() or self.output.strip()).rpartition("\n")[2][:200]


def run_program(command: Sequence[str], watch: Callable[[int], None] | None = None) -> Finished:
    """Within the present time limit. `watch` is called with the process id while it runs, and may raise."""
    # Files, not pipes: a helper that the program leaves running would hold a pipe open.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        child = Child(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        try:
            nap = _FIRST_NAP
            while child.process.poll() is None:
                check_time()
                if watch:
                    watch(child.process.pid)
                time.sleep(nap)
                nap = min(1.05 * nap, _LONGEST_NAP)  # the end is noticed soon, and a long wait costs next to nothing
        finally:
            status = child.stop()
        output.seek(0)
        errors.seek(0)
        return Finished(status, output.read().decode(errors="replace"), errors.read().decode(errors="replace"))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
