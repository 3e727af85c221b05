"""The winning moves of a closed formula's first block, as BDDs: to decide, to count and to list."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import accumulate, product
from math import lcm, prod
from operator import mul
from typing import TYPE_CHECKING, NamedTuple

from qcirtool.circuit.derivation import Projection
from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.engines.bdd.attempts import Found, to_the_end
from qcirtool.engines.bdd.evaluation import Bucket, Evaluation, Part, TooLarge, negated
from qcirtool.engines.bdd.game import BlockElimination
from qcirtool.engines.bdd.skolem import functions_of
from qcirtool.engines.declaration import EngineKind, Wants
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh
from qcirtool.system.budget import Budget, OverBudget

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction as Bdd


class WinningMoves:
    """One BDD that holds for exactly those moves."""

    def __init__(self, formula: Qbf, evaluation: Evaluation) -> None:
        self._block = formula.first_block
        self._diagrams = evaluation.diagrams
        game = BlockElimination(formula, formula.prefix[1:], evaluation)
        self.is_complete = False
        self.progress = game.progress
        with suppress(OverBudget, TooLarge):
            if game.is_complete:
                whole = evaluation.conjoin(game.stages[-1]).function
                self._function = whole if game.wants_it_true(self._block) else ~whole
                self.is_complete = True

    def count(self) -> int:
        """Exactly, however many. The order may hold bound variables, which the BDD does not read."""
        levels = len(self._diagrams.order)
        return self._function.sat_count(levels) << len(self._block.variables) >> levels

    def weigh(self, weights: Mapping[Node, tuple[Fraction, Fraction]]) -> Fraction:
        """The sum, over the moves, of the product of their literals' weights.

        It is worked out in whole numbers, as reducing a long fraction at each node would take cubic time.
        """
        diagrams = self._diagrams
        given = [weights.get(v, (Fraction(1), Fraction(1))) for v in self._block.variables]
        scales = [lcm(if_false.denominator, if_true.denominator) for if_false, if_true in given]
        whole = [
            (int(if_false * scale), int(if_true * scale))
            for (if_false, if_true), scale in zip(given, scales, strict=True)
        ]
        pairs = dict(zip(self._block.variables, whole, strict=True))
        sums = [sum(pairs[variable]) if variable in pairs else 1 for variable in diagrams.order]
        products = list(accumulate((total or 1 for total in reversed(sums)), mul, initial=1))[::-1]  # from a level on
        zeros = list(accumulate((total == 0 for total in sums), initial=0))
        known = {diagrams.true: (len(sums), 1), diagrams.false: (len(sums), 0)}

        def below(level: int, function: Bdd) -> int:
            """Over the variables from this level on. Each that the BDD skips adds the sum of its weights."""
            top, weight = known[function]
            if top == level or not weight:
                return weight
            return weight * (products[level] // products[top]) if zeros[top] == zeros[level] else 0

        for function, variable, high, low in diagrams.nodes_of(self._function, known):
            level = diagrams.levels[variable]
            (if_false, if_true) = pairs[variable]
            known[function] = (level, if_true * below(level + 1, high) + if_false * below(level + 1, low))
        unread = prod(sum(pair) for variable, pair in pairs.items() if variable not in diagrams.levels)
        return Fraction(below(0, self._function) * unread, prod(scales))

    def __iter__(self) -> Iterator[dict[Node, bool]]:
        pending = [(self._function, dict[Node, bool]())]
        while pending:
            function, values = pending.pop()
            if function == self._diagrams.true:
                rest = [variable for variable in self._block.variables if variable not in values]
                for bits in product((False, True), repeat=len(rest)):
                    yield {**values, **dict(zip(rest, bits, strict=True))}
            elif function != self._diagrams.false:
                variable = self._diagrams.top_variable(function)
                (high, low) = self._diagrams.branches(function)
                pending += [(high, {**values, variable: True}), (low, {**values, variable: False})]


def count_attempt(
    formula: Qbf, weights: Mapping[Node, tuple[Fraction, Fraction]], evaluation: Evaluation
) -> Found[int | Fraction]:
    moves = WinningMoves(formula, evaluation)
    if not moves.is_complete:
        return Found(None, moves.progress)
    return Found(moves.weigh(weights) if weights else moves.count())


class Decision(NamedTuple):
    move: dict[Node, bool] | None  # one that wins
    order: Sequence[Node]  # under which it was found


def move_attempt(formula: Qbf, evaluation: Evaluation) -> Found[Decision]:
    """It needs no BDD of all the moves."""
    game = BlockElimination(formula, formula.prefix[1:], evaluation)
    block = formula.first_block
    with suppress(OverBudget, TooLarge):
        if game.is_complete:
            parts = game.stages[-1]
            cases = [parts] if game.wants_it_true(block) else [[negated(part)] for part in parts]
            moves = (_satisfying(evaluation, block, case) for case in cases)
            return Found(Decision(next((move for move in moves if move is not None), None), evaluation.diagrams.order))
    return Found(None, game.progress + evaluation.projected / 1e6)


def _satisfying(evaluation: Evaluation, block: Block, parts: list[Part]) -> dict[Node, bool] | None:
    diagrams = evaluation.diagrams
    trail = list[Bucket]()
    if evaluation.project(block.variables, parts, trail):
        return None
    move: dict[Node, bool] = {}
    for bucket in reversed(trail):
        function = diagrams.both(bucket.left.function, bucket.right.function)
        for variable in evaluation.variables_in(bucket.left.support | bucket.right.support):
            if variable in move:
                literal = diagrams.variables[variable]
                function = diagrams.both(function, literal if move[variable] else ~literal)
        move.update(dict.fromkeys(bucket.variables, False))
        while function != diagrams.true:
            high, low = diagrams.branches(function)
            move[diagrams.top_variable(function)] = low == diagrams.false
            function = high if low == diagrams.false else low
    return {variable: move.get(variable, False) for variable in block.variables}


def decision_of(formula: Qbf) -> Decision:
    return to_the_end(formula, [formula.output], partial(move_attempt, formula))


def solve(formula: Qbf, _: Budget) -> Answer:
    """`--solver bdd`, which takes quantifier gates too."""
    move, order = decision_of(formula)
    functions = partial(functions_of, Projection(formula, formula.prefix, formula.binders, order))
    return Answer((move is None) == formula.first_block.universal, move or {}, functions)


BDD = EngineKind("bdd", afresh(solve, is_exact=True), Wants.RECOVERED_GATES, takes_gates=True, has_functions=True)
