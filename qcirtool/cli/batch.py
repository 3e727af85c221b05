"""One command on many files. A failure is reported, and the rest go on."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from copy import copy
from functools import partial
from typing import Any, NamedTuple

from qcirtool.cli.console import Console, describe
from qcirtool.cli.layout import Inputs, Job, clashes
from qcirtool.cli.progress import Progress
from qcirtool.cli.reports import Row, check_report_path, write_report
from qcirtool.errors import EXPECTED_ERRORS, QcirtoolError, printable, some_of
from qcirtool.system.files import is_stream, temporary_path
from qcirtool.system.worker import Death, End
from qcirtool.system.workers import Pool, calls

Work = Callable[[Job, Namespace, Console], Any]


class Outcome(NamedTuple):
    messages: list[str]
    error: str | None = None
    value: Any = None
    row: Row | None = None


def _attempt(work: Work, arguments: Namespace, job: Job) -> Outcome:
    messages: list[str] = []
    row = Row(job.source, job.target)
    arguments = copy(arguments)
    arguments.row = None if arguments.report is None else row
    try:
        with row.timed():
            for path in job.outputs:
                os.makedirs(os.path.dirname(path), exist_ok=True)
            value = work(job, arguments, Console(arguments.quiet, arguments.verbose, messages.append))
    except EXPECTED_ERRORS as error:
        return Outcome(messages, describe(error, job.source), None, row)
    return Outcome(messages, None, value, row)


def _remove_drafts(job: Job, process: int) -> None:
    for path in job.outputs:
        with suppress(OSError):
            os.unlink(temporary_path(path, process))


def _outcomes(attempt: Callable[[Job], Outcome], jobs: Sequence[Job], processes: int) -> Generator[tuple[Job, Outcome]]:
    """A stream such as `<(command)` is open only in this process, so it is read here."""
    is_local = {job: any(map(_is_stream, filter(None, job))) for job in jobs}
    yield from ((job, attempt(job)) for job in jobs if is_local[job])
    pool = Pool(calls(attempt, [job for job in jobs if not is_local[job]]), processes)
    try:
        with pool:
            for job, message in pool:
                if not isinstance(message, End):
                    yield job, message
                elif message.error:
                    if isinstance(message.error, Death):
                        _remove_drafts(job, message.error.process)
                    yield job, Outcome([], describe(message.error, job.source))
    finally:
        for job, process in pool.processes_of().items():
            _remove_drafts(job, process)


def _is_stream(path: str) -> bool:
    try:
        return is_stream(path)
    except OSError:
        return False  # its worker will report that


def run_batch(
    work: Work, jobs: Sequence[Job], arguments: Namespace, other_rows: Sequence[Row] = ()
) -> dict[Job, Outcome]:
    """The outcomes in the order of the jobs. `other_rows` are for the files in a report that have no job."""
    outcomes: dict[Job, Outcome] = {}
    if arguments.report is not None:
        check_report_path(arguments.report, jobs)
    try:
        _run(work, jobs, arguments, outcomes)
    finally:
        if arguments.report is not None:
            write_report(arguments.report, [*(_row_for(job, outcomes.get(job)) for job in jobs), *other_rows])
    return {job: outcomes[job] for job in jobs}


def _row_for(job: Job, outcome: Outcome | None) -> Row:
    outcome = outcome or Outcome([], "interrupted")
    row = outcome.row or Row(job.source, job.target)
    if outcome.error:
        row.note_failure(outcome.error)
    return row


def _run(work: Work, jobs: Sequence[Job], arguments: Namespace, outcomes: dict[Job, Outcome]) -> None:
    """Each outcome is added, and its messages are printed, as it comes."""
    refused = clashes(jobs)
    with Progress(len(jobs), arguments.quiet, of_files=True) as progress:

        def record(job: Job, outcome: Outcome) -> None:
            outcomes[job] = outcome
            progress.advance()
            for line in filter(None, (*outcome.messages, outcome.error)):
                progress.write(line)

        for job, reason in refused.items():
            record(job, Outcome([], describe(QcirtoolError(reason), job.source)))
        allowed = [job for job in jobs if job not in refused]
        with closing(_outcomes(partial(_attempt, work, arguments), allowed, arguments.jobs)) as finished:
            for job, outcome in finished:
                record(job, outcome)


def summarize(inputs: Inputs, failed: Sequence[str], verb: str, console: Console, undecided: int = 0) -> int:
    """Returns the exit status."""
    if inputs.skipped:
        console.say(f"skipped {_some(inputs.skipped)}: not a formula by suffix or first lines")
    summary = f"{len(inputs.files) - len(failed) - undecided} of {len(inputs.files)} files {verb}"
    if failed:
        console.complain(f"{summary}; {len(failed)} failed: {_some(failed)}")
    else:
        console.say(summary)
    return int(bool(failed))


def _some(paths: Sequence[str]) -> str:
    return some_of(paths, 10, printable)
