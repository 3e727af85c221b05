import csv
import io
import re
import shlex
import sys
from pathlib import Path

import pytest

import qcirtool
from qcirtool.formats.verbatim.qcir import read_qcir, render_qcir
from qcirtool.reducing import symptoms
from qcirtool.reducing.circuit_edits import CIRCUIT_EDITS
from qcirtool.reducing.drafts import View
from qcirtool.reducing.search import Search
from tests.support.product import CASES, ROOT, SAMPLES, run

BUGGY = shlex.join([sys.executable, "-S", str(ROOT / "tests" / "support" / "buggy_solver.py")])
HIDDEN = "#QCIR-G14\nexists(1, 2)\nforall(3)\noutput(7)\n4 = and(1, -1)\n5 = or(2, 3)\n6 = or(4, 3)\n7 = and(5, 6)\n"


def gates_in(path):
    return re.findall(r"= (\w+)\((.*)\)", Path(path).read_text())


@pytest.mark.slow
def test_three_commands_find_a_planted_bug_and_shrink_it(tmp_path):
    assert run("generate", "random", 10, "-n", 40, "-o", "set", cwd=tmp_path).returncode == 0
    words = ["set", "--solver", f"mine:qcir={BUGGY}", "--via", "plain", "--expected", "set/expected.tsv", "-j2"]
    compared = run("compare", *words, cwd=tmp_path)
    assert compared.returncode == 1 and "mine is wrong on set/random-10-" in compared.err
    _, *command = shlex.split(re.search("qcirtool shrink .*", compared.err)[0])
    assert run(*command, cwd=tmp_path).returncode == 0
    ((kind, inputs),) = gates_in(tmp_path / command[3])
    assert kind in ("and", "or") and inputs in ("1, -1", "-1, 1")


@pytest.mark.parametrize("is_known", [True, False])
def test_compare_keeps_the_input_and_the_output_of_a_wrong_run(is_known, tmp_path):
    (tmp_path / "a.qcir").write_text(HIDDEN)
    (tmp_path / "known.tsv").write_text("file\texpected\na.qcir\tfalse\n")
    solvers = ["--solver", "liar:qcir=sh -c 'echo said; echo hm >&2; exit 10'", "--solver", "right=sh -c 'exit 20'"]
    run("compare", "a.qcir", *solvers, "--via", "plain", *["--expected", "known.tsv"] * is_known, cwd=tmp_path)
    (folder,) = (tmp_path / "results" / "failures").glob("*.liar.*")
    kept = [(folder / name).read_text() for name in ("input.qcir", "stdout.txt", "stderr.txt")]
    assert kept == [HIDDEN, "said\n", "hm\n"]
    assert bool(list(folder.parent.glob("*.right.*"))) != is_known


def test_compare_keeps_the_converted_input_of_a_failed_run(tmp_path):
    words = [SAMPLES / "ctl.qcir", "--solver", "crash:qdimacs=sh -c 'cat $0; kill -SEGV $$' {}", "--via", "prenex"]
    finished = run("compare", *words, cwd=tmp_path)
    (folder,) = (tmp_path / "results" / "failures").glob("*.crash.*")
    assert (folder / "input.qdimacs").read_text() == (folder / "stdout.txt").read_text()
    _, *command = shlex.split(re.search("qcirtool shrink .*", finished.err)[0])
    assert "keeping this: crash was killed by signal 11" in run(*command, cwd=tmp_path).err
    with open(tmp_path / "results" / "results.csv") as table:
        assert "signal 11" in next(csv.DictReader(table))["failure"]


def test_the_gates_are_taken_as_they_are_written(tmp_path):
    (tmp_path / "a.qcir").write_text(HIDDEN)
    assert "-1" not in qcirtool.to_text(qcirtool.parse(HIDDEN))
    finished = run("shrink", "a.qcir", "-o", "b.qcir", "--solver", f"mine:qcir={BUGGY}", cwd=tmp_path)
    assert finished.returncode == 0 and "mine disagrees with qcirtool" in finished.err
    assert (tmp_path / "b.qcir").read_text() == "#QCIR-G14\nexists(1)\noutput(4)\n4 = and(1, -1)\n"


def test_a_thousand_gates_shrink_in_few_trials():
    texts = []
    for seed in range(12):
        stream = io.BytesIO()
        qcirtool.generate("random", 1000, seed).write(stream, "qcir")
        texts.append(stream.getvalue())
    trials = []

    def has_ite_on_xor(data):
        trials.append(data)
        gates = read_qcir(data).gates
        conditions = [gates.get(gate.inputs[0].lstrip("-")) for gate in gates.values() if gate.kind == "ite"]
        return any(gate and gate.kind == "xor" for gate in conditions)

    view = View(read_qcir(next(filter(has_ite_on_xor, texts))), CIRCUIT_EDITS, render_qcir)
    *_, smallest = Search(view, has_ite_on_xor).smaller_files()
    assert len(view.draft.gates) >= 990 and len(read_qcir(smallest).gates) <= 4 and len(trials) < 500


