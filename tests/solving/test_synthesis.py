"""Synthesized functions, evaluated on every input beside the naive meaning of the specification."""

import io
from collections import Counter
from functools import partial

import pytest

import qcirtool
from qcirtool.engines.cegar.covering import Covering
from qcirtool.solving import relations, synthesis
from qcirtool.system.budget import OverBudget
from tests.support.clauses import random_clauses, random_equations
from tests.support.dags import assignments, evaluate, random_dag, seeded
from tests.support.games import Circuit
from tests.support.product import SAMPLES, all_passes_but, passes_in, set_limit


def opened(dag):
    """With its prefix free too."""
    return dag._replace(free=(*dag.free, *(name for _, block in dag.prefix for name in block)), prefix=())


PLAIN = [
    *map(opened, seeded(random_clauses, 60)),
    *map(opened, seeded(random_equations, 40)),
    *map(opened, seeded(partial(random_dag, kinds=("and", "and", "or", "xor", "ite")), 60)),
]
QUANTIFIED = [*seeded(random_dag, 80), *seeded(random_clauses, 40)]


def assert_right(dag, found, outputs):
    stream = io.BytesIO()
    found.write(stream)
    circuit, inputs = Circuit.of(stream.getvalue().decode()), [name for name in dag.free if name not in outputs]
    assert list(circuit.inputs) == inputs and [name for name, _ in circuit.outputs] == list(outputs)
    assert len(circuit.gates) == found.gates
    hopeless = []
    for values in assignments(inputs):
        if not evaluate(dag, {**values, **circuit.run(values)}):
            assert not any(evaluate(dag, {**values, **other}) for other in assignments(outputs)), dag
            hopeless.append(values)
    assert found.realizable == (not hopeless)
    assert found.counterexample in (hopeless or [None])


