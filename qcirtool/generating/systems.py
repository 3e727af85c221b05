"""Questions about a random transition system. All steps share its relation, so variables are bound again."""

from __future__ import annotations

from itertools import product

from qcirtool import Bits, Formula, all_of, bits, exists, ite
from qcirtool.generating.clauses import cnf, literals, models_in, table_of, table_of_cnf, values, whole_table
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Family, Made, asked_of_one_state

_CTL_WIDTH = 10
_SQUARING_WIDTH = 7


class _System:
    """In a step, each bit takes the value of a random function. Where a random guard holds, it may also stay."""

    def __init__(self, width: int, draws: Draws) -> None:
        self.state = bits("s", width)
        self.successor = bits("t", width)
        self._rules = [(draws.clause(range(width), 3), draws.clause(range(width), 2)) for _ in range(width)]
        self.successors = [self._successors_of(state) for state in range(2**width)]  # a table for each state

    def step(self) -> Formula:
        parts = []
        for old, new, (function, guard) in zip(self.state, self.successor, self._rules, strict=True):
            updates = new.iff(ite(*literals(function, self.state)))
            stays = all_of([*literals(guard, self.state), new.iff(old)])
            parts.append(updates | stays)
        return all_of(parts)

    def _successors_of(self, state: int) -> int:
        choices = []
        for position, (function, guard) in enumerate(self._rules):
            condition, then, otherwise = values(function, state)
            options = {int(then if condition else otherwise) << position}
            if all(values(guard, state)):
                options.add(state & 1 << position)
            choices.append(options)
        return sum(1 << sum(chosen) for chosen in product(*choices))


def _renamed(body: Formula, old: Bits, new: Bits) -> Formula:
    """body[old := new], in the only way that a circuit can say it without a copy."""
    return exists(old, (old == new) & body)


def ctl(size: int, draws: Draws) -> Made:
    """Each level is EX or AX of the one below, joined with random clauses."""
    system = _System(_CTL_WIDTH, draws)
    state = system.state
    step = system.step()
    goal = draws.clauses(_CTL_WIDTH, 4)
    holds = cnf(goal, state)
    table = table_of_cnf(goal, _CTL_WIDTH)
    for level in range(size):
        is_ax = draws.coin()  # AX φ is ¬EX ¬φ
        flip = whole_table(_CTL_WIDTH) if is_ax else 0
        holds = is_ax ^ exists(system.successor, step & _renamed(holds ^ is_ax, state, system.successor))
        table = flip ^ table_of(successors & (table ^ flip) for successors in system.successors)

        side = draws.clauses(_CTL_WIDTH, 4)
        if level % 3 == 2:
            holds &= cnf(side, state)
            table &= table_of_cnf(side, _CTL_WIDTH)
        else:
            holds ^= cnf(side, state)
            table ^= table_of_cnf(side, _CTL_WIDTH)
    return asked_of_one_state(state, holds, table, draws)


def squaring(size: int, draws: Draws) -> Made:
    """Each level uses the one below twice, so the unfolded tree doubles."""
    system = _System(_SQUARING_WIDTH, draws)
    state = system.state
    successor = system.successor
    middle = bits("m", _SQUARING_WIDTH)
    reaches = system.step() | (state == successor)
    for _ in range(size):
        reaches = exists(middle, _renamed(reaches, successor, middle) & _renamed(reaches, state, middle))

    start = draws.number(_SQUARING_WIDTH)
    reached = 1 << start
    for _ in range(2 ** min(size, _SQUARING_WIDTH)):  # no shortest path is longer than there are states
        for each in models_in(reached):
            reached |= system.successors[each]
    missed = whole_table(_SQUARING_WIDTH) ^ reached
    answer = draws.coin() or not missed
    end = draws.choice(list(models_in(reached if answer else missed)))
    return Made(exists([state, successor], (state == start) & (successor == end) & reaches), answer)


CTL: Family = Family(ctl, "Does a state satisfy SIZE nested EX and AX, most of them under xor?", lambda size: 40 * size)
SQUARING: Family = Family(
    squaring, "Is a state reached in 2^SIZE steps, by iterative squaring?", lambda size: 25 * size
)
