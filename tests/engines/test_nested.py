from collections import Counter
from itertools import pairwise

import pytest
import shapes
from circuit_text import CircuitText, neg

import qcirtool
from qcirtool.api.formula import formula_of
from qcirtool.circuit.literals import literal_of, negate_if
from qcirtool.solving import forms
from qcirtool.system.budget import Budget, OverBudget
from tests.support.copies import random_copies
from tests.support.dags import assignments, evaluate, random_dag, random_forest, seeded, truth_table
from tests.support.product import all_passes_but, engine_on, generated_text, passes_in, set_limit, table_of
from tests.support.races import race_only


def search_on(formula):
    return engine_on(formula, "nested")


def assert_right_on_each_row(dag):
    """One search answers them all, so its lemmas serve rows that they were not found for."""
    formula = qcirtool.parse(dag.text)._qbf
    search, variables = search_on(formula.closed(False)), formula.nodes_named(dag.free)
    for row in assignments(dag.free):
        literals = [
            negate_if(literal_of(variable), not row[name]) for variable, name in zip(variables, row, strict=True)
        ]
        assert search.solve(literals) == evaluate(dag, row), dag
    return search


@pytest.mark.parametrize("eagerly", [False, True])
@pytest.mark.slow
def test_copies_share_lemmas_and_near_copies_do_not_mislead(eagerly, monkeypatch):
    if eagerly:
        set_limit(monkeypatch, "nested.first-habits", 1)
        set_limit(monkeypatch, "nested.look-ahead", 1)
        set_limit(monkeypatch, "cegar.samples", 2)
    searches = [assert_right_on_each_row(dag) for dag in seeded(random_copies, 250)]
    totals = sum((search.statistics for search in searches), Counter())
    assert min(totals["shared lemmas"], totals["lemmas"]) > 1000
    assert sum(max(search.found.copies.values(), default=0) > 1 for search in searches) > 150


@pytest.mark.parametrize("generate", [random_dag, random_forest])
@pytest.mark.slow
def test_rebinding_and_both_polarities(generate):
    assert sum(len(assert_right_on_each_row(dag).oracles) > 2 for dag in seeded(generate, 200)) > 50


def test_nothing_recurses_on_depth_or_unfolds():
    p, depth = CircuitText(), 2000
    below = "x0"
    for level in range(depth):
        inner = p.quantify("exists", [f"x{level}"], p.gate("and", p.iff(f"x{level}", f"x{level + 1}"), below))
        below = p.gate("ite", "c", neg(inner), p.gate("xor", inner, "d"))
    formula = qcirtool.parse(p.text(below, ("free", ["c", "d", f"x{depth}"])))
    assert qcirtool.solve(formula, "nested", assume={"c": True}).witness[f"x{depth}"] is True


def test_its_work_is_counted_and_it_goes_on_where_it_stopped():
    search, stops = search_on(qcirtool.parse(generated_text("updates", 20, 11))._qbf), 0
    while stops < 1000:
        try:
            assert search.solve((), Budget(200_000))
            break
        except OverBudget:
            stops += 1
    assert 1 < stops < 1000


def test_habits_spare_lemmas(monkeypatch):
    def calls():
        search = search_on(qcirtool.parse(generated_text("updates", 40, 12))._qbf)
        assert search.solve()
        return search.statistics["SAT calls"]

    with_habits = calls()
    set_limit(monkeypatch, "nested.first-habits", 10**9)
    assert 1.3 * with_habits < calls()


def test_a_vector_may_copy_an_argument_as_a_whole():
    declared = "(declare-const s (_ BitVec 12)) (declare-const t (_ BitVec 12))"
    text = (
        f"{declared} (assert (bvult t s)) (assert (forall ((x (_ BitVec 12))) (distinct (bvurem x s) t))) (check-sat)"
    )
    search = search_on(qcirtool.parse(text)._qbf.closed(False))
    assert not search.solve((), Budget(5_000_000))
    assert search.statistics["SAT calls"] < 100


