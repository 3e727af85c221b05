import csv
import shlex
import shutil
import subprocess
import sys
from itertools import product
from xml.etree import ElementTree

import pytest

from qcirtool.comparing.expected import expected_answers
from tests.support.product import COMMAND, ENVIRONMENT, FAULTS, SAMPLES, require, run


@pytest.fixture
def words(tmp_path):
    require("depqbf")
    (tmp_path / "set").mkdir()
    for name in ("ctl.qcir", "prenexing-paper.boole"):
        shutil.copy(SAMPLES / name, tmp_path / "set")
    return ["compare", tmp_path / "set", "--solvers", "depqbf", "cegar", "-o", tmp_path / "results"]


def texts_in(picture):
    return {text.text for text in ElementTree.parse(picture).findall(".//{*}text")}


def test_the_scatter_plot_has_a_point_for_each_file(words, tmp_path):
    picture = tmp_path / "results" / "scatter.svg"
    assert run(*words, "--via", "plain", "--scatter", "cegar", "depqbf").returncode == 0
    assert {"seconds for cegar", "seconds for depqbf"} < texts_in(picture)
    assert len(ElementTree.parse(picture).findall(".//{*}g[@id='files']//{*}use")) == 2
    before = picture.read_bytes()
    run(*words, "--via", "plain", "--scatter", "cegar", "depqbf")
    assert picture.read_bytes() == before
    assert "two of these rows: 'depqbf', 'cegar'" in run(*words, "--via", "plain", "--scatter", "cegar", "qfun").err
    assert run(*words, "--via", "plain", "--solvers", "cegar").returncode == 0
    assert not picture.exists()


def rows_in(folder):
    with open(folder / "results" / "results.csv", newline="") as table:
        return list(csv.DictReader(table))


@pytest.mark.slow
def test_it_reports_and_resumes(words, tmp_path):
    finished = run(*words)
    assert finished.returncode == 0 and "| preprocess + depqbf " in finished.out
    assert [row["verdict"] for row in rows_in(tmp_path)] == ["true"] * 4 + ["false"] * 4
    assert {"depqbf", "preprocess + depqbf", "cegar", "preprocess + cegar"} < texts_in(tmp_path / "results/cactus.svg")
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
@pytest.mark.slow
def test_expected_answers(row, status, said, words, tmp_path):
    (tmp_path / "known.tsv").write_text(f"file\texpected\nset/ctl.qcir{row}\n")
    finished = run(*words, "--via", "plain", "--solvers", "cegar", "--expected", tmp_path / "known.tsv")
    assert finished.returncode == status and said in finished.err


def test_a_table_of_answers_may_have_capitals_spaces_and_blank_lines(tmp_path):
    (tmp_path / "known.tsv").write_text("File \t Expected\na.qcir\ttrue\n  \nb.qcir\tfalse\n")
    a, b = (str(tmp_path / name) for name in ("a.qcir", "b.qcir"))
    assert expected_answers(str(tmp_path / "known.tsv"), [a, b]) == {a: True, b: False}


def test_it_fails_if_nothing_ran(words):
    finished = run(*words, "--via", "preprocess", "--options=--nonsense")
    assert finished.returncode == 1 and "no run gave a verdict" in finished.err and "agree" not in finished.err
    assert "--options: no closing quotation" in run(*words, "--options='").err


def test_preprocess_runs_in_batches_and_prenex_points_to_it(tmp_path):
    assert run("preprocess", SAMPLES, "-o", tmp_path, "--to", "qdimacs", "--jobs", "2").returncode == 0
    assert len(list(tmp_path.glob("*.qdimacs"))) == len(list(SAMPLES.glob("*.*")))
    assert "qcirtool preprocess" in run("prenex", FAULTS / "unquantified.qdimacs").err
    assert "qcirtool preprocess" not in run("prenex", FAULTS / "unquantified.qdimacs", "--to", "qdimacs").err


