"""Read WCNF. The hard clauses are the formula, and the weights of the soft clauses that fail are its objective.

Each clause has a line of its own, which begins with its weight. Since the MaxSAT Evaluation of 2022, `h` marks a hard
clause and there is no header. Before, the header was `p wcnf VARIABLES CLAUSES TOP`, and a weight of TOP or more did.
We blank out the weights, which keeps all places, and let the reader of DIMACS do the rest.
"""

from __future__ import annotations

import re
from fractions import Fraction

from qcirtool.circuit.arrays import IntList, int_list
from qcirtool.circuit.literals import negate
from qcirtool.circuit.names import decode
from qcirtool.circuit.objectives import Objective
from qcirtool.errors import quoted
from qcirtool.formats.aliases import with_aliases
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Document
from qcirtool.formats.qdimacs.reader import ClauseReader
from qcirtool.formats.report import Report
from qcirtool.system.budget import pace

_WEIGHT = rb"[0-9]{1,100}(?:\.[0-9]{1,100})?"
_HEADER = re.compile(rb"p\s+(?P<w>w)cnf\s+[0-9]+\s+[0-9]+(?:\s+(?P<top>%s))?\s*" % _WEIGHT)
_STATEMENT = re.compile(rb"(?m)^[ \t]*(?P<line>(?P<first>[^\sc#]\S*)(?P<rest>.*))")
_END_OF_CLAUSE = re.compile(rb"(?<!\S)0+(?!\S)")


def read(report: Report, request: Request) -> Document:
    text, weights = _without_weights(report)
    reader = ClauseReader(report, text, needs_header=False)
    clauses = reader.read_clauses().tolist()
    if report.failed:
        return reader.conjunction_of(IntList())
    hard = [clause for clause, weight in zip(clauses, weights, strict=True) if weight is None]
    costs = [(negate(clause), weight) for clause, weight in zip(clauses, weights, strict=True) if weight]
    document = with_aliases(reader.conjunction_of(int_list(hard)), report.data)
    objectives = (Objective(document.formula.circuit, costs),) if costs else ()
    return document.with_legend(document.legend._replace(objectives=objectives))


def _without_weights(report: Report) -> tuple[bytes, list[Fraction | None]]:
    """The text as DIMACS; and the weight of each clause, which is None for a hard one."""
    text = bytearray(report.data)
    weights: list[Fraction | None] = []
    top: Fraction | None = None

    def blank(match: re.Match[bytes], group: str) -> None:
        text[match.start(group) : match.end(group)] = b" " * len(match[group])

    for statement in _STATEMENT.finditer(report.data):
        pace(len(weights))
        if statement["first"] == b"p":
            header = _HEADER.fullmatch(report.data, *statement.span("line"))
            if not header:
                raise report.fatal("header", "expected the header 'p wcnf VARIABLES CLAUSES TOP'", statement.start())
            blank(header, "w")
            if header["top"]:
                top = Fraction(header["top"].decode())
                blank(header, "top")
        elif fault := _fault_in(statement):
            report.error("syntax", fault, statement.start("line"))
            blank(statement, "line")
        else:
            weight = None if statement["first"] == b"h" else Fraction(statement["first"].decode())
            weights.append(None if weight is None or (top is not None and weight >= top) else weight)
            blank(statement, "first")
    return bytes(text), weights


def _fault_in(clause: re.Match[bytes]) -> str | None:
    if clause["first"] != b"h" and not re.fullmatch(_WEIGHT, clause["first"]):
        return f"expected a weight or 'h', not {quoted(decode(clause['first']))}"
    literals = clause["rest"].partition(b" c ")[0]
    end = _END_OF_CLAUSE.search(literals)
    if not end or literals[end.end() :].strip() or re.match(rb"\s*[a-z%]", literals):
        return "expected one clause in this line: a weight or 'h', literals, and a closing 0"
    return None
