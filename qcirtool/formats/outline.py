"""The parts of a formula as its file has them, for explanations.

Only a QCIR file names each gate. Infix and SMT-LIB are read once more here, so that other commands do not pay for this.
"""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf

TOP = 0  # in place of a gate, for the assertions or the clauses of a file

LOOKED_AT = 300  # characters of an operand, from which its excerpt is made
_LONGEST_EXCERPT = 60


class Part(NamedTuple):
    literal: Literal  # in the polarity in which the user wrote it
    text: str  # a name or an excerpt; empty if the formula itself must be shown
    line: int | None = None


class Outline(NamedTuple):
    formula: Qbf
    operands: Mapping[tuple[Node, Literal], Part] | None = None  # by gate and operand; None if gates have names
    labels: Mapping[Node, Part] = {}  # names that the user gave to whole requirements
    conjuncts: Sequence[Literal] = ()  # of the matrix, if the file lists them


class LineNumbers:
    def __init__(self, text: str) -> None:
        self._line_ends = [match.start() for match in re.finditer("\n", text)]

    def at(self, position: int) -> int:
        return bisect(self._line_ends, position) + 1


def excerpt(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_EXCERPT else text[: _LONGEST_EXCERPT - 3] + "..."


def outline_of_clauses(formula: Qbf, lines: Mapping[Literal, int]) -> Outline:
    operands = {(TOP, clause): Part(clause, "", line) for clause, line in lines.items()}
    return Outline(formula, operands, conjuncts=list(lines))
