"""`--report`, and `solve` on several files."""

import csv
import json
import os

import pytest

import qcirtool
from tests.support.product import out_of_time_after, run

NESTED = "forall a. a <-> (exists x. x & a)"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "set").mkdir()
    files = {"true.boole": NESTED, "false.boole": "forall a, b. a | b", "broken.boole": "a & (", "notes.md": "Hello"}
    for name, text in files.items():
        (tmp_path / "set" / name).write_text(text)
    return tmp_path


def report_of(*words, cwd):
    finished = run(*words, "--report", "report.csv", cwd=cwd)
    with open(cwd / "report.csv", newline="") as table:
        return finished, {os.path.basename(row["file"]): row for row in csv.DictReader(table)}


def statuses(rows):
    return {name: row["status"] for name, row in rows.items()}


@pytest.mark.parametrize("command", ["prenex", "preprocess", "convert"])
def test_each_input_has_a_row(command, folder):
    finished, rows = report_of(command, "set", "-o", "out", "--to", "qdimacs", cwd=folder)
    assert finished.returncode == 1
    assert statuses(rows) == {"broken.boole": "failed", "false.boole": "ok", "true.boole": "ok", "notes.md": "skipped"}
    assert "broken.boole:1:" in rows["broken.boole"]["reason"]
    row = rows["true.boole"]
    assert (row["quantifier_gates_before"], row["quantifier_gates_after"]) == ("1", "0")
    assert (folder / row["other_file"]).exists() and float(row["seconds"]) >= 0


@pytest.mark.parametrize(("method", "taken"), [("auto", "split"), ("paper", "paper"), ("selector", "selector")])
def test_the_row_has_the_method_and_the_sizes(method, taken, folder):
    _, rows = report_of("prenex", "set/true.boole", "--method", method, "-o", "a.qcir", cwd=folder)
    formula = qcirtool.parse(NESTED)
    sizes = [str(qcirtool.stats(each).wires) for each in (formula, qcirtool.prenex(formula, method))]
    assert [rows["true.boole"][column] for column in ("method", "wires_before", "wires_after")] == [taken, *sizes]


def test_one_file_that_fails_has_its_row(folder):
    finished, rows = report_of("solve", "set/broken.boole", cwd=folder)
    assert finished.returncode == 1 and statuses(rows) == {"broken.boole": "failed"}


def test_equiv_has_rows_for_files_without_a_partner(folder):
    run("prenex", "set", "-o", "out", "--trail", "trails", cwd=folder)
    (folder / "out" / "false.qcir").rename(folder / "out" / "stray.qcir")
    finished, rows = report_of("equiv", "set", "out", "--trail", "trails", cwd=folder)
    assert finished.returncode == 1 and "has no input for out/stray.qcir" in finished.err
    assert {name for name in rows if rows[name]["status"] == "unmatched"} == {
        "broken.boole",
        "false.boole",
        "stray.qcir",
    }
    assert [rows["true.boole"][each] for each in ("verdict", "basis", "other_file")] == [
        "equivalent",
        "trail",
        "out/true.qcir",
    ]


def test_solve_takes_a_folder(folder):
    finished, rows = report_of("solve", "set", cwd=folder)
    assert (finished.returncode, finished.out) == (1, "set/false.boole: false\nset/true.boole: true\n")
    assert [rows[name]["verdict"] for name in ("broken.boole", "false.boole", "true.boole")] == ["", "false", "true"]
    assert " on " in rows["true.boole"]["method"]
    finished = run("solve", "set/false.boole", "set/true.boole", "--json", "-j2", cwd=folder)
    assert finished.returncode == 0
    assert json.loads(finished.out)[0] == {
        "file": "set/false.boole",
        "result": False,
        "witness": {"a": False, "b": False},
    }


@pytest.mark.slow
def test_the_timeout_holds_for_each_file(folder):
    qcirtool.generate("lights", 12, 1).write(folder / "endless.qcir")
    words = ["endless.qcir", "set/true.boole", "--timeout", 2, "--solver", "dll", "--no-simplify"]
    finished, rows = report_of("solve", *words, cwd=folder)
    assert finished.returncode == 0 and "1 of 2 files decided" in finished.err
    assert statuses(rows) == {"endless.qcir": "undecided", "true.boole": "ok"}


def test_an_undecided_file_has_its_reason(folder):
    with out_of_time_after(0):
        finished, rows = report_of("solve", "set/true.boole", "--timeout", 100, cwd=folder)
    assert finished.returncode == 0
    assert [rows["true.boole"][each] for each in ("status", "reason")] == ["undecided", "time ran out"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["solve", "set", "--all"], "--all is for one file"),
        (["solve", "set", "--minimize", "a"], "only with --json"),
        (["solve", "set/true.boole", "--explain", "--report", "r.csv"], "do not go together"),
        (["solve", "set", "--report", "set/true.boole"], "a report is not written as that"),
        (["prenex", "set/true.boole", "-o", "r.csv", "--to", "qcir", "--report", "r.csv"], "would overwrite"),
    ],
)
def test_what_is_refused(words, said, folder):
    finished = run(*words, cwd=folder)
    assert finished.returncode in (1, 2) and said in finished.err
    assert (folder / "set" / "true.boole").read_text() == NESTED


def test_names_stay_text_in_a_spreadsheet(folder):
    names = ["=cmd.boole", "+1.boole", "@a.boole", "007", "1e5", "mar1", "a\rb.boole"]
    for name in names:
        (folder / name).write_text("a &" if name[0] == "=" else "a")
    _, rows = report_of("solve", *names, cwd=folder)
    assert [row["file"] for row in rows.values()] == [*(f"./{name}" for name in names[:-1]), names[-1]]
    assert rows["=cmd.boole"]["reason"].startswith("'=cmd.boole:1:")
