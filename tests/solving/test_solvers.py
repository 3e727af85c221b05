import time
from functools import partial

import pytest
from hypothesis import given, settings, strategies as st

import qcirtool
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.table import ENGINES, engine_named
from qcirtool.options import METHODS, Settings
from qcirtool.solving import forms
from qcirtool.system import workers
from qcirtool.system.racing import PROMISING, Successors, first_item, race
from tests.support.clauses import random_clauses
from tests.support.dags import (
    assignments,
    dags,
    evaluate,
    horn_dags,
    merged,
    prenex_dags,
    random_dag,
    random_forest,
    seeded,
    with_leading_gates,
)
from tests.support.product import all_passes_but, require, set_limit
from tests.support.races import race_only, shares

# DepQBF is required; the other programs are tested wherever they are installed.
PROGRAMS = [each.name for each in ENGINES if each.name == "depqbf" or (each.program and each.is_present)]
closures = st.sampled_from(["exists", "forall"])


def assert_right(dag, closure, solver, **options):
    formula = qcirtool.parse(dag.text)
    verdict = qcirtool.solve(formula, solver, free=closure, **options)
    closed = with_leading_gates(dag).closed(closure)
    assert verdict.result == evaluate(closed, {})
    kind, block = merged(closed.prefix)[0]
    if verdict.result != (kind == "exists"):
        assert verdict.witness == {}
    elif set(verdict.witness) == set(block):
        assert evaluate(closed, verdict.witness) == verdict.result
    else:  # the reader folded a gate, and so found that another leads
        assert tuple(verdict.witness) == qcirtool.close(formula, closure).prefix[0][1]
        assert evaluate(dag.closed(closure), {name: verdict.witness[name] for name in dag.free}) == verdict.result


@pytest.mark.parametrize("solver", ["z3", "dll", "splitting", "cegar", "bdd", "auto"])
@given(dag=dags | prenex_dags, closure=closures, simplify=st.booleans())
@pytest.mark.slow
def test_solvers_in_process(solver, dag, closure, simplify):
    assert_right(dag, closure, solver, simplify=simplify)


@pytest.mark.parametrize("solver", ["z3", "dll", "splitting", "cegar", "cegar-minisat", "bdd", *PROGRAMS])
@pytest.mark.slow
def test_each_solver_on_formulas_that_no_pass_has_settled(solver, monkeypatch):
    if engine_named(solver).program:
        require(solver)
    given, start = [], EngineKind.start
    monkeypatch.setattr(
        EngineKind, "start", lambda kind, problem: given.append(problem.formula) or start(kind, problem)
    )
    for dag in [*seeded(random_dag, 60), *seeded(random_clauses, 60)]:
        assert_right(dag, "exists", solver, without=all_passes_but())
    assert sum(len(formula.gates) > 2 for formula in given) > 80


def test_a_race_gives_the_verdict_and_a_winning_move(monkeypatch):
    for name in ("auto.first-search", "auto.easy-search"):
        set_limit(monkeypatch, name, 0)
    lines = []
    for dag in seeded(random_clauses, 6):
        assert_right(dag, "exists", "auto", without=all_passes_but(), trace=lines.append)
    assert sum(line.startswith("racing") for line in lines) >= 5


@pytest.mark.parametrize(
    ("solver", "form"), [("cegar", forms.REWRITTEN), ("cegar", forms.CLAUSES), ("depqbf", forms.CLAUSES)]
)
@pytest.mark.slow
def test_a_route_behind_costly_passes_can_win_the_race(solver, form, monkeypatch):
    require("depqbf")
    for name in ("auto.first-search", "auto.easy-search"):
        set_limit(monkeypatch, name, 0)
    race_only(monkeypatch, (solver, form), ("splitting", forms.CHEAP))
    lines = []
    for dag in seeded(random_clauses, 8):
        options = {"without": all_passes_but("unique", "rewriting", "clauses"), "jobs": 1}
        assert_right(dag, "exists", "auto", trace=lines.append, **options)
    assert lines.count(f"solver: {solver} on {form}") >= 2


def steps(*messages):
    yield from messages


def slowly(item):
    time.sleep(600)
    yield item


def test_signals_do_not_end_a_race():
    last = partial(steps, PROMISING, "found")
    tasks = {"slow": partial(slowly, "late"), "first": partial(steps, PROMISING, Successors({"next": last}))}
    assert first_item(race(tasks, 1, Settings(notify=pytest.fail), shares(slow=1, first=1, next=1))) == (
        "next",
        "found",
    )


def test_a_core_that_is_freed_during_a_turn_goes_to_the_greatest_share(monkeypatch):
    monkeypatch.setattr(workers, "_TURN_SECONDS", 600)
    tasks = {"least": partial(steps, "early"), "first": partial(steps, Successors({"next": partial(steps, "found")}))}
    assert first_item(race(tasks, 1, Settings(notify=pytest.fail), shares(least=1e-3, first=1, next=1))) == (
        "next",
        "found",
    )


@pytest.mark.parametrize("method", ["split", "mux", "selector", "paper"])
@pytest.mark.slow
def test_cegar_on_many_blocks(method):
    for dag in [*seeded(random_forest, 40), *seeded(random_clauses, 150)]:
        assert_right(dag, "forall", "cegar", method=method, simplify=False)


