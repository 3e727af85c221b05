"""Games for two players, with one quantifier for each turn."""

from __future__ import annotations

from functools import cache, reduce
from itertools import pairwise
from operator import xor

from qcirtool import Formula, all_of, any_of, bits, constant, exists, forall
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Family, Made

_CELLS = range(9)
_LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))

Marks = frozenset[int]


def nim(size: int, draws: Draws) -> Made:
    """By Bouton's theorem (1901), the first player wins unless the heaps' sizes have the xor 0."""
    heaps = [size, 1 + draws.below(size)]
    heaps.append(heaps[0] ^ heaps[1] if draws.coin() else 1 + draws.below(size))
    width = size.bit_length()
    positions = [[bits(f"h{turn}_{heap}", width) for heap in range(len(heaps))] for turn in range(sum(heaps) + 1)]
    wins = constant(False)
    for now, then in reversed(list(pairwise(positions))):
        stays = [old == new for old, new in zip(now, then, strict=True)]
        moves = [all_of([then[heap] < now[heap], *stays[:heap], *stays[heap + 1 :]]) for heap in range(len(heaps))]
        wins = exists(then, any_of(moves) & ~wins)
    is_start = all_of(heap == count for heap, count in zip(positions[0], heaps, strict=True))
    return Made(exists(positions[0], is_start & wins), reduce(xor, heaps) != 0)


def _has_line(marks: Marks) -> bool:
    return any(marks.issuperset(line) for line in _LINES)


@cache
def _outcome(own: Marks, other: Marks) -> int:
    """For the player to move: 1 for a win, 0 for a draw, and -1 for a loss."""
    if _has_line(other):
        return -1
    return max((-_outcome(other, own | {cell}) for cell in _CELLS if cell not in own | other), default=0)


def _forces_line(turns: int, is_ours: bool, own: list[Formula], other: list[Formula]) -> Formula:
    """`own` has the marks of the player to move."""
    if not turns:
        return constant(False)
    chosen = bits(f"c{turns}", 4)
    marks = [(chosen == cell) & ~own[cell] & ~other[cell] for cell in _CELLS]
    after = [old | new for old, new in zip(own, marks, strict=True)]
    has_line = any_of(all_of(after[cell] for cell in line) for line in _LINES)
    later = _forces_line(turns - 1, not is_ours, other, after)
    if is_ours:
        return exists(chosen, any_of(marks) & (has_line | later))
    return forall(chosen, any_of(marks).implies(~has_line & later))


def noughts(size: int, draws: Draws) -> Made:
    while True:
        opening = draws.sample(_CELLS, len(_CELLS) - size)  # the last move first
        other = frozenset(opening[::2])
        own = frozenset(opening[1::2])
        if not _has_line(own) and not _has_line(other):
            break
    boards = ([constant(cell in marks) for cell in _CELLS] for marks in (own, other))
    return Made(_forces_line(size, True, *boards), _outcome(own, other) == 1)


NIM: Family = Family(
    nim, "Does the first player win Nim, on three heaps of about SIZE?", lambda size: 20 * size * size.bit_length()
)
NOUGHTS: Family = Family(
    noughts, "Can the player to move win noughts and crosses, with SIZE empty cells?", lambda size: 4 * size, 2, 9
)
