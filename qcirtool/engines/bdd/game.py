"""Eliminate the blocks of a prefix, innermost first."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from qcirtool.circuit.literals import negate
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.engines.bdd.evaluation import Evaluation, Part, TooLarge, negated
from qcirtool.system.budget import OverBudget


class BlockElimination:
    """`stages[n]` is what is left after the innermost n of the blocks: a conjunction, negated if `is_negated`."""

    def __init__(self, formula: Qbf, blocks: Sequence[Block], evaluation: Evaluation) -> None:
        self.blocks = blocks
        self.evaluation = evaluation
        conjuncts = evaluation.conjuncts(formula.output)
        self.is_negated = len(conjuncts) == 1
        if self.is_negated:
            conjuncts = evaluation.conjuncts(negate(formula.output))
        self.stages: list[list[Part]] = []
        gates = evaluation.schedule(conjuncts)
        self._share_of_gates = (evaluation.compute_all(gates, stop_at_failure=True) + 1) / (len(gates) + 1)
        with suppress(OverBudget, TooLarge):
            self.stages.append(list(map(evaluation.part_of, conjuncts)))
            for block in reversed(blocks):
                self.stages.append(self._eliminate(block, self.stages[-1]))

    def wants_it_true(self, block: Block) -> bool:
        """Whether the block's player wants the conjunction to hold."""
        return block.universal == self.is_negated

    def _eliminate(self, block: Block, parts: list[Part]) -> list[Part]:
        if self.wants_it_true(block):
            return self.evaluation.project(block.variables, parts)
        mask = self.evaluation.mask(block.variables)
        project = self.evaluation.project_one
        results = [negated(project(mask, negated(part))) if part.support & mask else part for part in parts]
        return [part for part in results if part.function != self.evaluation.diagrams.true]

    @property
    def is_complete(self) -> bool:
        return len(self.stages) > len(self.blocks)

    @property
    def progress(self) -> float:
        """1 for the gates, and 1 for the variables."""
        total = sum(len(block.variables) for block in self.blocks)
        return self._share_of_gates + (1 if self.is_complete else min(self.evaluation.projected / (total + 1), 0.99))
