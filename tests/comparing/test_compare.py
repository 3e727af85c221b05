import csv
import shlex
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from tests.support.product import COMMAND, ENVIRONMENT, FAULTS, SAMPLES, require, run


@pytest.fixture
def words(tmp_path):
    require("depqbf")
    (tmp_path / "set").mkdir()
    for name in ("ctl.qcir", "prenexing-paper.boole"):
        shutil.copy(SAMPLES / name, tmp_path / "set")
    return ["compare", tmp_path / "set", "--solvers", "depqbf", "cegar", "-o", tmp_path / "results"]


def rows_in(folder):
    with open(folder / "results" / "results.csv", newline="") as table:
        return list(csv.DictReader(table))


def test_it_reports_and_resumes(words, tmp_path):
    finished = run(*words)
    assert finished.returncode == 0 and "| preprocess + depqbf " in finished.out
    assert [row["verdict"] for row in rows_in(tmp_path)] == ["true"] * 4 + ["false"] * 4
    assert len(ElementTree.parse(tmp_path / "results" / "cactus.svg").findall("{*}polyline")) == 4
    first, second, *_ = sorted((tmp_path / "results" / "runs").iterdir())
    first.unlink()
    for text, words_said in (("{", "is damaged"), ("[]", "is damaged"), ('{"version": 99}', "from a later release")):
        second.write_text(text)
        refused = run(*words)
        assert refused.returncode == 1 and f"{second} is" in refused.err and words_said in refused.err
    second.unlink()
    assert "6 of 8 runs are in" in run(*words).err
    (tmp_path / "set" / "ctl.qcir").write_text("a & !a")
    assert "4 of 8 runs are in" in run(*words).err


def test_gnu_parallel_does_the_runs(words, tmp_path):
    require("parallel")
    command = shlex.join([*COMMAND, *map(str, words)])
    subprocess.run(f"{command} --list | parallel --will-cite", shell=True, check=True, env=ENVIRONMENT)
    assert run(*words, "--list").out == "" and "8 of 8 runs are in" in run(*words).err
    assert all(row["verdict"] for row in rows_in(tmp_path))


def test_verdicts_that_disagree_fail_it(words, tmp_path):
    (tmp_path / "depqbf").write_text("#!/bin/sh\nexit 10\n")
    (tmp_path / "depqbf").chmod(0o755)
    finished = run(*words, "--via", "plain", env={"PATH": str(tmp_path)})
    assert finished.returncode == 1 and "prenexing-paper.boole: true by depqbf; false by cegar" in finished.err


@pytest.mark.parametrize(
    ("row", "status", "said"),
    [
        *((f"\t{word}", 1, "false by the expected answer") for word in ("false", "UNSAT", "False", "20 ")),
        *((f"\t{word}", 0, "All verdicts agree") for word in ("SAT", "unknown")),
        ("\tperhaps", 1, "line 2: expected true, false"),
        ("", 1, "line 2: the row is too short"),
    ],
)
def test_expected_answers(row, status, said, words, tmp_path):
    (tmp_path / "known.tsv").write_text(f"file\texpected\nset/ctl.qcir{row}\n")
    finished = run(*words, "--via", "plain", "--solvers", "cegar", "--expected", tmp_path / "known.tsv")
    assert finished.returncode == status and said in finished.err


def test_it_fails_if_nothing_ran(words):
    finished = run(*words, "--via", "preprocess", "--options=--nonsense")
    assert finished.returncode == 1 and "no run gave a verdict" in finished.err and "agree" not in finished.err
    assert "--options: no closing quotation" in run(*words, "--options='").err


def test_preprocess_runs_in_batches_and_prenex_points_to_it(tmp_path):
    assert run("preprocess", SAMPLES, "-o", tmp_path, "--to", "qdimacs", "--jobs", "2").returncode == 0
    assert len(list(tmp_path.glob("*.qdimacs"))) == len(list(SAMPLES.iterdir()))
    assert "qcirtool preprocess" in run("prenex", FAULTS / "unquantified.qdimacs").err
    assert "qcirtool preprocess" not in run("prenex", FAULTS / "unquantified.qdimacs", "--to", "qdimacs").err


def test_a_combination_is_not_prenexed_again_by_other_settings():
    words = ["prenex", "-v", "--form", "combination", "--no-simplify", "--to", "qdimacs", SAMPLES / "ctl.qcir"]
    finished = run(*words)
    assert "prenexed in turn, by the paper's method" in finished.err and finished.out.count("\na ") >= 2
