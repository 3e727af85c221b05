import large_files
import pytest
from hypothesis import given, strategies as st

import qcirtool
from qcirtool.api.formula import formula_of
from qcirtool.options import Settings
from qcirtool.passes import schedule
from qcirtool.passes.workbench import Workbench
from tests.support.dags import (
    Gate,
    dags,
    free_in_gates,
    quantifier_depth,
    random_dag,
    random_forest,
    seeded,
    truth_table,
    wires,
)
from tests.support.product import after_pass, generated_text, passes_in, set_limit, table_of
from tests.support.written import parse_qcir, parse_solver_qcir


def prenexed(formula, method="auto"):
    return qcirtool.prenex(formula, method, simplify=True)


def simplified(formula, small_gates=None):
    """Tables would leave the other rules nothing to do on circuits this small."""
    with pytest.MonkeyPatch.context() as patch:
        set_limit(patch, "small-gates.table-variables", small_gates or 0)
        without = frozenset(["small-gates"] if small_gates is None else [])
        work = Workbench(formula._qbf, Settings(effort=0, without=without))
        schedule.simplify(work)
        return formula_of(work.formula)


@st.composite
def dags_with_equations(draw):
    """Bodies gain conjuncts `x ↔ t`, with t free to read x, other bound variables and quantifier gates."""
    dag, gates = draw(dags), {}
    for name, gate in dag.gates.items():
        if gate.bound:
            parts = []
            for variable in gate.bound:
                term = draw(st.sampled_from([*"abcde", *"abcde", *gates]))
                gates[f"{name}{variable}"] = Gate("xor", (variable, draw(st.sampled_from(["", "-"])) + term))
                parts.append(f"{name}{variable}")
            gates[f"{name}_"] = Gate("and" if gate.kind == "exists" else "or", (*parts, *gate.inputs))
            gate = gate._replace(inputs=(f"{name}_",))
        gates[name] = gate
    declared = {*dag.free, *(name for _, block in dag.prefix for name in block)}
    more = sorted(free_in_gates(gates)[dag.output.lstrip("-")] - declared)
    return dag._replace(gates=gates, free=(*dag.free, *more))


@pytest.mark.parametrize("table_variables", [None, 0, 3, 18])
@pytest.mark.parametrize("circuits", [dags, dags_with_equations()], ids=["plain", "equations"])
@given(data=st.data())
@pytest.mark.slow
def test_the_result_is_equivalent_with_the_same_outer_variables(circuits, table_variables, data):
    dag = data.draw(circuits)
    formula = qcirtool.parse(dag.text)
    result = simplified(formula, table_variables)
    assert table_of(result, dag.free) == truth_table(dag)
    assert (result.free_variables, result.prefix) == (dag.free, formula.prefix)
    assert qcirtool.stats(result).quantifier_depth <= quantifier_depth(dag)


@pytest.mark.parametrize(
    "text",
    [
        "?x ((x <-> a & b) & (x ^ c ^ d))",
        "#x ((x <-> a) -> (x ^ c ^ d))",
        "?x ((x -> a) & (a -> x) & (x ^ c ^ d))",
        "?x ((x & a | !x & !a) & (x ^ c ^ d))",
        "?x (!x & (x ^ c ^ d))",
        "?x ?y ((y <-> x & b) & (x <-> a) & (x ^ y ^ d))",
        "?x (x & a | x & b | c)",
    ],
)
def test_each_rule_removes_its_quantifier(text):
    formula = qcirtool.parse(f"e ^ ({text})")
    result = simplified(formula)
    assert result.is_prenex and table_of(result, "abcde") == table_of(formula, "abcde")


def test_gates_with_few_variables_are_tabulated_and_gates_that_bind_few_are_expanded():
    wide = " ^ ".join(f"(a{index} & x)" for index in range(30))
    assert prenexed(qcirtool.parse(f"e ^ (?x (({wide}) & (x ^ b | c)))")).prefix == ()
    assert prenexed(qcirtool.parse(generated_text("ctl", 10, 0))).prefix[1:] == ()


