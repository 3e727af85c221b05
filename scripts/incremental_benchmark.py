"""Series of questions: `Solver`, single calls of `solve`, and z3. All must give the same answers."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import Any

import psutil
import z3

import qcirtool
from qcirtool import Formula, all_of, any_of, at_most, bits, exists, forall

Series = Callable[[], Sequence[Any]]
Z3_SECONDS = 20


class GaveUp(Exception):
    pass


def z3_says(solver: Any, *assumptions: Any) -> bool:
    solver.set(timeout=1000 * Z3_SECONDS)
    if (answer := solver.check(*assumptions)) == z3.unknown:
        raise GaveUp
    return bool(answer == z3.sat)


def queries(path: str, count: int) -> dict[str, Series]:
    """Can this variable be true?"""
    formula = qcirtool.read(path)
    return _both_ways(formula, [{name: True} for name in formula.free_variables[:count]])


def _both_ways(formula: Formula, asked: list[dict[Any, bool]]) -> dict[str, Series]:
    def kept() -> list[Any]:
        solver = qcirtool.Solver(formula, jobs=1)
        return [solver.solve(values).result for values in asked]

    return {"Solver": kept, "solve": lambda: [qcirtool.solve(formula, assume=v, jobs=1).result for v in asked]}


def laws() -> dict[str, Series]:
    """Does multiplication distribute on these inputs? BDDs soon say so, and a SAT solver does not."""
    a, b, c = (bits(name, 6) for name in "abc")
    formula, asked = a * (b + c) != a * b + a * c, [{bit: True} for bit in [*a[2:], *b[2:], *c[2:]]]
    return _both_ways(formula, asked)


def growing_bound() -> dict[str, Series]:
    """The fewest bits that tell all squares apart."""
    mask, a, b = (bits(name, 10) for name in ("mask", "a", "b"))
    formula = forall([a, b], ((a * a & mask) == (b * b & mask)).implies(a * a == b * b))
    bounds = [at_most(bound, mask) for bound in range(11)]

    def kept(solver: Any, term: Callable[[Formula], Any], answer: Callable[[Any], Any]) -> list[Any]:
        answers = []
        solver.add(term(formula))
        for bound in bounds:
            solver.push()
            solver.add(term(bound))
            answers.append(answer(solver))
            solver.pop()
        return answers

    return {
        "Solver": lambda: kept(qcirtool.Solver(jobs=1), lambda formula: formula, lambda solver: solver.solve().result),
        "solve": lambda: [qcirtool.solve(formula & bound, jobs=1).result for bound in bounds],
        "z3": lambda: kept(z3.Solver(), qcirtool.to_z3, z3_says),
    }


def game() -> dict[str, Series]:
    """Who wins after each move, if both take up to three in turn and ∃ wants a multiple of four."""
    moves = [bits(f"take{turn}", 2) for turn in range(13)]
    formula = sum((move.extend(6) for move in moves[1:]), moves[0].extend(6)) % 4 == 0
    random, rests = Random(0), []
    for turn, move in reversed(list(enumerate(moves))):
        formula = (forall if turn % 2 else exists)(move, formula)
        rests.insert(0, formula)
    values = [random.randrange(4) for _ in moves]
    positions = [dict(zip(moves[:turn], values, strict=False)) for turn in range(len(moves))]

    def kept() -> list[Any]:
        solver = qcirtool.Solver(formula, jobs=1)
        return [solver.solve(position).result for position in positions]

    def by_z3() -> list[Any]:
        solver, answers = z3.Solver(), []
        for rest, position in zip(rests, positions, strict=True):
            solver.push()
            solver.add(qcirtool.to_z3(all_of([rest, *(move == value for move, value in position.items())])))
            answers.append(z3_says(solver))
            solver.pop()
        return answers

    single = lambda: [qcirtool.solve(formula, assume=position, jobs=1).result for position in positions]  # noqa: E731
    return {"Solver": kept, "solve": single, "z3": by_z3}


def weighted_optimum() -> dict[str, Series]:
    """The cheapest sites that cover every town, whichever one site fails."""
    random, sites, failed = Random(0), bits("site", 30), bits("failed", 30)
    towns = [any_of(sites[i] & ~failed[i] for i in random.sample(range(30), 5)) for _ in range(40)]
    formula = forall(failed, at_most(1, failed).implies(all_of(towns)))
    prices = {site: random.randint(1, 20) for site in sites}

    def cost(holds: Callable[[Formula], Any]) -> list[Any]:
        return [sum(price for site, price in prices.items() if holds(site))]

    def kept() -> list[Any]:
        solver = qcirtool.Solver(formula, jobs=1)
        for site, price in prices.items():
            solver.prefer(~site, price)
        return cost(solver.solve().witness.__getitem__)

    def by_z3() -> list[Any]:
        optimizer = z3.Optimize()
        optimizer.add(qcirtool.to_z3(formula))
        for site, price in prices.items():
            optimizer.add_soft(qcirtool.to_z3(~site), price)
        z3_says(optimizer)
        return cost(lambda site: z3.is_true(optimizer.model().eval(qcirtool.to_z3(site))))

    single = lambda: cost(qcirtool.solve(formula, minimize=prices).witness.__getitem__)  # noqa: E731
    return {"Solver": kept, "solve": single, "z3": by_z3}


def processor_seconds() -> float:
    """With those of the processes that a race has started."""
    return sum(os.times()[:4])


def timed(ways: dict[str, Series]) -> Iterator[str]:
    answers = []
    for way, series in ways.items():
        started = processor_seconds()
        try:
            answers.append(series())
            yield f"{way} {processor_seconds() - started:.2f} s"
        except GaveUp:
            yield f"{way} gave up"
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"the answers differ: {answers}")


def memory(rounds: int) -> Iterator[str]:
    x, y, solver = bits("x", 16), bits("y", 16), qcirtool.Solver(jobs=1)
    solver.add(forall(y, (y < x).implies(y & x != 77)))
    for round in range(1, rounds + 1):
        with solver.scope():
            solver.add(x == round)
            solver.solve()
        if round in (rounds // 10, rounds // 2, rounds):
            yield f"{psutil.Process().memory_info().rss / 1e6:.0f} MB after {round:,} rounds"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="open formulas whose variables are assumed in turn")
    parser.add_argument("--queries", type=int, default=100)
    parser.add_argument("--rounds", type=int, default=10_000)
    arguments = parser.parse_args()
    print("push, add, solve and pop:", "; ".join(memory(arguments.rounds)), flush=True)
    for series in (growing_bound, game, weighted_optimum, laws):
        print(f"{series.__name__}:", "; ".join(timed(series())), flush=True)
    for path in arguments.files:
        print(f"{path}:", "; ".join(timed(queries(path, arguments.queries))), flush=True)


if __name__ == "__main__":
    main()
