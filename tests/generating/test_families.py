import io
from collections import Counter

import pytest

import qcirtool
from qcirtool.comparing.expected import expected_answers
from qcirtool.formats.table import FORMATS
from qcirtool.generating.table import FAMILIES
from tests.support.dags import evaluate
from tests.support.product import ROOT, run
from tests.support.written import parse_qcir

STORED = ROOT / "tests" / "stored" / "1.4" / "generated"


def bytes_of(problem, format="qcir"):
    stream = io.BytesIO()
    problem.write(stream, format, notify=lambda _: None)
    return stream.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_the_answers_are_those_of_a_solver_and_both_occur(family):
    least = FAMILIES[family].least_size
    sizes = [least] if family in ("lights", "parity") else [least, least + 1, least + 3]
    answers = set()
    for size in sizes:
        for seed in range(8):
            problem = qcirtool.generate(family, size, seed)
            assert not problem.formula.free_variables
            assert qcirtool.solve(problem.formula, witness="none").result is problem.answer, (size, seed)
            answers.add(problem.answer)
    assert answers == {True, False}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_gives_the_problem_that_it_always_gave(family):
    (path,) = STORED.glob(f"{family}-[0-9]*.qcir")
    size, seed = map(int, path.stem.split("-")[-2:])
    problem = qcirtool.generate(family, size, seed)
    stored, fresh = qcirtool.read(path, strict=True), qcirtool.read(io.BytesIO(bytes_of(problem)))
    assert qcirtool.to_text(fresh) == qcirtool.to_text(stored)
    assert expected_answers(str(STORED / "expected.tsv"), [str(path)]) == {str(path): problem.answer}


@pytest.mark.parametrize("family", sorted(FAMILIES.keys() - {"random", "noughts"}))
def test_the_forecast_of_the_size_is_low_but_close(family):
    size = 8 if family == "lights" else 20
    wires = qcirtool.stats(qcirtool.generate(family, size).formula).wires
    assert FAMILIES[family].least_wires(size) <= wires <= 4 * FAMILIES[family].least_wires(size)


def test_random_circuits_have_all_shapes_and_the_naive_answer():
    seen = Counter()
    for seed in range(150):
        problem = qcirtool.generate("random", 7, seed)
        data = bytes_of(problem)
        assert {found.severity for found in qcirtool.check(io.BytesIO(data))} <= {"note"}
        dag = parse_qcir(data.decode())
        assert evaluate(dag, {}) is problem.answer
        seen[problem.answer] += 1
        seen["not rectified"] += not qcirtool.stats(problem.formula).rectified
        for kind, inputs, _ in dag.gates.values():
            seen[kind] += 1
            seen["empty"] += not inputs
            seen["repeated"] += len(set(inputs)) < len(inputs)
            seen["opposite"] += any(f"-{literal}" in inputs for literal in inputs)
    kinds = ("and", "or", "xor", "ite", "exists", "forall")
    assert all(seen[each] >= 5 for each in (True, False, "not rectified", "empty", "repeated", "opposite", *kinds))


@pytest.mark.parametrize("format", FORMATS)
def test_a_random_circuit_has_its_answer_in_each_format(format):
    for seed in range(40):
        problem = qcirtool.generate("random", 10, seed)
        formula = qcirtool.read(io.BytesIO(bytes_of(problem, format)), format, strict=True)
        assert qcirtool.solve(formula, "bdd").result is problem.answer


def test_clauses_and_aiger_keep_their_odd_gates():
    problems = [qcirtool.generate("random", 10, seed) for seed in range(40)]
    clauses = [line.split() for each in problems for line in bytes_of(each, "qdimacs").decode().splitlines()]
    assert any(f"-{literal}" in clause for clause in clauses for literal in clause)
    rows = [line.split() for each in problems for line in bytes_of(each, "aag").decode().splitlines()]
    assert any(len(row) == 3 and row[0].isdigit() and int(row[1]) ^ int(row[2]) == 1 for row in rows)


def test_a_folder_gets_a_table_that_grows(tmp_path):
    (tmp_path / "expected.tsv").write_text("basis\tfile\texpected\nmine\tother.qcir\tsat\n")
    for _ in range(2):
        assert run("generate", "nim", 2, "-n", 2, "--seed", 5, "--to", "smt2", "-o", tmp_path).returncode == 0
    assert run("generate", "updates", 20, "--compress", "gz", "-o", tmp_path).returncode == 0
    words = [str(qcirtool.generate("nim", 2, seed).answer).lower() for seed in (5, 6)]
    assert (tmp_path / "expected.tsv").read_text().splitlines() == [
        "basis\tfile\texpected",
        "mine\tother.qcir\tsat",
        f"\tnim-2-5.smt2\t{words[0]}",
        f"\tnim-2-6.smt2\t{words[1]}",
        "\tupdates-20-0.qcir.gz\tunknown",
    ]
    assert not qcirtool.read(tmp_path / "updates-20-0.qcir.gz").is_prenex


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["ctl", "900G"], 1, "raise the limit with --max-size"),
        (["lights", "1000"], 1, "raise the limit with --max-size"),
        (["random", "5000", "--max-size", "100"], 1, "raise the limit with --max-size"),
        (["noughts", "10"], 1, "ends at size 9"),
        (["miter", "1"], 1, "starts at size 3"),
        (["chess", "1"], 2, "choose from random, miter"),
        (["ctl"], 2, "name a FAMILY and a SIZE"),
        (["ctl", "2", "-n", "3"], 2, "needs a folder"),
        (["ctl", "--list"], 2, "no other argument"),
    ],
)
def test_what_is_refused(words, status, said):
    finished = run("generate", *words)
    assert (finished.returncode, finished.out) == (status, "") and said in finished.err


def test_the_list_has_every_family():
    assert [line.split()[0] for line in run("generate", "--list").out.splitlines()] == list(FAMILIES)
