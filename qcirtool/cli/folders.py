"""`equiv` on a folder and the folder that it was converted into."""

from __future__ import annotations

import json
import os
from argparse import Namespace
from collections.abc import Mapping
from functools import partial

import qcirtool
from qcirtool.cli.batch import run_batch
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.layout import Job, gather, plan
from qcirtool.cli.single import load, shown_name
from qcirtool.errors import QcirtoolError, printable
from qcirtool.formats.table import stem_of

_WORDS = {True: "equivalent", False: "different", None: "undecided"}
_COMPRESSIONS = ("", ".gz", ".bz2", ".xz")


def compare_folders(arguments: Namespace) -> int:
    """The worst outcome gives the status: an error, a difference, or an undecided pair."""
    sources, results = arguments.files
    if not all(map(os.path.isdir, filter(None, (sources, results, arguments.trail)))):
        raise UsageError("beside a folder, the other formula and --trail must be folders too")
    converted: dict[str, list[str]] = {}
    for file in gather([results]).files:
        converted.setdefault(os.path.normpath(stem_of(file)), []).append(file)
    places = {job.source: job for job in plan(gather([sources], results), results, "", None, arguments.trail)}
    each = Namespace(**{**vars(arguments), "jobs": arguments.jobs or 1})
    outcomes = run_batch(partial(_compare, places, converted), list(map(Job, places)), each)
    verdicts = {job.source: outcome.value for job, outcome in outcomes.items() if not outcome.error}
    if arguments.json:
        rows = [{"file": file, "result": verdict.result, "basis": verdict.basis} for file, verdict in verdicts.items()]
        print(json.dumps(rows))
    else:
        others = {file: verdict.result for file, verdict in verdicts.items() if not verdict.result}
        for file, result in others.items():
            print(f"{shown_name(file)}: {_WORDS[result]}")
        print(f"{len(verdicts) - len(others)} of {len(outcomes)} files equivalent")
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
        raise QcirtoolError(
            f"{printable(arguments.files[1])} has {'several results' if results else 'no result'} for it"
        )
    if trail:
        trail = next(filter(os.path.exists, (trail + suffix for suffix in _COMPRESSIONS)), trail)
    left, right = (load(path, arguments, console) for path in (job.source, results[0]))

    def notify(message: str) -> None:
        console.say(f"{shown_name(job.source)}: {message}")

    equiv = with_options(qcirtool.equiv, arguments, console)
    return equiv(left, right, trail=trail, timeout=arguments.time_limit, jobs=1, notify=notify)
