"""Finish a formula that was built from nothing: find its prefix and its free variables."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Block, Prefix, Qbf
from qcirtool.circuit.store import EXISTS, Circuit


def finish_open(
    builder: Builder, output: Literal, prefix: Prefix = (), declared: Sequence[Node] = (), bound: Collection[Node] = ()
) -> Qbf:
    """Whatever no quantifier captures joins the declared free variables.

    `bound` has the variables of quantifiers that may have been folded away.
    """
    circuit = builder.circuit
    formula = with_leading_gates(builder.finish(output, prefix, declared))
    captured = set(formula.outer_variables)
    candidates = {*bound, *(variable for gate in circuit.binders for variable in circuit.variables_of(gate))}
    if candidates := candidates - captured:
        captured |= candidates - formula.scopes.occurring_free(formula.output, candidates)
    undeclared = [variable for variable in circuit.variables() if variable not in captured]
    return formula.requantified(formula.prefix, [*declared, *undeclared]) if undeclared else formula


def finish_under(
    builder: Builder, leading: Sequence[tuple[bool, Sequence[Node]]], body: Literal, bound: Collection[Node] = ()
) -> Qbf:
    """`finish_open` where nothing marks the prefix, so that its quantifiers may shadow each other."""
    blocks = list(leading)
    while builder.circuit.kinds[node_of(body)] == EXISTS:
        block, body = _peel(builder.circuit, body)
        blocks.append(block)
    innermost = {variable: index for index, (_, block) in enumerate(blocks) for variable in block}
    prefix = [
        (universal, [variable for variable in dict.fromkeys(block) if innermost[variable] == index])
        for index, (universal, block) in enumerate(blocks)
    ]
    formula = finish_open(builder, body, prefix, (), bound)
    return formula.with_nested(formula.names_of(innermost))


def with_leading_gates(formula: Qbf) -> Qbf:
    """The quantifier gates that lead the matrix join the prefix, up to one that binds an outer variable again."""
    circuit = formula.circuit
    matrix = formula.output
    if circuit.kinds[node_of(matrix)] != EXISTS:
        return formula
    prefix = list(formula.prefix)
    outer = set(formula.outer_variables)
    while circuit.kinds[node_of(matrix)] == EXISTS and outer.isdisjoint(circuit.variables_of(node_of(matrix))):
        block, matrix = _peel(circuit, matrix)
        prefix.append(block)
        outer.update(block.variables)
    joined = formula.names_of(variable for block in prefix[len(formula.prefix) :] for variable in block.variables)
    return Qbf(circuit, matrix, prefix, formula.free, formula.origins, formula.grouping).with_nested(joined)


def reopened(formula: Qbf) -> Qbf:
    """As it was before any free variable was closed."""
    free = formula.once_free
    prefix = [(universal, [v for v in block if v not in free]) for universal, block in formula.prefix]
    return formula.requantified(prefix, [variable for variable in formula.outer_variables if variable in free])


def _peel(circuit: Circuit, quantified: Literal) -> tuple[Block, Literal]:
    gate = node_of(quantified)
    sign = sign_of(quantified)
    return Block(bool(sign), tuple(circuit.variables_of(gate))), negate_if(circuit.body_of(gate), sign)
