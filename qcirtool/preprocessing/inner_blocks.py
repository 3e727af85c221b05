"""Eliminate the inner blocks by BDD, where that is affordable and the result is small."""

from __future__ import annotations

from functools import partial

from qcirtool.bdd.diagrams import Gates
from qcirtool.bdd.game import Game
from qcirtool.bdd.search import within_budget
from qcirtool.bdd.witnesses import witnesses
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import negate_if
from qcirtool.circuit.qbf import Qbf, merge_blocks
from qcirtool.circuit.step import Step
from qcirtool.circuit.store import LOWERED_CHOICE_WIRES

# Solvers that refine abstractions cope with one alternation, and rarely with many. BDDs do not mind them.
_NODES_PER_ALTERNATION = 500_000
_MOST_NODES = 2_500_000
_MOST_GATES = 30_000
_LEAST_PROGRESS = 1.0  # all the gates have BDDs


def eliminate_inner_blocks(formula: Qbf, kept: int, effort: float, room: int) -> Step | None:
    """The result has at most `room` lowered wires."""
    if not formula.prefix or len(formula.gates) > _MOST_GATES * effort:
        return None
    first = formula.prefix[0]
    blocks = merge_blocks([(first.universal, first.variables[kept:]), *formula.prefix[1:]])
    if not blocks or len(formula.prefix) + bool(formula.free) < 2:
        return None
    nodes = int(effort * min(_NODES_PER_ALTERNATION * max(len(formula.prefix) - 1, 1), _MOST_NODES))
    game = within_budget(formula, [formula.output], partial(Game, formula, blocks), nodes, _LEAST_PROGRESS)
    for count in range(len(game.stages) - 1 if game else 0, 0, -1):
        assert game
        wires = LOWERED_CHOICE_WIRES * sum(
            game.evaluation.diagrams.sizes_of([part.function for part in game.stages[count]])
        )
        # A solver that still has alternations to search does better on the user's circuit than on a larger BDD.
        if wires <= (room if count == len(blocks) else min(room, formula.lowered_wires)):
            return _step(formula, game, count, kept)
    return None


def _step(formula: Qbf, game: Game, count: int, kept: int) -> Step:
    builder, removed = Builder(formula), game.blocks[-count:]
    gates = Gates(game.evaluation.diagrams, builder)
    matrix = builder.and_([gates.literal_for(part.function) for part in game.stages[count]])
    prefix = [(formula.prefix[0].universal, formula.prefix[0].variables[:kept]), *game.blocks[:-count]]
    remark = f"removed {sum(len(block.variables) for block in removed):,} variables"
    result = builder.finish(negate_if(matrix, game.is_negated), prefix)
    return Step("BDDs", result, remark, partial(witnesses, formula, removed, (), game.evaluation.diagrams.order))
