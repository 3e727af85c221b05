from itertools import product

import pytest
from hypothesis import given, strategies as st

import qcirtool
from qcirtool.circuit.analyses.class_sets import ClassSets
from tests.support.dags import Dag, Gate, dags, truth_table
from tests.support.product import table_of

LITERALS = ["a", "-a", "b", "-b", "c", "yes", "-yes"]


@pytest.mark.parametrize(("kind", "arity"), [("and", 3), ("or", 3), ("xor", 2), ("ite", 3)])
def test_every_way_to_fold_a_gate(kind, arity):
    for inputs in product(LITERALS, repeat=arity):
        dag = Dag(("a", "b", "c"), (), "g", {"yes": Gate("and", ()), "g": Gate(kind, inputs)})
        assert table_of(qcirtool.parse(dag.text), dag.free) == truth_table(dag)


@pytest.mark.parametrize(
    "rule",
    "¬⊤=⊥ ¬⊥=⊤ p∧⊤=p p∧⊥=⊥ p∨⊤=⊤ p∨⊥=p p→⊤=⊤ ⊥→p=⊤ ⊤→p=p p→⊥=!p p↔⊤=p p↔⊥=!p (∀p⊤)∧q=q (∃p⊥)∨q=q".split(),  # noqa: SIM905
)
def test_the_rules_for_top_and_bottom(rule):
    before, after = rule.split("=")
    assert repr(qcirtool.parse(before)) == after


def test_equal_gates_are_one_node():
    assert qcirtool.stats(qcirtool.parse("((a & b) ^ c) | (!(!b | !a) <-> d)")).gates == 4


@given(dags)
def test_reading_keeps_the_meaning(dag):
    assert table_of(qcirtool.parse(dag.text), dag.free) == truth_table(dag)


@pytest.mark.parametrize("universe", [30, 31, 71, 500])
@given(data=st.data())
def test_class_sets_behave_as_sets(universe, data):
    members = st.integers(0, universe - 1)
    left, right = (data.draw(st.sets(members) | members.map(lambda n: set(range(n)))) for _ in range(2))
    sets = ClassSets(universe)
    one, other = sets.of(left), sets.of(right)
    assert {member for member in range(universe) if sets.contains(one, member)} == left
    assert sets.union(one, other) == sets.of(left | right)
    assert sets.difference(one, other) == sets.of(left - right)
    assert sets.overlap(one, other) == bool(left & right)
    assert not left or sets.least(one) == min(left)
