import io

import aiger
import pytest
from hypothesis import given, settings

import qcirtool
from tests.support.dags import Dag, assignments, evaluate, horn_dags
from tests.support.product import table_of
from tests.support.written import gates_of_aiger


def written_model(formula):
    stream = io.BytesIO()
    qcirtool.write_model(formula, stream)
    circuit = aiger.parse(stream.getvalue().decode())
    gates, outputs = gates_of_aiger(circuit)
    return lambda values: {name: evaluate(Dag((), (), output, gates), values) for name, output in outputs.items()}


@given(horn_dags)
@settings(max_examples=400)
@pytest.mark.slow
def test_the_model_is_monotone_respects_the_prefix_and_keeps_the_meaning(dag):
    order = [*dag.free, *(block[0] for _, block in dag.prefix)]
    universals = [block[0] for kind, block in dag.prefix if kind == "forall"]
    model = written_model(qcirtool.parse(dag.text))
    for free in assignments(dag.free):
        plays = [{**free, **chosen} for chosen in assignments(universals)]
        assert all(evaluate(dag, {**play, **model(play)}) for play in plays) == evaluate(dag, free)
        for play in plays:
            assert set(model(play)) == set(order) - set(play)
            for name in play:
                low, high = model({**play, name: False}), model({**play, name: True})
                assert all(low[y] <= high[y] for y in low)
                assert all(low[y] == high[y] for y in low if order.index(y) < order.index(name))


def test_copies_must_not_each_take_their_own_least_model():
    model = qcirtool.model(qcirtool.parse("∃y ∀x ∃w ((x → y) ∧ (y → w))"))
    assert table_of(model["y"], ["x"]) == table_of(model["w"], ["x"]) == [True, True]


def test_cycles_are_unrolled():
    model = qcirtool.model(qcirtool.parse("?a ?b ?c ((b & p -> a) & (c & q -> b) & (a -> c) & (r -> c))"))
    assert table_of(model["a"], "pqr") == [False] * 7 + [True]


@pytest.mark.parametrize("ask", [qcirtool.model, lambda formula: qcirtool.solve(formula, "horn")])
def test_other_input_is_refused_with_a_clause_that_is_not_horn(ask):
    with pytest.raises(qcirtool.QcirtoolError, match=r"not Horn: the clause \(x y -z\)"):
        ask(qcirtool.parse("#x ?y ((x | y | !z) & z)"))
