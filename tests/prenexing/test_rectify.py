import resource
from functools import partial

import large_files
import pytest
from hypothesis import given

import qcirtool
from qcirtool.api.formula import formula_of
from qcirtool.prenexing.growth import least_rectified_wires
from tests.support.dags import dags, free_in_gates, random_dag, seeded, truth_table
from tests.support.product import generated_text, run_process, table_of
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


def many_binders_on_a_chain(count):
    """Each binder has a copy of the chain below it, so the copies are quadratic."""
    lines = ["free(a)", "output(all)", "c0 = xor(x, a)"]
    for index in range(1, count):
        lines += [f"c{index} = {('and', 'xor')[index % 2]}(c{index - 1}, x)", f"q{index} = exists(x; c{index})"]
    return "\n".join([*lines, f"all = and({', '.join(f'q{index}' for index in range(1, count))})"])


@pytest.mark.parametrize(
    "text",
    [large_files.doubling(64), generated_text("squaring", 64, 1), many_binders_on_a_chain(12_000)],
    ids=["doubling", "squaring", "quadratic"],
)
def test_too_many_copies_are_refused_without_making_them(text):
    """Making them would take gigabytes."""
    limit = partial(resource.setrlimit, resource.RLIMIT_AS, (600 * 2**20,) * 2)
    assert "raise the limit with --max-size" in run_process("rectify", input=text.encode(), preexec_fn=limit).err


def test_the_forecast_counts_the_copies_that_the_tree_needs():
    copied = 0
    for dag in seeded(random_dag, 400):
        formula = qcirtool.parse(dag.text)._qbf
        if formula.binders:
            written = parse_qcir(qcirtool.to_text(formula_of(formula)))
            assert least_rectified_wires(formula, 10**9) == wires_of_copies(written), dag
            copied += wires_of_copies(written) > formula.wires
    assert copied > 20


def wires_of_copies(dag):
    """Of each gate that holds a binder or reads a variable that some gate binds, once for each binding."""
    free, bindable, seen = free_in_gates(dag.gates), {v for gate in dag.gates.values() for v in gate.bound}, set()

    def holds_binder(name):
        return name in dag.gates and (
            dag.gates[name].bound or any(holds_binder(i.lstrip("-")) for i in dag.gates[name].inputs)
        )

    def visit(name, binders):
        if name in dag.gates and (free[name] & bindable or holds_binder(name)):
            key = (name, frozenset(pair for pair in binders.items() if pair[0] in free[name]))
            seen.add(key)
            for literal in dag.gates[name].inputs:
                visit(literal.lstrip("-"), {**binders, **dict.fromkeys(dag.gates[name].bound, key)})

    visit(dag.output.lstrip("-"), {})
    return sum(len(dag.gates[name].inputs) for name, _ in seen)