def test_expanded_gates_can_be_written_with_names():
    result = prenexed(qcirtool.parse(large_files.doubling(30)))
    assert parse_solver_qcir(qcirtool.to_text(result, keep_names=True), numbered=False).gates


def test_a_variable_on_both_sides_of_its_equation_stays():
    assert not simplified(qcirtool.parse("e ^ (?x ((x <-> x & a) & (x ^ b ^ c)))")).is_prenex


@pytest.mark.parametrize("method", ["auto", "selector"])
def test_renaming_keeps_ctl_shared_and_halves_its_blocks(method):
    text = generated_text("ctl", 30, 1)
    formula = qcirtool.parse(text)
    result = prenexed(formula, method)
    assert len(qcirtool.prenex(formula, "selector").prefix) == 61
    assert len(result.prefix) <= 32
    assert wires(parse_solver_qcir(qcirtool.to_text(result))) <= 16 * wires(parse_qcir(text)) + 10_000


def test_the_method_paper_is_never_simplified():
    formula = qcirtool.parse("e ^ (?x ((x <-> a) & (x ^ c)))")
    assert len(prenexed(formula, "paper").prefix) == 2 and not prenexed(formula, "mux").prefix


@pytest.mark.parametrize("effort", [0.0002, 0.001, 1])
@pytest.mark.slow
def test_bdds_replace_the_gates_that_they_can(effort, monkeypatch):
    """The smaller budgets end halfway, and leave the other gates to be lifted."""
    set_limit(monkeypatch, "simplify.small-formula", 0)
    fired, lifted = 0, 0
    for dag in [*seeded(random_dag, 150), *seeded(random_forest, 40)]:
        lines, formula = [], qcirtool.parse(dag.text)
        result = qcirtool.prenex(formula, effort=effort, without="small-gates", trace=lines.append)
        assert table_of(result, dag.free) == truth_table(dag), dag
        assert len(result.prefix) <= quantifier_depth(dag) + 1
        for (kind, block), (new_kind, new_block) in zip(formula.prefix, result.prefix, strict=False):
            assert (new_kind, new_block[: len(block)]) == (kind, block)
        steps = set(passes_in(lines))
        fired, lifted = fired + ("gate-bdds" in steps), lifted + ({"gate-bdds", "prenex"} <= steps)
    assert fired >= 5 and (lifted >= 3 or effort != 0.001), (fired, lifted)


@pytest.mark.parametrize("kind", ["and", "or"])
def test_known_values_reach_only_free_occurrences(kind):
    for dag in seeded(random_dag, 100):
        top = {"top": Gate(kind, ("-" + dag.free[0], dag.output))}
        dag = dag._replace(gates={**dag.gates, **top}, output="top")
        formula = qcirtool.parse(dag.text)
        result = after_pass("known-values", formula)
        assert table_of(result, dag.free) == truth_table(dag) if result is not None else not formula._qbf.gates


def test_a_large_circuit_is_simplified_too():
    head, output, gates = large_files.numbered_chain(170_000).partition("output(171000)\n")
    inner = "w = and(1, 2)\nd = xor(x, w)\nc = xor(x, 171000)\nb = and(-d, c)\nq = exists(x; b)\ntop = xor(q, 3)\n"
    formula = qcirtool.parse(f"{head}output(top)\n{gates}{inner}")
    plain = qcirtool.parse(f"{head}output(top)\n{gates}w = and(1, 2)\nc = xor(w, 171000)\ntop = xor(-c, 3)\n")
    assert output and qcirtool.stats(formula).wires > 500_000
    result = prenexed(formula)
    assert result.prefix == formula.prefix and qcirtool.equiv(result.matrix, ~plain.matrix, timeout=60)
