"""Each rule alone and all together, on whole truth tables over the first block and the free variables."""

from itertools import product
from operator import mul

import pytest

import qcirtool
from qcirtool.passes.schedule import CHEAP_PASSES
from tests.support.clauses import random_clauses, random_equations
from tests.support.dags import evaluate, random_dag, seeded, truth_table
from tests.support.product import OUTPUTS, after_pass, all_passes_but, assert_well_formed, names_of, passes_in, written
from tests.support.written import parse_qcir, written_table

PRENEX_KINDS = ("and", "or", "and", "or", "xor", "ite")
CASES = [
    *seeded(random_clauses, 300),
    *seeded(random_equations, 70),
    *seeded(lambda random: random_dag(random, kinds=PRENEX_KINDS), 100),
    *seeded(lambda random: random_dag(random, kinds=PRENEX_KINDS).closed("forall"), 50),
]
ALL_RULES = [*names_of(CHEAP_PASSES), "block-bdds", "sweeping", "rewriting", "unique", "search"]


def assert_same_moves(dag, formula, result, keeps_first):
    assert_well_formed(result)
    kind, first = formula.prefix[0] if formula.prefix and keeps_first else (None, ())
    assert result.is_prenex and result.free_variables == dag.free
    assert not first or (result.prefix[0][0], result.prefix[0][1][: len(first)]) == (kind, first)
    names = [*dag.free, *first]
    text = qcirtool.to_text(result, keep_names=True)
    assert truth_table(parse_qcir(text), names) == truth_table(dag, names), dag


@pytest.mark.parametrize("keeps_first", [True, False])
@pytest.mark.parametrize("name", ALL_RULES)
@pytest.mark.slow
def test_each_rule_alone(name, keeps_first):
    fired = 0
    for dag in CASES:
        formula = qcirtool.parse(dag.text)
        result = after_pass(name, formula, keeps_first, effort=0.01 if name == "block-bdds" else 1)
        if result is not None:
            fired += 1
            assert_same_moves(dag, formula, result, keeps_first)
    assert fired >= 25


@pytest.mark.parametrize(("keep", "effort"), [("first", 0), ("first", 0.05), ("none", 0), ("none", 0.05)])
@pytest.mark.slow
def test_all_rules_together(keep, effort):
    lines = []
    for index, dag in enumerate(CASES):
        formula = qcirtool.parse(dag.text)
        target = ("circuit", "clauses")[index % 2]
        result = qcirtool.preprocess(formula, target, keep=keep, effort=effort, trace=lines.append)
        assert_same_moves(dag, formula, result, keep == "first")
    fired = passes_in(lines)
    assert all(fired[name] >= 5 for name in names_of(CHEAP_PASSES)), fired
    assert (fired["lost"] >= 5) == (keep == "first" and effort > 0)


@pytest.mark.parametrize(("format", "encoding"), OUTPUTS)
def test_nested_circuits_into_each_format(format, encoding):
    for index, dag in enumerate(seeded(random_dag, 60)):
        result = qcirtool.preprocess(qcirtool.parse(dag.text), method=("auto", "paper")[index % 2], effort=index % 3)
        data, name_map = written(result, format, encoding=encoding)
        assert written_table(data, format, name_map, dag.free) == truth_table(dag)


@pytest.mark.parametrize("encoding", ["tseitin", "polarity"])
def test_our_own_clauses_give_their_circuit_back(encoding):
    x, y = qcirtool.bits("x", 12), qcirtool.bits("y", 12)
    formula = qcirtool.forall(x, qcirtool.exists(y, (x * y == x + y) | (x < y)))
    clauses = qcirtool.parse(written(formula, "qdimacs", encoding=encoding)[0].decode())
    assert len(clauses.prefix[1][1]) > 300
    assert len(qcirtool.preprocess(clauses, effort=0).prefix[1][1]) <= 40


def test_gates_with_long_clauses_are_told_from_their_inputs():
    """Each gate says that exactly one of four holds, in clauses of five literals."""
    clauses, gate = [], 1
    for step in range(5):
        inputs, gate = [gate, 2 + 3 * step, 3 + 3 * step, 4 + 3 * step], 20 + step
        for row in product((1, -1), repeat=4):
            clauses.append([*map(mul, row, inputs), gate if row.count(-1) == 1 else -gate])
    text = f"p cnf 24 81\ne 24 23 22 21 20 {' '.join(map(str, range(1, 17)))} 0\n24 0\n"
    result = after_pass("definitions", qcirtool.parse(text + "".join(f"{' '.join(map(str, c))} 0\n" for c in clauses)))
    assert result.prefix == (("exists", tuple(map(str, range(1, 17)))),)


def test_definitions_in_a_prenex_circuit_are_substituted():
    formula = qcirtool.parse("#a #b ?c ?x ((x <-> (a ^ b)) & (c ^ x | a & c & b))")
    assert "x" not in [name for _, block in qcirtool.preprocess(formula, effort=0).prefix for name in block]


def test_the_same_input_gives_the_same_bytes():
    x, y = qcirtool.bits("x", 10), qcirtool.bits("y", 10)
    formula = qcirtool.forall(x, qcirtool.exists(y, x * y * y == x))
    assert len({qcirtool.to_text(qcirtool.preprocess(formula, effort=0.05)) for _ in range(3)}) == 1


@pytest.mark.parametrize(("near", "on"), [("a & b | RARE", False), ("a & b & !(RARE)", True)])
def test_sweeping_parts_gates_that_simulation_cannot(near, on):
    rare = {f"x{index}": index % 2 == 0 for index in range(40)}
    cube = " & ".join(name if value else f"!{name}" for name, value in rare.items())
    formula = qcirtool.parse(f"(a & b) ^ ({near.replace('RARE', cube)}) ^ ((c | d) & c) ^ c")
    result = parse_qcir(qcirtool.to_text(after_pass("sweeping", formula)))
    assert evaluate(result, {**rare, "a": on, "b": on, "c": False, "d": False})


@pytest.mark.parametrize("name", ALL_RULES)
@pytest.mark.slow
def test_a_pass_can_be_turned_off(name):
    alone, without = [], []
    for dag in [*CASES[:30], *CASES[300:315]]:
        formula = qcirtool.parse(dag.text)
        qcirtool.preprocess(formula, effort=0.01, without=all_passes_but(name), trace=alone.append)
        qcirtool.preprocess(formula, effort=0.01, without=name, trace=without.append)
    assert set(passes_in(alone)) == {name} and without and name not in passes_in(without)


@pytest.mark.parametrize("step", [1, -1])
def test_a_sum_is_solved_for_a_summand(step):
    x, s, t = (qcirtool.bits(name, 40) for name in "xst")
    formula = qcirtool.forall([*s, *t], qcirtool.exists(list(x)[::step], x + s == t))
    assert [kind for kind, _ in qcirtool.preprocess(formula, effort=0).prefix] == ["forall"]
