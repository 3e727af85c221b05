"""Listing, counting and ranking winning moves, and eliminating quantifiers."""

import json
from random import Random

import pytest

import qcirtool
from qcirtool.passes import elimination
from tests.support.clauses import random_clauses
from tests.support.dags import assignments, evaluate, merged, random_dag, random_forest, seeded, truth_table
from tests.support.product import FAULTS, all_passes_but, passes_in, run, run_process, set_limit, table_of

CASES = [*seeded(random_dag, 70), *seeded(random_clauses, 70), *seeded(random_forest, 10)]
SOLVERS = [("auto", {}), ("cegar", {}), ("cegar", {"without": all_passes_but()}), ("dll", {"effort": 0})]


def winning_moves(dag, closure, whole_block=False):
    """A leading quantifier gate may have joined the first block, so the block is taken from the product."""
    formula = qcirtool.parse(dag.text)
    kind, block = (qcirtool.close(formula, closure).prefix or [("exists", ())])[0]
    closed = dag.closed(closure)
    if dag.free and not whole_block:
        block = merged(closed.prefix)[0][1]
    if not set(block) <= {name for _, names in closed.prefix for name in names}:
        return formula, None
    return formula, [move for move in assignments(block) if evaluate(closed, move) == (kind == "exists")]


def as_rows(moves):
    return sorted(list(move.items()) for move in moves)


@pytest.mark.parametrize("closure", ["exists", "forall"])
@pytest.mark.parametrize(("solver", "options"), SOLVERS)
@pytest.mark.slow
def test_each_winning_move_is_listed_once_and_counted(solver, options, closure):
    several = 0
    for dag in CASES:
        formula, moves = winning_moves(dag, closure)
        if moves is not None and (solver != "dll" or len(moves) < 20):
            several += len(moves) > 1
            assert as_rows(qcirtool.solutions(formula, solver, free=closure, **options)) == as_rows(moves), dag
            assert qcirtool.count(formula, solver, free=closure, **options) == len(moves), dag
    assert several > 25


@pytest.mark.parametrize(("goal", "best"), [("minimize", min), ("maximize", max)])
@pytest.mark.parametrize("solver", ["auto", "bdd"])
@pytest.mark.slow
def test_the_best_move(solver, goal, best):
    for dag in CASES:
        formula, moves = winning_moves(dag, "exists", whole_block=True)
        if moves and moves[0]:
            names = list(moves[0])[-4:]
            witness = qcirtool.solve(formula, solver, **{goal: names}).witness
            assert witness in moves
            assert sum(map(witness.get, names)) == best(sum(map(move.get, names)) for move in moves)
        elif moves == [] and dag.free:
            assert qcirtool.solve(formula, solver, **{goal: "*"}) == (False, {})


@pytest.mark.parametrize(("goal", "best"), [("minimize", min), ("maximize", max)])
@pytest.mark.parametrize("solver", ["auto", "bdd"])
@pytest.mark.slow
def test_the_best_move_by_weights(solver, goal, best):
    random, improved = Random(0), 0
    for dag in CASES:
        formula, moves = winning_moves(dag, "exists", whole_block=True)
        if moves and moves[0]:
            weights = {name: random.choice((100, 7, 1, 0, -3, 0.5)) for name in moves[0]}
            costs = [sum(weights[name] for name in move if move[name]) for move in moves]
            lines = []
            witness = qcirtool.solve(formula, solver, trace=lines.append, **{goal: weights}).witness
            assert costs[moves.index(witness)] == best(costs)
            improved += sum(line.startswith("found a move") for line in lines) > 1
    assert improved >= 10


def test_a_vector_in_an_objective_means_its_value():
    outs = [run("solve", FAULTS / "least-vector.smt2", "--minimize", names).out for names in ("x", "*", "x[*]")]
    assert outs[:2] == ["true\nx = 3\n"] * 2 and outs[2] in ("true\nx = 4\n", "true\nx = 8\n")
    a, b = qcirtool.bits("a", 4), qcirtool.bits("b", 4)
    enough = a.extend(6) + b.extend(6) * 2 >= 9
    for objective, best in (([a, b], {(1, 4), (0, 5)}), ({a: 1, b: 3}, {(9, 0)}), ({"a": 3, "b": 1}, {(0, 5)})):
        witness = qcirtool.solve(enough, minimize=objective).witness
        assert (witness[a], witness[b]) in best
    assert qcirtool.solve(a != 8, minimize=a.signed).witness[a.signed] == -7
    x = qcirtool.bits("x", 40)
    assert qcirtool.solve(x > 1000, minimize={bit: 2**index for index, bit in enumerate(x)}).witness[x] == 1001


