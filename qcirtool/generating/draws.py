"""Random choices that are the same in every release."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import TypeVar

Item = TypeVar("Item")

Clause = list[tuple[int, bool]]  # for each literal, the position of its variable and the value that satisfies it


class Draws:
    """Python promises the same sequence only for `random()`, so all choices are made from that."""

    def __init__(self, seed: str) -> None:
        self._random = Random()
        self._random.seed(seed, version=2)

    def below(self, limit: int) -> int:
        return int(self._random.random() * limit)

    def one_in(self, count: int) -> bool:
        return self.below(count) == 0

    def coin(self) -> bool:
        return self.one_in(2)

    def number(self, width: int) -> int:
        return int("".join(str(self.below(2)) for _ in range(width)), 2)

    def choice(self, items: Sequence[Item]) -> Item:
        return items[self.below(len(items))]

    def sample(self, items: Sequence[Item], count: int) -> list[Item]:
        """The first steps of a shuffle. Only the places that were swapped are stored."""
        swapped: dict[int, int] = {}
        chosen = []
        for place in range(min(count, len(items))):
            other = place + self.below(len(items) - place)
            chosen.append(items[swapped.get(other, other)])
            swapped[other] = swapped.get(place, place)
        return chosen

    def clause(self, positions: Sequence[int], length: int) -> Clause:
        return [(position, self.coin()) for position in self.sample(positions, length)]

    def clauses(self, width: int, count: int, length: int = 3) -> list[Clause]:
        return [self.clause(range(width), length) for _ in range(count)]
