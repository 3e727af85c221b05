import large_files
import pytest
from hypothesis import given, strategies as st

import qcirtool
from qcirtool.options import METHODS, PLACEMENTS
from qcirtool.prenexing.choice import METHODS as LIFTING
from qcirtool.prenexing.regions import Regions
from qcirtool.prenexing.selector import selector_size
from tests.support.dags import dags, forests, merged, prenex_dags, quantifier_depth, truth_table, wires
from tests.support.product import OUTPUTS, assert_well_formed, generated_text, table_of, written
from tests.support.written import parse_qcir, parse_solver_qcir, written_table


@pytest.mark.parametrize(("format", "encoding"), OUTPUTS)
@pytest.mark.parametrize("method", METHODS)
@given(dag=dags)
def test_the_written_file_has_the_inputs_truth_table(method, format, encoding, dag):
    result = qcirtool.prenex(qcirtool.parse(dag.text), method, simplify=False)
    data, name_map = written(result, format, encoding=encoding)
    assert written_table(data, format, name_map, dag.free) == truth_table(dag)


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("method", METHODS)
@given(dag=dags)
@pytest.mark.slow
def test_the_guarantees(method, simplify, dag):
    result = qcirtool.prenex(qcirtool.parse(dag.text), method, simplify=simplify)
    assert result.is_prenex and result.free_variables == dag.free
    assert table_of(result, dag.free) == truth_table(dag)
    assert len(result.prefix) <= quantifier_depth(dag) + 1
    assert len(result.prefix) >= len(merged(dag.prefix))
    for (kind, block), (new_kind, new_block) in zip(merged(dag.prefix), result.prefix, strict=False):
        assert (new_kind, new_block[: len(block)]) == (kind, block)
    parse_solver_qcir(qcirtool.to_text(result, keep_names=True), numbered=False)


@pytest.mark.parametrize("placement", ["early", "late", "exists-late"])
@given(dag=forests)
@pytest.mark.slow
def test_mux_on_gadgets_that_depend_on_each_other(placement, dag):
    formula = qcirtool.parse(dag.text)
    result = qcirtool.prenex(formula, "mux", placement=placement, simplify=False)
    assert table_of(result, dag.free) == truth_table(dag)
    assert len(result.prefix) <= quantifier_depth(dag) + 1
    assert result._qbf.lowered_wires <= LIFTING["mux"].forecast(Regions(qcirtool.rectify(formula)._qbf), 10**9)


@given(prenex_dags, st.sampled_from(METHODS))
def test_prenex_input_keeps_its_prefix(dag, method):
    assert list(qcirtool.prenex(qcirtool.parse(dag.text), method).prefix) == merged(dag.prefix)


@pytest.mark.parametrize("placement", PLACEMENTS)
@given(dag=dags, method=st.sampled_from(["split", "mux"]))
@pytest.mark.slow
def test_a_strategy_keeps_the_meaning_and_adds_no_block(placement, dag, method):
    formula = qcirtool.parse(dag.text)
    result = qcirtool.prenex(formula, method, placement=placement, simplify=False)
    assert table_of(result, dag.free) == truth_table(dag)
    assert len(result.prefix) <= len(qcirtool.prenex(formula, method, placement="early", simplify=False).prefix)


@pytest.mark.parametrize(
    ("placement", "expected"),
    [
        ("early", "aep buq c d"),
        ("late", "a b cep duq"),
        ("exists-early", "aep b c duq"),
        ("forall-early", "ap buq ce d"),
        ("exists-late", "a bu cep dq"),
        ("forall-late", "aep b c duq"),
    ],
)
def test_where_each_strategy_puts_independent_gates(placement, expected):
    formula = qcirtool.parse("?a #b ?c #d ((a ^ b ^ c ^ d) & (?e e) & (#u u) & (?p #q (p ^ q)))")
    result = qcirtool.prenex(formula, "split", placement=placement, simplify=False)
    assert " ".join("".join(block) for _, block in result.prefix) == expected


@given(dags)
def test_the_forecasts_are_upper_bounds(dag):
    formula = qcirtool.parse(dag.text)
    selected = qcirtool.prenex(formula, "selector", simplify=False)._qbf
    assert selected.lowered_wires <= selector_size(formula._qbf) <= 16 * wires(dag)
    rectified = qcirtool.rectify(formula)
    for method in ("split", "mux", "paper"):
        result = qcirtool.prenex(rectified, method, simplify=False)._qbf
        assert result.lowered_wires <= LIFTING[method].forecast(Regions(rectified._qbf), 10**9)


