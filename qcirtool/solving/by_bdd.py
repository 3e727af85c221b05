"""`--solver bdd`. Formulas go to it as they stand, quantifier gates included."""

from __future__ import annotations

from functools import partial

from qcirtool.bdd.moves import decide
from qcirtool.bdd.witnesses import witnesses
from qcirtool.circuit.qbf import Qbf
from qcirtool.solving.engine import Answer


def solve(formula: Qbf) -> Answer:
    move, order = decide(formula)
    functions = partial(witnesses, formula, formula.prefix, formula.binders, order)
    return Answer((move is None) == formula.first_block.universal, move or {}, functions)
