"""The game with the played quantifiers dropped, and the functions in place of their variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from qcirtool.checking.game import PREFIX, Bindings, Game
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, VARIABLE, XOR, Circuit
from qcirtool.system.budget import pace

_UNPLAYED = -1  # in place of a binder
Meanings = Mapping[tuple[Node, Node], Literal]  # by variable and binder


class PlayedFunctions(NamedTuple):
    """A certificate in the game's own names."""

    result: bool
    circuit: Circuit
    inputs: Mapping[Node, str]  # those that are read
    functions: Mapping[str, Literal]


def loss(game: Game, strategy: PlayedFunctions) -> Qbf:
    """It is true exactly if some play beats the strategy. The opponent also picks what the strategy leaves open."""
    (result, circuit, inputs, functions), builder = strategy, Builder()
    values = {name: builder.variable(name) for name in game.names.values() if name not in functions}
    opponents = list(map(node_of, values.values()))
    leaves = {input_: values[name] for input_, name in inputs.items()}
    values.update(zip(functions, copied(builder, circuit, list(functions.values()), leaves), strict=True))
    outcome = matrix(game, builder, meanings_of(game, builder, values))
    return builder.finish(negate_if(outcome, result), [(False, opponents)])


def open_loss(game: Game, result: bool) -> Qbf:
    """It is true if that player loses some play, whatever its strategy."""
    builder = Builder()
    values = {name: builder.variable(name) for name in game.names.values()}
    outcome = matrix(game, builder, meanings_of(game, builder, values))
    return builder.finish(negate_if(outcome, result), [(False, map(node_of, values.values()))])


def copied(builder: Builder, circuit: Circuit, roots: list[Literal], leaves: Mapping[Node, Literal]) -> list[Literal]:
    """Cones without quantifier gates, over new literals for their variables, or for some of their gates."""
    images = {0: FALSE, **leaves}
    gates = set[Node]()
    pending = list(map(node_of, roots))
    while pending:
        if (gate := pending.pop()) not in images and gate not in gates:
            gates.add(gate)
            pending += map(node_of, circuit.inputs_of(gate))
    for gate in sorted(gates):
        pace(gate)
        operands = [negate_if(images[node_of(literal)], sign_of(literal)) for literal in circuit.inputs_of(gate)]
        images[gate] = gate_over(builder, circuit.kinds[gate], operands)
    return [negate_if(images[node_of(root)], sign_of(root)) for root in roots]


def gate_over(builder: Builder, kind: int, inputs: list[Literal]) -> Literal:
    return builder.and_(inputs) if kind == AND else builder.xor(*inputs) if kind == XOR else builder.ite(*inputs)


def meanings_of(game: Game, builder: Builder, values: Mapping[str, Literal]) -> Meanings:
    """The values of the played variables, and a new variable for each that some other gate binds."""
    circuit = game.formula.circuit
    played = set(game.played)
    unplayed = sorted({v for gate in game.formula.binders if gate not in played for v in circuit.variables_of(gate)})
    meanings = {key: values[name] for key, name in game.names.items()}
    return meanings | {(variable, _UNPLAYED): builder.fresh(circuit.name_of(variable)) for variable in unplayed}


def matrix(
    game: Game, builder: Builder, meanings: Meanings, in_place_of: Callable[[Node, Literal], Literal] = lambda _, b: b
) -> Literal:
    """`in_place_of` gives what stands for a played gate with that body.

    A node is built once for each scope. Those list only the variables that can mean several things.
    """
    formula = game.formula
    circuit = game.formula.circuit
    roles = dict.fromkeys(formula.binders, _UNPLAYED) | {gate: gate for gate in game.played}
    counts = Counter(variable for variable, _ in meanings)
    only = {variable: binder for variable, binder in meanings if counts[variable] == 1}
    root: tuple[Node, Bindings] = (node_of(formula.output), frozenset())
    images = {(0, root[1]): FALSE}
    pending = [root]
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
            images[key] = gate_over(builder, kind, operands)
        elif roles[node] == _UNPLAYED:
            images[key] = builder.quantify(False, [node_of(meanings[v, _UNPLAYED]) for v in bound], operands[0])
        else:
            images[key] = in_place_of(node, operands[0])
    return negate_if(images[root], sign_of(formula.output))
