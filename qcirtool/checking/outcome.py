"""The game with the played quantifiers dropped, and the functions in place of their variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from qcirtool.checking.game import PREFIX, Game, Scope
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.cone import gates_below
from qcirtool.circuit.literals import FALSE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, VARIABLE, XOR, Circuit
from qcirtool.system.budget import pace

_UNPLAYED = -1  # in place of a binder


def loss(
    game: Game, result: bool, circuit: Circuit, inputs: Mapping[Node, str], functions: Mapping[str, Literal]
) -> Qbf:
    """It is true exactly if some play beats the strategy. The opponent also picks what the strategy leaves open."""
    builder = Builder()
    values = {name: builder.variable(name) for name in game.names.values() if name not in functions}
    opponents = list(map(node_of, values.values()))
    leaves = {input_: values[name] for input_, name in inputs.items()}
    values.update(zip(functions, copied(builder, circuit, list(functions.values()), leaves), strict=True))
    return builder.finish(negate_if(_matrix(game, builder, values), result), [(False, opponents)])


def copied(builder: Builder, circuit: Circuit, roots: list[Literal], leaves: Mapping[Node, Literal]) -> list[Literal]:
    """Cones without quantifier gates, over new literals for their variables."""
    images = {0: FALSE, **leaves}
    for gate in gates_below(circuit, roots):
        operands = [negate_if(images[node_of(literal)], sign_of(literal)) for literal in circuit.inputs_of(gate)]
        images[gate] = _gate(builder, circuit.kinds[gate], operands)
    return [negate_if(images[node_of(root)], sign_of(root)) for root in roots]


def _gate(builder: Builder, kind: int, inputs: list[Literal]) -> Literal:
    return builder.and_(inputs) if kind == AND else builder.xor(*inputs) if kind == XOR else builder.ite(*inputs)


def _matrix(game: Game, builder: Builder, values: Mapping[str, Literal]) -> Literal:
    """A node is built once for each scope. Those list only the variables that can mean several things."""
    formula, circuit = game.formula, game.formula.circuit
    meanings = {key: values[name] for key, name in game.names.items()}
    roles = {gate: gate if (circuit.variables_of(gate)[0], gate) in meanings else _UNPLAYED for gate in formula.binders}
    for variable in sorted({v for gate in roles if roles[gate] == _UNPLAYED for v in circuit.variables_of(gate)}):
        meanings[variable, _UNPLAYED] = builder.fresh(circuit.name_of(variable))
    counts = Counter(variable for variable, _ in meanings)
    only = {variable: binder for variable, binder in meanings if counts[variable] == 1}
    root: tuple[Node, Scope] = (node_of(formula.output), frozenset())
    images, pending = {(0, root[1]): FALSE}, [root]
    while pending:
        pace(len(images))
        node, scope = key = pending.pop()
        kind = circuit.kinds[node]
        if key in images:
            continue
        if kind == VARIABLE:
            images[key] = meanings[node, dict(scope).get(node, only.get(node, PREFIX))]
            continue
        bound = circuit.variables_of(node) if kind == EXISTS else []
        inner = scope | {(variable, roles[node]) for variable in bound if variable not in only} if bound else scope
        below = [
            (literal, (node_of(literal), game.visible(inner, node_of(literal))))
            for literal in circuit.operands_of(node)
        ]
        if missing := [needed for _, needed in below if needed not in images]:
            pending += [key, *missing]
            continue
        operands = [negate_if(images[needed], sign_of(literal)) for literal, needed in below]
        if kind != EXISTS:
            images[key] = _gate(builder, kind, operands)
        else:
            own = [node_of(meanings[variable, _UNPLAYED]) for variable in bound if roles[node] == _UNPLAYED]
            images[key] = builder.quantify(False, own, operands[0])
    return negate_if(images[root], sign_of(formula.output))
