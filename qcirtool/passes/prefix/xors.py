"""If the matrix requires x ⊕ t, and t reads only variables before x, then x becomes ¬t."""

from __future__ import annotations

from qcirtool.circuit.analyses.cone import greatest_below
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import AND, VARIABLE, XOR
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.system.budget import Budget

_Solutions = dict[Node, list[Literal]]  # a variable is the xor of these


def solve_xors(formula: Qbf, context: Context) -> Qbf | None:
    circuit = formula.circuit
    top = node_of(formula.output)
    universal = bool(sign_of(formula.output))
    if circuit.kinds[top] != AND or XOR not in circuit.kinds:
        return None
    equations = [literal for literal in circuit.inputs_of(top) if circuit.kinds[node_of(literal)] == XOR]
    own = {v for kind, block in formula.prefix if kind == universal for v in block} if equations else set()
    own.difference_update(context.frozen_in(formula))
    # One order for all equations rules out cycles. An adder's bits may be listed from either end.
    for step in (1, -1) if own else ():
        ranks = IntList(len(circuit))
        order = [v for block in formula.prefix for v in sorted(block.variables[::step], key=own.__contains__)]
        for rank, variable in enumerate(order, 1):
            ranks.items[variable] = rank
        greatest_below(circuit, formula.gates, ranks)
        if solutions := _solutions(formula, equations, ranks, own, Budget(formula.wires)):
            return _substituted(formula, solutions, ranks, context)
    return None


def _solutions(formula: Qbf, equations: list[Literal], ranks: IntList, own: set[Node], budget: Budget) -> _Solutions:
    circuit = formula.circuit
    solutions = _Solutions()
    for equation in equations:
        node = node_of(equation)
        terms = [1 - sign_of(equation)]
        while circuit.kinds[node] == XOR and budget.left > 0:
            earlier, later = sorted(circuit.inputs_of(node), key=lambda literal: ranks[node_of(literal)])
            if ranks[node_of(earlier)] == ranks[node_of(later)]:
                break
            budget.charge(1)
            terms.append(negate_if(earlier, sign_of(later)))
            node = node_of(later)
        if circuit.kinds[node] == VARIABLE and node in own:
            solutions.setdefault(node, terms)
    return solutions


def _substituted(formula: Qbf, solutions: _Solutions, ranks: IntList, context: Context) -> Qbf:
    builder = Builder(formula)
    rebuilder = Rebuilder(builder, formula.circuit)
    for node in sorted([*solutions, *formula.gates], key=ranks.__getitem__):
        if node in solutions:
            value, *terms = solutions[node]
            for term in terms:
                value = builder.xor(value, rebuilder.image(term))
            rebuilder.replace(literal_of(node), value)
        else:
            rebuilder.rebuild(node)
    context.define(builder.circuit, [(variable, rebuilder.image(literal_of(variable))) for variable in solutions])
    context.statistics["removed"] = len(solutions)
    prefix = [(universal, [v for v in block if v not in solutions]) for universal, block in formula.prefix]
    return builder.finish(rebuilder.image(formula.output), prefix)


XORS = Pass("xors", "solve an xor for its last variable", solve_xors)