@pytest.mark.parametrize("method", METHODS)
def test_a_part_without_quantifiers_or_bound_variables_is_not_copied(method):
    text = "(?x ((x ^ a) & (a & b & c & d & e & f & g))) ^ (#x (x ^ b | (a & b & c & d & e & f & g)))"
    dag = parse_solver_qcir(qcirtool.to_text(qcirtool.prenex(qcirtool.parse(text), method, simplify=False)))
    assert sum(len(gate.inputs) == 7 for gate in dag.gates.values()) == 1


def test_with_no_prefix_the_start_with_fewer_blocks_wins_and_exists_on_a_tie():
    def kinds(text):
        return [kind for kind, _ in qcirtool.prenex(qcirtool.parse(text), "split", simplify=False).prefix]

    assert kinds("(#x ?y (x ^ y)) & (?z z)") == ["forall", "exists"]
    assert kinds("(#x x) & (?z z)") == ["exists", "forall"]


def test_nested_gates_that_ignore_each_other_fit_in_two_blocks():
    result = qcirtool.prenex(qcirtool.parse(large_files.shared_tower(200)), "mux", simplify=False)
    assert len(result.prefix) == 2


@pytest.mark.parametrize(
    ("family", "size", "method"), [("ctl", 3, "split"), ("ctl", 14, "mux"), ("squaring", 12, "selector")]
)
def test_auto_takes_the_first_of_split_mux_and_selector_that_fits(family, size, method):
    formula = qcirtool.parse(generated_text(family, size))
    assert qcirtool.to_text(qcirtool.prenex(formula)) == qcirtool.to_text(qcirtool.prenex(formula, method))


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("method", ["auto", "selector"])
@pytest.mark.parametrize(
    ("family", "size"), [("doubling", 64), ("doubling", 9), ("shared_tower", 64), ("xor_nest", 1500), ("wide", 500)]
)
def test_the_size_bound(family, size, method, simplify):
    text = getattr(large_files, family)(size)
    result = qcirtool.prenex(qcirtool.parse(text), method, simplify=simplify)
    assert_well_formed(result)
    assert wires(parse_solver_qcir(qcirtool.to_text(result))) <= 16 * wires(parse_qcir(text)) + 10_000


@pytest.mark.parametrize(
    ("method", "family"), [("split", "xor_nest"), ("split", "doubling"), ("mux", "doubling"), ("paper", "doubling")]
)
def test_a_method_that_would_explode_stops_and_points_to_selector(method, family):
    text = getattr(large_files, family)(64)
    with pytest.raises(qcirtool.LimitError, match=r"selector.*--max-size"):
        qcirtool.prenex(qcirtool.parse(text), method, simplify=False, max_size=20_000)


@pytest.mark.parametrize("method", ["split", "mux"])
def test_deep_nesting_with_many_classes_of_variables(method):
    """Past two dozen classes, sets of them become bit masks."""
    x = qcirtool.variables(f"x{index}" for index in range(40))
    formula = qcirtool.all_of(x[1:]) ^ x[0]
    for bound in reversed(x[1:]):
        formula = qcirtool.exists(bound, formula & (bound | x[0]))
    formula = formula & (qcirtool.forall(x[5], x[5] | x[7]) | x[39])
    names = ["x0", "x7", "x39"]
    assert table_of(qcirtool.prenex(formula, method, simplify=False), names) == table_of(formula, names)


def test_the_name_map_gives_each_variable_its_role():
    formula = qcirtool.parse("free(z)\nforall(a)\noutput(top)\nb = and(x, z, a)\nq = exists(x; b)\ntop = xor(q, a)\n")

    def roles(method):
        result = qcirtool.prenex(qcirtool.close(formula), method, simplify=False)
        return {(e["role"], e["name"], e.get("gate")) for e in written(result, "qcir")[1]["variables"]}

    own = {("free", "z", None), ("prefix", "a", None)}
    gadget = {("witness", "x", "q"), ("counter", "x", "q"), ("claim", "q", "q")}
    assert roles("split") == own | {("bound", "x", "q")}
    assert roles("mux") == roles("paper") == own | gadget
    assert roles("selector") == own | gadget | {("challenge", "q", "q")}


def test_fresh_names_avoid_the_users():
    text = "free(x_pos, q_claim)\noutput(x_neg)\nb = xor(x, x_pos)\nq = exists(x; b)\nx_neg = xor(q, q_claim)\n"
    result = qcirtool.prenex(qcirtool.parse(text), "mux", simplify=False)
    assert [block for _, block in result.prefix] == [("q_claim_2", "x_pos_2"), ("x_neg_2",)]
