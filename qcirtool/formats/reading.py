"""From a stream to a formula."""

from __future__ import annotations

import re
from typing import IO

from qcirtool.deferred import deferred_imports
from qcirtool.errors import quoted
from qcirtool.formats.count_comment import with_count_comment
from qcirtool.formats.detection import format_of_text, is_binary_aiger, unread_format
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Document, Source, Wording
from qcirtool.formats.numbering import with_input_numbers
from qcirtool.formats.report import Report
from qcirtool.formats.source import as_utf8, load, with_plain_spaces
from qcirtool.formats.table import INPUT_FORMATS, InputFormat

with deferred_imports():
    from qcirtool.formats.aiger.reader import read_outputs


def prepare(stream: IO[bytes], report: Report, request: Request) -> InputFormat:
    """Put the stream's content and the name of its format into the report."""
    data = load(stream, report, request.max_input)
    report.allows_truncation = request.allow_truncated
    if request.format in (None, "aag", "aig") and is_binary_aiger(data):
        report.data = data
        report.format = "aig"
        return INPUT_FORMATS["aig"]
    data = as_utf8(data, report)
    spaced = with_plain_spaces(data)
    if not re.search(rb"[^\s\x1c-\x1f]", spaced):
        raise report.fatal("empty", "the file is empty")
    if not request.format and (message := unread_format(spaced, report.file)):
        raise report.fatal("format", message)
    report.format = request.format or format_of_text(spaced, report.file)
    format = INPUT_FORMATS[report.format]
    report.data = data if format.spaces_are_text else spaced
    return format


def read_stream(stream: IO[bytes], report: Report, request: Request) -> Document:
    format = prepare(stream, report, request)
    if request.select is not None and not format.has_several_outputs:
        report.warning("select", "only AIGER has several outputs, so there is none to select here", 0)
    return _with_source(_with_comment_and_numbers(format.read(report, request), report), report)


def _with_comment_and_numbers(document: Document, report: Report) -> Document:
    """What all formats say in the same way."""
    return document if report.failed else with_input_numbers(with_count_comment(document, report))


def _with_source(document: Document, report: Report) -> Document:
    diagnostics = tuple(report.diagnostics)
    keeps_names = report.format == "smt2" and all(found.code != "duplicate-name" for found in diagnostics)
    source = Source(report.format, report.data if keeps_names else None, diagnostics)
    wording = Wording(report.data) if report.format in ("infix", "smt2") else document.legend.wording
    return document.with_legend(document.legend._replace(source=source, wording=wording))


def read_all_outputs(stream: IO[bytes], report: Report, request: Request) -> dict[str, Document]:
    format = prepare(stream, report, request)
    outputs = _outputs_by_name(report) if format.has_several_outputs else {"o0": format.read(report, request)}
    if len(outputs) == 1:
        outputs = {name: _with_comment_and_numbers(document, report) for name, document in outputs.items()}
    return {name: _with_source(document, report) for name, document in outputs.items()}


def _outputs_by_name(report: Report) -> dict[str, Document]:
    outputs: dict[str, Document] = {}
    for output in read_outputs(report):
        if outputs.setdefault(output.name, output.document) is not output.document:
            raise report.fatal("symbol", f"two outputs are named {quoted(output.name)}", output.place)
    if not outputs:
        raise report.fatal("header", "the circuit has 0 outputs")
    return outputs
