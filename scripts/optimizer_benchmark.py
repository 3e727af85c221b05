"""Weighted covers beside PySAT's RC2, and how long dialogues and wide objectives grow.

Times are processor seconds within one process. Each result goes to standard output, as a row of CSV.
"""

from __future__ import annotations

import argparse
import csv
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from random import Random

from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

import qcirtool
from qcirtool.api.commands import smt_dialogue

Cover = tuple[list[list[int]], dict[int, int]]  # the sets of which one member must be chosen; each member's weight


def vertex_cover(size: int, seed: int) -> Cover:
    random = Random(seed)
    edges = random.sample(list(combinations(range(1, size + 1), 2)), 3 * size)
    return list(map(list, edges)), {vertex: random.randint(1, 20) for vertex in range(1, size + 1)}


def set_cover(size: int, seed: int) -> Cover:
    random = Random(seed)
    needs = [random.sample(range(1, size + 1), 6) for _ in range(3 * size // 2)]
    return needs, {member: random.randint(1, 20) for member in range(1, size + 1)}


def by_rc2(cover: Cover) -> int:
    """With the options that it uses in the MaxSAT Evaluations."""
    formula = WCNF()
    formula.extend(cover[0])
    for member, weight in cover[1].items():
        formula.append([-member], weight=weight)
    with RC2Stratified(formula, adapt=True, exhaust=True, minz=True) as solver:
        solver.compute()
        return int(solver.cost)


def by_us(cover: Cover, is_guarded: bool, is_session: bool, timeout: float) -> int | None:
    """The guard: whichever of the first eight needs is attacked, one of its members is chosen beside another."""
    chosen = {member: qcirtool.variable(f"x{member}") for member in cover[1]}
    formula = qcirtool.all_of(qcirtool.any_of(map(chosen.get, need)) for need in cover[0])
    if is_guarded:
        attacked, spared = qcirtool.bits("attacked", 3), qcirtool.bits("spared", 3)
        twice = [qcirtool.at_least(2, map(chosen.get, need)) for need in cover[0][:8]]
        safe = qcirtool.any_of((spared == place) & each for place, each in enumerate(twice))
        formula &= qcirtool.forall(attacked, qcirtool.exists(spared, (spared != attacked) & safe))
    formula &= qcirtool.all_of(each | ~each for each in chosen.values())
    weights = {chosen[member]: cover[1][member] for need in cover[0] for member in need}
    if is_session:
        solver = qcirtool.Solver(formula, jobs=1)
        for member, weight in weights.items():
            solver.prefer(~member, weight)
        result, witness = solver.solve(timeout=timeout)
    else:
        result, witness = qcirtool.solve(formula, minimize=weights, timeout=timeout)
    return sum(weight for member, weight in weights.items() if witness[member]) if result else None


def talk(commands: Iterator[str]) -> str:
    *_, last = smt_dialogue(jobs=1).replies(commands)
    return last[:20]


def growing_checks(size: int) -> str:
    step = "(declare-const p{0} Bool)(declare-const q{0} Bool)(assert (or p{0} q{0} (not p{1})))(check-sat)\n"
    return talk(iter(["(declare-const p0 Bool)", *(step.format(n + 1, n) for n in range(size))]))


def chained_values(size: int) -> str:
    step = "(define-fun d{0} () (_ BitVec 8) (bvadd (bvxor d{1} x) #x03))\n"
    start = "(declare-const x (_ BitVec 8))(declare-const d0 (_ BitVec 8))(assert (bvugt x #x05))"
    questions = (f"(get-value (d{n}))\n" for n in range(size))
    return talk(iter([start, *(step.format(n + 1, n) for n in range(size)), "(check-sat)", *questions]))


def weighted_path(size: int) -> str:
    random, literals = Random(0), [sign * n for n in range(1, size + 1) for sign in (1, -1)]
    weights = [f"c p weight {literal} 0.{random.randint(100, 999)} 0" for literal in literals]
    clauses = [f"{n} {n + 1} 0" for n in range(1, size)]
    total = qcirtool.count(qcirtool.parse("\n".join([f"p cnf {size} {size - 1}", *weights, *clauses, ""])))
    return f"{total.denominator.bit_length()} bits"


def wide_objective(width: int) -> int:
    script = f"(declare-const a (_ BitVec {width}))(assert (bvugt a (_ bv5 {width})))(minimize a)(check-sat)"
    return int(qcirtool.solve(qcirtool.parse(script)).witness["a"])


def timed(run: Callable[[], object]) -> tuple[object, str]:
    before = time.process_time()
    return run(), f"{time.process_time() - before:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=("covers", "growth"))
    parser.add_argument("--seeds", type=int, nargs="+", default=[11, 12, 13, 14, 15])
    parser.add_argument("--timeout", type=float, default=10)
    arguments, rows = parser.parse_args(), csv.writer(sys.stdout, lineterminator="\n")
    rows.writerow(["problem", "size", "seed", "way", "answer", "seconds"])
    for job, size in [(growing_checks, 500), (chained_values, 400), (weighted_path, 500), (wide_objective, 512)]:
        if arguments.part == "growth":
            job(size // 10)  # so that imports are not timed
            rows.writerows([job.__name__, n, "", "", *timed(partial(job, n))] for n in (size, 10 * size))
    for make, size in [(vertex_cover, 170), (set_cover, 100)] if arguments.part == "covers" else ():
        for seed in arguments.seeds:
            cover = make(size, seed)
            ways = {
                f"{way}{guard}": partial(by_us, cover, bool(guard), way == "Solver", arguments.timeout)
                for guard in ("", " with guard")
                for way in ("solve", "Solver")
            }
            results = {way: timed(run) for way, run in {"RC2": partial(by_rc2, cover), **ways}.items()}
            rows.writerows([make.__name__, size, seed, way, *result] for way, result in results.items())
            sys.stdout.flush()
            if not {results["solve"][0], results["Solver"][0]} <= {results["RC2"][0], None}:
                raise SystemExit("the optima differ")


if __name__ == "__main__":
    main()
