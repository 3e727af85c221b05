"""What is counted: projections, weights, the header's variables, and independent parts."""

from fractions import Fraction
from itertools import product
from math import prod

import pytest

import qcirtool
from tests.support.dags import assignments, evaluate, random_dag, seeded, truth_table
from tests.support.product import FAULTS, run


def models_of(text):
    """By the competition's rules, with no quantifiers."""
    lines = [line.split() for line in text.splitlines()]
    count = next(int(words[2]) for words in lines if words[0] == "p")
    shows = [words[3:-1] for words in lines if words[:3] == ["c", "p", "show"]]
    shown = sorted({int(word) for words in shows for word in words}) if shows else range(1, count + 1)
    weights = {int(words[3]): Fraction(words[4]) for words in lines if words[:3] == ["c", "p", "weight"]}
    clauses = [set(map(int, words[:-1])) for words in lines if words[0] not in "cp"]
    rows = product(*((-number, number) for number in range(1, count + 1)))
    models = {tuple(row[number - 1] for number in shown) for row in rows if all(c.intersection(row) for c in clauses)}
    return sum(prod(weights.get(literal, 1) for literal in model) for model in models)


def random_file(random):
    count = random.randint(3, 8)
    used = random.sample(range(1, count + 1), random.randint(2, count))
    clauses = [
        [random.choice((-1, 1)) * random.choice(used) for _ in range(random.randint(1, 3))]
        for _ in range(random.randint(1, 5))
    ]
    lines, shown = [f"p cnf {count} {len(clauses)}"], range(1, count + 1)
    if random.random() < 0.6:
        shown = random.sample(shown, random.randint(0, count))
        lines += [" ".join(["c p show", *map(str, part), "0"]) for part in (shown[:2], shown[2:])]
    for number in shown if random.random() < 0.5 else ():
        if random.random() < 0.7:
            choices = ("0.25", "1e-1", "2", "-2", "1/3", "0")
            lines += [f"c p weight {sign * number} {random.choice(choices)} 0" for sign in (1, -1)]
    return "\n".join([*lines, *(" ".join(map(str, [*clause, 0])) for clause in clauses)]) + "\n"


@pytest.mark.parametrize("solver", ["auto", "cegar", "dll"])
def test_files_for_model_counters(solver, tmp_path):
    for text in seeded(random_file, 150):
        formula = qcirtool.parse(text, strict=True)
        assert qcirtool.count(formula, solver) == models_of(text), text
        for result in (formula, qcirtool.preprocess(formula)) if solver == "auto" else ():
            qcirtool.write(result, tmp_path / "out.cnf")
            assert models_of((tmp_path / "out.cnf").read_text()) == models_of(text), text
            assert qcirtool.count(qcirtool.parse(qcirtool.to_text(result, "qdimacs"), strict=True)) == models_of(text)


@pytest.mark.parametrize(
    ("name", "number"),
    [
        ("count-bound.smt2", "3"),
        ("projection.cnf", "4"),
        ("weights.cnf", "0.85"),
        ("pcnf.cnf", "3"),
        ("count-header.qdimacs", "12"),
        ("count-tautology.cnf", "8"),
        ("xor-clause.cnf", "3"),
    ],
)
def test_the_count_survives_conversion(name, number, tmp_path):
    assert run("count", "--strict", FAULTS / name).out == f"{number}\n"
    run("convert", FAULTS / name, "-o", tmp_path / "out.cnf")
    assert run("count", "--strict", "--json", tmp_path / "out.cnf").out == f'{{"count": {number}}}\n'


@pytest.mark.parametrize("format", ["qcir", "aag", "smt2"])
def test_the_headers_variables_reach_other_formats(format):
    assert qcirtool.count(qcirtool.parse(qcirtool.to_text(qcirtool.read(FAULTS / "count-tautology.cnf"), format))) == 8


