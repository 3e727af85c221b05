"""Departures from QCIR-G14 that reading never needs to notice. Only `check` looks for them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.formats.qcir.scanner import Statement, Statements
from qcirtool.formats.report import Place, Report

_STANDARD_NAME = re.compile(r"[A-Za-z0-9_]+")
_QUANTIFIERS = ("exists", "forall")


def list_departures(statements: Statements, formula: Qbf) -> None:
    report = statements.report
    texts = list(map(statements.statement, range(len(statements.keywords))))
    _check_header(report, texts)
    for comment in re.finditer(rb"(?m)^[ \t]*[^#\s][^#\n]*#", report.data):
        report.departure("inline-comment", "a comment follows a statement on its line", comment.end() - 1)
    _check_order(statements, texts)
    _check_names(statements, texts, set(formula.names_of(formula.free)))


def _check_header(report: Report, texts: Sequence[Statement]) -> None:
    header = re.search(rb"(?mi)^[ \t]*#[ \t]*(QCIR\S*)[ \t]*([0-9]*)", report.data)
    if not header:
        report.departure("header", "the header '#QCIR-G14' is missing", 0)
        return
    if not header[0].startswith(b"#QCIR-G14") or header[1] != b"QCIR-G14":
        report.departure("header", "the standard header is '#QCIR-G14'", header.start())
    if header.start():
        report.departure("late-header", "the header is not on the first line", header.start())
    if header[2] and (broken := next(_broken_promises(texts, header[2].decode().lstrip("0")), None)):
        message = f"the header's number promises the cleansed form, but {broken}"
        report.departure("header-number", message, header.start(2))


def _broken_promises(texts: Sequence[Statement], limit: str) -> Iterator[str]:
    for name, _, variables, inputs in texts:
        for word in filter(None, [name, *variables, *inputs]):
            if not re.fullmatch("[1-9][0-9]*", word) or (len(word), word) > (len(limit), limit):
                yield f"{quoted(word)} is not a number from 1 to that one"
    declared = Counter(variable for text in texts for variable in text.variables)
    yield from (f"{quoted(name)} is bound twice" for name, count in declared.items() if count > 1)
    uses = Counter(word for text in texts for word in text.inputs)
    quantified: set[str] = set()
    for name, keyword, _, inputs in texts:
        if name and keyword in ("xor", "ite"):
            yield f"gate {quoted(name)} is an {keyword}, and that form has none"
        if name and (keyword in _QUANTIFIERS or not quantified.isdisjoint(inputs)):
            quantified.add(name)
            if uses[name] > 1:
                yield f"gate {quoted(name)} holds a quantifier and is used more than once"


def _check_order(statements: Statements, texts: Sequence[Statement]) -> None:
    report = statements.report
    stages = {"free": 0, "exists": 1, "forall": 1, "output": 2}
    reached = -1
    previous = None
    for index, (name, keyword, variables, _) in enumerate(texts):
        stage = stages.get(keyword, reached) if name is None else 3
        place = statements.start(index)
        if stage < reached or stage == reached == 0:
            message = f"{quoted(keyword)} is out of place; the order is one free, the prefix, output, the gates"
            report.departure("order", message, place)
        reached = max(reached, stage)
        if not variables and (keyword in _QUANTIFIERS or (keyword == "free" and name is None)):
            report.departure("empty-block", f"'{keyword}' lists no variables", place)
        elif name is None and keyword in _QUANTIFIERS:
            if keyword == previous:
                report.note("adjacent-blocks", f"two '{keyword}' blocks are adjacent", place)
            previous = keyword


def _check_names(statements: Statements, texts: Sequence[Statement], free: set[str]) -> None:
    report = statements.report
    introduced: dict[str, tuple[str, Place]] = {}
    for index, text in enumerate(texts):
        if text.name:
            introduced.setdefault(text.name, ("gate", statements.start(index)))
        for mention, variable in enumerate(text.variables, statements.starts[index]):
            place = statements.mention_place(index, mention)
            if text.name and variable in free:
                report.note("free-and-bound", f"{quoted(variable)} is bound here, and free elsewhere", place)
            introduced.setdefault(variable, ("variable", place))
    used = {word for text in texts for word in text.inputs}
    for name, (kind, place) in introduced.items():
        if not _STANDARD_NAME.fullmatch(name):
            message = f"the name {quoted(name)} has more than ASCII letters, digits and '_'"
            report.departure("odd-name", message, place)
        if name not in used and not report.failed:
            report.note(f"unused-{kind}", f"{kind} {quoted(name)} is never used", place)
