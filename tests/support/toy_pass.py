"""The least that a pass takes: this file, and one line in `passes/schedule.py`."""

from qcirtool.circuit.literals import FALSE
from qcirtool.passes.declaration import Pass


def drop_unread_variables(formula, context):
    frozen = set(context.frozen_in(formula))
    unread = [v for v in formula.prefix_variables if not formula.polarities.is_read(v) and v not in frozen]
    if not unread:
        return None
    context.define(formula.circuit, [(variable, FALSE) for variable in unread])
    context.statistics["removed"] = len(unread)
    prefix = [(universal, [v for v in block if v not in unread]) for universal, block in formula.prefix]
    return formula.requantified(prefix, formula.free)


TOY_PASS = Pass("toy-pass", "drop the variables that nothing reads", drop_unread_variables)
