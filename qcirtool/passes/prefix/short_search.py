"""Search for a counted while. Once the gates are recovered, that settles many a formula."""

from __future__ import annotations

from qcirtool.circuit.literals import FALSE, TRUE, literal_of, negate_if
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.cegar.search import Search
from qcirtool.passes.context import Context
from qcirtool.system.budget import OverBudget


def search_briefly(formula: Qbf, context: Context) -> Qbf | None:
    if formula.free or not 0 < len(formula.gates) <= context.scaled("search.gates"):
        return None
    search = Search(formula, context.is_recording)
    (universal, first), frozen = formula.first_block, context.frozen_in(formula)
    try:
        wins = search.solve((), context.budget)
    except OverBudget:
        return None
    context.statistics["wins" if wins else "losses"] = 1
    if wins and frozen:
        # All winning moves must stay, but the matrix may say outright that this one wins.
        builder = search.builder
        is_move = builder.and_([negate_if(literal_of(v), not value) for v, value in search.move(first).items()])
        return builder.finish(negate_if(builder.either(is_move, negate_if(formula.output, universal)), universal))
    if context.is_recording:
        winners = [v for block in formula.prefix if (block.universal == universal) == wins for v in block.variables]
        context.record(search.functions(formula.identities_of(winners)))
    return formula.with_output(FALSE if wins == universal else TRUE).requantified([(universal, frozen)], ())
