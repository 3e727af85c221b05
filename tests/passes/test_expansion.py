import pytest
from hypothesis import given

import qcirtool
from tests.support.dags import dags, horn_dags, prenex_dags, truth_table
from tests.support.product import table_of
from tests.support.written import parse_qdimacs


@given(dags | prenex_dags)
def test_the_general_expansion_is_equivalent_and_existential(dag):
    result = qcirtool.expand(qcirtool.parse(dag.text))
    assert result.is_prenex and [kind for kind, _ in result.prefix] in ([], ["exists"])
    assert table_of(result, dag.free) == truth_table(dag)


@given(horn_dags)
def test_the_horn_expansion_is_equivalent_horn_and_small(dag):
    result = qcirtool.expand(qcirtool.parse(dag.text))
    assert table_of(result, dag.free) == truth_table(dag)
    prefix, clauses = parse_qdimacs(qcirtool.to_text(result, "qdimacs"))
    assert all(kind == "exists" for kind, _ in prefix)
    assert all(sum(literal > 0 for literal in clause) <= 1 for clause in clauses)
    universals = sum(kind == "forall" for kind, _ in dag.prefix)
    assert len(clauses) <= (universals + 1) * len(dag.gates)


def test_outer_existentials_are_shared_between_the_copies():
    assert table_of(qcirtool.expand(qcirtool.parse("?y #x ((x -> y) & (y -> x))")), []) == [False]
    assert table_of(qcirtool.expand(qcirtool.parse("#x ?y ((x -> y) & (y -> x))")), []) == [True]


def test_a_blow_up_is_refused():
    x, y = (qcirtool.variables(f"{stem}{index}" for index in range(40)) for stem in "xy")
    matrix = qcirtool.all_of(x[i] ^ y[i] ^ y[i - 1] for i in range(40))
    with pytest.raises(qcirtool.LimitError, match="--max-size"):
        qcirtool.expand(qcirtool.forall(x, qcirtool.exists(y, matrix)), max_size=20_000)
