"""WCNF, and what conversions do with objectives. The oracle tries every assignment."""

import io
import json
from itertools import product
from random import Random

import pytest
import z3

import qcirtool
from tests.support.product import FAULTS, out_of_time_after, run

GREATEST = FAULTS / "greatest.smt2"


def random_maxsat(random):
    """Pairs of a weight and a clause. A hard one has no weight."""
    return [
        (
            random.choice((None, 1, 2, 5, 7)),
            [random.choice((1, -1)) * v for v in random.sample(range(1, 6), random.randint(1, 2))],
        )
        for _ in range(random.randint(2, 12))
    ]


def least_cost(clauses):
    costs = []
    for values in product((False, True), repeat=5):
        failed = [weight for weight, clause in clauses if not any(values[abs(v) - 1] == (v > 0) for v in clause)]
        if None not in failed:
            costs.append(sum(failed))
    return min(costs, default=None)


def cost_of(formula):
    verdict = qcirtool.solve(formula)
    return sum(bounds.value for bounds in verdict.bounds) if verdict else None


@pytest.mark.parametrize("has_header", [False, True])
def test_wcnf_has_its_least_cost_and_keeps_it_in_smtlib(has_header, tmp_path):
    for seed in range(40):
        clauses = random_maxsat(Random(seed))
        lines = [f"{weight or (99 if has_header else 'h')} {' '.join(map(str, c))} 0" for weight, c in clauses]
        header = [f"p wcnf 5 {len(clauses)} 99"] if has_header else []
        (tmp_path / "a.wcnf").write_text("\n".join(["c a comment", *header, *lines, ""]))
        formula = qcirtool.read(tmp_path / "a.wcnf", strict=True)
        text = qcirtool.to_text(qcirtool.preprocess(qcirtool.close(formula)) if seed % 2 else formula, "smt2")
        assert cost_of(formula) == cost_of(qcirtool.parse(text, strict=True)) == least_cost(clauses)
        optimizer = z3.Optimize()
        optimizer.from_string(text)
        if optimizer.check() == z3.sat:
            assert sum(optimizer.model().eval(each).as_long() for each in optimizer.objectives()) == least_cost(clauses)


@pytest.mark.parametrize(("name", "cost"), [("all-soft.wcnf", 1), ("hard-lines.wcnf", 3)])
def test_the_command_gives_the_cost(name, cost):
    finished = run("solve", FAULTS / name, "--json")
    assert json.loads(finished.out)["bounds"] == [{"value": cost, "bound": cost}]
    assert finished.err == f"note: the optimum is {cost}\n"


def test_without_a_suffix_the_content_decides_or_a_message_names_the_doubt():
    assert cost_of(qcirtool.parse("3 -1 0\nh 1 0\n")) == 3
    assert cost_of(qcirtool.parse("p wcnf 1 2\n3 -1 0\n4 1 0\n")) == 3
    assert cost_of(qcirtool.parse("1 1 0\n5 -1 0\n", "wcnf")) == 1
    assert "--from wcnf" in run("solve", input=b"1 1 0\n5 2 0\n").err
    assert "--from wcnf" in run("solve", input=(FAULTS / "all-soft.wcnf").read_bytes()).err


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("h 1 0\n-2 1 0\n", 2, "expected a weight"),
        ("h 1 0\n2 1\n", 2, "one clause in this line"),
        ("h 1 0 3 2 0\n", 1, "one clause in this line"),
        ("h 1 0\n3 x 2 0\n", 2, "one clause in this line"),
        ("h 1 0\n3 1 y 0\n", 2, "expected a literal"),
        ("p wcnf 2 2 9\n9 1 0\n", 1, "cut short"),
        ("p wcnf 2\n9 1 0\n", 1, "expected the header"),
    ],
)
def test_a_fault_in_wcnf_is_located(text, line, cause):
    with pytest.raises(qcirtool.InputError, match=cause) as caught:
        qcirtool.parse(text, "wcnf")
    assert caught.value.diagnostics[0].line == line
    assert caught.value.diagnostics[0].message in [
        found.message for found in qcirtool.check(io.BytesIO(text.encode()), "wcnf")
    ]


