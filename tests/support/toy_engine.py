"""The least that an engine takes: this file, and one line in `engines/table.py`."""

from itertools import product

from qcirtool.circuit.literals import FALSE
from qcirtool.circuit.store import AND, XOR
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh

calls = []


def matrix_value(formula, values):
    circuit = formula.circuit
    values = {FALSE >> 1: False, **values}
    for gate in formula.gates:
        inputs = [values[each >> 1] ^ bool(each & 1) for each in circuit.inputs_of(gate)]
        if circuit.kinds[gate] == AND:
            values[gate] = all(inputs)
        elif circuit.kinds[gate] == XOR:
            values[gate] = inputs[0] != inputs[1]
        else:
            values[gate] = inputs[1] if inputs[0] else inputs[2]
    return values[formula.output >> 1] ^ bool(formula.output & 1)


def try_every_move(formula, blocks, values):
    if not blocks:
        return Answer(matrix_value(formula, values), values)
    universal, block = blocks[0]
    for move in product((False, True), repeat=len(block)):
        chosen = dict(zip(block, move, strict=True))
        if try_every_move(formula, blocks[1:], values | chosen).is_true != universal:
            return Answer(not universal, chosen)
    return Answer(universal, {})


def solve(formula, budget):
    calls.append(formula)
    return try_every_move(formula, list(formula.prefix), {})


TOY_ENGINE = EngineKind("toy", afresh(solve), is_incremental=True)