@pytest.mark.parametrize("solver", ["cegar", *PROGRAMS])
def test_simplifying_and_then_prenexing(solver):
    """Tables and BDDs would leave no quantifier gate in circuits this small."""
    if solver != "cegar":
        require(solver)
    both = 0
    for dag in [*seeded(random_dag, 120), *seeded(random_forest, 20)]:
        lines = []
        assert_right(dag, "exists", solver, effort=0, without="small-gates", trace=lines.append)
        steps = {line.partition(":")[0] for line in lines}
        both += "prenex" in steps and bool(steps & {"rename", "one-point"})
    assert both >= 20


@given(dags, closures, st.sampled_from(["split", "mux"]))
def test_dll_with_gadgets(dag, closure, method):
    assert_right(dag, closure, "dll", method=method, simplify=False)


@pytest.mark.parametrize("solver", PROGRAMS)
@given(dag=dags | prenex_dags, closure=closures, method=st.sampled_from(METHODS), simplify=st.booleans())
def test_solvers_on_path(solver, dag, closure, method, simplify):
    require(solver)
    assert_right(dag, closure, solver, method=method, simplify=simplify)


@given(horn_dags, closures)
@settings(max_examples=600)
@pytest.mark.slow
def test_horn(dag, closure):
    assert_right(dag, closure, "horn")


@pytest.mark.parametrize("solver", ["z3", "dll", "auto"])
@given(left=dags, right=dags)
@pytest.mark.slow
def test_equiv_tells_formulas_apart_with_a_true_witness(solver, left, right):
    def value(dag, values):
        return evaluate(dag, {name: values[name] for name in dag.free})

    verdict = qcirtool.equiv(qcirtool.parse(left.text), qcirtool.parse(right.text), solver)
    names = sorted({*left.free, *right.free})
    tables = [[value(dag, values) for values in assignments(names)] for dag in (left, right)]
    assert verdict.result == (tables[0] == tables[1])
    assert verdict.result or value(left, verdict.witness) != value(right, verdict.witness)


@given(dags, st.sampled_from(METHODS))
@settings(max_examples=40)
def test_equiv_confirms_the_prenexer(dag, method):
    formula = qcirtool.parse(dag.text)
    assert qcirtool.equiv(formula, qcirtool.prenex(formula, method, simplify=False), "z3") == (True, {})


def test_equiv_with_z3_does_not_use_the_prenexer(monkeypatch):
    for method in ("apply", "take", "remove_quantifier_gates"):
        monkeypatch.setattr(f"qcirtool.passes.workbench.Workbench.{method}", None)
    assert qcirtool.equiv(qcirtool.parse("a ^ (?x (x & b))"), qcirtool.parse("a ^ b"), "z3").result is True


def test_auto_settles_an_easy_formula_without_a_race():
    def choice(text):
        steps = []
        qcirtool.solve(qcirtool.parse(text), trace=steps.append)
        assert not any("racing" in step for step in steps)
        return steps[-1]

    assert choice("#x ?y (x -> y)") == "solver: horn on the input"
    assert choice("#x ?y (x ^ y)") == "solver: cegar on the prenex form"


def test_a_variable_of_an_inner_gate_cannot_be_assumed():
    with pytest.raises(qcirtool.QcirtoolError, match="'x': it is not a free variable"):
        qcirtool.solve(qcirtool.parse("a & (?x (x & y))"), assume={"x": True})


def test_a_game_can_be_played_move_by_move():
    a, x, b, y = qcirtool.variables("a x b y")
    game = qcirtool.forall(a, qcirtool.exists(x, qcirtool.forall(b, qcirtool.exists(y, (x ^ a) & (y ^ b)))))
    assert qcirtool.solve(game, assume={a: True}) == (True, {"x": False})
    assert qcirtool.solve(game, assume={a: True, x: False, b: False}).witness[y] is True
    assert not qcirtool.solve(game, assume={a: True, x: True})


def test_variables_that_are_not_assumed_are_closed():
    assert qcirtool.solve(qcirtool.parse("a ^ b"), assume={"a": True}) == (True, {"b": False})


def test_auto_does_not_wait_for_the_horn_solver():
    xs, ys = qcirtool.bits("x", 2000), qcirtool.bits("y", 2000)
    clauses = qcirtool.all_of((x | ~y) & (y | ~x) for x, y in zip(xs, ys, strict=True))
    formula, lines = qcirtool.forall(xs, qcirtool.exists(ys, clauses)), []
    assert qcirtool.stats(formula).horn and qcirtool.solve(formula, trace=lines.append)
    assert lines[-1] == "solver: cegar on the cheap form"


def test_a_route_may_give_up_and_each_is_timed():
    lines, tasks = [], {"quitter": list, "finisher": partial(list, "a")}
    assert list(race(tasks, 1, Settings(trace=lines.append), shares(quitter=9, finisher=1))) == [("finisher", "a")]
    assert [line.partition(" ran for ")[0] for line in lines] == ["quitter", "finisher"]
    with pytest.raises(qcirtool.SolverError, match="quitter: it gave up"):
        list(race({"quitter": list}, 1, Settings(notify=pytest.fail)))