SCRIPT = """
(declare-const x (_ BitVec 3)) (declare-const y (_ BitVec 3)) (declare-const and Bool)
(assert (exists ((z (_ BitVec 3))) (= (bvadd x y) (bvadd z z))))
(assert-soft (xor |and| (forall ((x Bool)) (or x (= y #b101)))) :weight 0.5 :id first)
(assert-soft |and| :weight 2 :id first)
(maximize (bvmul x y))
(minimize x)
(check-sat)
""".replace("|and|", "|a b|").replace("const and", "const |a b|")


@pytest.mark.parametrize("command", ["convert", "prenex", "preprocess", "rectify", "miniscope", "eliminate"])
def test_smtlib_keeps_each_objective_and_their_order(command):
    written = run(command, "--to", "smt2", input=SCRIPT.encode())
    verdict = qcirtool.solve(qcirtool.parse(written.out, strict=True))
    assert [bounds.value for bounds in verdict.bounds] == [0, 7, 1]
    assert (verdict.witness["x"], verdict.witness["y"], verdict.witness["a b"]) == (1, 7, True)


def test_the_priority_is_kept():
    assert (
        "(set-option :opt.priority box)"
        in run("convert", "--to=smt2", input=b"(set-option :opt.priority box)" + SCRIPT.encode()).out
    )


def test_a_conversion_with_objectives_is_proved(tmp_path):
    (tmp_path / "a.smt2").write_text(SCRIPT)
    assert run("prenex", "a.smt2", "-o", "b.smt2", "--trail", "t", cwd=tmp_path).returncode == 0
    assert json.loads(run("equiv", "a.smt2", "b.smt2", "--trail", "t", "--json", cwd=tmp_path).out)["basis"] == "trail"


@pytest.mark.parametrize(
    "words",
    [
        ["convert", "-o", "out.qcir"],
        ["prenex", "-o", "out.qdimacs"],
        ["prenex", "--free", "forall", "-o", "out.smt2"],
        ["preprocess", "--keep", "none", "-o", "out.smt2"],
        ["eliminate", "--free", "exists", "-o", "out.smt2"],
        ["cubes", "-n2", "-o", "out"],
    ],
)
def test_what_would_lose_them_is_refused_unless_they_are_dropped(words, tmp_path):
    refused = run(*words, GREATEST, cwd=tmp_path)
    assert refused.returncode == 1 and "--drop-objectives" in refused.err and not list(tmp_path.iterdir())
    assert run(*words, GREATEST, "--drop-objectives", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("convert", [qcirtool.to_text, qcirtool.to_aiger, qcirtool.to_networkx, qcirtool.to_z3])
def test_the_library_refuses_likewise(convert):
    with pytest.raises(qcirtool.QcirtoolError, match="objectives would be lost"):
        convert(qcirtool.read(GREATEST))
    assert convert(qcirtool.read(GREATEST, drop_objectives=True)) is not None


def test_the_move_of_another_solver_does_not_pass_for_the_best(tmp_path):
    run("cubes", GREATEST, "--drop-objectives", "-n1", "-o", "cubes", cwd=tmp_path)
    run("prenex", GREATEST, "--drop-objectives", "-o", "out.qcir", "--trail", "trail", cwd=tmp_path)
    (tmp_path / "cubes" / "cube-1.out").write_text("SAT\n")
    for words in (["gather", GREATEST, "cubes"], ["lift", GREATEST, "trail", "cubes/cube-1.out"]):
        refused = run(*words, cwd=tmp_path)
        assert refused.returncode == 1 and "may not be the best" in refused.err
        assert run(*words, "--witness", "none", cwd=tmp_path).out == "true\n"
        assert run(*words, "--drop-objectives", cwd=tmp_path).out.startswith("true\nx = ")


def test_time_that_runs_out_before_any_move_gets_a_note():
    formula, notes = qcirtool.read(FAULTS / "prime.smt2"), []
    with out_of_time_after(3):
        assert qcirtool.solve(formula, minimize="a", notify=notes.append) == (None, {})
    assert notes[-1] == "note: time ran out before any winning move was found"
