"""The one optimizer, through `solve`, `Solver` and `smt`, beside RC2 and the naive evaluator."""

import re
from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from optimizer_benchmark import by_rc2, by_us, set_cover, vertex_cover
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import qcirtool
from qcirtool.api.commands import smt_dialogue
from qcirtool.engines.sat import Sat
from qcirtool.solving import optimizer
from qcirtool.solving.cores import shrunk_core
from qcirtool.system import deadline
from qcirtool.system.sat_solvers import Cadical, Minisat, Relay
from tests.support.dags import assignments, random_dag, seeded, truth_table
from tests.support.product import out_of_time_after, run, set_limit

NAMES = range(1, 15)


def random_problem(random):
    """Hard clauses, and some objectives in order, each with soft clauses and their weights."""

    def clause(length):
        return [name * random.choice((1, -1)) for name in random.sample(NAMES, length)]

    weights = random.choice(([1], [1, 2, 3], [1, 2, 4, 8, 16], range(1, 40), [3, 5, 100, 200]))
    sizes = [random.choice((1, 3, 12, 30)) for _ in range(random.randint(1, 3))]
    objectives = [[(clause(random.choice((1, 1, 2))), random.choice(weights)) for _ in range(size)] for size in sizes]
    return [clause(random.choice((2, 3, 3))) for _ in range(random.randint(5, 28))], objectives


