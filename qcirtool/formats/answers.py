"""What a solver has printed: a verdict, values of variables, and perhaps a certificate."""

from __future__ import annotations

import re
from typing import NamedTuple

from qcirtool.circuit.functions import Certificate, Outputs
from qcirtool.circuit.names import decode
from qcirtool.deferred import deferred_imports
from qcirtool.formats.report import Report

with deferred_imports():
    from qcirtool.formats.aiger.certificate import read_certificate

_GHOSTQ = r"(?:#Seed: *[0-9]+\. *)?{}\.(?:[ \t].*)?"
# Each is a whole line.
_VERDICTS = {
    True: r"s cnf 1\b.*|(?:[rsc] )?(?:SAT|SATISFIABLE|Satisfiable|sat|TRUE|true)|" + _GHOSTQ.format("true"),
    False: r"s cnf 0\b.*|(?:[rsc] )?(?:UNSAT|UNSATISFIABLE|Unsatisfiable|unsat|FALSE|false)|" + _GHOSTQ.format("false"),
    None: r"s cnf -1\b.*|(?:[rsc] )?(?:UNKNOWN|Unknown|unknown|UNDEF|INDET|INDETERMINATE|undecided)",
}
_VALUE_LINE = r"(?m)^[ \t]*[vV][ \t](.*)"
_MINISAT_RESULT = r"\s*SAT\s*\n([-0-9\s]+)"
_OUR_VALUE_LINE = r"(?m)^(\S.*) = ([0-9]{1,4000})\r?$"


class Printed(NamedTuple):
    result: bool | None  # None if the solver gave up, or if only the certificate shows who wins
    numbered: list[tuple[str, bool]]  # values by the variables' numbers; one variable may have both
    named: dict[str, int]  # values as `solve` prints them, those of vectors too
    certificate: Certificate | Outputs | None  # one in QBFcert's form names no winner

    @property
    def is_undecided(self) -> bool:
        return self.result is None and self.certificate is None


def values_in(output: str) -> list[tuple[str, bool]]:
    """Those of the `V` lines, or of MiniSat's result file."""
    minisat = re.fullmatch(_MINISAT_RESULT, output)
    lines = [minisat[1]] if minisat else re.findall(_VALUE_LINE, output)
    words = [word for line in lines for word in line.split() if word != "0"]
    return [(word.lstrip("+-"), not word.startswith("-")) for word in words]


def _line_of(result: bool | None, output: bytes) -> re.Match[bytes] | None:
    return re.search(rb"(?m)^[ \t]*(?:%s)[ \t\r]*$" % _VERDICTS[result].encode(), output)


def has_given_up(output: str) -> bool:
    return _line_of(None, output.encode()) is not None


def certificate_in(report: Report) -> Certificate | Outputs | None:
    """Binary AIGER must be the whole text. Lines around ASCII AIGER become empty, so that places stay right."""
    if report.data.startswith(b"aig "):
        return read_certificate(report)
    text = re.search(rb"(?ms)^aag .*?(?=^r |^s cnf |^(?:UN)?SAT\s*$|\Z)", report.data)
    if not text:
        return None
    part = Report(report.file)
    part.data = b"\n" * report.data.count(b"\n", 0, text.start()) + text[0]
    return read_certificate(part)


def read_answer(report: Report) -> Printed:
    certificate = certificate_in(report)
    text = b"" if report.data.startswith(b"aig ") else report.data
    places = {result: line.start() for result in _VERDICTS if (line := _line_of(result, text))}
    if isinstance(certificate, Certificate):
        places.setdefault(certificate.result, 0)
    if not places and certificate is None:
        raise report.fatal("answer", "there is no verdict such as 's cnf 1' or 'r SAT', and no AIGER certificate")
    if len(places) > 1:
        raise report.fatal("answer", "the answer has two different verdicts", max(places.values()))
    is_ours = re.match(rb"true|false", text)
    named = {name: int(value) for name, value in re.findall(_OUR_VALUE_LINE, decode(text))} if is_ours else {}
    return Printed(next(iter(places), None), values_in(decode(text)), named, certificate)
