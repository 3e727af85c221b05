"""Plain sweeps over a circuit, for the checker alone."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, Circuit
from qcirtool.system.budget import pace

# How gates are built: as they are; with two inputs, as in AIGER; or with a choice in any form that the builder has.
SAME = 0
BINARY = 1
AS_FOUND = 2

UNDECLARED = -2  # as a level; a free variable has -1


def image_in(images: IntList, literal: Literal) -> Literal:
    return negate_if(images.items[node_of(literal)], sign_of(literal))


def carry(formula: Qbf, builder: Builder, images: IntList, shape: int = SAME) -> Literal:
    """The output's image. By node, `images` has those of the variables and of any quantifier gates, and else ABSENT."""
    source: Circuit = formula.circuit
    gates: IntList = formula.gates
    known: Node = len(builder.circuit.kinds) if shape == AS_FOUND else 0
    images.items[0] = FALSE
    for index in range(gates.size):
        pace(index)
        gate = gates.items[index]
        if images.items[gate] != ABSENT:
            continue
        if source.kinds[gate] == AND:
            images.items[gate] = _conjunction(source, gate, builder, images, shape)
            continue
        condition = image_in(images, source.condition_of(gate))
        then = image_in(images, source.then_of(gate))
        otherwise = image_in(images, source.else_of(gate))
        image = FALSE if shape == BINARY else builder.ite(condition, then, otherwise)
        if shape == AS_FOUND and node_of(image) >= known:
            image = _by_cases(builder, condition, then, otherwise)
        if shape == BINARY or (shape == AS_FOUND and node_of(image) >= known):
            image = negate(_by_cases(builder, condition, negate(then), negate(otherwise)))
        images.items[gate] = image
    return image_in(images, formula.output)


def _conjunction(source: Circuit, gate: Node, builder: Builder, images: IntList, shape: int) -> Literal:
    for wire in range(source.start(gate), source.end(gate)):
        if shape == BINARY and builder.pending.size == 2:
            builder.pending.push(builder.conjoin())
        builder.pending.push(image_in(images, source.inputs.items[wire]))
    return builder.conjoin()


def _by_cases(builder: Builder, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
    return builder.either(builder.both(condition, then), builder.both(negate(condition), otherwise))


def read_nodes(formula: Qbf) -> bytearray:
    """A flag for each node whose value a gate or the output reads."""
    source: Circuit = formula.circuit
    gates: IntList = formula.gates
    flags = bytearray(len(source.kinds))
    flags[node_of(formula.output)] = 1
    for index in range(gates.size):
        for wire in range(source.start(gates.items[index]), source.operand_end(gates.items[index])):
            flags[node_of(source.inputs.items[wire])] = 1
    return flags


def levels_in(formula: Qbf) -> IntList:
    """By node."""
    levels = IntList(len(formula.circuit), UNDECLARED)
    for level, (_, block) in enumerate([(False, formula.free), *formula.prefix], -1):
        for variable in block:
            levels.items[variable] = level
    return levels


def heights_of(formula: Qbf) -> IntList:
    """By node: the most quantifier gates on a path down from it."""
    source: Circuit = formula.circuit
    gates: IntList = formula.gates
    heights = IntList(len(source.kinds))
    for index in range(gates.size):
        gate = gates.items[index]
        for wire in range(source.start(gate), source.end(gate)):
            heights.items[gate] = max(heights.items[gate], heights.items[node_of(source.inputs.items[wire])])
        heights.items[gate] += 1 if source.kinds[gate] == EXISTS else 0
    return heights
