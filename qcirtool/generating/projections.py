"""Quantifiers under `<->` and `xor`, over random clauses."""

from __future__ import annotations

from qcirtool import bits, constant, exists, forall, truth_table
from qcirtool.generating.clauses import cnf, literals, table_of, table_of_cnf, whole_table
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Family, Made, asked_of_one_state

_SWITCHES = 3
_PARITY_WIDTH = 20
_PARITY_CLAUSES = 88  # about half of such formulas are satisfiable
_BLOCK_WIDTH = 7


def miter(size: int, draws: Draws) -> Made:
    """The second circuit is the first with its hidden inputs recoded, so the two agree.

    For the answer false, the second gets one more clause. That excludes the visible part of a planted solution.
    """
    hidden = range(size)
    visible = range(size, 2 * size)
    planted = [draws.coin() for _ in range(2 * size)]
    clauses = [draws.clause(hidden, 3) for _ in range(3 * size)]
    clauses += [draws.clause(hidden, 2) + draws.clause(visible, 1) for _ in range(size)]
    clauses = [clause for clause in clauses if any(planted[position] == value for position, value in clause)]
    answer = draws.coin()
    spoilers = [] if answer else [[(position, not planted[position]) for position in draws.sample(visible, 3)]]

    v, h, k = (bits(name, size) for name in "vhk")
    recoded = literals(draws.clause(hidden, size), k)
    for position in range(1, size, 4):
        recoded[position] ^= recoded[position - 1]
    first = exists(h, cnf(clauses, [*h, *v]))
    second = exists(k, cnf(clauses + spoilers, [*recoded, *v]))
    return Made(forall(v, first.iff(second)), answer)


def parity(size: int, draws: Draws) -> Made:
    """Each switch adds a clause to each formula while it is on. The guess is right, or wrong for one setting."""
    switches = bits("a", _SWITCHES)
    settings = range(2**_SWITCHES)
    is_odd = constant(False)
    guess = [False for _ in settings]
    for index in range(size):
        x = bits(f"x{index}", _PARITY_WIDTH)
        clauses = draws.clauses(_PARITY_WIDTH, _PARITY_CLAUSES)
        switched = draws.clauses(_PARITY_WIDTH, _SWITCHES, length=2)
        body = cnf(clauses, x)
        for switch, clause in zip(switches, switched, strict=True):
            body &= switch.implies(cnf([clause], x))
        is_odd ^= exists(x, body)

        models = table_of_cnf(clauses, _PARITY_WIDTH)
        for setting in settings:
            added = [clause for place, clause in enumerate(switched) if setting >> place & 1]
            guess[setting] ^= bool(models and models & table_of_cnf(added, _PARITY_WIDTH))
    answer = draws.coin()
    guess[draws.choice(settings)] ^= not answer
    return Made(forall(switches, is_odd.iff(truth_table(guess, *reversed(list(switches))))), answer)


def nested_xor(size: int, draws: Draws) -> Made:
    """Each level reads its own block and the one above. So its value is a small table over the block above."""
    width = _BLOCK_WIDTH
    values = range(2**width)
    blocks = [bits(f"x{level}", width) for level in range(size + 1)]
    innermost = draws.clauses(width, 4)
    holds = cnf(innermost, blocks[size])
    table = table_of_cnf(innermost, width)
    for level in range(size, 0, -1):
        near = [*blocks[level], *blocks[level - 1]]
        guard = draws.clauses(2 * width, 3 * width)
        flip = draws.clauses(2 * width, 5)
        holds = exists(blocks[level], cnf(guard, near) & (cnf(flip, near) ^ holds))

        inner = sum(table << (above << width) for above in values)
        body = table_of_cnf(guard, 2 * width) & (table_of_cnf(flip, 2 * width) ^ inner)
        table = table_of(body >> (above << width) & whole_table(width) for above in values)
    return asked_of_one_state(blocks[0], holds, table, draws)


MITER: Family = Family(
    miter, "Do two circuits agree once their SIZE hidden inputs are projected away?", lambda size: 20 * size, 3
)
PARITY: Family = Family(
    parity, "Is a guess right about how many of SIZE formulas are satisfiable?", lambda size: 350 * size
)
NESTED_XOR: Family = Family(
    nested_xor, "Does a nest of SIZE quantifiers hold, each under an xor?", lambda size: 100 * size
)
