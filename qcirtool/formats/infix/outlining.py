"""Read infix, and note where each operand of a conjunction, a disjunction or an implication stands."""

from __future__ import annotations

import re

from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.formats.infix.reader import Pending, Reader
from qcirtool.formats.infix.tokens import token_at
from qcirtool.formats.outline import LOOKED_AT, LineNumbers, Outline, Part, excerpt
from qcirtool.formats.report import Report

_MONOTONE = ("&", "|", "->", "<-")


def outline_of_infix(report: Report) -> Outline:
    reader = _Outliner(report)
    return Outline(reader.read(), reader.parts)


class _Outliner(Reader):
    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.parts: dict[tuple[Node, Literal], Part] = {}
        self._lines = LineNumbers(self.text)

    def on_gate(self, pending: Pending, operands: list[Literal], result: Literal, start: int, end: int) -> None:
        if pending.kind not in _MONOTONE or node_of(result) in map(node_of, operands):
            return
        starts = [start, *(token.end for token in pending.tokens)]
        ends = [*(token.start for token in pending.tokens), end]
        for operand, first, last in zip(operands, starts, ends, strict=False):
            first = token_at(self.text, first).start
            text = excerpt(re.sub("%.*", "", self.text[first : min(last, first + LOOKED_AT)]))
            self.parts.setdefault((node_of(result), operand), Part(operand, text, self._lines.at(first)))
