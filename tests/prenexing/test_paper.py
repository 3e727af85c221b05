"""The examples and theorems of Saffidine and Herzig."""

import pytest
from hypothesis import given, strategies as st

import qcirtool
from tests.support.dags import assignments, dags, evaluate, quantifier_depth, truth_table
from tests.support.product import table_of, written
from tests.support.written import Bdds, parse_qcir

# ∃x(ψ ∧ ¬∃z χ) ∧ ¬∀y ρ
EXAMPLE = """#QCIR-G14
free(a)
output(phi)
psi = or(x, a)
chi = and(z, x, -a)
p3 = exists(z; chi)
body = and(psi, -p3)
p1 = exists(x; body)
rho = or(y, a)
p2 = forall(y; rho)
phi = and(p1, -p2)
"""
EXAMPLE_6 = (
    ("exists", {"x_neg", "y_neg"}),
    ("forall", {"x_pos", "y_pos", "p1_claim", "p2_claim", "z_neg"}),
    ("exists", {"z_pos", "p3_claim"}),
)


def shape(formula):
    return tuple((kind, set(block)) for kind, block in formula.prefix)


def test_example_3_has_these_fresh_variables():
    entries = written(qcirtool.prenex(qcirtool.parse(EXAMPLE), "paper"), "qcir")[1]["variables"]
    outermost = {(entry["role"], entry["name"]) for entry in entries if entry.get("gate") in ("p1", "p2")}
    negative = {("counter", "x"), ("counter", "y")}
    assert outermost == negative | {("witness", "x"), ("witness", "y"), ("claim", "p1"), ("claim", "p2")}


def test_example_6():
    formula = qcirtool.parse(EXAMPLE)
    assert shape(qcirtool.prenex(formula, "paper")) == EXAMPLE_6
    satisfiable = qcirtool.prenex(formula, form="sat")
    assert shape(satisfiable) == EXAMPLE_6[1:]
    assert set(satisfiable.free_variables) == {"a", "x_neg", "y_neg"}
    assert [kind for kind, _ in qcirtool.prenex(formula, form="valid").prefix] == ["exists", "forall"]


def test_example_8():
    dag = parse_qcir(qcirtool.to_text(qcirtool.prenex(qcirtool.parse(EXAMPLE), form="combination")))
    bound = [set(gate.bound) for gate in dag.gates.values() if gate.bound]
    assert not dag.prefix and sorted(bound, key=sorted) == [{"p3_claim", "z_pos"}, {"x", "z_neg"}, {"y"}]


@given(dags, st.sampled_from([("sat", "exists"), ("valid", "forall")]))
def test_quantifying_the_fresh_free_variables_restores_the_meaning(dag, form_and_kind):
    form, kind = form_and_kind
    result = qcirtool.prenex(qcirtool.parse(dag.text), form=form)
    assert result.is_prenex and len(result.prefix) <= quantifier_depth(dag)
    bdds = Bdds()
    function = bdds.of_dag(parse_qcir(qcirtool.to_text(result, keep_names=True)))
    fresh = [name for name in result.free_variables if name not in dag.free]
    assert bdds.table(bdds.quantify(kind, fresh, function), dag.free) == truth_table(dag)


@given(dags)
def test_the_combination_is_equivalent_and_no_deeper(dag):
    result = qcirtool.prenex(qcirtool.parse(dag.text), form="combination")
    assert table_of(result, dag.free) == truth_table(dag)
    written_dag = parse_qcir(qcirtool.to_text(result, keep_names=True))
    assert qcirtool.stats(result).quantifier_depth <= quantifier_depth(dag)
    assert written_dag.free == dag.free


@given(dags, st.sampled_from(["sat", "valid"]))
def test_theorem_9_bounds_the_length_of_the_tree(dag, form):
    formula = qcirtool.parse(dag.text)
    result = qcirtool.prenex(formula, form=form)
    fresh = len(result.free_variables) - len(dag.free)
    assert fresh + qcirtool.stats(result).tree_size <= 9 * qcirtool.stats(formula).tree_size


@given(dags, st.data())
@pytest.mark.slow
def test_corollary_11_checks_models(dag, data):
    assignment = data.draw(st.sampled_from(assignments(dag.free)))
    verdict = qcirtool.solve(qcirtool.parse(dag.text), "dll", assume=assignment, jobs=2)
    assert verdict.result == evaluate(dag, assignment)


def test_each_outermost_subformula_is_one_solver_call():
    steps = []
    formula = qcirtool.parse("(?x #y (x & a | y)) ^ (#x (x | b)) ^ (?y (y ^ a))")
    assert qcirtool.solve(formula, "dll", assume={"a": True, "b": False}, trace=steps.append).result is False
    assert steps.count("solver: dll on the preprocessed form") == 3
