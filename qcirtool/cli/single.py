"""One command on one file, in this process."""

from __future__ import annotations

import errno
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import IO

import qcirtool
from qcirtool.api.commands import bound, summary_of
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.layout import Job, clashes
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, printable
from qcirtool.system.build import IS_COMPILED, REMEDY
from qcirtool.system.deadline import OutOfTime, time_limit

with deferred_imports():
    from qcirtool.cli.heartbeat import Heartbeat
    from qcirtool.cli.progress import Progress
    from qcirtool.cli.reports import report_on_one

_BAR_DELAY = 0.5
_GRACE_SECONDS = 1.5
_LARGE_FILE = 2_000_000


def is_single(paths: Sequence[str]) -> bool:
    return len(paths) == 1 and not os.path.isdir(paths[0])


def shown_name(path: str) -> str:
    return "<stdin>" if path == "-" else printable(path)


def source_of(path: str) -> str | IO[bytes]:
    if path != "-":
        return path
    if sys.stdin is None:
        raise UsageError("name a FILE; standard input is closed")
    return sys.stdin.buffer


def target_of(path: str | None) -> str | IO[bytes]:
    return sys.stdout.buffer if path is None or path == "-" else path


def refuse_overwriting(job: Job) -> None:
    for reason in clashes([job]).values():
        raise QcirtoolError(reason)


def require_folders(*paths: str | None) -> None:
    """Before a long search, whose result would otherwise be lost."""
    for path in paths:
        if path and not os.path.isdir(os.path.dirname(path) or "."):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)
        if path and os.path.isdir(path):
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)


def reporting(job: Job, arguments: Namespace) -> AbstractContextManager[None]:
    """It writes the one row of `--report`, however the work ends."""
    return nullcontext() if arguments.report is None else report_on_one(job, arguments)


def load(path: str, arguments: Namespace, console: Console) -> qcirtool.Formula:
    (formula,) = load_outputs(path, arguments, console, only_one=True).values()
    return formula


def load_outputs(path: str, arguments: Namespace, console: Console, only_one: bool) -> dict[str, qcirtool.Formula]:
    console.on_step("reading")
    if not IS_COMPILED and os.path.isfile(path) and os.path.getsize(path) > _LARGE_FILE:
        console.say_once(f"note: {REMEDY}")
    source = source_of(path)
    if only_one or arguments.select is not None:
        outputs = {"": with_options(qcirtool.read, arguments, console)(source, arguments.source_format)}
    else:
        outputs = with_options(qcirtool.read_outputs, arguments, console)(source, arguments.source_format)
    first = next(iter(outputs.values()))
    if arguments.row:
        arguments.row.note_formula(first)
    if console.trace:
        console.trace(f"read {shown_name(path)}: {summary_of(first)}")
    return {
        name: bound(formula, arguments.bindings) if arguments.bindings else formula for name, formula in outputs.items()
    }


def _ring(*_: object) -> None:
    raise OutOfTime


@contextmanager
def command_time_limit(seconds: float | None) -> Iterator[None]:
    """All our own work watches the time. An alarm covers the wait for an input that never comes."""
    alarmed = seconds is not None and hasattr(signal, "setitimer")
    if alarmed:
        signal.signal(signal.SIGALRM, _ring)
        signal.setitimer(signal.ITIMER_REAL, (seconds or 0) + _GRACE_SECONDS)
    try:
        with time_limit(seconds):
            yield
    finally:
        if alarmed:
            signal.setitimer(signal.ITIMER_REAL, 0)


@contextmanager
def console_for_questions(arguments: Namespace, steps: int) -> Iterator[tuple[Console, Heartbeat]]:
    heartbeat = Heartbeat((lambda line: console.say(f"still working after {line}")) if arguments.verbose else None)
    with console_with_bar(arguments, steps, news=heartbeat.line) as console, heartbeat:
        console.warnings = arguments.warnings
        try:
            yield console, heartbeat
        except KeyboardInterrupt:
            if note := heartbeat.last_words():
                console.say(note)
            raise


@contextmanager
def console_with_bar(
    arguments: Namespace, steps: int, prints_last: bool = False, news: Callable[[], str] = str
) -> Iterator[Console]:
    """`prints_last` says that the last step writes to standard output, where a bar would be in the way."""
    if arguments.quiet or not sys.stderr.isatty():
        yield Console(arguments.quiet, arguments.verbose)
        return
    with Progress(steps, arguments.quiet, of_files=False, delay=_BAR_DELAY, news=news) as progress:
        console = Console(arguments.quiet, arguments.verbose, progress.write)
        remaining = steps

        def on_step(step: str) -> None:
            nonlocal remaining
            remaining -= 1
            progress.advance(step)
            if not remaining and prints_last and sys.stdout.isatty():
                progress.close()

        console.on_step = on_step
        console.aside = progress.aside
        yield console
