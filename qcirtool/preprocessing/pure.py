"""A variable of one sign takes the value that its owner prefers, and an unused one goes."""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, literal_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.step import Definition, Functions, Step


def fix_pure_variables(formula: Qbf, kept: int) -> Step | None:
    signs, protected = formula.signs, set(formula.prefix[0].variables[:kept] if formula.prefix else ())
    values = {
        variable: TRUE if signs.parity[variable] == universal else FALSE
        for universal, block in formula.prefix
        for variable in block
        if not signs.has_both(variable) and variable not in protected
    }
    if not values:
        return None
    prefix = [(universal, [v for v in block if v not in values]) for universal, block in formula.prefix]
    result = formula.requantified(prefix, formula.free)
    if any(map(signs.is_read, values)):
        rebuilder = Rebuilder(Builder(formula), formula.circuit)
        for variable, value in values.items():
            rebuilder.replace(literal_of(variable), value)
        rebuilder.rebuild_changed(formula.gates)
        result = rebuilder.builder.finish(rebuilder.image(formula.output), prefix)
    remark = f"removed {len(values):,} variables"
    return Step(
        "pure variables",
        result,
        remark,
        lambda _: Functions(formula.circuit, [Definition(*pair) for pair in values.items()]),
    )
