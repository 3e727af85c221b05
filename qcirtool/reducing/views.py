"""The ways to edit a file of each format."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from qcirtool.formats.report import Report
from qcirtool.formats.verbatim.aiger import read_aiger, render_aiger
from qcirtool.formats.verbatim.qcir import header_in, read_qcir, render_qcir
from qcirtool.formats.verbatim.qdimacs import read_qdimacs, render_qdimacs
from qcirtool.reducing.circuit_edits import CIRCUIT_EDITS, CLAUSE_EDITS
from qcirtool.reducing.drafts import View
from qcirtool.reducing.text_edits import TEXT_EDITS


def views_of(report: Report) -> Iterator[View]:
    """The best first. A circuit is written in our own layout, so a symptom that needs the file's layout needs text."""
    if report.format == "qcir":
        yield View(read_qcir(report.data), CIRCUIT_EDITS, partial(render_qcir, header=header_in(report.data)))
    if report.format == "qdimacs" and (clauses := read_qdimacs(report.data)):
        yield View(clauses, CLAUSE_EDITS, render_qdimacs)
    if report.format in ("aag", "aig") and (found := read_aiger(report)):
        circuit, symbols = found
        yield View(circuit, CIRCUIT_EDITS, partial(render_aiger, symbols=symbols, is_binary=report.format == "aig"))
    if report.format != "aig":
        yield View(report.data, TEXT_EDITS, bytes)
