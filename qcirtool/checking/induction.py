"""Prove a strategy by BDDs, from the last turn back to the first.

A SAT solver sees all turns at once, and has to find out by itself what holds between two of them. Here the winner's
variables stay variables, a turn's functions read those that it follows, and each turn is quantified in its place. A
variable that is then read outside its scope is left to the opponent, so a proof is never wrong.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import partial

from qcirtool.checking.game import Game, Turn
from qcirtool.checking.outcome import PlayedFunctions, copied, matrix, meanings_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, negate_if, node_of, sign_of
from qcirtool.engines.bdd.attempts import BDD_VARIABLES, first_complete
from qcirtool.engines.bdd.moves import move_attempt
from qcirtool.engines.bdd.orders import orders
from qcirtool.limits import Limit

_MOST_NODES = Limit("check.nodes", 2**22, "of BDDs, for a proof turn by turn: about a second", least=1)


def is_proved(game: Game, strategy: PlayedFunctions) -> bool:
    """False says nothing."""
    formula = game.formula
    builder = Builder()
    blocks = len(game.formula.prefix)
    values = {name: builder.variable(name) for name in game.names.values()}
    meanings = meanings_of(game, builder, values)
    turns = dict(zip(game.played, game.turns[blocks:], strict=True))
    if len(meanings) > BDD_VARIABLES.value:
        return False
    for_some_move = partial(_for_some_move, builder, values, strategy)

    def in_place_of(gate: Node, body: Literal) -> Literal:
        """A gate's player wants its body to hold."""
        is_winners = turns[gate].universal != strategy.result
        return negate_if(for_some_move(turns[gate], negate_if(body, is_winners)), is_winners)

    lost = negate_if(matrix(game, builder, meanings, in_place_of), strategy.result)
    for turn in reversed(game.turns[:blocks]):
        lost = for_some_move(turn, lost)
    loss = builder.finish(lost, [(False, map(node_of, values.values()))])
    ranks = {variable: rank for rank, variable in enumerate(next(orders(formula, [formula.output])))}
    order = [node_of(meanings[key]) for key in sorted(meanings, key=lambda key: ranks.get(key[0], -1))]
    with suppress(MemoryError):  # the SAT solver may need less
        decision = first_complete(loss, [loss.output], partial(move_attempt, loss), [_MOST_NODES.value], order)
        return decision is not None and decision.move is None
    return False


def _for_some_move(
    builder: Builder, values: Mapping[str, Literal], strategy: PlayedFunctions, turn: Turn, goal: Literal
) -> Literal:
    """Of those that the functions allow at this turn."""
    functions = strategy.functions
    follows = set(turn.follows)
    leaves = {input_: values[name] for input_, name in strategy.inputs.items()}
    for name in filter(functions.__contains__, turn.follows):
        node = node_of(functions[name])
        if node and strategy.inputs.get(node) not in follows:
            leaves[node] = negate_if(values[name], sign_of(functions[name]))
    names = [name for name in turn.names if name in functions]
    terms = copied(builder, strategy.circuit, [functions[name] for name in names], leaves)
    rules = [builder.iff(values[name], term) for name, term in zip(names, terms, strict=True)]
    return builder.quantify(False, [node_of(values[name]) for name in turn.names], builder.and_([*rules, goal]))