def test_a_combination_is_not_prenexed_again_by_other_settings():
    words = ["prenex", "-v", "--form", "combination", "--no-simplify", "--to", "qdimacs", SAMPLES / "ctl.qcir"]
    finished = run(*words)
    assert "prenexed in turn, by the paper's method" in finished.err and finished.out.count("\na ") >= 2


def own(name, code, rest=""):
    return f"{name}={shlex.join([sys.executable, '-c', code])} {rest}"


def test_own_solvers_and_preprocessors_meet(words, tmp_path):
    finished = run(
        *words[:2],
        *words[-2:],
        *("--solver", "quiet:qdimacs=depqbf", "--solver", "loud:qdimacs=depqbf --qdo {}", "--via", "plain"),
        *("--preprocessor", "copy:qdimacs=cp {} {out}", "--preprocessor", "other:qcir=cp {} {out}"),
        *("--preprocessor", f"ours={shlex.join(COMMAND)} preprocess {{}} -o {{out}}"),
    )
    assert finished.returncode == 0
    rows, vias = rows_in(tmp_path), ("plain", "copy", "other", "ours")
    assert [row["verdict"] for row in rows] == ["true"] * 8 + ["false"] * 8
    assert {(row["via"], row["solver"]) for row in rows} == set(product(vias, ("quiet", "loud")))


def test_a_preprocessor_runs_once_and_counts_for_each_solver(words, tmp_path):
    log = tmp_path / "calls"
    slow = f"import shutil, sys, time; time.sleep(0.5); open({str(log)!r}, 'a').write('x'); shutil.copy(*sys.argv[1:])"
    reads_qcir = "import sys; exit(10 if open(sys.argv[1]).read().startswith('#QCIR') else 1)"
    finished = run(
        *("compare", SAMPLES / "ctl.qcir", *words[-2:], "--preprocessor", own("slow:qdimacs", slow, "{} {out}")),
        *("--solvers", "depqbf", "cegar", "--solver", own("circuits:qcir", reads_qcir), "--via"),
    )
    assert finished.returncode == 0 and log.read_text() == "x"
    assert [(row["verdict"], float(row["seconds"]) > 0.5) for row in rows_in(tmp_path)] == [("true", True)] * 3


@pytest.mark.parametrize(("code", "verdict", "failure"), [("exit(20)", "false", ""), ("exit(3)", "", "with 3")])
def test_a_preprocessor_ends_the_runs_of_all_solvers(code, verdict, failure, words, tmp_path):
    ending = own("ends", code, "{} {out}")
    run("compare", SAMPLES / "ctl.qcir", *words[-2:], "--solvers", "dll", "cegar", "--preprocessor", ending, "--via")
    assert [(row["verdict"], failure in row["failure"]) for row in rows_in(tmp_path)] == [(verdict, True)] * 2


def test_a_solver_that_fails_on_every_file_fails_the_command(words):
    finished = run(*words, "--via", "plain", "--solver", own("crashes", "import os; os.abort()"))
    assert finished.returncode == 1 and "crashes failed on every file" in finished.err and "agree" not in finished.err


def test_the_warnings_of_the_files_are_shown(words, tmp_path):
    (tmp_path / "set" / "typo.qcir").write_text("exists(a)\noutput(g)\ng = or(a, b)\n")
    assert "typo.qcir:3:11: warning: undeclared" in run(*words, "--via", "plain").err


def test_limits_and_scores(words, tmp_path):
    finished = run(
        *("compare", SAMPLES / "ctl.qcir", *words[-2:], "--via", "plain", "--jobs", "4"),
        *("--clock", "cpu", "--timeout", "1", "--memory", "100M"),
        *("--solver", own("sleeps", "import time; time.sleep(1.2); exit(10)")),
        *("--solver", own("spins", "import os\nif os.fork(): os.wait()\nwhile True: pass")),
        *("--solver", own("grows", "import time; held = b'x' * 150_000_000; time.sleep(30)")),
    )
    sleeps, spins, grows = rows_in(tmp_path)
    assert sleeps["verdict"] == "true" and sleeps["seconds"] == sleeps["cpu_seconds"]
    assert (spins["verdict"], spins["failure"]) == ("", "") and 1 <= float(spins["cpu_seconds"]) < 10
    assert "more than 100,000,000 bytes" in grows["failure"]
    scores = [float(line.split("|")[-4]) for line in finished.out.splitlines()[2:]]
    assert scores == pytest.approx([float(sleeps["seconds"]), 2, 2, float(sleeps["seconds"])], abs=0.006)


