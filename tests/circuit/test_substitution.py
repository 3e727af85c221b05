from hypothesis import given, strategies as st

import qcirtool
from tests.support.dags import assignments, dags, evaluate
from tests.support.product import table_of


@given(dags, st.data())
def test_substituting_is_evaluating_at_the_terms_values(dag, data):
    terms = data.draw(st.dictionaries(st.sampled_from(dag.free), dags, min_size=1, max_size=2))
    result = qcirtool.substitute(qcirtool.parse(dag.text), {name: qcirtool.parse(t.text) for name, t in terms.items()})

    def value(term, values):
        return evaluate(term, {name: values[name] for name in term.free})

    expected = [
        value(dag, {**values, **{name: value(term, values) for name, term in terms.items()}})
        for values in assignments("abcde")
    ]
    assert table_of(result, "abcde") == expected


def test_the_textbook_capture_is_avoided():
    p, q = qcirtool.variables("p q")
    result = qcirtool.substitute(qcirtool.exists(q, (~p).iff(q)), {p: q})
    assert result.free_variables == ("q",) and table_of(result, ["q"]) == [True, True]


def test_a_bound_variable_is_left_alone():
    x, y = qcirtool.variables("x y")
    assert table_of(qcirtool.substitute(qcirtool.exists(x, x & y), {x: False}), ["y"]) == [False, True]