@pytest.mark.parametrize("suffix", [".qcir", ".qdimacs", ".aag", ".aig", ".boole", ".smt2", ".qcir.gz"])
def test_each_format_stays_valid_closed_and_itself(suffix, tmp_path, monkeypatch):
    def symptom_of(examiner, data, formula):
        blocks = [quantifier for quantifier, _ in formula.prefix]
        if blocks[:2] != ["forall", "exists"] or qcirtool.solve(formula, "bdd").result is not True:
            raise symptoms.NoSymptom
        return "it is true"

    monkeypatch.setattr(symptoms.Examiner, "symptom_of", symptom_of)
    source, small = tmp_path / f"large{suffix}", tmp_path / f"small{suffix}"
    qcirtool.write(qcirtool.parse("forall a, b. exists x, y. (x <-> a ^ b) & (y | a & !b) & (a | !b | !y | x)"), source)
    assert run("shrink", source, "-o", small, "--test", "true").returncode == 0
    result = qcirtool.read(small, strict=True)
    assert result._document.legend.source.format == qcirtool.read(source)._document.legend.source.format
    assert [len(names) for _, names in result.prefix] == [1, 1] and not result.free_variables
    assert qcirtool.stats(result).gates <= 1


@pytest.mark.parametrize("path", sorted(CASES.glob("*.qcir")), ids=lambda path: path.name)
def test_a_file_that_is_read_verbatim_keeps_its_meaning(path):
    findings = qcirtool.check(path)
    if all(found.severity in ("note", "departure") for found in findings):
        again = qcirtool.read(io.BytesIO(render_qcir(read_qcir(path.read_bytes().removeprefix(b"\xef\xbb\xbf")))))
        assert qcirtool.equiv(again, qcirtool.read(path), solver="bdd").result is True


def test_a_symptom_in_the_layout_is_kept_by_editing_the_text(tmp_path):
    (tmp_path / "a.qcir").write_text(HIDDEN + "# a remark\n")
    assert run("shrink", "a.qcir", "-o", "b.qcir", "--test", "grep -q remark", cwd=tmp_path).returncode == 0
    assert "remark" in (tmp_path / "b.qcir").read_text() and len(gates_in(tmp_path / "b.qcir")) == 1


def test_a_crash_must_keep_its_exit_status(tmp_path):
    (tmp_path / "a.qcir").write_text(HIDDEN)
    solver = "crash=sh -c 'grep -q forall $0 && exit 3; exit 4'"
    assert run("shrink", "a.qcir", "-o", "b.qcir", "--solver", solver, cwd=tmp_path).returncode == 0
    assert "forall" in (tmp_path / "b.qcir").read_text()


def test_an_interruption_leaves_the_best_result(tmp_path, monkeypatch):
    passed = []

    def symptom_of(examiner, data, formula):
        if len(passed) == 3:
            raise KeyboardInterrupt
        passed.append(data)
        return "anything"

    monkeypatch.setattr(symptoms.Examiner, "symptom_of", symptom_of)
    with pytest.raises(KeyboardInterrupt):
        run("shrink", SAMPLES / "ctl.qcir", "-o", tmp_path / "small.qcir", "--test", "true")
    assert (tmp_path / "small.qcir").read_bytes() == passed[-1] != passed[0]


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["-o", "b.qcir"], 2, "with --solver or --test"),
        (["-o", "a.qcir", "--test", "true"], 1, "would overwrite the input"),
        (["-o", "b.smt2", "--test", "true"], 1, "stands for smt2"),
        (["-o", "b.qcir", "--test", "false"], 1, "the test exited with 1"),
        (["-o", "b.qcir", "--solver", "good=sh -c 'exit 20'"], 1, "good says false, and so does qcirtool"),
        (["-o", "b.qcir", "--solver", "slow=sh -c 'sleep 60'", "--timeout", "0.01"], 1, "takes more than 0.01 s"),
        (["-o", "b.qcir", "--solver", "gone=./nothing"], 1, "could not be started"),
        (["-o", "b.qcir", "--solver", "cegar"], 2, "is no program"),
    ],
)
def test_what_is_refused(words, status, said, tmp_path):
    (tmp_path / "a.qcir").write_text(HIDDEN)
    finished = run("shrink", "a.qcir", *words, cwd=tmp_path)
    assert finished.returncode == status and said in finished.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [HIDDEN]
