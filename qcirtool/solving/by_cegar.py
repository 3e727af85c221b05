"""`--solver cegar`."""

from __future__ import annotations

from math import inf

from qcirtool.cegar.search import Search
from qcirtool.circuit.qbf import Qbf
from qcirtool.solving.engine import Answer


def solve(formula: Qbf, work: float = inf) -> Answer:
    search = Search(formula)
    move = search.winning_move(work)
    return Answer((move is None) == formula.first_block.universal, move or {}, search.functions)