def test_auto_tries_it_before_any_pass():
    solved = 0
    for dag in seeded(random_copies, 30):
        lines = []
        assert qcirtool.solve(qcirtool.parse(dag.text), trace=lines.append).result == evaluate(dag.closed("exists"), {})
        solved += lines == ["solver: nested on the nested form"]
    assert solved > 25


def test_it_wins_a_race_on_the_rectified_form(monkeypatch):
    for name in ("auto.large-formula", "nested.work", "nested.per-wire", "nested.per-relation"):
        set_limit(monkeypatch, name, 0)
    race_only(monkeypatch, ("nested", forms.RECTIFIED))
    formula, lines = qcirtool.parse(generated_text("flips", 8, 0)), []
    assert qcirtool.solve(formula, trace=lines.append).result == qcirtool.solve(formula, "bdd").result
    assert "solver: nested on the rectified form" in lines


def test_counts_lists_and_sessions_go_through_it():
    for dag in seeded(random_copies, 25):
        formula, lines = qcirtool.parse(dag.text), []
        rows = [row for row in assignments(dag.free) if evaluate(dag, row)]
        listed = list(qcirtool.solutions(formula, "nested", project=list(dag.free)))
        assert sorted(tuple(row[name] for name in dag.free) for row in listed) == [tuple(row.values()) for row in rows]
        assert qcirtool.count(formula, "nested", project=list(dag.free)) == len(rows)
        solver = qcirtool.Solver(trace=lines.append)
        solver.add(formula)
        assert [bool(solver.solve(row)) for row in assignments(dag.free)] == truth_table(dag)
        assert formula.is_prenex or set(passes_in(lines)) <= {"starting", "continuing", "solver"}
        assert formula.is_prenex or all("nested on" in line for line in lines if line.startswith("solver"))


def test_equiv_goes_through_it():
    dags = [dag._replace(free=tuple("abcd"), prefix=()) for dag in seeded(random_copies, 20)]
    for one, other in pairwise(dags):
        left, right = qcirtool.parse(one.text), qcirtool.parse(other.text)
        assert qcirtool.equiv(left, qcirtool.rectify(left), "nested")
        assert qcirtool.equiv(left, right, "nested").result == (truth_table(one) == truth_table(other))


@pytest.mark.parametrize("closure", ["exists", "forall"])
def test_preprocess_keeps_the_winning_moves_of_what_it_settles(closure):
    lines = []
    for dag in seeded(random_copies, 60):
        closed = qcirtool.close(qcirtool.parse(dag._replace(free=tuple("abcd"), prefix=()).text), closure)
        if qcirtool.stats(closed).quantifier_gates > 10:
            continue  # the oracle's BDDs would not fit
        result = qcirtool.preprocess(closed, without=all_passes_but("nested"), trace=lines.append)
        (universal, first), *later = result._qbf.prefix
        moved = result._qbf.nodes_named("abcd")
        opened = result._qbf.requantified([(universal, [v for v in first if v not in moved]), *later], moved)
        moves = table_of(formula_of(opened), "abcd")
        assert moves == truth_table(dag._replace(prefix=()), "abcd")
    assert sum(line.startswith("nested: wins") for line in lines) > 20


def test_once_it_has_found_a_winning_move_preprocess_only_prenexes():
    wins = 0
    for dag in seeded(random_copies, 40):
        closed, lines = qcirtool.close(qcirtool.parse(dag._replace(free=tuple("abcd"), prefix=()).text)), []
        qcirtool.preprocess(closed, trace=lines.append)
        if lines and lines[0].startswith("nested: wins"):
            wins += 1
            assert all(line.startswith(("rectify:", "auto takes", "prenex:")) for line in lines[1:])
    assert wins > 20


def test_a_long_narrow_prefix_needs_no_race():
    lines = []
    assert qcirtool.solve(qcirtool.parse("\n".join(shapes.chain(400))), trace=lines.append).result is True
    assert lines == ["solver: nested on the nested form"]