def test_a_rebuilt_solver_runs_again(words, tmp_path):
    for status, verdict in ((10, "true"), (20, "false")):
        (tmp_path / "mine").write_text(f"#!/bin/sh\nexit {status}\n")
        (tmp_path / "mine").chmod(0o755)
        run(*words[:2], *words[-2:], "--via", "plain", "--solver", "mine=./mine", cwd=tmp_path)
        assert {row["verdict"] for row in rows_in(tmp_path)} == {verdict}


def test_the_shares_make_up_all_runs(words):
    for share in ("1/3", "2/3", "3/3", "1000/1000"):
        assert run(*words, "--via", "plain", "--share", share).returncode == 0
    assert "4 of 4 runs are in" in run(*words, "--via", "plain").err


def test_the_shares_do_not_repeat_a_preprocessor(words, tmp_path):
    log = tmp_path / "calls"
    copying = own(
        "copies", f"import shutil, sys; open({str(log)!r}, 'a').write('x'); shutil.copy(*sys.argv[1:])", "{} {out}"
    )
    command = (
        "compare",
        SAMPLES / "ctl.qcir",
        *words[-2:],
        "--solvers",
        "bdd",
        "cegar",
        "--preprocessor",
        copying,
        "--via",
    )
    for share in ("1/2", "2/2"):
        assert run(*command, "--share", share).returncode == 0
    assert "2 of 2 runs are in" in run(*command).err and log.read_text() == "x"


@pytest.mark.parametrize(
    ("flag", "value", "said"),
    [
        ("--solver", "depqbf", "expected NAME=COMMAND"),
        ("--solver", "cegar=true", "the name cegar is taken"),
        ("--solver", "a:cnf3=true", "unknown format 'cnf3'"),
        ("--solver", "a=true {out}", "stands for nothing"),
        ("--solver", "a=true '", "No closing quotation"),
        ("--solver", "a=./missing", "./missing is not on PATH"),
        ("--preprocessor", "a=true {}", "needs {out}"),
        ("--share", "0/5", "expected a share"),
    ],
)
def test_bad_commands_are_refused(flag, value, said, words):
    finished = run(*words, flag, value)
    assert finished.returncode in (1, 2) and said in finished.err


@pytest.mark.parametrize(
    ("expected", "honest", "liar"),
    [(True, ["1", "0", "0"], ["0", "1", "0"]), (False, ["0", "0", "1"], ["0", "0", "1"])],
)
def test_a_wrong_answer_has_a_column_and_earns_nothing(expected, honest, liar, tmp_path):
    (tmp_path / "a.boole").write_text("a")
    (tmp_path / "expected.tsv").write_text("file\texpected\na.boole\ttrue\n")
    solvers = ["--solver", "honest=sh -c 'exit 10'", "--solver", "liar=sh -c 'exit 20'"]
    known = ["--expected", "expected.tsv"] if expected else []
    assert run("compare", "a.boole", *solvers, "--via", "plain", *known, cwd=tmp_path).returncode == 1
    lines = (tmp_path / "results" / "table.md").read_text().splitlines()
    head, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    table = {row[0]: [row[head.index(column)] for column in ("within 60 s", "wrong", "disputed")] for row in rows}
    assert (table["honest"], table["liar"], table["the best for each file"][0]) == (honest, liar, honest[0])
    assert (tmp_path / "results" / "results.csv").read_text().endswith(",wrong\n" if expected else ",disputed\n")
