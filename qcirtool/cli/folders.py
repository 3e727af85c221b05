"""`equiv` on a folder and the folder that it was converted into."""

from __future__ import annotations

import json
import os
from argparse import Namespace
from collections.abc import Mapping
from functools import partial

import qcirtool
from qcirtool.cli.answering import EQUIV_ENDINGS, note_reply, with_basis
from qcirtool.cli.batch import run_batch
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.layout import Job, gather, plan
from qcirtool.cli.reports import Row, check_report_path, skipped_rows
from qcirtool.cli.single import load, shown_name
from qcirtool.errors import QcirtoolError, printable, some_of
from qcirtool.formats.table import stem_of

_COMPRESSIONS = ("", ".gz", ".bz2", ".xz")


def compare_folders(arguments: Namespace) -> int:
    """The worst outcome gives the status: an error, a difference, or an undecided pair."""
    sources, results = arguments.files
    if not all(map(os.path.isdir, filter(None, (sources, results, arguments.trail)))):
        raise UsageError("beside a folder, the other formula and --trail must be folders too")
    converted: dict[str, list[str]] = {}
    for file in gather([results]).files:
        converted.setdefault(os.path.normpath(stem_of(file)), []).append(file)
    inputs = gather([sources], results)
    places = {job.source: job for job in plan(inputs, results, "", None, arguments.trail)}
    stems = {os.path.normpath(str(job.target)) for job in places.values()}
    orphans = [file for stem, files in converted.items() if stem not in stems for file in files]
    lack = f"{printable(sources)} has no input for"
    if orphans:
        Console(arguments.quiet, False).say(f"warning: {lack} {some_of(orphans, 10, printable)}")
    if arguments.report is not None:
        check_report_path(arguments.report, [Job(file) for files in converted.values() for file in files])
    others = [*(Row(file, None, "unmatched", f"{lack} it") for file in orphans), *skipped_rows(inputs.skipped)]
    each = Namespace(**{**vars(arguments), "jobs": arguments.jobs or 1})
    outcomes = run_batch(partial(_compare, places, converted), list(map(Job, places)), each, others)
    verdicts = {job.source: outcome.value for job, outcome in outcomes.items() if not outcome.error}
    if arguments.json:
        rows = [{"file": file, "result": verdict.result, "basis": verdict.basis} for file, verdict in verdicts.items()]
        print(json.dumps(rows))
    else:
        unproved = {file: verdict.result for file, verdict in verdicts.items() if not verdict.result}
        for file, result in unproved.items():
            print(f"{shown_name(file)}: {EQUIV_ENDINGS[result][0]}")
        print(f"{len(verdicts) - len(unproved)} of {len(outcomes)} files equivalent")
    found = {verdict.result for verdict in verdicts.values()}
    if len(verdicts) < len(outcomes):
        return 1
    if False in found:
        return 3
    return 4 if None in found else 0


def _compare(
    places: Mapping[str, Job], converted: Mapping[str, list[str]], job: Job, arguments: Namespace, console: Console
) -> qcirtool.Verdict:
    _, stem, _, trail = places[job.source]
    results = converted.get(os.path.normpath(str(stem)), [])
    if len(results) != 1:
        reason = f"{printable(arguments.files[1])} has {'several results' if results else 'no result'} for it"
        if arguments.row:
            arguments.row.note_status("unmatched", reason)
        raise QcirtoolError(reason)
    if arguments.row:
        arguments.row.note_other_file(results[0])
    if trail:
        trail = next(filter(os.path.exists, (trail + suffix for suffix in _COMPRESSIONS)), trail)
    left, right = (load(path, arguments, console) for path in (job.source, results[0]))
    equiv = with_options(qcirtool.equiv, arguments, console.about(shown_name(job.source)))
    verdict = equiv(left, right, trail=trail, timeout=arguments.time_limit, jobs=1)
    note_reply(with_basis(verdict), arguments, EQUIV_ENDINGS)
    return verdict
