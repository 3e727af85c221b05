import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qcirtool
from qcirtool.options import METHODS
from qcirtool.solving.table import SOLVERS
from tests.support.dags import assignments, dags, evaluate, horn_dags, merged, prenex_dags
from tests.support.product import require

# DepQBF is required; the other programs are tested wherever they are installed.
PROGRAMS = [name for name, solver in SOLVERS.items() if name == "depqbf" or (solver.program and shutil.which(name))]
closures = st.sampled_from(["exists", "forall"])


def assert_right(dag, closure, solver, **options):
    verdict = qcirtool.solve(qcirtool.parse(dag.text), solver, free=closure, **options)
    closed = dag.closed(closure)
    assert verdict.result == evaluate(closed, {})
    kind, block = merged(closed.prefix)[0]
    if verdict.result == (kind == "exists"):
        assert tuple(verdict.witness) == block
        assert evaluate(closed, verdict.witness) == verdict.result
    else:
        assert verdict.witness == {}


@pytest.mark.parametrize("solver", ["z3", "dll", "splitting", "auto"])
@given(dag=dags | prenex_dags, closure=closures, simplify=st.booleans())
def test_solvers_in_process(solver, dag, closure, simplify):
    assert_right(dag, closure, solver, simplify=simplify)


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
def test_horn(dag, closure):
    assert_right(dag, closure, "horn")


@pytest.mark.parametrize("solver", ["z3", "dll"])
@given(left=dags, right=dags)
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
    monkeypatch.setattr("qcirtool.pipeline.Run", None)
    assert qcirtool.equiv(qcirtool.parse("a ^ (?x (x & b))"), qcirtool.parse("a ^ b"), "z3").result is True


def test_auto_takes_horn_then_what_is_present(monkeypatch):
    def choice(text):
        steps = []
        qcirtool.solve(qcirtool.parse(text), trace=steps.append)
        return steps[-1]

    monkeypatch.setenv("PATH", "")
    assert choice("#x ?y (x -> y)") == "solver: horn"
    assert choice("#x ?y (x ^ y)") == "solver: z3"
    monkeypatch.setattr("qcirtool.solving.embedded_z3.is_installed", lambda: False)
    assert choice("#x ?y (x ^ y)") == "solver: dll"


def test_only_free_variables_can_be_assumed():
    with pytest.raises(qcirtool.QcirtoolError, match="'x': it is not a free variable"):
        qcirtool.solve(qcirtool.parse("?x (x & y)"), assume={"x": True})


def test_variables_that_are_not_assumed_are_closed():
    assert qcirtool.solve(qcirtool.parse("a ^ b"), assume={"a": True}) == (True, {"b": False})
