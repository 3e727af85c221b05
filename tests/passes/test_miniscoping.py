from random import Random

import pytest
from circuit_text import CircuitText, neg, vector

import qcirtool
from qcirtool.api.formula import formula_of
from qcirtool.passes.miniscoping import miniscoped
from qcirtool.system.budget import Budget
from tests.support.dags import QUANTIFIERS, Dag, Gate, random_dag, seeded, truth_table
from tests.support.product import run, table_of


def random_parts(random):
    """A long prefix over a circuit that is nearly a tree, so that many variables stay in one corner of it."""
    names, gates = [f"v{index}" for index in range(random.randint(4, 7))], {}
    pool = [each for name in [*names, "a", "b"] for each in [name] * random.choice((1, 1, 2))]
    while len(pool) > 1:
        kind, start = random.choice(("and", "or") * 5 + ("xor", "exists")), random.randrange(len(pool) - 1)
        count = {"xor": 2, "exists": 1}.get(kind) or random.choice((2, 2, 3))
        inputs = [*pool[start : start + count], *[random.choice([*gates, "a"])] * (count > 2 and random.random() < 0.3)]
        bound = (random.choice(names),) if kind == "exists" else ()
        pool[start : start + count] = [f"g{len(gates)}"]
        gates[f"g{len(gates)}"] = Gate(kind, tuple(random.choice(("", "-")) + each for each in inputs), bound)
    prefix = tuple((random.choice(QUANTIFIERS), (name,)) for name in random.sample(names, len(names)))
    return Dag(("a", "b"), prefix, pool[0], gates)


@pytest.mark.parametrize(("generate", "least"), [(random_parts, 300), (random_dag, 5)])
@pytest.mark.slow
def test_the_meaning_stays(generate, least):
    moved = 0
    for dag in seeded(generate, 500):
        formula = qcirtool.parse(dag.text)
        result = qcirtool.miniscope(formula, keep="none")
        assert table_of(result, dag.free) == truth_table(dag), dag
        moved += len(result._qbf.binders) > len(formula._qbf.binders)
    assert moved >= least


def test_blocks_that_the_budget_does_not_reach_stay():
    stopped = 0
    for dag in seeded(random_parts, 100):
        formula = qcirtool.parse(dag.text)._qbf
        result = miniscoped(formula, (), Budget(5))
        assert table_of(formula_of(result), dag.free) == truth_table(dag)
        stopped += len(result.prefix_variables) > len(miniscoped(formula, (), Budget()).prefix_variables)
    assert stopped > 30


def test_the_count_stays_also_in_a_file():
    for dag in seeded(random_parts, 60):
        for formula in (qcirtool.parse(dag.text), qcirtool.parse(dag.closed("exists").text)):
            result = qcirtool.parse(qcirtool.to_text(qcirtool.miniscope(formula), keep_names=True))
            assert qcirtool.count(result) == qcirtool.count(formula)


def guarded_copies(count):
    p, parts = CircuitText(), []
    for index in range(count):
        p.random, (own, reply) = Random(0), (vector(f"{stem}{index}_", 3) for stem in "xy")
        inner = p.quantify("exists", reply, p.random_cnf([f"a{index}", *own, *reply], 9))
        parts.append(p.quantify("forall", own, p.gate("or", neg(p.gate("and", *own[:2])), inner)))
    return qcirtool.parse(p.text(p.gate("and", *parts), ("exists", vector("a", count))))


def test_it_gives_back_the_relations_that_prenexing_hid():
    original = guarded_copies(5)
    flat = qcirtool.parse(qcirtool.to_text(qcirtool.prenex(original, simplify=False)))
    assert [qcirtool.stats(each).relations for each in (original, flat, qcirtool.miniscope(flat))] == [2, 0, 2]


def test_auto_finds_them_in_a_large_prenex_file():
    original, lines = guarded_copies(60), []
    verdict = qcirtool.solve(qcirtool.prenex(original, simplify=False), trace=lines.append)
    assert (verdict.result, lines) == (qcirtool.solve(original, "bdd").result, ["solver: nested on the nested form"])


def test_a_strategy_for_the_moved_prefix_is_one_for_the_prefix():
    for dag in seeded(random_parts, 150):
        formula = qcirtool.parse(dag.text)
        assert qcirtool.winning_strategy(formula, "nested").result == any(truth_table(dag))


def test_a_gate_and_its_negated_copy_both_get_their_moves():
    text = "#QCIR-G14\nforall(a)\noutput(o)\ng = xor(a, x)\nh = xor(a, y)\n"
    text += "p = exists(x; g)\nq = exists(y; h)\no = or(p, -q)"
    assert qcirtool.winning_strategy(qcirtool.parse(text), "nested").reply({"a": False}) == {"x": True}


def test_the_command():
    text = b"#QCIR-G14\nforall(a)\nexists(x, y)\noutput(o)\ng = xor(a, x)\nh = xor(a, y)\no = and(g, h)\n"
    assert run("miniscope", input=text).out.count("= exists(") == 2
    refused = run("miniscope", "--to", "qdimacs", input=text)
    assert refused.returncode == 2 and "no quantifier gates" in refused.err
