"""Eliminate the inner blocks by BDD, where that is affordable and the result is small."""

from __future__ import annotations

from functools import partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import Projection
from qcirtool.circuit.literals import negate_if
from qcirtool.circuit.qbf import Qbf, merge_blocks
from qcirtool.circuit.store import LOWERED_CHOICE_WIRES
from qcirtool.engines.bdd.attempts import within_budget
from qcirtool.engines.bdd.diagrams import IteGates
from qcirtool.engines.bdd.game import BlockElimination
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass

_WORK = Limit("block-bdds.work", 2_500_000, "BDD nodes, on the longest prefixes")
_ALTERNATIONS = Limit(
    "block-bdds.alternations",
    5,
    "so many earn all that work; solvers cope with one, and BDDs do not mind them",
    least=1,
)
_MOST_GATES = Limit("block-bdds.gates", 30_000, "BDDs of larger circuits rarely fit")


def _has_removed_a_block(trial: BlockElimination) -> bool:
    """Only such a gain earns the whole budget. Without it, twelve times the nodes are mostly a second lost."""
    return len(trial.stages) > 1


def eliminate_inner_blocks(formula: Qbf, context: Context) -> Qbf | None:
    if not formula.prefix or len(formula.gates) > context.scaled(_MOST_GATES):
        return None
    (universal, first), room = formula.prefix[0], context.room
    frozen = dict.fromkeys(context.frozen_in(formula))
    blocks = merge_blocks([(universal, [v for v in first if v not in frozen]), *formula.prefix[1:]])
    if not blocks or len(formula.prefix) + bool(formula.free) < 2:
        return None
    enough = _ALTERNATIONS.value
    nodes = context.budget.left * min(max(len(formula.prefix) - 1, 1), enough) // enough
    job = partial(BlockElimination, formula, blocks)
    game = within_budget(formula, [formula.output], job, nodes, _has_removed_a_block)
    for count in range(len(game.stages) - 1 if game else 0, 0, -1):
        assert game
        wires = LOWERED_CHOICE_WIRES * sum(
            game.evaluation.diagrams.sizes_of([part.function for part in game.stages[count]])
        )
        # A solver that still has alternations to search does better on the user's circuit than on a larger BDD.
        if wires <= (room if count == len(blocks) else min(room, formula.lowered_wires)):
            return _without_blocks(formula, game, count, context)
    return None


def _without_blocks(formula: Qbf, game: BlockElimination, count: int, context: Context) -> Qbf:
    builder = Builder(formula)
    removed = game.blocks[-count:]
    gates = IteGates(game.evaluation.diagrams, builder)
    matrix = builder.and_([gates.literal_for(part.function) for part in game.stages[count]])
    prefix = [(formula.prefix[0].universal, context.frozen_in(formula)), *game.blocks[:-count]]
    diagrams = game.evaluation.diagrams
    context.record(Projection(formula, removed, (), diagrams.order, diagrams.nodes))
    context.statistics["removed"] = sum(len(block.variables) for block in removed)
    return builder.finish(negate_if(matrix, game.is_negated), prefix)


BLOCK_BDDS = Pass("block-bdds", "eliminate inner blocks by BDD", eliminate_inner_blocks, work=_WORK)
