"""Search for a counted while. Once the gates are recovered, that settles many a formula."""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.budget import OverBudget
from qcirtool.cegar.search import Search
from qcirtool.circuit.literals import FALSE, TRUE, Node, literal_of, negate_if
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.step import Step

_WORK = 6_000_000
_MOST_GATES = 100_000


def search_briefly(formula: Qbf, kept: int, effort: float) -> Step | None:
    if formula.free or not 0 < len(formula.gates) <= _MOST_GATES * effort:
        return None
    search = Search(formula)
    try:
        move = search.winning_move(_WORK * effort)
    except OverBudget:
        return None
    if move is not None and kept:
        return _with_shortcut(formula, search, move)
    return settled(formula, kept, (move is None) == formula.first_block.universal)._replace(restore=search.functions)


def settled(formula: Qbf, kept: int, result: bool) -> Step:
    """Right if nothing is kept, or if the first player has no winning move."""
    universal, first = formula.first_block
    constant = formula.with_output(TRUE if result else FALSE).requantified([(universal, first[:kept])], ())
    return Step("search", constant, f"found it {str(result).lower()}")


def _with_shortcut(formula: Qbf, search: Search, move: Mapping[Node, bool]) -> Step:
    """All winning moves must stay, but the matrix may say outright that this one wins."""
    builder, universal = search.builder, formula.first_block.universal
    is_move = builder.and_([negate_if(literal_of(variable), not value) for variable, value in move.items()])
    goal = negate_if(formula.output, universal)
    return Step("search", builder.finish(negate_if(builder.either(is_move, goal), universal)), "found a winning move")
