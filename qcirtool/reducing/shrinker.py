"""Shrink one file. Each smaller version must be as valid as the file, and show the same symptom."""

from __future__ import annotations

import io
from collections.abc import Iterator

import qcirtool
from qcirtool.errors import LimitError, QcirtoolError
from qcirtool.formats.interface import Request
from qcirtool.formats.reading import prepare
from qcirtool.formats.report import Report
from qcirtool.options import Listener
from qcirtool.reducing.search import Search
from qcirtool.reducing.symptoms import Examiner, NoSymptom
from qcirtool.reducing.views import views_of


def content_of(path: str, format: str | None) -> tuple[Report, str]:
    """A report whose `data` is the decompressed file, and the file's format."""
    report = Report(path)
    with open(path, "rb") as stream:
        prepare(stream, report, Request(format))
    assert report.format
    return report, report.format


class Shrinker:
    def __init__(self, content: Report, examiner: Examiner, notify: Listener) -> None:
        """Raises NoSymptom if the file itself shows none."""
        self._content = content
        self._examiner = examiner
        stream = io.BytesIO(content.data)
        stream.name = content.file
        formula = qcirtool.read(stream, content.format, notify=notify)
        self._is_closed = not formula.free_variables
        self._flaws = self._flaws_of(content.data)
        self.symptom = examiner.symptom_of(content.data, formula)

    def smaller_files(self) -> Iterator[bytes]:
        least = len(self._content.data)
        for view in views_of(self._content):
            if self._shows_symptom(view.render(view.draft)):
                smaller = Search(view, self._shows_symptom).smaller_files()
                yield from (data for data in smaller if len(data) < least)
                return
        raise QcirtoolError(
            "binary AIGER can be shrunk only if it has just inputs, gates and one output, and if the symptom survives "
            "a new numbering; convert it with aigtoaig, and shrink the ASCII file"
        )

    def _flaws_of(self, data: bytes) -> set[tuple[str, str]]:
        found = qcirtool.check(io.BytesIO(data), self._content.format)
        return {(each.severity, each.code) for each in found if each.severity != "note"}

    def _shows_symptom(self, data: bytes) -> bool:
        """A new flaw, even a mere departure from the standard, could make a solver fail for another reason."""
        try:
            if not self._flaws_of(data) <= self._flaws:
                return False
            formula = qcirtool.read(io.BytesIO(data), self._content.format, notify=lambda _: None)
            if self._is_closed and formula.free_variables:
                return False
            return self._examiner.symptom_of(data, formula) == self.symptom
        except (NoSymptom, LimitError):
            return False