def test_a_count_needs_no_list():
    x, y = qcirtool.bits("x", 200), qcirtool.bits("y", 200)
    assert qcirtool.count(x < y) == 2**199 * (2**200 - 1)
    assert run("count", FAULTS / "unused-variables.cnf").out == "4\n"
    assert len(run_process("count", input=b"p cnf 20000 1\n1 0\n").out) == 6022
    assert "too long to write" in run("count", input=b"p cnf 99999999999999 1\n1 0\n").err


def test_a_count_that_bdds_cannot_give_is_raced(monkeypatch):
    set_limit(monkeypatch, "bdd.short", 12)
    lines = []
    x, y = qcirtool.bits("x", 4), qcirtool.bits("y", 4)
    assert (
        qcirtool.count(x * y == 1, trace=lines.append) == 8
        and "racing cegar on the input, bdd on the recovered circuit" in lines
    )


def test_a_list_says_whether_it_is_whole():
    whole = run("solve", "--all", input=b"a | b")
    assert (whole.returncode, sorted(whole.out.splitlines())) == (
        10,
        ["3 solutions in all", "a=0,b=1", "a=1,b=0", "a=1,b=1", "true"],
    )
    assert run("solve", "--all", "--limit", "2", input=b"a | b").out.endswith(
        "cut short by --limit after 2 solutions\n"
    )
    assert json.loads(run("solve", "--all", "--json", input=b"#a #b (a | b)").out) == {
        "result": False,
        "witnesses": [{"a": False, "b": False}],
        "complete": True,
    }
    assert run("solve", "--all", input=b"a & !a").out == "false\n0 solutions in all\n"
    endless = " | ".join(f"x{index}" for index in range(60)).encode()
    cut = run("solve", "--all", "--json", "--timeout", "1", input=endless)
    assert (cut.returncode, json.loads(cut.out)["complete"]) == (0, False)
    with pytest.raises(qcirtool.UndecidedError):
        sum(1 for _ in qcirtool.solutions(qcirtool.parse(endless.decode()), timeout=0.2))


def hard():
    x, y, z = (qcirtool.bits(name, 40) for name in "xyz")
    return qcirtool.forall(x, qcirtool.exists(y, y * y * y == (x | 1) * (z | 1)))


@pytest.mark.parametrize("question", [qcirtool.count, qcirtool.eliminate, qcirtool.winning_strategy])
def test_running_out_of_time_is_never_an_answer(question):
    with pytest.raises(qcirtool.UndecidedError, match="time ran out"):
        question(hard(), timeout=0.3)


@pytest.mark.parametrize("way", ["rules", "one BDD", "cases"])
@pytest.mark.slow
def test_elimination(way, monkeypatch):
    lines, without = [], () if way == "rules" else all_passes_but()
    if way == "cases":
        monkeypatch.setattr(elimination, "first_complete", lambda *_: None)
    for dag in CASES:
        result = qcirtool.eliminate(qcirtool.parse(dag.text), without=without, trace=lines.append)
        assert (result.prefix, result.is_prenex, result.free_variables) == ((), True, dag.free)
        assert table_of(result, dag.free) == truth_table(dag), dag
    assert (passes_in(lines)["eliminate"] > 50) == (way != "rules")


def test_elimination_gives_the_textbook_result_within_the_limit():
    assert run("eliminate", "--to", "infix", input=b"?x ((a -> x) & (x -> b))").out == "!a | b\n"
    x, y, z = (qcirtool.bits(name, 6) for name in "xyz")
    with pytest.raises(qcirtool.LimitError, match="max-size"):
        qcirtool.eliminate(qcirtool.exists(x, (x * y == z) & (x < y)), max_size=100)
