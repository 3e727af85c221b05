"""`--solver horn`."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import TRUE, literal_of, negate
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind, Wants
from qcirtool.engines.horn.propagation import Outcome, propagate
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh
from qcirtool.options import MAX_SIZE
from qcirtool.system.budget import Budget

with deferred_imports():
    from qcirtool.engines.horn.model import horn_model


def solve(formula: Qbf, budget: Budget) -> Answer:
    outcome = propagate(formula, budget)
    functions = partial(_model, formula) if outcome.result else partial(_refutation, formula, outcome)
    return Answer(outcome.result, outcome.values, functions)


def _model(formula: Qbf, _: Collection[int]) -> Functions:
    model = horn_model(formula, MAX_SIZE)
    return Functions(model.circuit, [Definition(*pair) for pair in model.functions.items()])


def _refutation(formula: Qbf, outcome: Outcome, _: Collection[int]) -> Functions:
    """∀ plays true throughout, which forces some existentials. If ∃ obeys, one universal turns false."""
    builder = Builder(formula)
    disobeys = negate(builder.and_(map(literal_of, outcome.forced)))
    definitions = [Definition(v, TRUE if value else disobeys) for v, value in outcome.values.items()]
    return Functions(builder.circuit, definitions)


HORN = EngineKind("horn", afresh(solve), Wants.PRENEXING_ONLY, has_functions=True)
