"""Reachability, by halving the path."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, reduce
from operator import xor

from qcirtool import Bits, Formula, all_of, any_of, bits, exists, forall
from qcirtool.generating.clauses import literals, values
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Family, Made

_PRESS_LEVELS = 2
_FLIPS_SEARCHED = 14


def _path(step: Callable[[Bits, Bits], Formula], levels: int, width: int, start: int, end: int) -> Formula:
    """Within 2^levels steps. ∃ names the middle, and ∀ picks the half that the level below must show."""
    source, target = (bits(f"{name}0", width) for name in "st")
    reaches = step(source, target) | (source == target)
    for level in range(1, levels + 1):
        first, middle, last = (bits(f"{name}{level}", width) for name in "smt")
        is_half = ((source == first) & (target == middle)) | ((source == middle) & (target == last))
        reaches = exists(middle, forall([source, target], is_half.implies(reaches)))
        source, target = first, last
    return exists([source, target], (source == start) & (target == end) & reaches)


def counter(size: int, draws: Draws) -> Made:
    width = size + 2
    start = draws.number(width)
    answer = draws.coin()
    distance = 2**size if answer else 2**size + 1
    return Made(_path(lambda now, then: then == now + 1, size, width, start, (start + distance) % 2**width), answer)


def lights(size: int, draws: Draws) -> Made:
    """The pattern comes from four or five presses. Five may light what fewer can, so all pairs of pairs are tried."""
    cells = range(size * size)

    def are_near(one: int, other: int) -> bool:
        return abs(one // size - other // size) + abs(one % size - other % size) <= 1

    crosses = [sum(1 << cell for cell in cells if are_near(cell, pressed)) for pressed in cells]

    def step(now: Bits, then: Bits) -> Formula:
        stays = [old.iff(new) for old, new in zip(now, then, strict=True)]
        changes = [~each for each in stays]
        return any_of(all_of((changes if cross >> cell & 1 else stays)[cell] for cell in cells) for cross in crosses)

    pattern = reduce(xor, draws.sample(crosses, 4 + draws.below(2)))
    by_two = {one ^ other for one in [0, *crosses] for other in crosses}
    answer = any(pattern ^ half in by_two for half in by_two)
    return Made(_path(step, _PRESS_LEVELS, len(cells), 0, pattern), answer)


def flips(size: int, draws: Draws) -> Made:
    """A step flips one bit whose guard holds. The guess is about all states that agree with a drawn cube."""
    positions = range(size)
    levels = size.bit_length()
    guards = [draws.clause(positions, 2) for _ in positions]
    goal = draws.clause(positions, size // 4)
    asked = draws.clause(positions, 3 * size // 8)
    guess = draws.coin()

    @cache
    def reaches(level: int, source: str, target: str) -> Formula:
        if level:
            middle = f"m{level}"
            return exists(bits(middle, size), reaches(level - 1, source, middle) & reaches(level - 1, middle, target))
        now = bits(source, size)
        stays = [old.iff(new) for old, new in zip(now, bits(target, size), strict=True)]
        moves = [all_of([*literals(guards[i], now), ~stays[i], *stays[:i], *stays[i + 1 :]]) for i in positions]
        return any_of([all_of(stays), *moves])

    x, y = (bits(name, size) for name in "xy")
    arrives = exists(y, all_of([reaches(levels, "x", "y"), *literals(goal, y)]))
    formula = forall(x, all_of(literals(asked, x)).implies(arrives.iff(guess)))
    if size > _FLIPS_SEARCHED:
        return Made(formula, None)

    arriving = {state for state in range(2**size) if all(values(goal, state))}
    newest = arriving
    for _ in range(2**levels):
        before = {state ^ 1 << i for state in newest for i in positions if all(values(guards[i], state ^ 1 << i))}
        newest = before - arriving
        arriving = arriving | newest
    return Made(formula, all((state in arriving) == guess for state in range(2**size) if all(values(asked, state))))


COUNTER: Family = Family(
    counter, "Does a counter get from one value to another in 2^SIZE steps?", lambda size: 14 * size**2
)
LIGHTS: Family = Family(
    lights, "Do four presses light a pattern in Lights Out, on SIZE × SIZE?", lambda size: size**4, 3
)
FLIPS: Family = Family(
    flips,
    "Is a guess right about which states of SIZE bits reach a goal?",
    lambda size: size**2 * size.bit_length() ** 2 // 4,
    least_size=4,
    answers_up_to=_FLIPS_SEARCHED,
)
