"""From a stream to a formula."""

from __future__ import annotations

import re
from typing import IO

from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.formats.count_comment import with_count_comment
from qcirtool.formats.detection import format_of_text, is_binary_aiger, unread_format
from qcirtool.formats.interface import Request
from qcirtool.formats.numbering import with_input_numbers
from qcirtool.formats.report import Report
from qcirtool.formats.source import as_utf8, load, with_plain_spaces
from qcirtool.formats.table import FORMATS, INPUT_FORMATS, Format


def prepare(stream: IO[bytes], report: Report, request: Request) -> Format:
    """Put the stream's content and the name of its format into the report."""
    data, report.allows_truncation = load(stream, report, request.max_input), request.allow_truncated
    if request.format in (None, "aag", "aig") and is_binary_aiger(data):
        report.data, report.format = data, "aig"
        return FORMATS["aig"]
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


def read_stream(stream: IO[bytes], report: Report, request: Request) -> Qbf:
    format = prepare(stream, report, request)
    if request.select is not None and format.package != "aiger":
        report.warning("select", "only AIGER has several outputs, so there is none to select here", 0)
    return _with_legend(format.read(report, request), report)


def _with_legend(formula: Qbf, report: Report) -> Qbf:
    """What all formats say in the same way."""
    return formula if report.failed else with_input_numbers(with_count_comment(formula, report))


def read_all_outputs(stream: IO[bytes], report: Report, request: Request) -> dict[str, Qbf]:
    format = prepare(stream, report, request)
    if format.package != "aiger":
        return {"o0": _with_legend(format.read(report, request), report)}
    from qcirtool.formats.aiger.reader import read_outputs

    outputs: dict[str, Qbf] = {}
    for output in read_outputs(report):
        if outputs.setdefault(output.name, output.formula) is not output.formula:
            raise report.fatal("symbol", f"two outputs are named {quoted(output.name)}", output.place)
    if not outputs:
        raise report.fatal("header", "the circuit has 0 outputs")
    return {name: _with_legend(formula, report) for name, formula in outputs.items()} if len(outputs) == 1 else outputs
