"""Model checking of a protocol. Each process goes round from idle to waiting to inside, and only one may be inside."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from qcirtool import Bits, Formula, all_of, any_of, bits, exists, forall
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Family, Made

_IDLE, _WAITING, _INSIDE = range(3)  # a phase has two bits: the first for waiting, the second for inside
_SEARCHED = 8

State = tuple[int, ...]


def _step(now: list[Bits], then: list[Bits]) -> Formula:
    stays = [old == new for old, new in zip(now, then, strict=True)]
    is_outside = [~inside for _, inside in now]
    moves = []
    for mover, (waits, inside) in enumerate(now):
        is_free = all_of(is_outside[:mover] + is_outside[mover + 1 :])
        advances = then[mover] == Bits([~waits & ~inside, waits])
        moves.append(all_of([waits.implies(is_free), advances, *stays[:mover], *stays[mover + 1 :]]))
    return any_of(moves)


def _successors(state: State) -> Iterator[State]:
    for mover, phase in enumerate(state):
        if phase != _WAITING or _INSIDE not in state:
            yield (*state[:mover], (phase + 1) % 3, *state[mover + 1 :])


def mutex(size: int, draws: Draws) -> Made:
    """The opponent takes every third step. The first process must get inside, and never be there with the second."""
    depth = size + 2
    start = tuple(draws.choice([_IDLE, _WAITING]) for _ in range(size))
    states = [[bits(f"s{level}_{process}", 2) for process in range(size)] for level in range(depth + 1)]
    holds = states[depth][0][1]
    for level in reversed(range(depth)):
        now = states[level]
        then = states[level + 1]
        if level % 3:
            holds = now[0][1] | exists(then, _step(now, then) & holds)
        else:
            holds = ~(now[0][1] & now[1][1]) & forall(then, _step(now, then).implies(holds))
    is_start = all_of(phase == value for phase, value in zip(states[0], start, strict=True))

    @cache
    def holds_in(state: State, level: int) -> bool:
        if level == depth:
            return state[0] == _INSIDE
        later = (holds_in(successor, level + 1) for successor in _successors(state))
        if level % 3:
            return state[0] == _INSIDE or any(later)
        return not state[0] == state[1] == _INSIDE and all(later)

    return Made(exists(states[0], is_start & holds), holds_in(start, 0) if size <= _SEARCHED else None)


MUTEX: Family = Family(
    mutex,
    "Can the first of SIZE processes get into its critical section?",
    lambda size: 2 * size**3,
    least_size=2,
    answers_up_to=_SEARCHED,
)
