"""Apply the rules in rounds, within a linear allowance of work."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from qcirtool.budget import Budget, OverBudget
from qcirtool.circuit.literals import Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.step import Definition, Functions, Step
from qcirtool.circuit.store import VARIABLE
from qcirtool.rewriting.substitution import Elimination, Rewriter
from qcirtool.simplifying.plans import plan_eliminations
from qcirtool.simplifying.small_gates import eliminate_small_gates

_WORK_PER_WIRE = 8
_BASE_WORK = 300_000
_SWEEPS_PER_ROUND = 2  # over the whole circuit, whatever the rule


class Simplifier:
    def __init__(self, formula: Qbf, acceptable: Callable[[Qbf], bool]) -> None:
        self._budget = Budget(_WORK_PER_WIRE * formula.wires + _BASE_WORK)
        self._acceptable = acceptable

    def next_step(self, formula: Qbf) -> Step | None:
        """None once no rule gives an acceptable result, or the work is used up."""
        with suppress(OverBudget):
            for step in self._candidates(formula) if formula.binders else ():
                if self._acceptable(step.formula):
                    return step
        return None

    def _candidates(self, formula: Qbf) -> Iterator[Step]:
        """From the rules that copy least to those that copy most."""
        plans = dict(plan_eliminations(formula, self._budget))
        kinds = formula.circuit.kinds
        renamings = {
            gate: plan
            for gate, plan in plans.items()
            if all(kinds[node_of(t)] <= VARIABLE for _, t in plan.definitions)
        }
        if renamings:
            yield self._apply("rename", formula, renamings)
        if len(plans) > len(renamings):
            yield self._apply("one point", formula, plans)
        self._budget.spend(_SWEEPS_PER_ROUND * formula.wires)
        if step := eliminate_small_gates(formula, self._budget):
            yield step

    def _apply(self, name: str, formula: Qbf, plans: dict[Node, Elimination]) -> Step:
        self._budget.spend(_SWEEPS_PER_ROUND * formula.wires)
        rewriter = Rewriter(formula, formula.scopes, plans, self._budget)
        result = rewriter.builder.finish(rewriter.rewrite(formula.output, {}))
        removed = [Definition(*pair) for plan in reversed(plans.values()) for pair in plan.definitions]
        return Step(
            name, result, f"removed {len(removed):,} bound variables", lambda _: Functions(formula.circuit, removed)
        )
