"""Run another program so that neither it nor anything that it starts can outlive us."""

from __future__ import annotations

import os
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from qcirtool.system.deadline import check_time

CAN_PAUSE = os.name == "posix"
# The guard leads the program's process group, and waits on a pipe that only we hold. However we end, the pipe
# closes, and the guard kills the group. No name or argument passes through its shell.
_GUARD = ("/bin/sh", "-c", "trap '' HUP INT TERM TSTP; read line; kill -s KILL 0")
_needs_guard = os.name == "posix"
_guarded: set[Child] = set()
_suspended_seconds = 0.0
_FIRST_NAP, _LONGEST_NAP = 0.0005, 0.01


def split_words(command: str) -> list[str]:
    """As a POSIX shell does. On Windows a backslash is part of a path, and escapes nothing. Raises ValueError."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split = True
    words.commenters = ""
    if os.name == "nt":
        words.escape = ""
    return list(words)


def guard_children(separately: bool) -> None:
    """A worker turns this off. What it starts then stays in its group, and is paused and killed with it."""
    global _needs_guard
    _needs_guard = separately and os.name == "posix"


def _in_group(group: int) -> dict[str, Any]:
    return {"process_group": group} if sys.version_info >= (3, 11) else {"preexec_fn": lambda: os.setpgid(0, group)}


def unsuspended_time() -> float:
    """A clock that stands still from Ctrl-Z until the programs go on."""
    return time.perf_counter() - _suspended_seconds


def _suspend(*_: object) -> None:
    """The terminal tells only its own process group of Ctrl-Z, and each child has another."""
    global _suspended_seconds
    running = [child for child in _guarded.copy() if not child.is_paused]
    started = time.perf_counter()
    for child in running:
        child.signal_group(signal.SIGTSTP)  # not SIGSTOP, as a worker may have to tell children of its own
    os.kill(os.getpid(), signal.SIGSTOP)
    _suspended_seconds += time.perf_counter() - started
    for child in running:
        child.signal_group(signal.SIGCONT)


def _mind_suspension() -> None:
    """Our handler is there only while we have children, and never in place of the program's own."""
    old, new = (signal.SIG_DFL, _suspend) if _guarded else (_suspend, signal.SIG_DFL)
    if threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTSTP) == old:
        signal.signal(signal.SIGTSTP, new)


class Child:
    def __init__(self, command: Sequence[str], **options: Any) -> None:
        self._guard = None
        self.is_paused = False
        if _needs_guard:
            quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, **quiet, **_in_group(0))
            options.update(_in_group(self._guard.pid))
            _guarded.add(self)
            _mind_suspension()
        try:
            self.process = subprocess.Popen(command, **options)
        except BaseException:
            self._release_guard()
            raise

    def signal_group(self, number: int) -> None:
        if self._guard and self._guard.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, number)

    def _release_guard(self) -> None:
        if self._guard:
            self.signal_group(signal.SIGKILL)
            self._guard.communicate()
            self._guard = None
            _guarded.discard(self)
            _mind_suspension()

    def pause(self) -> None:
        self.is_paused = True
        if self._guard:
            self.signal_group(signal.SIGSTOP)
            self._guard.send_signal(signal.SIGCONT)

    def resume(self) -> None:
        self.is_paused = False
        if self._guard:
            self.signal_group(signal.SIGCONT)

    def stop(self) -> int:
        """Returns the exit status, which is negative for a signal."""
        if not self._guard and self.process.poll() is None:
            _kill_descendants(self.process.pid)
        self._release_guard()
        self.process.kill()
        return self.process.wait()


def _kill_descendants(process: int) -> None:
    """Where there is no group to kill, as on Windows. Each is halted first, so that it starts no more."""
    import psutil

    halted = []
    with suppress(psutil.Error, OSError):
        halted.append(psutil.Process(process))
    for member in halted:
        with suppress(psutil.Error, OSError):
            member.suspend()
            halted += member.children()
    for member in halted[1:]:
        with suppress(psutil.Error, OSError):
            member.kill()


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
