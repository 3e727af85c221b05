"""`check`: all that is wrong or doubtful in a file."""

from __future__ import annotations

import json
from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from typing import Any

import qcirtool
from qcirtool.cli import options
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command
from qcirtool.cli.layout import Job, gather
from qcirtool.cli.single import console_with_bar, is_single, shown_name, source_of
from qcirtool.deferred import deferred_imports
from qcirtool.errors import Diagnostic

with deferred_imports():
    from qcirtool.cli.batch import run_batch, summarize


def _examine(job: Job, arguments: Namespace, console: Console) -> list[Diagnostic]:
    console.on_step("checking")
    return with_options(qcirtool.check, arguments, console)(source_of(job.source), arguments.source_format)


def _findings(file: str, diagnostics: Sequence[Diagnostic], strict: bool) -> dict[str, Any]:
    failing = ("error", "warning", "departure") if strict else ("error",)
    fields = ("line", "column", "severity", "code", "message", "text", "occurrences")
    return {
        "file": file,
        "ok": not any(found.severity in failing for found in diagnostics),
        "diagnostics": [{field: getattr(found, field) for field in fields} for found in diagnostics],
    }


def _print_findings(file: str, diagnostics: Sequence[Diagnostic], arguments: Namespace) -> None:
    for found in diagnostics:
        if not arguments.quiet or found.severity == "error" or (arguments.strict and found.severity != "note"):
            print(found)
    counts = Counter(found.severity for found in diagnostics)
    if not arguments.quiet:
        tally = ", ".join(f"{count} {severity}{'s' * (count > 1)}" for severity, count in sorted(counts.items()))
        print(f"{shown_name(file)}: {tally or 'ok'}", flush=True)


def _run(arguments: Namespace) -> int:
    if is_single(arguments.files):
        (file,) = arguments.files
        with console_with_bar(arguments, 1) as console:
            diagnostics = _examine(Job(file), arguments, console)
        findings = _findings(file, diagnostics, arguments.strict)
        if arguments.json:
            print(json.dumps(findings))
        else:
            _print_findings(file, diagnostics, arguments)
        return int(not findings["ok"])
    inputs = gather(arguments.files)
    reports = []
    for job, outcome in run_batch(_examine, list(map(Job, inputs.files)), arguments).items():
        if outcome.error:
            unread = Diagnostic(job.source, 1, 1, "error", "unread", outcome.error.partition("error: ")[2], "", 1)
            reports.append(_findings(job.source, [unread], arguments.strict))
            continue
        reports.append(_findings(job.source, outcome.value, arguments.strict))
        if not arguments.json:
            _print_findings(job.source, outcome.value, arguments)
    if arguments.json:
        print(json.dumps(reports))
    failed = [report["file"] for report in reports if not report["ok"]]
    return summarize(inputs, failed, "passed", Console(arguments.quiet, False))


CHECK = Command(
    _run,
    "Report each error, and each departure from the format's standard.",
    "qcirtool check samples",
    [
        options.FILES,
        options.JOBS,
        options.JSON,
        options.VERBOSE.idle_also(lambda _: "on check, which runs no pass"),
        *options.CHECKING,
    ],
    "It exits 1 if a file has an error.",
)
