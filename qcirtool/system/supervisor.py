"""Outlive a library that aborts the process when an allocation fails, as CaDiCaL does.

Allocations fail, in practice, only under a limit such as `ulimit -v`. Then the work goes on in a copy of this process,
and the original only waits to see how that ends.
"""

from __future__ import annotations

import os
import signal
import sys
from contextlib import suppress

from qcirtool.errors import QcirtoolError
from qcirtool.system.memory import tells_of_no_memory


def is_memory_limited() -> bool:
    if sys.platform != "linux":
        return False
    import resource

    limits = map(resource.getrlimit, (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return any(soft != resource.RLIM_INFINITY for soft, _ in limits)


def supervise() -> int | None:
    """None in the copy. In the original, the copy's exit status; or MemoryError if a failed allocation ended it.

    What libraries write to standard error is held back until the end, to see why they abort.
    """
    passed_on = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGTSTP, signal.SIGCONT}
    held_back = os.memfd_create("stderr")
    (lifeline, our_end) = os.pipe()
    usual_mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGCHLD, *passed_on})
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    if not (copy := os.fork()):
        os.close(our_end)
        _end_when_closed(lifeline)
        sys.stderr = open(os.dup(sys.stderr.fileno()), "w", buffering=1, errors="backslashreplace")  # noqa: SIM115
        os.dup2(held_back, 2)
        signal.pthread_sigmask(signal.SIG_SETMASK, usual_mask)
        return None
    status = _wait_for(copy, passed_on)
    text = os.pread(held_back, os.fstat(held_back).st_size, 0)
    has_crashed = -status in (signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS, signal.SIGILL, signal.SIGFPE)
    if has_crashed and tells_of_no_memory(text.decode(errors="replace")):
        raise MemoryError
    with suppress(OSError):
        os.write(2, text)
    if has_crashed:
        crash = f"the process crashed with {signal.Signals(-status).name}"
        raise QcirtoolError(f"{crash}; it runs under a limit on its memory, which may or may not be the cause")
    return status if status >= 0 else 128 - status


def _end_when_closed(pipe: int) -> None:
    """So the copy goes even if the original is killed outright. SIGIO ends a process, and needs no thread."""
    import fcntl

    fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)


def _wait_for(copy: int, passed_on: set[signal.Signals]) -> int:
    while True:
        received = signal.sigwaitinfo({signal.SIGCHLD, *passed_on})
        if received.si_signo != signal.SIGCHLD:
            if received.si_pid:  # else it came from the terminal, which has told the copy too
                os.kill(copy, received.si_signo)
            continue
        process, status = os.waitpid(copy, os.WNOHANG | os.WUNTRACED)
        if process and os.WIFSTOPPED(status):
            os.kill(os.getpid(), signal.SIGSTOP)
        elif process:
            return os.waitstatus_to_exitcode(status)
