"""Rewrite the gates of a matrix into fewer. What recovery builds from clauses is far from small."""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.logic.rewriting import rewritten
from qcirtool.circuit.qbf import Qbf
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass

_WORK = Limit("rewriting.work", 40_000_000, "about a second")
_MOST_GATES = Limit("rewriting.gates", 100_000, "on larger circuits the work would reach only a small part")
REWRITING_SHARE = Limit("rewriting.share", 100, "a round that saves less than this part is the last", least=1)


def rewrite(formula: Qbf, context: Context) -> Qbf | None:
    """In rounds, while each saves a fair share."""
    if len(formula.gates) > context.scaled(_MOST_GATES):
        return None
    builder = Builder(formula)
    output = formula.output
    total = 0
    while context.budget.left > 0:
        (shorter,), saved = rewritten(builder, [output], context.budget)
        if saved * REWRITING_SHARE.value < formula.wires or not saved:
            break
        output = shorter
        total = total + saved
    context.statistics["saved"] = total
    return builder.finish(output) if total else None


REWRITING = Pass("rewriting", "rebuild small cones from their truth tables", rewrite, work=_WORK)
