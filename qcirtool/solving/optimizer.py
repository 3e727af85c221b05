"""The winning move that costs least, by core-guided search on any engine.

This is OLL (Andres, Kaufmann, Matheis and Schaub, 2012; Morgado, Dodaro and Marques-Silva, 2014), with stratification,
hardening, and weight-aware core extraction (Berg and Järvisalo, 2017). A *penalty* is a literal that costs its weight
where it is true. The invariant: each winning move costs at least the lower bound plus its true penalties, and exactly
that once no core is waiting and it has none.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from math import gcd, lcm

from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.logic.counting import Totalizer
from qcirtool.circuit.objectives import Costs
from qcirtool.engines.interface import Player
from qcirtool.limits import Limit
from qcirtool.solving.cores import shrunk_core
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.verdict import Bounds

_SHRINKING = Limit(
    "optimize.shrinking", 5_000_000, "for one core; a smaller one is worth more, and needs a smaller count"
)

Move = dict[Node, bool]
Weights = dict[Literal, int]  # of penalties


def _ranks(weights: Weights) -> list[Weights]:
    """The heaviest first. Any gain in one rank outweighs all later ones, as with the bits of a number."""
    ranks = [Weights()]
    lighter = sum(weights.values())
    divisor = 0
    for penalty in sorted(weights, key=lambda each: -weights[each]):
        if divisor > lighter:
            ranks.append({})
            divisor = 0
        ranks[-1][penalty] = weight = weights[penalty]
        lighter = lighter - weight
        divisor = gcd(divisor, weight)
    return ranks if weights else []


class _Goal:
    """One objective in whole numbers, none of them negative."""

    def __init__(self, objective: Costs, variables: Mapping[str, Node]) -> None:
        costs = {variables[name]: cost for name, cost in objective.weights.items()}
        self._sign = -1 if objective.is_maximum else 1
        self._scale = lcm(*(cost.denominator for cost in costs.values()))
        self.lower = 0
        self._offset = sum(cost for cost in costs.values() if cost < 0)
        self.weights = {
            negate_if(literal_of(v), cost < 0): int(abs(cost) * self._scale) for v, cost in costs.items() if cost
        }

    def bounds(self, move: Move) -> Bounds:
        scaled = _cost(self.weights, move), self.lower
        return Bounds(*(self._sign * (Fraction(cost, self._scale) + self._offset) for cost in scaled))


def _holds(penalty: Literal, move: Move) -> bool:
    return move[node_of(penalty)] != sign_of(penalty)


def _cost(weights: Weights, move: Move) -> int:
    return sum(weight for penalty, weight in weights.items() if _holds(penalty, move))


class Optimizer:
    """At any time, `best` is the best move so far and `bounds` says how good it is. Earlier objectives rank higher."""

    def __init__(self, player: Player, objectives: Iterable[Costs], variables: Mapping[str, Node]) -> None:
        """A move has values for those variables, which include the objectives'."""
        self._player = player
        self._variables = list(variables.values())
        self._goals = [_Goal(objective, variables) for objective in objectives]
        self.best: Move | None = None

    @property
    def bounds(self) -> tuple[Bounds, ...]:
        return () if self.best is None else tuple(goal.bounds(self.best) for goal in self._goals)

    def improvements(self) -> Iterator[Move]:
        """Each move as it becomes the best, while the player still has it. At the end, it is optimal."""
        if not self._player.solve():
            return
        yield self._take()
        for goal in self._goals:
            for is_single, ranks in groupby(_ranks(goal.weights), lambda rank: len(rank) == 1):
                if is_single:
                    yield from self._in_order(goal, [penalty for rank in ranks for penalty in rank])
                else:
                    for rank in ranks:
                        yield from self._by_cores(goal, rank)

    def _take(self, move: Move | None = None) -> Move:
        self.best = self._player.move(self._variables) if move is None else move
        return self.best

    def _in_order(self, goal: _Goal, penalties: Sequence[Literal]) -> Iterator[Move]:
        """A vector, from its top bit down. Each call asks for a run of bits, which grows while it succeeds."""
        player = self._player
        run = 1
        settled = 0
        while settled < len(penalties):
            assert self.best is not None
            penalty = penalties[settled]
            if _holds(penalty, self.best):
                if player.solve(list(map(negate, penalties[settled : settled + run]))):
                    run = min(2 * run, len(penalties))
                    yield self._take()
                    continue
                if run > 1:
                    run //= 2
                    continue
                goal.lower += goal.weights[penalty]
            player.add(negate_if(penalty, not _holds(penalty, self.best)))
            settled += 1

    def _by_cores(self, goal: _Goal, rank: Weights) -> Iterator[Move]:
        assert self.best is not None
        player = self._player
        penalties = _Penalties(rank)
        upper = _cost(rank, self.best)
        before = goal.lower
        least = penalties.next_stratum(max(rank.values()) + 1)
        while penalties.lower < upper:
            if not player.solve([negate(each) for each, weight in penalties.weights.items() if weight >= least]):
                ACTIVITY.count("cores")
                penalties.pay(self._small(player.core(), penalties.weights))
                goal.lower = before + penalties.lower
            else:
                if (cost := _cost(rank, move := player.move(self._variables))) < upper:
                    upper = cost
                    yield self._take(move)
                if not penalties.relax(player):
                    least = penalties.next_stratum(least)
                penalties.harden(player, upper)
        # Later ranks may choose among exactly the moves that avoid all penalties.
        penalties.relax(player)
        penalties.harden(player, upper)

    def _small(self, core: Sequence[Literal], weights: Weights) -> list[Literal]:
        """As penalties. Light ones go first, as the lightest is all that the core is worth."""
        player, budget = self._player, Budget(_SHRINKING.value)
        core = sorted(core, key=lambda assumption: weights[negate(assumption)])
        if len(core) > 1:
            core = shrunk_core(core, lambda some: None if player.solve(some, budget) else player.core(), OverBudget)
        return list(map(negate, core))


