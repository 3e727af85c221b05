"""`solve` on several files."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import qcirtool
from qcirtool.cli.answering import SOLVE_ENDINGS, Reply, note_reply, note_undecided, record_of
from qcirtool.cli.batch import run_batch, summarize
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.layout import Job, gather
from qcirtool.cli.reports import skipped_rows
from qcirtool.cli.single import command_time_limit, load, shown_name
from qcirtool.system.deadline import OutOfTime

Question = Callable[[Namespace, qcirtool.Formula, Console], Reply]


def solve_files(question: Question, arguments: Namespace) -> int:
    """The status is 0 unless a file has failed."""
    _check_options(arguments)
    inputs = gather(arguments.files)
    # With --jobs, so many files are solved at once, each on one core. Without it, each file in turn has all cores.
    each = Namespace(**{**vars(arguments), "jobs": arguments.jobs or 1})
    each.cores_for_a_file = arguments.jobs and 1
    outcomes = run_batch(partial(_solve, question), list(map(Job, inputs.files)), each, skipped_rows(inputs.skipped))
    replies = {job.source: outcome.value for job, outcome in outcomes.items() if not outcome.error}
    if arguments.json:
        print(json.dumps([{"file": file, **record_of(reply)} for file, reply in replies.items()]))
    else:
        for file, reply in replies.items():
            print(f"{shown_name(file)}: {SOLVE_ENDINGS[reply.result][0]}")
    sys.stdout.flush()  # before the summary, if both streams go to one place
    failed = [job.source for job, outcome in outcomes.items() if outcome.error]
    undecided = sum(reply.result is None for reply in replies.values())
    return summarize(inputs, failed, "decided", Console(arguments.quiet, False), undecided)


def _check_options(arguments: Namespace) -> None:
    for_one_file = {
        "--all": arguments.all,
        "--explain": arguments.explain,
        "--certificate": arguments.certificate is not None,
        "--print qdimacs": arguments.print == "qdimacs",
    }
    for flag in filter(for_one_file.get, for_one_file):
        raise UsageError(f"{flag} is for one file")
    if _wants_move(arguments) and not arguments.json:
        raise UsageError("the moves for several files are printed only with --json")


def _wants_move(arguments: Namespace) -> bool:
    is_ranked = arguments.minimize is not None or arguments.maximize is not None or bool(arguments.extremes)
    return is_ranked or ("witness" in arguments.written and arguments.witness != "none")


def _solve(question: Question, job: Job, arguments: Namespace, console: Console) -> Reply:
    own = Namespace(**{**vars(arguments), "jobs": arguments.cores_for_a_file})
    if not arguments.json:
        own.witness = "none"
    try:
        with command_time_limit(arguments.time_limit):
            formula = load(job.source, own, console)
            reply = question(own, formula, console.about(shown_name(job.source)))
    except (OutOfTime, qcirtool.UndecidedError) as cause:
        reply = Reply()
        note_undecided(cause, arguments)
    note_reply(reply, arguments, SOLVE_ENDINGS)
    return reply
