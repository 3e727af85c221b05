"""A variable of one polarity takes the value that its owner prefers, and an unused one goes."""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, literal_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass


def fix_pure_variables(formula: Qbf, context: Context) -> Qbf | None:
    polarities = formula.polarities
    frozen = set(context.frozen_in(formula))
    values = {
        variable: TRUE if polarities.parity[variable] == universal else FALSE
        for universal, block in formula.prefix
        for variable in block
        if not polarities.has_both(variable) and variable not in frozen
    }
    if not values:
        return None
    prefix = [(universal, [v for v in block if v not in values]) for universal, block in formula.prefix]
    result = formula.requantified(prefix, formula.free)
    if any(map(polarities.is_read, values)):
        rebuilder = Rebuilder(Builder(formula), formula.circuit)
        for variable, value in values.items():
            rebuilder.replace(literal_of(variable), value)
        rebuilder.rebuild_changed(formula.gates)
        result = rebuilder.builder.finish(rebuilder.image(formula.output), prefix)
    context.define(formula.circuit, values.items())
    context.statistics["removed"] = len(values)
    return result


PURE = Pass("pure", "fix variables of one polarity", fix_pure_variables)
