"""From a stream to a formula."""

from __future__ import annotations

import re
from typing import IO

from qcirtool.circuit.qbf import Qbf
from qcirtool.formats.detection import format_of_text, is_binary_aiger
from qcirtool.formats.interface import Request
from qcirtool.formats.report import Report
from qcirtool.formats.source import as_utf8, load, with_plain_spaces
from qcirtool.formats.table import FORMATS


def prepare(stream: IO[bytes], report: Report, request: Request) -> str:
    """Put the stream's content into the report, and return its format."""
    data = load(stream, report, request.max_input)
    if request.format in (None, "aag", "aig") and is_binary_aiger(data):
        report.data = data
        return "aig"
    data = as_utf8(data, report)
    spaced = with_plain_spaces(data)
    if not re.search(rb"[^\s\x1c-\x1f]", spaced):
        raise report.fatal("empty", "the file is empty")
    format = request.format or format_of_text(spaced, report.file)
    report.data = data if FORMATS[format].spaces_are_text else spaced
    return format


def read_stream(stream: IO[bytes], report: Report, request: Request) -> Qbf:
    return FORMATS[prepare(stream, report, request)].read(report, request)
