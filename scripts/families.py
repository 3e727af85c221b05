"""Closed non-prenex problems in growing sizes. Run this file to write them into a folder.

Even seeds give narrow instances, whose quantifier gates read few variables. Odd seeds give wide ones, which
simplification cannot tabulate, so that the choice of method still decides.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from circuit_text import CircuitText, neg, vector


def miter(size: int, seed: int) -> str:
    """Do two circuits with `size` hidden inputs agree once those are projected away?

    The second is the first with its hidden inputs recoded. Half of the time it also loses a clause.
    """
    c = CircuitText(("miter", size, seed))
    visible, hidden, other = (vector("v", size if seed % 2 else size // 2), vector("h", size), vector("k", size))
    clauses = [c.literals(hidden, 3) for _ in range(3 * size)]
    clauses += [[*c.literals(hidden, 2), *c.literals(visible, 1)] for _ in range(size)]
    recoded = c.literals(other, size)
    for index in range(1, size, 4):
        recoded[index] = c.gate("xor", recoded[index], recoded[index - 1])
    image = dict(zip(hidden, recoded, strict=True))
    image.update({neg(old): neg(new) for old, new in image.items()})
    second = [[image.get(literal, literal) for literal in clause] for clause in clauses[c.random.randrange(2) :]]
    same = c.iff(c.quantify("exists", hidden, c.cnf(clauses)), c.quantify("exists", other, c.cnf(second)))
    return c.text(same, ("forall", visible))


def parity(size: int, seed: int) -> str:
    """Under every setting of three switches, is an odd number of `size` random CNFs satisfiable?"""
    c = CircuitText(("parity", size, seed))
    switches, result = vector("a", 3), "odd"
    for index in range(size):
        own = vector(f"x{index}_", 20 if seed % 2 else 10)
        clauses = [c.literals(own, 3) for _ in range(len(own) * 22 // 5)]
        clauses += [[switch, *c.literals(own, 2)] for switch in c.literals(switches, 3)]
        result = c.gate("xor", result, c.quantify("exists", own, c.cnf(clauses)))
    return c.text(result, *[("forall", switches), ("exists", ["odd"])][:: c.random.choice((1, -1))])


def nested_xor(size: int, seed: int) -> str:
    """`size` quantifiers over 2 or 7 variables, each under an xor and reading the two above it."""
    c = CircuitText(("nested-xor", size, seed))
    blocks = [vector(f"x{level}_", 7 if seed % 2 else 2) for level in range(size + 1)]
    result = c.random_cnf([*blocks[-1], *blocks[-2]], 4)
    for level in range(size, 0, -1):
        near = [variable for block in blocks[max(level - 2, 0) : level + 1] for variable in block]
        flipped = c.gate("xor", c.random_cnf(near, 3), result)
        body = c.gate("and", c.random_cnf(near, 3 * len(blocks[level])), flipped)
        result = c.quantify("exists", blocks[level], body)
    return c.text(result, ("forall", blocks[0]))


def _transition(c: CircuitText, state: Sequence[str], successor: Sequence[str]) -> str:
    """Each bit keeps its value, or takes a random function's where a random guard allows."""
    steps = []
    for old, new in zip(state, successor, strict=True):
        update = c.iff(new, c.gate("ite", *c.literals(state, 3)))
        steps.append(c.gate("or", update, c.gate("and", *c.literals(state, 2), c.iff(new, old))))
    return c.gate("and", *steps)


def ctl(size: int, seed: int) -> str:
    """`size` nested EX and AX over one transition relation on 6 or 10 bits, joined by ↔, ∧ and ∨."""
    c = CircuitText(("ctl", size, seed))
    width = 10 if seed % 2 else 6
    state, successor = vector("s", width), vector("t", width)
    step = _transition(c, state, successor)
    holds = c.random_cnf(state, 4)
    for level in range(size):
        sign = c.random.choice((str, neg))
        later = c.gate("and", step, c.renamed(sign(holds), state, successor))
        kind = c.random.choice(("and", "or")) if level % 3 == 2 else "xor"
        holds = c.gate(kind, c.random_cnf(state, 4), sign(c.quantify("exists", successor, later)))
    return c.text(c.gate("or", *c.literals(state, 4), holds), ("forall", state))


