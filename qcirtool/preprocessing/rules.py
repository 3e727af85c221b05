"""The cheap rules, each with its dual. All keep the formula's value for each choice of the kept variables."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qcirtool.circuit.literals import sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.step import Step
from qcirtool.preprocessing.definitions import recover_gates
from qcirtool.preprocessing.one_sided import recover_one_sided
from qcirtool.preprocessing.pure import fix_pure_variables
from qcirtool.preprocessing.structure import propagate_units, tidy_gates

# Given how many variables at the start of the prefix must stay. None if it changes nothing.
Rule = Callable[[Qbf, int], Step | None]


def _on_conjunction(rule: Rule, formula: Qbf, kept: int) -> Step | None:
    """What holds for ∃ under a conjunction holds for ∀ under a disjunction."""
    if not sign_of(formula.output):
        return rule(formula, kept)
    step = rule(formula.negated(), kept)
    return step and step._replace(formula=step.formula.negated())


RULES: dict[str, Rule] = {
    "gates": partial(_on_conjunction, recover_gates),
    "one-sided gates": partial(_on_conjunction, recover_one_sided),
    "structure": tidy_gates,
    "units": partial(_on_conjunction, propagate_units),
    "pure variables": fix_pure_variables,
}