class _Penalties:
    def __init__(self, weights: Weights) -> None:
        self.weights = dict(weights)
        self.lower = 0
        self._waiting: list[tuple[Totalizer | list[Literal], int, int]] = []  # a count, a number, and a weight
        self._counts: dict[Literal, list[tuple[Totalizer, int, int]]] = {}  # by penalty: the one that comes after it

    def pay(self, core: list[Literal]) -> None:
        """One of these penalties is true. Each further one costs as much again, which a count of them will say."""
        weight = min(map(self.weights.__getitem__, core))
        self.lower += weight
        for penalty in core:
            self.weights[penalty] -= weight
            if not self.weights[penalty]:
                del self.weights[penalty]
            self._waiting += self._counts.pop(penalty, ())
        self._waiting.append((core, 2, weight))

    def relax(self, player: Player) -> bool:
        """Give the counts that wait their penalties. Whether there were any."""
        waiting = self._waiting
        self._waiting = []
        for count, number, weight in waiting:
            if isinstance(count, list):
                player.add(player.builder.or_(count))
                count = Totalizer(player.builder, count)
            if number <= count.size:
                penalty = count.at_least(number)
                self.weights[penalty] = self.weights.get(penalty, 0) + weight
                self._counts.setdefault(penalty, []).append((count, number + 1, weight))
        return bool(waiting)

    def next_stratum(self, least: int) -> int:
        """The least weight to assume next: down to a quarter of the greatest that is not assumed yet."""
        return (max((weight for weight in self.weights.values() if weight < least), default=1) + 3) // 4

    def harden(self, player: Player, upper: int) -> None:
        """No move that is as good as the best can afford these."""
        for penalty in [each for each, weight in self.weights.items() if self.lower + weight > upper]:
            del self.weights[penalty]
            player.add(negate(penalty))
