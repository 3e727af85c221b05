"""`--report`: a row of CSV for each input."""

from __future__ import annotations

import os
import re
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import qcirtool
from qcirtool.api.commands import sizes_of
from qcirtool.api.suffixes import refuse_foreign_suffix
from qcirtool.cli.console import describe
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.layout import Job, same_file
from qcirtool.errors import EXPECTED_ERRORS, QcirtoolError, printable
from qcirtool.options import Listener
from qcirtool.system.spreadsheet import path_cell, text_cell, write_csv

_SIZES = [f"{size}_{when}" for when in ("before", "after") for size in ("gates", "wires", "quantifier_gates", "blocks")]
COLUMNS = ["file", "other_file", "status", "reason", "method", "verdict", "basis", "seconds", *_SIZES]


class Row:
    """The steps of a command fill it in. Its status is `ok`, `undecided`, `failed`, `unmatched` or `skipped`."""

    def __init__(self, file: str, other_file: str | None = None, status: str = "ok", reason: str = "") -> None:
        self._cells: dict[str, object] = {"file": path_cell(file)}
        self._formulas = 0
        self.note_other_file(other_file)
        self.note_status(status, reason)

    def note_other_file(self, path: str | None) -> None:
        self._cells["other_file"] = path_cell(path or "")

    def note_status(self, status: str, reason: str) -> None:
        self._cells.update(status=status, reason=text_cell(reason.partition("\n")[0]))

    def note_failure(self, message: str) -> None:
        """Unless a step has already said what went wrong."""
        if self._cells["status"] != "unmatched":
            self.note_status("failed", message)

    def note_formula(self, formula: qcirtool.Formula) -> None:
        """The first is the input. The second is its result, or the formula that it is compared with."""
        when = "after" if self._formulas else "before"
        self._cells.update({f"{size}_{when}": value for size, value in sizes_of(formula).items()})
        self._formulas += 1

    def note_verdict(self, word: str, basis: str | None) -> None:
        self._cells.update(verdict=word, basis=basis)
        if word == "undecided":
            self.note_status("undecided", str(self._cells["reason"] or "no verdict was reached"))

    def listening(self, arguments: Namespace, trace: Listener | None) -> Listener:
        """A trace that notes the method. That is the solver that gave the verdict, or else the way to prenex."""

        def hear(line: str) -> None:
            if found := re.match(r"auto takes (\w+)|solver: (.*)", line):
                self._cells["method"] = text_cell(found[1] or found[2])
            elif line.startswith("prenex:") and getattr(arguments, "method", "auto") != "auto":
                self._cells["method"] = arguments.method
            if trace:
                trace(line)

        return hear

    @contextmanager
    def timed(self) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self._cells["seconds"] = f"{time.perf_counter() - started:.3f}"

    @property
    def cells(self) -> list[object]:
        return [self._cells.get(column) for column in COLUMNS]


def check_report_path(path: str, jobs: Sequence[Job]) -> None:
    """Before the work, whose report would otherwise be lost."""
    if path == "-" or os.path.isdir(path):
        raise UsageError("name a file for --report")
    refuse_foreign_suffix(path, "a report", [".csv"])
    for file in (file for job in jobs for file in job if file):
        if same_file(path, file):
            raise QcirtoolError(f"the report would overwrite {printable(file)}")
    os.makedirs(os.path.dirname(path) or ".", exist_ok=True)


def write_report(path: str, rows: Iterable[Row]) -> None:
    write_csv(path, [COLUMNS, *(row.cells for row in rows)])


def skipped_rows(files: Iterable[str]) -> list[Row]:
    return [Row(file, None, "skipped", "not a formula by suffix or first lines") for file in files]


@contextmanager
def report_on_one(job: Job, arguments: Namespace) -> Iterator[None]:
    check_report_path(arguments.report, [job])
    row = arguments.row = Row(job.source, job.target)
    try:
        with row.timed():
            yield
    except (*EXPECTED_ERRORS, KeyboardInterrupt) as error:
        row.note_failure("interrupted" if isinstance(error, KeyboardInterrupt) else describe(error, job.source))
        write_report(arguments.report, [row])
        raise
    write_report(arguments.report, [row])
