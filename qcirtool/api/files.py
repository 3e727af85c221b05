"""Reading, checking and writing."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import IO

from qcirtool.api.checks import as_limit, require_type, warn
from qcirtool.api.formula import Formula, as_formula
from qcirtool.circuit.names import decode, encode
from qcirtool.circuit.projection import FEW_UNLISTED, counted_like, with_unlisted_variables
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import Diagnostic, InputError, quoted, require_choice, too_large
from qcirtool.formats.interface import Request, Style
from qcirtool.formats.reading import read_all_outputs, read_stream
from qcirtool.formats.report import Report
from qcirtool.formats.table import DEFAULT_FORMAT, FORMATS, format_of_path, suffix_of
from qcirtool.options import DEFAULT_ENCODING, ENCODINGS, MAX_INPUT, MAX_SIZE, TARGETS, Listener, Settings
from qcirtool.system.files import open_output

# A path, or a stream opened in binary mode.
File = str | os.PathLike[str] | IO[bytes]


def path_of(file: File) -> str | None:
    return os.fspath(file) if isinstance(file, str | os.PathLike) else None


def _require_file(file: object, method: str) -> None:
    if isinstance(file, io.TextIOBase):
        raise TypeError("expected a path or a stream in binary mode; for strings, use parse and to_text")
    if not isinstance(file, str | os.PathLike) and not hasattr(file, method):
        raise TypeError(f"expected a path or a stream in binary mode, not {type(file).__name__}")


@contextmanager
def opened(source: File) -> Iterator[IO[bytes]]:
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as stream:
            yield stream
    else:
        _require_file(source, "read")
        yield source


def report_for(source: File, thorough: bool) -> Report:
    return Report(path_of(source) or str(getattr(source, "name", "<input>")), thorough)


def _request(format: str | None, select: str | int | None, max_input: int, max_size: int) -> Request:
    if format is not None:
        require_choice("format", format, FORMATS)
    require_type("select", select, str | int | None, "an output's name or position")
    wanted = None if select is None else str(select)
    return Request(format, wanted, as_limit("max_input", max_input), as_limit("max_size", max_size))


def _as_read(qbf: Qbf, report: Report, strict: bool) -> Formula:
    formula = Formula(qbf, report.diagnostics)
    formula._format = report.format
    if strict and (warnings := [found for found in formula.warnings if found.severity == "warning"]):
        raise InputError([warning._replace(severity="error") for warning in warnings])
    return formula


def read(
    source: File,
    format: str | None = None,
    *,
    select: str | int | None = None,
    strict: bool = False,
    max_input: int = MAX_INPUT,
    max_size: int = MAX_SIZE,
) -> Formula:
    """The content decides the compression, and the format unless one is given. `select` picks an output of AIGER.

    Raises InputError for a file that holds no formula, and with `strict` for one that has warnings.
    """
    request, report = _request(format, select, max_input, max_size), report_for(source, thorough=False)
    with opened(source) as stream:
        return _as_read(read_stream(stream, report, request), report, strict)


def read_outputs(
    source: File,
    format: str | None = None,
    *,
    strict: bool = False,
    max_input: int = MAX_INPUT,
    max_size: int = MAX_SIZE,
) -> dict[str, Formula]:
    """`read` for all outputs and bad-state properties, by symbol or else as `o0`, `b0` and so on."""
    request, report = _request(format, None, max_input, max_size), report_for(source, thorough=False)
    with opened(source) as stream:
        return {name: _as_read(qbf, report, strict) for name, qbf in read_all_outputs(stream, report, request).items()}


def parse(text: str, format: str | None = None, *, strict: bool = False) -> Formula:
    """`read` for a string."""
    require_type("text", text, str, "a string")
    return read(io.BytesIO(encode(text)), format, strict=strict)


def check(
    source: File,
    format: str | None = None,
    *,
    select: str | int | None = None,
    max_input: int = MAX_INPUT,
    max_size: int = MAX_SIZE,
) -> list[Diagnostic]:
    """Every error, and each kind of warning, departure and note once, in the order of the file."""
    request, report = _request(format, select, max_input, max_size), report_for(source, thorough=True)
    with suppress(InputError), opened(source) as stream:
        read_stream(stream, report, request)
    return report.diagnostics


def save(*outputs: tuple[File, Iterable[bytes]]) -> None:
    """No file is replaced until all have been written in full."""
    with ExitStack() as stack:
        for target, chunks in outputs:
            _require_file(target, "write")
            stream = (
                stack.enter_context(open_output(os.fspath(target))) if isinstance(target, str | os.PathLike) else target
            )
            for chunk in chunks:
                stream.write(chunk)
            stream.flush()


def write(
    formula: Formula,
    target: File,
    format: str | None = None,
    *,
    keep_names: bool | None = None,
    name_map: File | None = None,
    encoding: str = DEFAULT_ENCODING,
    max_size: int = MAX_SIZE,
    notify: Listener | None = None,
) -> None:
    """The suffix decides the compression, and the format unless one is given. The default is QCIR, or
    the format of the solver that the formula was prepared for.

    A result of `prenex` is written for solvers, and numbered unless `keep_names`. Any other formula keeps
    its names and gates, and is prenexed only if the format needs it.
    """
    formula = as_formula(formula)
    reader = (formula._settings or Settings()).target
    format = format or format_for(path_of(target), partial(warn, notify=notify), reader)
    require_choice("format", format, FORMATS)
    if format not in (TARGETS[reader].formats or FORMATS):
        warn(f"the formula was prepared for {reader}, which does not read {format}", notify)
    require_choice("encoding", encoding, ENCODINGS)
    qbf, max_size, for_solvers = formula._qbf, as_limit("max_size", max_size), formula._settings is not None
    if FORMATS[format].prenex_only and not qbf.is_prenex:
        from qcirtool.passes import schedule

        settings = (formula._settings or Settings())._replace(max_size=max_size)
        qbf = counted_like(qbf, schedule.for_prenex_format(qbf, settings))
    if qbf.legend.objectives:
        warn("the script's objectives are not written", notify)
    if not FORMATS[format].clausal:
        if qbf.legend.projection is not None or qbf.legend.weights:
            warn(f"{format} has no place for the file's projection or weights, so counts will differ", notify)
        elif qbf.free and qbf.legend.unlisted > FEW_UNLISTED:
            warn(f"the {qbf.legend.unlisted:,} variables that only the header declares are left out", notify)
        elif qbf.free and qbf.legend.unlisted:
            qbf = with_unlisted_variables(qbf)
    if not qbf.fits(max_size) and qbf.wires > max_size:
        raise too_large("the result", max_size)
    keep_names = not for_solvers if keep_names is None else keep_names
    for_counters = suffix_of(path_of(target) or "") in (".cnf", ".dimacs")
    style = Style(keep_names, for_solvers, encoding, max_size, for_counters, TARGETS[reader])
    rendering = FORMATS[format].render(qbf, style)
    if name_map is None:
        save((target, rendering.chunks))
    else:
        from qcirtool.formats.name_map import render_name_map

        save((name_map, [render_name_map(qbf, rendering.ids())]), (target, rendering.chunks))


def usual_format(reader: str | None) -> str:
    return (*TARGETS[reader or "circuit"].formats, DEFAULT_FORMAT)[0]


def format_for(path: str | None, warn: Callable[[str], None], reader: str | None = None) -> str:
    usual = usual_format(reader)
    if (suffix := suffix_of(path or "")) and not format_of_path(path or ""):
        warn(f"the suffix {quoted(suffix)} names no format that qcirtool writes, so the file is {usual.upper()}")
    return format_of_path(path or "") or usual


def to_text(formula: Formula, format: str = "qcir", *, keep_names: bool | None = None) -> str:
    """`write` into a string, for all formats but binary AIGER."""
    require_choice("text format", format, [name for name in FORMATS if not FORMATS[name].binary])
    stream = io.BytesIO()
    write(formula, stream, format, keep_names=keep_names)
    return decode(stream.getvalue())