def counterfactual(size: int, seed: int) -> str:
    """p₁ > (p₂ > … q), `size` deep, some negated, over a theory of 6 small CNFs.

    p > q holds if q follows from p and each maximal subset of the theory that is consistent with p.
    """
    c = CircuitText(("counterfactual", size, seed))
    atoms = vector("v", 16 if seed % 2 else 6)
    theory = [c.cnf(c.literals(atoms, 2) for _ in range(len(atoms) // 3)) for _ in range(6)]
    available = [c.gate("and")] * len(theory)
    levels = []
    for level in range(size):
        kept, premise = vector(f"k{level}_", len(theory)), c.gate("or", *c.literals(atoms, 2))
        world = c.gate("and", premise, *map(lambda k, t: c.gate("or", neg(k), t), kept, theory))
        fits = [c.quantify("exists", atoms, c.gate("and", world, member)) for member in theory]
        maximal = [c.iff(k, c.gate("and", a, f)) for k, a, f in zip(kept, available, fits, strict=True)]
        levels.append((kept, c.gate("and", c.quantify("exists", atoms, world), *maximal)))
        theory, available = [*theory, premise], [*kept, c.gate("and")]
    result = c.quantify("forall", atoms, c.gate("or", neg(world), *c.literals(atoms, 3)))
    for kept, is_maximal in reversed(levels):
        result = c.quantify("forall", kept, c.gate("or", neg(is_maximal), c.random.choice((str, neg))(result)))
    return c.text(result)


def squaring(size: int, seed: int) -> str:
    """Is a random state reachable from another in 2^`size` steps? Each level reuses the one below twice."""
    c = CircuitText(("squaring", size, seed))
    width = 7 if seed % 2 else 4
    state, successor, middle = vector("s", width), vector("t", width), vector("m", width)
    reach = c.gate("or", _transition(c, state, successor), c.gate("and", *map(c.iff, state, successor)))
    for _ in range(size):
        halves = c.gate("and", c.renamed(reach, successor, middle), c.renamed(reach, state, middle))
        reach = c.quantify("exists", middle, halves)
    ends = [*c.literals(state, width), *c.literals(successor, width)]
    return c.text(c.gate("and", *ends, reach), ("exists", [*state, *successor]))


FAMILIES: dict[str, tuple[Callable[[int, int], str], Sequence[int]]] = {
    "miter": (miter, (8, 12, 18, 26, 36, 50, 64, 80)),
    "parity": (parity, (2, 3, 4, 6, 8, 12, 16, 24)),
    "nested-xor": (nested_xor, (3, 5, 7, 9, 12, 16, 24, 32)),
    "ctl": (ctl, (2, 3, 4, 5, 6, 8, 10, 14)),
    "counterfactual": (counterfactual, (1, 2, 3, 4, 5, 6, 8, 10)),
    "squaring": (squaring, (1, 2, 3, 4, 5, 6, 8, 12)),
}
REPORTING_SEEDS = (10, 11)


def instances(
    families: Iterable[str], seeds: Sequence[int], sizes: int | None = None
) -> Iterator[tuple[str, int, int, str]]:
    """Family, size, seed and text. `sizes` keeps only that many of the smallest."""
    for family in families:
        generate, all_sizes = FAMILIES[family]
        for seed in seeds:
            for size in all_sizes[:sizes]:
                yield family, size, seed, generate(size, seed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, nargs="+", default=REPORTING_SEEDS)
    arguments = parser.parse_args()
    for family, size, seed, text in instances(FAMILIES, arguments.seeds):
        (arguments.folder / family).mkdir(parents=True, exist_ok=True)
        (arguments.folder / family / f"{family}-{size}-seed{seed}.qcir").write_text(text)


if __name__ == "__main__":
    main()
