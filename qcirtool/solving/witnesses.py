"""Make sure of a winning first move. Solvers leave out values, and some print wrong ones."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from math import inf

from qcirtool.circuit.literals import FALSE, TRUE, Node, is_constant
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import SolverError
from qcirtool.rewriting.substitution import substitute
from qcirtool.solving.engine import Answer, Engine


def fixed(formula: Qbf, values: Mapping[Node, bool]) -> Qbf:
    return substitute(formula, {variable: TRUE if value else FALSE for variable, value in values.items()}, inf)


def winning_move(engine: Engine, formula: Qbf, block: Sequence[Node], answer: Answer) -> dict[Node, bool]:
    """A move counts once it has been replayed. Each wrong value costs logarithmically many calls."""

    def loses(count: int) -> bool:
        """With only the first `count` values fixed."""
        rest = fixed(formula, {variable: move[variable] for variable in order[:count]})
        return (rest.output == TRUE if is_constant(rest.output) else engine(rest).result) != answer.result

    move = {variable: answer.values.get(variable, False) for variable in block}
    order = sorted(block, key=lambda variable: variable not in answer.values)
    settled = 0
    while loses(len(order)):
        if settled == len(order):
            raise SolverError("the solver contradicts itself: no values of the first block bear out its verdict")
        settled = bisect_left(range(len(order)), True, settled + 1, key=loses)
        move[order[settled - 1]] = not move[order[settled - 1]]
    return move
