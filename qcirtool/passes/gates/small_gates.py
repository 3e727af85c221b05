"""Replace small quantifier gates by quantifier-free circuits, innermost first.

A gate is small if its body reads few variables, or if it binds only one or two. The replacement reads the
gate's free variables and nothing else, so it is right under every binding and stays shared.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import product

from qcirtool.circuit.analyses.cone import nodes_below, of_kind
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant, literal_of, node_of
from qcirtool.circuit.logic import truth_tables
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import EXISTS, VARIABLE
from qcirtool.circuit.walker import restricted
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.system.budget import Budget, OverBudget

_TABLE_VARIABLES = Limit("small-gates.table-variables", 18, "a truth table of 32 KiB per gate")
_TABLE_BITS = Limit("small-gates.table-bits", 2**29, "in all the tables for one quantifier gate: 64 MiB")
_CASE_VARIABLES = Limit("small-gates.case-variables", 2, "each doubles the body")
_GROWTH = Limit("small-gates.growth", 4, "times its body; a larger replacement costs a solver more than the quantifier")
_ADDED_WIRES = Limit("small-gates.added-wires", 20_000, "in one round, so that nested gates cannot compound")

_BITS_PER_UNIT_OF_WORK = 2**16


def eliminate_small_gates(formula: Qbf, context: Context) -> Qbf | None:
    budget = context.budget
    budget.spend(2 * formula.wires)
    circuit = formula.circuit
    builder = Builder(formula)
    rebuilder = Rebuilder(builder, circuit)
    quantified: set[Node] = set()  # the nodes that still have a quantifier gate below them
    allowance = len(circuit.inputs) + _ADDED_WIRES.value
    eliminated = []
    for gate in formula.scopes.quantified:
        is_binder = circuit.kinds[gate] == EXISTS
        blocked = any(node_of(literal) in quantified for literal in circuit.inputs_of(gate))
        image = None
        if is_binder and not blocked and budget.left > 0 and len(builder.circuit.inputs) < allowance:
            with suppress(OverBudget):
                image = _eliminate(builder, circuit.variables_of(gate), rebuilder.image(circuit.body_of(gate)), budget)
        if image is not None:
            eliminated.append(gate)
            rebuilder.replace(literal_of(gate), image)
            builder.label_like(image, circuit, gate)
        elif not is_constant(rebuilder.rebuild(gate)) and (blocked or is_binder):
            quantified.add(gate)
    if not eliminated:
        return None
    context.project_gates(formula, eliminated)
    context.statistics["removed"] = len(eliminated)
    return builder.finish(rebuilder.image(formula.output))


def _eliminate(builder: Builder, variables: Sequence[Node], body: Literal, budget: Budget) -> Literal | None:
    circuit = builder.circuit
    nodes = nodes_below(circuit, body)
    wires = circuit.total_wires(nodes, True)
    budget.spend(wires)
    read = of_kind(circuit, nodes, VARIABLE)
    bound = sorted(set(variables).intersection(read))
    if len(read) <= _TABLE_VARIABLES.value and len(nodes) << len(read) <= _TABLE_BITS.value:
        budget.spend((wires << len(read)) // _BITS_PER_UNIT_OF_WORK)
        free = sorted(set(read).difference(bound))
        (table,) = truth_tables.tabulate(circuit, nodes.tolist(), [body], [*free, *bound])
        table = truth_tables.project(table, len(read), len(free))
        diagram = truth_tables.as_diagram(builder, table, free, _GROWTH.value * wires)
        if diagram is not None:
            return diagram
    if len(bound) > _CASE_VARIABLES.value or wires << len(bound) > _ADDED_WIRES.value:
        return None
    budget.spend(wires << len(bound))
    cases = (dict(zip(bound, values, strict=True)) for values in product((FALSE, TRUE), repeat=len(bound)))
    return builder.or_([restricted(builder, body, case) for case in cases])


SMALL_GATES = Pass("small-gates", "tabulate or expand small quantifier gates", eliminate_small_gates)
