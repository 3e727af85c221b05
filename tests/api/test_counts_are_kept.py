"""No command or format changes a count of models. The oracle counts on the input, by the definition."""

import io
import json
from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod

import pytest

import qcirtool
from tests.support.dags import (
    Dag,
    Gate,
    assignments,
    evaluate,
    merged,
    random_dag,
    seeded,
    with_leading_gates,
)
from tests.support.product import FAULTS, run

FORMATS = ["qcir", "qdimacs", "cnf", "aag", "aig", "infix", "smt2"]
STEPS = {
    "convert": lambda formula: formula,
    "rectify": qcirtool.rectify,
    "expand": qcirtool.expand,
    "prenex": qcirtool.prenex,
    "mux": lambda formula: qcirtool.prenex(formula, "mux", simplify=False),
    "selector": lambda formula: qcirtool.prenex(formula, "selector", simplify=False),
    "preprocess": qcirtool.preprocess,
    "miniscope": lambda formula: qcirtool.miniscope(formula, keep="none"),
    "clauses": lambda formula: qcirtool.preprocess(formula, "clauses", without="search,block-bdds"),
    "sat": lambda formula: qcirtool.prenex(formula, form="sat"),
    "valid": lambda formula: qcirtool.prenex(formula, form="valid"),
    "combination": lambda formula: qcirtool.prenex(formula, form="combination"),
}
# These can remove the variables that count. Each is meant for some ways to close the free ones.
MAY_REFUSE = {
    "expand": ["exists"],
    "miniscope": ["exists", "forall"],
    "sat": ["exists"],
    "valid": ["forall"],
    "combination": ["exists", "forall"],
}


def true_count(dag, free, shown=None, weights=None):
    """The winning moves of the first block, or their weight, on `shown` if that is given."""
    blocks = merged(dag.closed(free).prefix if dag.free else with_leading_gates(dag).prefix)
    player, first = blocks[0] if blocks else ("exists", ())
    dag = dag.closed(free) if dag.free else with_leading_gates(dag)
    names = first if shown is None else shown
    moves = [move for move in assignments(names) if evaluate(dag, move) == (player == "exists")]
    return sum(prod(weights[name][move[name]] for name in move if name in (weights or ())) for move in moves)


def written_and_read(formula, format, folder):
    path = folder / f"f.{'boole' if format == 'infix' else format}"
    qcirtool.write(formula, path, notify=lambda line: pytest.fail(line))
    return qcirtool.read(path, strict=True)


def circuit_case(random):
    dag = random_dag(random, 9)
    dag = dag.closed(random.choice(("exists", "forall"))) if random.random() < 0.35 else dag
    return dag.text, lambda free: true_count(dag, free)


def clause_case(random):
    """With gaps in its numbers, and often with a projection and weights."""
    declared = random.randint(5, 9)
    names = list(map(str, random.sample(range(1, declared + 1), 5)))
    clauses = [[random.choice(("", "-")) + v for v in random.sample(names, 2 + (i > 1))] for i in range(4)]
    prefix = merged((random.choice(("exists", "forall")), (v,)) for v in names[random.choice((0, 0, 2, 5)) :])
    bound = {name for _, block in prefix for name in block}
    free = tuple(sorted({literal.lstrip("-") for clause in clauses for literal in clause} - bound))
    gates = {f"c{index}": Gate("or", tuple(clause)) for index, clause in enumerate(clauses)}
    dag = Dag(free, tuple(prefix), "all", {**gates, "all": Gate("and", tuple(gates))})
    first = list(free or prefix[0][1])
    shown = random.sample(first, random.randint(0, len(first))) if random.random() < 0.4 else None
    weighted = random.sample(first, 1) if random.random() < 0.4 else []
    lines = [f"p cnf {declared} 4", *([] if shown is None else [f"c p show {' '.join(shown)} 0"])]
    lines += [f"c p weight {name} 0.25 0" for name in weighted]
    lines += [f"{kind[0].replace('f', 'a')} {' '.join(block)} 0" for kind, block in prefix]
    text = "\n".join([*lines, *(f"{' '.join(clause)} 0" for clause in clauses)]) + "\n"
    weights, unused = dict.fromkeys(weighted, (Fraction(3, 4), Fraction(1, 4))), declared - len(bound) - len(free)
    return text, lambda closure: true_count(dag, closure, shown, weights) * (2**unused if shown is None else 1)