@pytest.mark.slow
def test_equivalent_open_formulas_have_equal_counts(tmp_path):
    led = 0
    for dag in [dag for dag in seeded(random_dag, 400) if not dag.prefix]:
        formula, models = qcirtool.parse(dag.text), sum(truth_table(dag))
        led += bool(formula.prefix) and formula.prefix[0][0] == "exists"
        forms = [qcirtool.prenex(formula, "mux", simplify=False), qcirtool.preprocess(formula, effort=0), formula]
        forms += [qcirtool.parse(qcirtool.to_text(form, format)) for form in forms for format in ("smt2", "qdimacs")]
        assert [qcirtool.count(form) for form in forms] == [models] * len(forms), dag
        assert qcirtool.count(formula, free="forall") == 2 ** len(dag.free) - models
        assert all(tuple(move) == dag.free for move in qcirtool.solutions(formula))
        first = dict.fromkeys(dag.free, False)
        assert qcirtool.count(formula, assume=first) == evaluate(dag, first)
    assert led >= 10


def test_dimacs_for_counters_has_no_quantifier_line_and_keeps_its_meaning(tmp_path):
    formula = qcirtool.parse("(a & b) | (c ^ (a & d))")
    qcirtool.write(formula, tmp_path / "out.cnf")
    assert models_of((tmp_path / "out.cnf").read_text()) == qcirtool.count(formula) == 10
    back = qcirtool.read(tmp_path / "out.cnf", strict=True)
    assert qcirtool.equiv(
        qcirtool.substitute(back, dict(zip("1234", qcirtool.variables("a b c d"), strict=True))), formula
    )


@pytest.mark.parametrize("solver", ["auto", "cegar", "dll"])
def test_a_projection_of_ones_own(solver):
    for dag in [dag for dag in seeded(random_dag, 120) if len(dag.free) > 1 and not dag.prefix]:
        formula, shown = qcirtool.parse(dag.text), dag.free[1:]
        models = {tuple(row[name] for name in shown) for row in assignments(dag.free) if evaluate(dag, row)}
        listed = [tuple(move[name] for name in shown) for move in qcirtool.solutions(formula, solver, project=shown)]
        assert sorted(listed) == sorted(models) and qcirtool.count(formula, solver, project=shown) == len(models)


def test_a_stated_prefix_counts_with_a_note():
    text = b"free(a)\nexists(b)\noutput(g)\ng = or(a, b)\n"
    finished = run("count", input=text)
    assert finished.out == "3\n" and "'b' count together with the free variables" in finished.err
    assert run("count", "--project", "a", input=text).out == "2\n"
    assert sorted(run("solve", "--all", "--project", "b", input=text).out.split("\n")[1:3]) == ["b=0", "b=1"]
    assert run("count", input=b"?a ?b (a | b)").out == "3\n"


@pytest.mark.parametrize(
    ("line", "number"),
    [("c ind 1 0", "2"), ("c p weight 1 0.25 0", "1.25"), ("c p weight 1 1/3 0", "1.3333"), ("c index 1", "3")],
)
def test_other_spellings(line, number):
    assert run("count", input=f"p cnf 2 1\n{line}\n1 2 0\n".encode()).out.startswith(number)


def test_an_assumed_literal_keeps_its_weight():
    assert qcirtool.count(qcirtool.read(FAULTS / "weights.cnf"), assume={"1": True}) == Fraction("0.15")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("c p show 1 x 0", "expected a variable, not 'x'"),
        ("c p show 3 0", "exceeds the header's count"),
        ("c p weight 1 0.5 0.5 0", "expected 'c p weight"),
        ("c p weight 1 2 0", "-1 has no weight"),
        ("c p weight 1 0.5 0\nc p weight 1 0.6 0", "two weights"),
    ],
)
def test_a_bad_line_stops_only_the_count(line, words):
    formula = qcirtool.parse(f"p cnf 2 1\n{line}\n1 2 0\n")
    assert words in formula.warnings[0].message and qcirtool.solve(formula)
    with pytest.raises(qcirtool.QcirtoolError, match=words):
        qcirtool.count(formula)


@pytest.mark.parametrize("problem", ["wcnf 2 1 5", "inccnf"])
def test_other_problems_are_refused_by_name(problem):
    with pytest.raises(qcirtool.InputError, match=f"the file is 'p {problem.split()[0]}'"):
        qcirtool.parse(f"p {problem}\n1 2 0\n", "qdimacs")


def test_independent_parts_multiply():
    pairs = [qcirtool.variables(f"a{index} b{index}") for index in range(5000)]
    assert qcirtool.count(qcirtool.all_of(a | b for a, b in pairs), timeout=100) == 3**5000
    assert qcirtool.count(qcirtool.any_of(a & b for a, b in pairs[:50]), "cegar") == 4**50 - 3**50
