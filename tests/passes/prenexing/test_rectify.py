import families
import large_files
import pytest
from hypothesis import given

import qcirtool
from qcirtool.passes.prenexing.growth import least_rectified_wires
from qcirtool.passes.prenexing.rectify import rectify
from tests.support.dags import dags, free_in_gates, truth_table
from tests.support.product import table_of
from tests.support.written import parse_qcir


@given(dags)
def test_the_result_is_equivalent_and_binds_each_name_once(dag):
    result = qcirtool.rectify(qcirtool.parse(dag.text))
    assert table_of(result, dag.free) == truth_table(dag)
    rectified = parse_qcir(qcirtool.to_text(result))
    outer = [*rectified.free, *(name for _, block in rectified.prefix for name in block)]
    names = outer + [name for gate in rectified.gates.values() for name in gate.bound]
    assert len(names) == len(set(names))
    assert free_in_gates(rectified.gates).get(rectified.output.lstrip("-"), set()) <= set(outer)


def test_the_textbook_example():
    result = qcirtool.rectify(qcirtool.parse("p → ∃p (p ∧ ∀p (p ∨ r → ¬p))"))
    assert qcirtool.to_text(result, "infix") == "!p | (?p_2 (p_2 & (#p_3 (!p_3 | (!r & !p_3)))))\n"


def test_a_closed_gate_is_not_copied_under_other_binders():
    closed = "(?x #y (x ^ y))"
    formula = qcirtool.parse(f"(?x (x ^ {closed})) & (#x (x | {closed}))")
    assert qcirtool.stats(qcirtool.rectify(formula)).quantifier_gates == 4


@pytest.mark.parametrize("text", [large_files.doubling(64), families.squaring(64, 1)], ids=["doubling", "squaring"])
def test_doubling_is_refused_without_making_the_copies(text, monkeypatch):
    monkeypatch.setattr("qcirtool.passes.prenexing.rectify.OverBudget", None)  # counting copies would raise it
    with pytest.raises(qcirtool.LimitError, match="--max-size"):
        qcirtool.rectify(qcirtool.parse(text))


@given(dags)
def test_the_forecast_refuses_nothing_that_would_fit(dag):
    formula = qcirtool.parse(dag.text)._qbf
    least = least_rectified_wires(formula, 10**9)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("qcirtool.passes.prenexing.rectify.least_rectified_wires", lambda *_: 0)
        assert formula.is_prenex or rectify(formula, least - 1) is None