def checked_on_all(dags, **options):
    lines, realizable = [], Counter()
    for dag in dags:
        outputs = dag.free[len(dag.free) // 2 :]
        if outputs:
            found = qcirtool.synthesize(qcirtool.parse(dag.text), outputs, trace=lines.append, **options)
            assert_right(dag, found, outputs)
            realizable[found.realizable] += 1
    assert min(realizable[True], realizable[False]) >= 5
    return lines


def give_up(*_):
    raise OverBudget


@pytest.mark.parametrize("way", ["cases", "paths in BDDs", "a BDD for each", "truth tables"])
@pytest.mark.slow
def test_each_way_alone(way, monkeypatch):
    set_limit(monkeypatch, "synthesis.nodes", 5000)
    set_limit(monkeypatch, "synthesis.few-inputs", 18 if way == "truth tables" else -1)
    by_bdds, size, favoured = relations._by_bdds, relations._size, []

    def only_that_way(*arguments):
        return [pair for pair in by_bdds(*arguments) if pair[0] == way or way == "a BDD for each"][-1:]

    def by_tables(*arguments, original=relations._by_tables):
        favoured.append(original(*arguments))
        return favoured[-1]

    monkeypatch.setattr(relations, "_by_bdds", only_that_way)
    monkeypatch.setattr(relations, "_by_tables", by_tables)
    monkeypatch.setattr(relations, "_size", lambda found: -1 if favoured and found is favoured[-1] else size(found))
    if "BDD" in way:
        monkeypatch.setattr(Covering, "functions", give_up)
    lines = checked_on_all(PLAIN, without=all_passes_but())
    assert sum(way in line for line in lines if line.startswith("solved")) >= 20


def test_learned_functions_serve_as_cases(monkeypatch):
    for name in ("cegar.samples", "cegar.batch"):
        set_limit(monkeypatch, name, 2)
    guessed = []

    def add_case(self, terms, original=Covering._add_case):
        guessed.append(max(terms) > 1)
        original(self, terms)

    monkeypatch.setattr(Covering, "_add_case", add_case)
    checked_on_all(PLAIN, effort=0, without=all_passes_but())
    assert sum(guessed) >= 10


@pytest.mark.parametrize("rule", ["definitions", "one-sided", "xors", "pure", "unique"])
@pytest.mark.slow
def test_what_a_pass_defines(rule):
    assert passes_in(checked_on_all(PLAIN, effort=0.01, without=all_passes_but(rule)))[rule] >= 5


@pytest.mark.parametrize("rows_per_wire", [0, 1000])
def test_the_defaults_with_either_check(rows_per_wire, monkeypatch):
    set_limit(monkeypatch, "check.rows-per-wire", rows_per_wire)
    checked_on_all(PLAIN, effort=0.01)


@pytest.mark.parametrize("options", [{"effort": 0.01}, {"effort": 0, "without": all_passes_but()}])
def test_specifications_with_quantifiers(options):
    games = sum(line.startswith("checked the strategy") for line in checked_on_all(QUANTIFIED, **options))
    assert games >= 20 if "without" in options else games < 10


@pytest.mark.parametrize("rows_per_wire", [0, 1000])
def test_wrong_functions_are_never_given(rows_per_wire, monkeypatch):
    set_limit(monkeypatch, "check.rows-per-wire", rows_per_wire)

    def spoiled(*arguments, original=synthesis.shrunk):
        outputs = original(*arguments)
        return outputs._replace(functions={name: literal ^ 1 for name, literal in outputs.functions.items()})

    monkeypatch.setattr(synthesis, "shrunk", spoiled)
    refused = 0
    for dag in [*PLAIN, *QUANTIFIED[:40]]:
        try:
            assert_right(dag, qcirtool.synthesize(qcirtool.parse(dag.text), dag.free[-1:], effort=0.01), dag.free[-1:])
        except qcirtool.SolverError as error:
            assert "fail their check" in str(error)
            refused += 1
    assert refused >= 50


def test_factoring_works_though_primes_have_no_factors():
    found = qcirtool.synthesize(qcirtool.read(SAMPLES / "factoring.smt2"), "p,q")
    products = {p * q for p in range(2, 16) for q in range(2, 16)}
    assert not found.realizable and found.counterexample["n"] not in products and len(found["p"]) == 4
    for n in products:
        reply = found.reply({"n": n})
        assert reply["p"] * reply["q"] == n and min(reply["p"], reply["q"]) > 1


@pytest.mark.parametrize("find", [qcirtool.synthesize, qcirtool.winning_strategy])
@pytest.mark.parametrize("width", [32, 128])
def test_a_subtractor_grows_linearly(width, find):
    x, z, a = (qcirtool.bits(name, width) for name in "xza")
    stream = io.BytesIO()
    find(qcirtool.forall([x, z], qcirtool.exists(a, z + a == x))).write(stream)
    assert len(Circuit.of(stream.getvalue().decode()).gates) <= 10 * width


@pytest.mark.parametrize("problem", ["sum", "maximum"])
def test_guesses_solve_wide_problems_without_bdds(problem, monkeypatch):
    set_limit(monkeypatch, "synthesis.nodes", 0)
    set_limit(monkeypatch, "synthesis.search", 10**9)
    x, y, a, b = (qcirtool.bits(name, 48) for name in "xyab")
    spec = {"sum": x + a == y + b, "maximum": ((a == x) | (a == y)) & (a >= x) & (a >= y) & (b == 0)}[problem]
    found = qcirtool.synthesize(spec, [a, b], timeout=100)
    assert found.realizable and found.gates <= 25 * 48


def test_a_function_reads_few_inputs():
    x, y, z = qcirtool.bits("x", 10), qcirtool.bits("y", 10), qcirtool.variable("z")
    found = qcirtool.synthesize((x != y).implies(z == (x < y)) | (z == x[3]), [z])
    assert repr(found[z]) == repr(x[3])


def test_the_same_specification_gives_the_same_bytes():
    streams = [io.BytesIO(), io.BytesIO()]
    for stream in streams:
        qcirtool.synthesize(qcirtool.read(SAMPLES / "factoring.smt2"), "p,q").write(stream, "verilog")
    assert streams[0].getvalue() == streams[1].getvalue()


@pytest.mark.parametrize(
    ("text", "outputs", "inputs", "realizable"),
    [
        ("#a ?x ?y ((x <-> !a) & (y <-> x & b))", None, {"a", "b"}, True),
        ("#a ?x ?y ((x <-> !a) & (y <-> x & b))", "y", {"a", "b"}, True),
        ("#a ?x ?y ((x <-> !a) & (y <-> x & b) & (b | a))", "b", set(), True),
        ("?x #a (x ^ a ^ b)", None, {"b"}, False),
        ("#a ?x ?y #c ((x <-> y) & (c | (y ^ a)))", "x", {"a"}, True),
    ],
)
def test_which_variables_are_inputs(text, outputs, inputs, realizable):
    found = qcirtool.synthesize(qcirtool.parse(text), outputs)
    assert found.realizable == realizable and list(found) == list(outputs or "xy"[: text.count("?")])
    assert all(set(function.free_variables) == inputs for function in found.values())


@pytest.mark.parametrize(
    ("text", "outputs", "message"),
    [
        ("a & b", None, "name the outputs"),
        ("a & b", [], "at least one"),
        ("#a ?x (a ^ x)", "a", "matches none of the free variables and the first existential block"),
        ("#a ?x (a ^ x ^ b)", "x,b", "cannot read the universal block"),
    ],
)
def test_outputs_that_make_no_sense(text, outputs, message):
    with pytest.raises(qcirtool.QcirtoolError, match=message):
        qcirtool.synthesize(qcirtool.parse(text), outputs)


def test_the_limit_on_size_holds_for_the_circuit():
    with pytest.raises(qcirtool.LimitError, match="the circuit would exceed 100 wires"):
        qcirtool.synthesize(qcirtool.read(SAMPLES / "factoring.smt2"), "p,q", max_size=100)


def test_bdds_find_the_order_of_a_data_path_without_names():
    """The comparison comes first, so that an order by first use would put all outputs after all inputs."""
    a, b, y = (qcirtool.Bits(qcirtool.variables([f"{name}{'x' * i}" for i in range(60)])) for name in "aby")
    lines = []
    found = qcirtool.synthesize(qcirtool.ite(a <= b, (a < y) & (y < b), False), y, trace=lines.append, timeout=100)
    assert not found.realizable and any("paths in BDDs" in line for line in lines)
    assert 5 < found.reply({a: 5, b: 2**40})[y] < 2**40