@pytest.mark.filterwarnings("ignore:the weights of")
@pytest.mark.parametrize("case", [circuit_case, clause_case])
@pytest.mark.parametrize("step", STEPS)
@pytest.mark.slow
def test_no_step_or_format_changes_a_count(step, case, tmp_path):
    outcomes = Counter()
    for index, (text, expected) in enumerate(seeded(case, 40)):
        given, closure = qcirtool.parse(text), (None, "exists", "forall")[index % 3]
        result = STEPS[step](qcirtool.close(given, closure) if closure else given)
        once = {format: written_and_read(result, format, tmp_path) for format in FORMATS}
        twice = written_and_read(once[FORMATS[index % 7]], FORMATS[index // 7 % 7], tmp_path)
        closures = [closure] if closure else MAY_REFUSE.get(step, ["exists", "forall"])
        for (format, formula), free in product({"none": result, "twice": twice, **once}.items(), closures):
            try:
                found = qcirtool.count(formula, "bdd", free="exists" if closure else free)
            except qcirtool.QcirtoolError:
                outcomes["refused" if closure or free == "exists" else "refused under forall"] += 1
            else:
                assert found == expected(free), (text, format, closure, free)
                outcomes["kept"] += 1
    assert outcomes["kept"] > (0 if step in MAY_REFUSE else 350)
    assert step in MAY_REFUSE or outcomes["refused"] < 10, outcomes


@pytest.mark.parametrize(
    ("name", "words", "suffix", "count"),
    [
        ("count-closed.cnf", ["preprocess"], "cnf", "3"),
        ("count-closed.cnf", ["preprocess"], "qcir", "3"),
        ("count-weighted.cnf", ["preprocess"], "cnf", "1.15"),
        ("count-weighted.cnf", ["convert"], "aig", "1.15"),
        ("projected.cnf", ["convert"], "qcir", "2"),
        ("empty-projection.qdimacs", ["preprocess", "--free", "keep"], "qdimacs", "1"),
        ("gaps.qdimacs", ["preprocess"], "qdimacs", str(2**36)),
    ],
)
def test_the_commands_keep_it(name, words, suffix, count, tmp_path):
    run(*words, FAULTS / name, "-o", tmp_path / f"f.{suffix}")
    assert [run("count", path).out for path in (FAULTS / name, tmp_path / f"f.{suffix}")] == [f"{count}\n"] * 2


def test_the_gates_of_a_closed_formula_do_not_count():
    assert run("count", input=run("prenex", "--to", "qdimacs", input=b"(a & b) | c").stdout).out == "5\n"


@pytest.mark.parametrize(
    ("name", "kind"), [("count-closed.cnf", "mc"), ("count-weighted.cnf", "wmc"), ("projection.cnf", "pmc")]
)
def test_counters_are_told_the_kind_of_count(name, kind, tmp_path):
    run("convert", FAULTS / name, "-o", tmp_path / "f.cnf")
    assert (tmp_path / "f.cnf").read_text().splitlines()[2] == f"c t {kind}"


def test_a_file_whose_counted_variables_are_gone_needs_a_projection():
    formula = qcirtool.parse(qcirtool.to_text(qcirtool.expand(qcirtool.parse("#a ?b ?c ((a ^ b) & (a | c))"))))
    with pytest.raises(qcirtool.QcirtoolError, match=r"its input counted 'a'.*--project"):
        qcirtool.count(formula)
    assert qcirtool.count(formula, project="b") == 1


def test_names_in_the_comment_stay_text():
    odd = qcirtool.variable('x"}\n(assert false)')
    formula = qcirtool.prenex(qcirtool.close(odd & (odd ^ qcirtool.forall("y", odd ^ qcirtool.variable("y")))), "mux")
    for format in ("qcir", "smt2", "infix", "aag"):
        assert qcirtool.count(qcirtool.parse(qcirtool.to_text(formula, format, keep_names=True), strict=True)) == 1


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"version": 3}, "later release"),
        ({"version": 1, "show": ["c"]}, "no variable 'c'"),
        ({"version": 1, "show": [1]}, "'show' is malformed"),
        ({"version": 1, "unused": -1}, "'unused' is malformed"),
        ({"version": 1, "weights": {"a": ["1/0", "1"]}}, "'weights' is malformed"),
        ({"version": 1, "shown": []}, "'shown' is malformed"),
    ],
)
def test_a_damaged_comment_stops_only_the_count(facts, cause):
    with pytest.warns(UserWarning, match=cause):
        formula = qcirtool.read(io.BytesIO(f"a | b\n% qcirtool counts {json.dumps(facts)}\n".encode()))
    assert qcirtool.solve(formula)
    with pytest.raises(qcirtool.QcirtoolError, match=cause):
        qcirtool.count(formula)
