"""Reading and checking formulas, and the files that all functions take."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

from qcirtool.api.checks import as_limit, require_type
from qcirtool.api.formula import Formula
from qcirtool.circuit.names import encode
from qcirtool.errors import Diagnostic, InputError, require_choice
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Document
from qcirtool.formats.reading import prepare, read_all_outputs, read_stream
from qcirtool.formats.report import Report
from qcirtool.formats.table import INPUT_FORMATS
from qcirtool.options import MAX_INPUT, MAX_SIZE, Listener, warn
from qcirtool.system.files import open_output

# A path, or a stream opened in binary mode.
File = str | os.PathLike[str] | IO[bytes]
Folder = str | os.PathLike[str]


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


def loaded(source: File, max_input: int) -> Report:
    """The bytes of a file that is no formula, decompressed."""
    report = report_for(source, thorough=False)
    with opened(source) as stream:
        prepare(stream, report, Request("aag", max_input=as_limit("max_input", max_input)))
    return report


def _request(format: str | None, select: str | int | None, max_input: int, max_size: int, truncated: bool) -> Request:
    if format is not None:
        require_choice("format", format, INPUT_FORMATS)
    require_type("select", select, str | int | None, "an output's name or position")
    wanted = None if select is None else str(select)
    return Request(format, wanted, as_limit("max_input", max_input), as_limit("max_size", max_size), truncated)


def _as_read(document: Document, drop_objectives: bool) -> Formula:
    return Formula(document.with_legend(document.legend._replace(objectives=())) if drop_objectives else document)


def pass_on_warnings(report: Report, strict: bool, notify: Listener | None) -> None:
    """Where nobody listens, they are warnings of Python's."""
    found = [diagnostic for diagnostic in report.diagnostics if diagnostic.severity == "warning"]
    if strict and found:
        raise InputError([diagnostic._replace(severity="error") for diagnostic in found])
    for diagnostic in report.diagnostics if notify else found:
        if notify:
            notify(str(diagnostic))
        else:
            warn(str(diagnostic), None)


def read(
    source: File,
    format: str | None = None,
    *,
    select: str | int | None = None,
    strict: bool = False,
    max_input: int = MAX_INPUT,
    max_size: int = MAX_SIZE,
    allow_truncated: bool = False,
    drop_objectives: bool = False,
    notify: Listener | None = None,
) -> Formula:
    """The content decides the compression, and the format unless one is given. `select` picks an output of AIGER.

    Raises InputError for a file that holds no formula, and with `strict` for one that has warnings.
    """
    request = _request(format, select, max_input, max_size, allow_truncated)
    report = report_for(source, False)
    with opened(source) as stream:
        document = read_stream(stream, report, request)
    pass_on_warnings(report, strict, notify)
    return _as_read(document, drop_objectives)


def read_outputs(
    source: File,
    format: str | None = None,
    *,
    strict: bool = False,
    max_input: int = MAX_INPUT,
    max_size: int = MAX_SIZE,
    allow_truncated: bool = False,
    drop_objectives: bool = False,
    notify: Listener | None = None,
) -> dict[str, Formula]:
    """`read` for all outputs and bad-state properties, by symbol or else as `o0`, `b0` and so on."""
    request = _request(format, None, max_input, max_size, allow_truncated)
    report = report_for(source, False)
    with opened(source) as stream:
        outputs = read_all_outputs(stream, report, request)
    pass_on_warnings(report, strict, notify)
    return {name: _as_read(document, drop_objectives) for name, document in outputs.items()}


def parse(
    text: str,
    format: str | None = None,
    *,
    strict: bool = False,
    allow_truncated: bool = False,
    drop_objectives: bool = False,
    notify: Listener | None = None,
) -> Formula:
    """`read` for a string."""
    require_type("text", text, str, "a string")
    stream = io.BytesIO(encode(text))
    return read(
        stream, format, strict=strict, allow_truncated=allow_truncated, drop_objectives=drop_objectives, notify=notify
    )


def check(
    source: File,
    format: str | None = None,
    *,
    select: str | int | None = None,
    max_input: int = MAX_INPUT,
    max_size: int = MAX_SIZE,
    allow_truncated: bool = False,
) -> list[Diagnostic]:
    """Every error, and each kind of warning, departure and note once, in the order of the file."""
    request = _request(format, select, max_input, max_size, allow_truncated)
    report = report_for(source, True)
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
