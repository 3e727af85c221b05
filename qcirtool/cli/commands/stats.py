"""`stats`: sizes, depths and sharing."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Mapping, Sequence
from typing import Any

import qcirtool
from qcirtool.cli import options
from qcirtool.cli.console import Console, warnings_field
from qcirtool.cli.declaration import Command
from qcirtool.cli.layout import Job, gather
from qcirtool.cli.single import console_with_bar, is_single, load
from qcirtool.deferred import deferred_imports
from qcirtool.errors import printable

with deferred_imports():
    from qcirtool.cli.batch import run_batch, summarize

_TABLE_COLUMNS = {
    "gates": "gates",
    "wires": "wires",
    "free": "free_variables",
    "prefix": "prefix_variables",
    "blocks": "blocks",
    "quantifiers": "quantifier_gates",
    "both-sign": "both_sign_gates",
    "q-depth": "quantifier_depth",
    "horn": "horn",
    "relations": "relations",
}


def _measure(job: Job, arguments: Namespace, console: Console) -> dict[str, Any]:
    formula = load(job.source, arguments, console)
    console.on_step("counting")
    warnings = [*arguments.warnings, *console.warnings] if arguments.json else []
    return {**qcirtool.stats(formula)._asdict(), **warnings_field(warnings)}


def _shown(name: str, value: int | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "unknown" if name == "relations" else "10^300 or more"
    return str(value)


def _run(arguments: Namespace) -> int:
    if is_single(arguments.files):
        with console_with_bar(arguments, 2) as console:
            figures = _measure(Job(arguments.files[0]), arguments, console)
        lines = (f"{name.replace('_', ' '):27}{_shown(name, value)}" for name, value in figures.items())
        print(json.dumps(figures) if arguments.json else "\n".join(lines))
        return 0
    inputs = gather(arguments.files)
    outcomes = run_batch(_measure, list(map(Job, inputs.files)), arguments)
    rows = [{"file": job.source, **outcome.value} for job, outcome in outcomes.items() if not outcome.error]
    print(json.dumps(rows) if arguments.json else _table(rows))
    failed = [job.source for job, outcome in outcomes.items() if outcome.error]
    return summarize(inputs, failed, "read", Console(arguments.quiet, False))


def _table(rows: Sequence[Mapping[str, Any]]) -> str:
    cells = [["file", *_TABLE_COLUMNS]]
    cells += [[printable(row["file"]), *(_shown(key, row[key]) for key in _TABLE_COLUMNS.values())] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]) for line in cells)


STATS = Command(
    _run,
    "Print sizes, depths and sharing; for several files, a table.",
    "qcirtool stats samples/ctl.qcir",
    [options.FILES, options.JOBS, options.JSON, *options.READING],
)
