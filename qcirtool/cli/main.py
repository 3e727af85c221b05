"""The entry point: dispatch, and the exit status of every way to end."""

from __future__ import annotations

import gc
import io
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from qcirtool.cli.console import Console, describe, print_error
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.parsing import idle_options, parse_arguments
from qcirtool.errors import EXPECTED_ERRORS
from qcirtool.limits import with_limits
from qcirtool.system.memory import plain_memory_errors
from qcirtool.system.supervisor import is_memory_limited, supervise

_INTERRUPTED = 130
_PIPE_CLOSED = 141  # as if SIGPIPE had ended us; 0 would pass for a verdict


def main(words: list[str]) -> int:
    command, arguments = parse_arguments(words)
    console = Console(arguments.quiet, False)
    for message in idle_options(command, arguments):
        console.say(f"warning: {message}")
    arguments.warnings = console.warnings
    try:
        with plain_memory_errors(), with_limits(dict(arguments.limits)):
            status = command.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        return _PIPE_CLOSED
    except UsageError as error:
        print_error(f"qcirtool {arguments.command}: error: {error}")
        return 2
    except EXPECTED_ERRORS as error:
        print_error(describe(error))
        return 1
    return status


def _prepare_process() -> None:
    # The passes make many lists and hardly a cycle, so collecting would only cost time.
    gc.disable()
    # If they were closed, writing results must fail and writing messages must not.
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # counts and vectors may be long
    # As exceptions, these signals let drafts be removed and solvers be stopped.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))


def run() -> NoReturn:
    _prepare_process()
    try:
        if is_memory_limited() and (ended := supervise()) is not None:
            sys.exit(ended)
    except EXPECTED_ERRORS as error:
        print_error(describe(error))
        sys.exit(1)
    try:
        status = main(sys.argv[1:])
    except KeyboardInterrupt:
        status = _INTERRUPTED
    # What a closed pipe or a full disk refused must not be tried again on the way out.
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()  # so that the way out does not walk all objects
    sys.exit(status)
