import subprocess
import sys

import aiger
import networkx
import pytest
from hypothesis import given, settings, strategies as st

import qcirtool
from tests.support.dags import assignments, dags, truth_table
from tests.support.product import ENVIRONMENT, table_of


def build(dag):
    formulas = {}

    def of(literal):
        name = literal.lstrip("-")
        formula = formulas[name] if name in formulas else qcirtool.variable(name)
        return formula if name == literal else ~formula

    makers = {
        "and": qcirtool.all_of,
        "or": qcirtool.any_of,
        "xor": lambda p: p[0] ^ p[1],
        "ite": lambda p: qcirtool.ite(*p),
    }
    for name, (kind, inputs, bound) in dag.gates.items():
        operands = list(map(of, inputs))
        formulas[name] = getattr(qcirtool, kind)(bound, operands[0]) if bound else makers[kind](operands)
    result = of(dag.output)
    for kind, block in reversed(dag.prefix):
        result = getattr(qcirtool, kind)(block, result)
    return result


@given(dags)
def test_a_formula_built_in_code_means_what_the_file_means(dag):
    assert table_of(build(dag), dag.free) == truth_table(dag)


@given(dags, dags)
@settings(max_examples=40)
def test_formulas_from_different_files_combine_by_name(left, right):
    combined = qcirtool.parse(left.text).implies(qcirtool.parse(right.text))
    tables = [table_of(qcirtool.parse(dag.text), "abcde") for dag in (left, right)]
    assert table_of(combined, "abcde") == [not one or other for one, other in zip(*tables, strict=True)]


@given(st.lists(st.booleans(), min_size=8, max_size=8))
def test_an_operator_given_by_its_truth_table(rows):
    assert table_of(qcirtool.truth_table(rows, *qcirtool.variables("a, b, c")), "abc") == rows


def test_each_argument_of_a_table_is_built_once():
    formula, (a, b, x) = qcirtool.variable("x"), qcirtool.variables("a b x")
    for _ in range(200):
        formula = qcirtool.exists(x, qcirtool.truth_table("00010110", a ^ x, b, formula))
    assert qcirtool.stats(a ^ formula).quantifier_gates == 200


def test_leading_quantifiers_are_the_prefix():
    x, y, z = qcirtool.variables("x y z")
    formula = qcirtool.exists([x], qcirtool.forall("y", x | y | z))
    assert (formula.prefix, formula.free_variables) == ((("exists", ("x",)), ("forall", ("y",))), ("z",))


def test_long_chains_of_operators():
    formula = qcirtool.variable("a")
    for index in range(20_000):
        formula = ~formula & qcirtool.variable(f"v{index % 9}")
    assert qcirtool.stats(formula).depth == 20_000


def test_mistakes_are_refused():
    a = qcirtool.variable("a")
    with pytest.raises(TypeError, match="use &"):
        bool(a)
    with pytest.raises(TypeError, match="expected a variable"):
        qcirtool.exists(~a, a)
    with pytest.raises(ValueError, match="needs 2 rows"):
        qcirtool.truth_table("011", a)
    with pytest.raises(ValueError, match="unknown method 'fast'"):
        qcirtool.prenex(a, "fast")


@given(dags)
def test_to_and_from_networkx(dag):
    formula = qcirtool.parse(dag.text)
    graph = qcirtool.to_networkx(formula)
    assert networkx.is_directed_acyclic_graph(graph)
    again = qcirtool.from_networkx(graph)
    assert (again.prefix, table_of(again, dag.free)) == (formula.prefix, truth_table(dag))


def test_a_graph_made_by_hand():
    graph = networkx.DiGraph([("top", "body"), ("body", "x"), ("body", "y", {"negated": True})])
    networkx.set_node_attributes(graph, {"top": "forall", "body": "or", "x": "variable", "y": "variable"}, "kind")
    with pytest.raises(qcirtool.QcirtoolError, match="node 'top'"):
        qcirtool.from_networkx(graph)
    graph.nodes["top"]["variables"] = ["x"]
    assert table_of(qcirtool.from_networkx(graph), "y") == [True, False]


@given(dags)
@settings(max_examples=40)
def test_to_and_from_py_aiger(dag):
    assert table_of(qcirtool.from_aiger(qcirtool.to_aiger(qcirtool.parse(dag.text))), dag.free) == truth_table(dag)


def test_py_aigers_own_expressions():
    a, b = aiger.atoms("a", "b")
    formula = qcirtool.from_aiger(a & ~b)
    circuit = qcirtool.to_aiger(formula)
    assert [next(iter(circuit(values)[0].values())) for values in assignments("ab")] == [False, False, True, False]


def test_the_public_names_exist_and_heavy_packages_load_only_on_use():
    program = """
import sys, qcirtool
assert all(getattr(qcirtool, name) for name in qcirtool.__all__)
qcirtool.to_text(qcirtool.prenex(qcirtool.parse("forall(a)\\noutput(g)\\ng = exists(x; a)")), "qdimacs")
print(sorted({"numpy", "networkx", "pyparsing", "aiger", "z3", "tqdm"} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, env=ENVIRONMENT).stdout == b"[]\n"
