"""Replace small quantifier gates by quantifier-free circuits, innermost first.

A gate is small if its body reads few variables, or if it binds only one or two. The replacement reads the
gate's free variables and nothing else, so it is right under every binding and stays shared.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import partial
from itertools import product

from qcirtool.budget import Budget, OverBudget
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.cone import nodes_below, of_kind
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant, literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.step import Functions, Step
from qcirtool.circuit.store import EXISTS, VARIABLE
from qcirtool.circuit.walker import restricted
from qcirtool.simplifying import truth_tables

_MOST_TABLE_VARIABLES = 18
_MOST_TABLE_BITS = 2**29  # in all the tables for one gate
_BITS_PER_UNIT_OF_WORK = 2**16
_MOST_CASE_VARIABLES = 2
_GROWTH = 4  # how many times larger than its body a gate's replacement may be
_MOST_ADDED_WIRES = 20_000


def eliminate_small_gates(formula: Qbf, budget: Budget) -> Step | None:
    """None if no gate is small."""
    circuit, builder = formula.circuit, Builder(formula)
    rebuilder = Rebuilder(builder, circuit)
    quantified: set[Node] = set()  # the nodes that still have a quantifier gate below them
    allowance = len(circuit.inputs) + _MOST_ADDED_WIRES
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
    result = builder.finish(rebuilder.image(formula.output))
    return Step(
        "small gates", result, f"removed {len(eliminated):,} quantifier gates", partial(_witnesses, formula, eliminated)
    )


def _witnesses(formula: Qbf, binders: Sequence[Node], wanted: Collection[str]) -> Functions:
    from qcirtool.bdd.witnesses import witnesses

    return witnesses(formula, (), binders, (), wanted)


def _eliminate(builder: Builder, variables: Sequence[Node], body: Literal, budget: Budget) -> Literal | None:
    circuit = builder.circuit
    nodes = nodes_below(circuit, body)
    wires = circuit.total_wires(nodes, True)
    budget.spend(wires)
    read = of_kind(circuit, nodes, VARIABLE)
    bound = sorted(set(variables).intersection(read))
    if len(read) <= _MOST_TABLE_VARIABLES and len(nodes) << len(read) <= _MOST_TABLE_BITS:
        budget.spend((wires << len(read)) // _BITS_PER_UNIT_OF_WORK)
        free = sorted(set(read).difference(bound))
        table = truth_tables.tabulate(circuit, nodes.tolist(), body, [*free, *bound])
        table = truth_tables.project(table, len(read), len(free))
        diagram = truth_tables.as_diagram(builder, table, free, _GROWTH * wires)
        if diagram is not None:
            return diagram
    if len(bound) > _MOST_CASE_VARIABLES or wires << len(bound) > _MOST_ADDED_WIRES:
        return None
    budget.spend(wires << len(bound))
    cases = (dict(zip(bound, values, strict=True)) for values in product((FALSE, TRUE), repeat=len(bound)))
    return builder.or_([restricted(builder, body, case) for case in cases])
