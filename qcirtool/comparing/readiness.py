"""Which files a solver gets as they are. Converting one would merge and fold its gates, and so could hide a bug."""

from __future__ import annotations

import io
import re
from contextlib import suppress

from qcirtool.errors import InputError
from qcirtool.formats.detection import format_by_signature
from qcirtool.formats.interface import Request
from qcirtool.formats.reading import read_stream
from qcirtool.formats.report import Report

_PLAIN_WORDS = re.compile(rb"#.*|exists|forall|output|and|or")
_NUMBERS = re.compile(rb"[-0-9(),= \n]*")
_ODD_NUMBER = re.compile(rb"(?<![0-9])0|[0-9]{8}")
_BLANK_LINE = re.compile(rb"\n *\n")  # the standard has none, and qfun refuses them


def is_qdimacs(file: str) -> bool:
    with open(file, "rb") as stream:
        return format_by_signature(stream.read(1 << 16), file) == "qdimacs"


def is_plain_qcir(file: str) -> bool:
    """Standard, closed and prenex, with only `and` and `or`, and small numbers for names. No solver may refuse that."""
    with open(file, "rb") as stream:
        data = stream.read()
    if not data.startswith(b"#QCIR-G14") or _BLANK_LINE.search(data):
        return False
    rest = _PLAIN_WORDS.sub(b"", data)
    if not _NUMBERS.fullmatch(rest) or _ODD_NUMBER.search(rest):
        return False
    report = Report(file, thorough=True)
    with suppress(InputError):
        has_prefix = bool(read_stream(io.BytesIO(data), report, Request()).formula.prefix)
        return has_prefix and all(each.severity == "note" for each in report.diagnostics)
    return False
