"""The end of `compare`: its table, its files, and what it says of wrong and failed runs."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Mapping

from qcirtool.cli.console import Console
from qcirtool.comparing import evidence, report
from qcirtool.comparing.records import Result, Run, record_path
from qcirtool.comparing.runs import perform
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, printable
from qcirtool.system.files import open_output, removed_unless_written
from qcirtool.system.spreadsheet import write_csv

with deferred_imports():
    from qcirtool.comparing import plots

_SHOWN_FAULTS = 5  # for each row of the table


def conclude(results: report.Results, expected: Mapping[str, bool], arguments: Namespace, console: Console) -> int:
    """Returns the exit status."""
    doubts = report.doubts(results, expected)
    table = report.table(results, doubts, arguments.timeout)
    written = _write_files(results, doubts, table, arguments)
    print(table, end="", flush=True)
    conflicts = list(report.disagreements(results, expected))
    for conflict in conflicts:
        console.complain(f"error: the verdicts disagree on {printable(conflict)}")
    _show_faults(results, doubts, arguments.output, console)
    failures = [f"{run.label} on {run.file}: {result.failure}" for run, result in results.items() if result.failure]
    if all(result.verdict is None for result in results.values()):
        cause = f"{len(failures)} failed, as {printable(failures[0])}" if failures else "time ran out on all"
        raise QcirtoolError(f"no run gave a verdict, so there is nothing to compare; {cause}")
    if failures:
        console.say(f"warning: {len(failures)} of {len(results)} runs failed, as {printable(failures[0])}")
    broken = report.broken_routes(results)
    for label, failure in broken.items():
        console.complain(f"error: {label} failed on every file, so it was not compared: {printable(failure)}")
    if not conflicts and not broken:
        console.say(f"All verdicts agree. {printable(arguments.output)} has {', '.join(written)}.")
    return int(bool(conflicts or broken))


def _write_files(results: report.Results, doubts: report.Doubts, table: str, arguments: Namespace) -> list[str]:
    """Returns their names."""
    write_csv(os.path.join(arguments.output, "results.csv"), report.csv_rows(results, doubts))
    times = report.times_of(results, doubts)
    contents = {"table.md": table.encode(), "cactus.svg": plots.cactus(times, arguments.timeout)}
    with removed_unless_written(os.path.join(arguments.output, "scatter.svg")):
        if len(times) > 1:
            pair = {route: times[route] for route in arguments.scatter or report.two_best(times)}
            contents["scatter.svg"] = plots.scatter(pair, dict.fromkeys(run.file for run in results), arguments.timeout)
        for name, content in contents.items():
            with open_output(os.path.join(arguments.output, name)) as stream:
                stream.write(content)
    return ["results.csv", *contents]


def _show_faults(results: report.Results, doubts: report.Doubts, output: str, console: Console) -> None:
    """Say where each wrong or failed run is kept, and how to shrink its input. `failures/index.txt` has them all."""
    lines = []
    faults = Counter[str]()
    for run, result in results.items():
        folder = evidence.folder_for(record_path(run, output)) if result.failure or run in doubts else None
        if folder and run in doubts and not evidence.is_kept(folder):
            _repeat(run, result, folder, console)
        if folder and evidence.is_kept(folder):
            fault = f"is {doubts[run]}" if run in doubts else "failed"
            command = evidence.shrink_command(folder)
            advice = f"to make the input small, run\n  {command}" if command else f"see {printable(folder)}"
            lines.append(f"{run.label} {fault} on {printable(run.file)}; {advice}")
            faults[run.label] += 1
            if faults[run.label] <= _SHOWN_FAULTS:
                console.say(lines[-1])
    index = os.path.join(output, "failures", "index.txt")
    with removed_unless_written(index):
        if lines:
            with open_output(index) as stream:
                stream.write("".join(f"{line}\n" for line in lines).encode(errors="surrogateescape"))
    if any(count > _SHOWN_FAULTS for count in faults.values()):
        console.say(f"{printable(index)} lists all {len(lines)} such runs")


def _repeat(run: Run, result: Result, folder: str, console: Console) -> None:
    """Nothing was kept of a run whose verdict nobody doubted at the time."""
    for again, last in perform([run]):
        if last and again.verdict == result.verdict:
            evidence.keep(last, folder)
        else:
            console.say(f"warning: {run.label} did not repeat its verdict on {printable(run.file)}, so nothing is kept")
