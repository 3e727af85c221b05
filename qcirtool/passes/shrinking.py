"""Make functions smaller, before they are checked and written."""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Outputs, and_gates
from qcirtool.circuit.literals import node_of
from qcirtool.circuit.logic.rewriting import rewritten
from qcirtool.circuit.walker import Copier
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes.prefix.rewriting import REWRITING, REWRITING_SHARE
from qcirtool.passes.prefix.sweeping import SWEEPING, SWEEPING_GATES, SWEEPING_PATIENCE, swept
from qcirtool.system.budget import Budget

_SWEEPING = Limit("shrinking.sweeping", 6_000_000, "for the functions that synthesis has found: about a second")
_REWRITING = Limit("shrinking.rewriting", 30_000_000, "for those and for strategies: well under a second")


def shrunk(outputs: Outputs, settings: Settings, may_read_all: bool) -> Outputs:
    """Each function stays the same. Unless it `may_read_all`, its wires reach no input that they did not."""
    builder = Builder()
    effort = settings.effort
    inputs = [node_of(builder.variable(outputs.circuit.name_of(input_))) for input_ in outputs.inputs]
    roots = list(map(Copier(builder, outputs.circuit).copy, outputs.functions.values()))
    size = saved = and_gates(builder.circuit, roots)
    if may_read_all and SWEEPING.is_on(settings) and 1 < size <= SWEEPING_GATES.scaled(effort):
        roots, _ = swept(builder, roots, Budget(_SWEEPING.scaled(effort)), SWEEPING_PATIENCE.scaled(effort))
    budget = Budget(_REWRITING.scaled(effort) if REWRITING.is_on(settings) else 0)
    while budget.left > 0 and saved * REWRITING_SHARE.value > size:
        roots, saved = rewritten(builder, roots, budget, sealed=not may_read_all)
    if settings.trace:
        settings.log(f"shrinking: {size:,} gates become {and_gates(builder.circuit, roots):,}")
    return Outputs(builder.circuit, inputs, dict(zip(outputs.functions, roots, strict=True)))
