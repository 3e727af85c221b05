"""What the commands that write formulas share: one file or a batch, read, transformed and written."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import qcirtool
from qcirtool.api.suffixes import FORMULA_SUFFIXES, refuse_foreign_suffix
from qcirtool.api.writing import format_for, refuse_unreadable, usual_format
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import UsageError
from qcirtool.cli.idle import output_format
from qcirtool.cli.layout import Job, gather, names_a_folder, plan
from qcirtool.cli.single import console_with_bar, is_single, load, refuse_overwriting, reporting, shown_name, target_of
from qcirtool.deferred import deferred_imports
from qcirtool.errors import some_of
from qcirtool.formats.table import FORMATS
from qcirtool.options import TARGETS

with deferred_imports():
    from qcirtool.cli.batch import run_batch, summarize
    from qcirtool.cli.reports import skipped_rows


class Transforming:
    """One file, while it is transformed."""

    def __init__(self, source: str, format: str, arguments: Namespace, console: Console) -> None:
        self.source = source
        self.format = format  # that it will be written in
        self.arguments = arguments
        self.console = console


Transformation = Callable[[qcirtool.Formula, Transforming], qcirtool.Formula]


def transform_files(transformation: Transformation, arguments: Namespace) -> int:
    _check_options(arguments)
    output = arguments.output
    into_folder = names_a_folder(output)
    if is_single(arguments.files) and not into_folder:
        _transform_one(transformation, arguments)
        return 0
    if output in (None, "-") or (os.path.exists(output) and not into_folder):
        raise UsageError("several inputs need a folder: -o FOLDER")
    return _transform_batch(transformation, arguments)


def _check_options(arguments: Namespace) -> None:
    format = output_format(arguments)
    if arguments.trail == "-" and arguments.output in (None, "-"):
        raise UsageError("standard output has the formula; name a file for --trail")
    if arguments.numbered and arguments.keep_names:
        raise UsageError("--numbered and --keep-names do not go together")
    if arguments.target and format not in TARGETS[arguments.target].formats:
        raise UsageError(f"{arguments.target} does not read {format}; it reads {usual_format(arguments.target)}")
    try:
        refuse_unreadable(arguments.target or "circuit", arguments.keep_names, arguments.free == "keep")
    except qcirtool.QcirtoolError as error:
        raise UsageError(str(error)) from None


def _transform_one(transformation: Transformation, arguments: Namespace) -> None:
    if arguments.compress:
        raise UsageError(f"--compress is for -o FOLDER; for one file, end its name in .{arguments.compress}")
    target = None if arguments.output == "-" else arguments.output
    job = Job(arguments.files[0], target, arguments.map, arguments.trail)
    refuse_overwriting(job)
    refuse_foreign_suffix(None if arguments.to else target, "a formula", FORMULA_SUFFIXES)
    with reporting(job, arguments), console_with_bar(arguments, 3, prints_last=target is None) as console:
        _transform(transformation, job, arguments, console)


def _transform_batch(transformation: Transformation, arguments: Namespace) -> int:
    inputs = gather(arguments.files, arguments.output)
    suffix = FORMATS[arguments.to or usual_format(arguments.target)].suffixes[0]
    if arguments.compress:
        suffix += f".{arguments.compress}"
    jobs = plan(inputs, arguments.output, suffix, arguments.map, arguments.trail)
    outcomes = run_batch(partial(_transform, transformation), jobs, arguments, skipped_rows(inputs.skipped))
    failed = [job.source for job, outcome in outcomes.items() if outcome.error]
    return summarize(inputs, failed, "written", Console(arguments.quiet, False))


def _transform(transformation: Transformation, job: Job, arguments: Namespace, console: Console) -> None:
    formula = _closed(load(job.source, arguments, console), job, arguments, console)
    format = arguments.to or format_for(job.target, partial(_doubt_suffix, arguments, console), arguments.target)
    console.on_step(arguments.command)
    formula = transformation(formula, Transforming(job.source, format, arguments, console))
    if arguments.row:
        arguments.row.note_formula(formula)
    console.on_step("writing")
    qcirtool.write(
        formula,
        target_of(job.target),
        format,
        keep_names=False if arguments.numbered else arguments.keep_names or None,
        name_map=job.name_map and target_of(job.name_map),
        trail=job.trail and target_of(job.trail),
        encoding=arguments.encoding,
        max_size=arguments.max_size,
        notify=console.say,
    )
    if console.trace:
        console.trace(f"wrote {format}")


def _doubt_suffix(arguments: Namespace, console: Console, doubt: str) -> None:
    if arguments.strict:
        raise qcirtool.QcirtoolError(f"{doubt}; see --to")
    console.say(f"warning: {doubt}; see --to")


def _closed(formula: qcirtool.Formula, job: Job, arguments: Namespace, console: Console) -> qcirtool.Formula:
    free = formula.free_variables
    if not free or arguments.free == "keep" or getattr(arguments, "form", "prenex") != "prenex":
        return formula
    if arguments.free is None:
        source = shown_name(job.source)
        console.say(f"{source}: note: free variables are closed with exists: {some_of(free, 5)}; see --free")
    return qcirtool.close(formula, arguments.free or "exists")