def optima_by_rc2(hard, objectives):
    formula, base = WCNF(), 10_000
    formula.extend(hard)
    for rank, softs in enumerate(reversed(objectives)):
        for clause, weight in softs:
            formula.append(clause, weight=weight * base**rank)
    with RC2(formula) as solver:
        return solver.compute() and [solver.cost // base**rank % base for rank in reversed(range(len(objectives)))]


def script_of(hard, objectives):
    def term(clause):
        return f"(or false {' '.join(f'x{n}' if n > 0 else f'(not x{-n})' for n in clause)})"

    lines = [f"(declare-const x{name} Bool)" for name in NAMES] + [f"(assert {term(clause)})" for clause in hard]
    lines += [
        f"(assert-soft {term(c)} :weight {w} :id g{rank})" for rank, softs in enumerate(objectives) for c, w in softs
    ]
    return "\n".join([*lines, "(check-sat)"])


@pytest.mark.parametrize("shrinking", [0, 5_000_000])
@pytest.mark.slow
def test_weighted_and_lexicographic_objectives_agree_with_rc2(shrinking, monkeypatch):
    set_limit(monkeypatch, "optimize.shrinking", shrinking)
    counted, at_least = [], optimizer.Totalizer.at_least
    monkeypatch.setattr(optimizer.Totalizer, "at_least", lambda *given: counted.append(given[1]) or at_least(*given))
    for hard, objectives in seeded(random_problem, 100):
        optima, script = optima_by_rc2(hard, objectives), script_of(hard, objectives)
        answer, values = smt_dialogue(jobs=1).replies([script, "(get-objectives)"])
        assert answer == ("sat" if optima else "unsat")
        for verdict in (qcirtool.solve(qcirtool.parse(script)), qcirtool.Solver(qcirtool.parse(script)).solve()):
            assert verdict.result == bool(optima)
            if optima:
                true = {name if verdict.witness[f"x{name}"] else -name for name in NAMES}
                assert all(true.intersection(clause) for clause in hard)
                assert [sum(w for c, w in softs if true.isdisjoint(c)) for softs in objectives] == optima
                assert list(verdict.bounds) == [(each, each) for each in optima]
                assert list(map(int, re.findall(r" (\d+)\)", values))) == optima
    assert counted.count(2) > 200 and counted.count(3) > 10


@pytest.mark.parametrize("solver", ["auto", "nested", "cegar", "bdd"])
def test_objectives_under_quantifiers_agree_with_the_evaluator(solver):
    random, choices = Random(0), 0
    for dag in [dag for dag in seeded(random_dag, 250) if len(dag.free) > 2]:
        moves = [move for move, wins in zip(assignments(dag.free), truth_table(dag), strict=True) if wins]
        weights = {name: random.choice((100, 7, 3, 3, 2, 1, -3, 0.5)) for name in dag.free}
        costs = [sum(weights[name] for name in move if move[name]) for move in moves]
        verdict = qcirtool.solve(qcirtool.parse(dag.text), solver, maximize=weights, without="small-gates,gate-bdds")
        assert verdict.result == bool(moves)
        if moves:
            assert costs[moves.index({name: verdict.witness[name] for name in dag.free})] == max(costs)
            assert verdict.bounds == ((max(costs), max(costs)),)
            choices += len(set(costs)) > 3
    assert choices > 20


@pytest.mark.parametrize("cover", [vertex_cover(50, 0), set_cover(30, 0)], ids=["vertex", "set"])
@pytest.mark.parametrize("is_session", [False, True])
def test_covers(cover, is_session):
    assert by_us(cover, False, is_session, None) == by_rc2(cover) <= by_us(cover, True, is_session, None)


def test_minisat_passes_its_hard_calls_on(monkeypatch):
    set_limit(monkeypatch, "relay.conflicts", 1)
    last, solve = Counter(), Relay.solve

    def noted(relay, *given):
        found = solve(relay, *given)
        last[type(relay._last), found] += 1
        return found

    monkeypatch.setattr(Relay, "solve", noted)
    for is_session in (False, True):
        last.clear()
        assert by_us(set_cover(45, 0), False, is_session, None) == by_rc2(set_cover(45, 0))
        assert all(last[backend, found] for backend in (Minisat, Cadical) for found in (False, True))


def test_time_running_out_leaves_a_move_and_a_true_bound():
    (edges, weights), gaps = vertex_cover(60, 1), set()
    formula = qcirtool.all_of(qcirtool.any_of(qcirtool.variables(f"x{a} x{b}")) for a, b in edges)
    costs = {f"x{vertex}": Fraction(weights[vertex], 2) for edge in edges for vertex in edge}
    optimum = Fraction(by_rc2((edges, weights)), 2)
    for looks in range(20, 600, 30):
        with out_of_time_after(looks):
            verdict = qcirtool.solve(formula, minimize=costs, effort=0)
        if verdict.result is None and verdict.witness:
            ((value, bound),) = verdict.bounds
            assert all(verdict.witness[f"x{a}"] or verdict.witness[f"x{b}"] for a, b in edges)
            assert bound <= optimum <= value == sum(cost for name, cost in costs.items() if verdict.witness[name])
            gaps.add(value - bound)
    assert len(gaps) > 5


@pytest.mark.parametrize("command", ["solve", "smt"])
def test_the_commands_tell_the_bound(command, monkeypatch):
    calls, solve = [], Sat.solve

    def solve_until_time_is_up(*given):
        calls.append(1)
        if len(calls) == 30:
            deadline._deadline.get().end = 0
        return solve(*given)

    monkeypatch.setattr(Sat, "solve", solve_until_time_is_up)
    edges = Random(0).sample(list(combinations(range(300), 2)), 3000)
    lines = [f"(declare-const x{n} Bool)(assert-soft (not x{n}))" for n in range(300)]
    script = "".join([*lines, *(f"(assert (or x{a} x{b}))" for a, b in edges), "(check-sat)"])
    finished = run(command, "--timeout=600", "--effort=0", input=script.encode())
    assert re.search(r"note: time ran out; .* \d+ \(the best is no better than \d+\)", finished.err)


@pytest.mark.parametrize("solver_class", [Cadical, Minisat])
def test_the_private_interface_of_python_sat_has_not_moved(solver_class):
    """We call its module `pysolvers`, as its public classes take over Ctrl-C."""
    solver = solver_class()
    for clause in ([1, 2], [-1, 2], [-2, -3]):
        solver.add(clause)
    assert solver.solve([], conflicts=100) is True and {2, -3} <= set(solver.model())
    assert solver.solve([3]) is False and solver.core() == [3]
    assert solver.conflicts >= 0


def test_a_wide_vector_takes_few_calls(monkeypatch):
    calls, solve = [], Sat.solve
    monkeypatch.setattr(Sat, "solve", lambda *given: calls.append(1) or solve(*given))
    vector = qcirtool.bits("a", 2000)
    assert qcirtool.solve(vector > 5, minimize=vector, effort=0).witness[vector] == 6 and 0 < len(calls) < 60


def test_a_core_shrinks_in_few_calls_if_the_solver_blames_all():
    calls = []

    def refute(some):
        calls.append(some)
        return some if {17, 600} <= set(some) else None

    assert shrunk_core(range(1000), refute, KeyError) == [17, 600] and len(calls) < 100
