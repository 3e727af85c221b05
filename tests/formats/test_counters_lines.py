"""The DIMACS of model counters and SAT solvers, read and written."""

import json
import subprocess
from fractions import Fraction

import pytest

import qcirtool
from tests.api.test_counts_are_kept import FORMATS, written_and_read
from tests.support.product import FAULTS, depqbf_with_values, require, run

COUNTS = {
    (FAULTS / "multiplier.cnf").read_text(): 24,
    (FAULTS / "weights-comment.cnf").read_text(): Fraction("0.72"),
    (FAULTS / "weight-lines.cnf").read_text(): Fraction("0.72"),
    (FAULTS / "weighted-type.cnf").read_text(): Fraction("1.25"),
    (FAULTS / "unshown-weight.qdimacs").read_text(): 2,
    "p cnf 2 1\n1 2 0\nc MUST MUTIPLY BY 2**4\n": 48,
    "p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 1/4 0\n": Fraction(3, 4),
    "p cnf 4 1\nw 1 0.3\n1 2 0\n": Fraction("0.65"),  # for Cachet, any other literal weighs a half
    "p cnf 2 1\nw 1 0.3\nw 2 -1\n1 2 0\n": Fraction("1.3"),
    "p wcnf 2 1\nw 1 0.3 0\nw -1 2 0\n1 2 0\n": Fraction("2.6"),
    "p cnf 3 1 2\nc p show 1 2 0\n1 2 3 0\n": 4,
    "p cnf 2 1 0\nc weights are not given\n1 2 0\n": 3,
}


@pytest.mark.filterwarnings("ignore:the weights of")
@pytest.mark.parametrize("text", COUNTS)
def test_the_count_is_read_and_kept_in_every_format(text, tmp_path):
    formula = qcirtool.parse(text, strict=True)
    assert qcirtool.count(formula) == COUNTS[text]
    for format in FORMATS:
        for result in (formula, qcirtool.preprocess(qcirtool.close(formula))):
            assert qcirtool.count(written_and_read(result, format, tmp_path)) == COUNTS[text], format


@pytest.mark.parametrize(
    "lines",
    ["c weights 0.3 0.7 0.6", "c MUST MULTIPLY BY many", "c MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 2", "w 3 0.5"],
)
def test_a_malformed_line_is_not_counted_around(lines):
    finished = run("count", input=f"p cnf 2 1\n{lines}\n1 2 0\n".encode())
    assert finished.returncode == 1 and "cannot be counted" in finished.err


def test_a_third_number_that_does_not_fit_the_projection_warns():
    assert "says that 2 variables count" in run("count", input=b"p cnf 3 1 2\nc p show 1 0\n1 2 3 0\n").err


def test_the_multiplier_is_for_the_files_own_projection():
    finished = run("count", FAULTS / "multiplier.cnf", "--project", "1")
    assert finished.out == "2\n" and "multiplier" in finished.err


@pytest.mark.parametrize("command", ["convert", "prenex"])
def test_a_count_without_a_projection_gets_none(command, tmp_path):
    run(command, FAULTS / "weighted-type.cnf", "-o", tmp_path / "out.cnf")
    text = (tmp_path / "out.cnf").read_text()
    assert "c t wmc\n" in text and "c p show" not in text


@pytest.mark.parametrize("free", ["", "free(d)\n"])
def test_miniscoping_all_blocks_changes_no_count_in_silence(free):
    text = f"#QCIR-G14\n{free}exists(a, b, c)\noutput(g)\nl = or(a, b)\nr = or(c{', d' * bool(free)})\ng = and(l, r)\n"
    moved = run("miniscope", "--keep", "none", input=text.encode()).stdout
    refused = run("count", input=moved)
    assert refused.returncode == 1 and "'miniscope --keep none' has taken 'a'" in refused.err


@pytest.mark.parametrize("words", [["preprocess"], ["prenex"], ["convert"], ["preprocess", "--free", "keep"]])
def test_clauses_without_a_universal_suit_a_sat_solver(words, tmp_path):
    require("cadical")
    run(*words, FAULTS / "plain.cnf", "-o", tmp_path / "y.cnf")
    assert subprocess.run(["cadical", "-q", tmp_path / "y.cnf"], capture_output=True).returncode == 10
    assert run("count", "--strict", tmp_path / "y.cnf").out == "2\n"


@pytest.mark.parametrize("words", [[], ["--free", "keep", "--for", "depqbf"]])
def test_they_suit_a_qbf_solver_too_if_they_are_closed_or_written_for_it(words, tmp_path):
    run("preprocess", *words, FAULTS / "plain.cnf", "-o", tmp_path / "y.cnf")
    assert subprocess.run([*depqbf_with_values(), tmp_path / "y.cnf"], capture_output=True).returncode == 10


def test_a_counter_sees_the_unused_variables_of_a_closed_formula(tmp_path):
    run("prenex", "-o", tmp_path / "y.cnf", input=b"p cnf 5 1\nx1 2 3 0\n")
    assert "c p show 1 2 3 4 5 0\n" in (tmp_path / "y.cnf").read_text()


WIDE = " ".join(map(str, range(2, 402)))


@pytest.mark.parametrize(
    ("text", "suffix"),
    [
        ((FAULTS / "long-show.qdimacs").read_text(), "qdimacs"),
        (f"p cnf 401 1\ne {WIDE} 0\n{WIDE} 0\n", "cnf"),
        (f"p cnf 402 1\na {WIDE} 0\ne 402 0\nx1 2 402 0\n", "qdimacs"),
    ],
    ids=["show", "hidden block", "our comment"],
)
def test_no_line_before_the_header_is_too_long_for_cadet(text, suffix, tmp_path):
    formula = qcirtool.parse(text)
    read = written_and_read(formula, suffix, tmp_path)
    comments = (tmp_path / f"f.{suffix}").read_text().partition("p cnf")[0]
    assert len(comments) > 1000 > max(map(len, comments.splitlines()))
    assert read.prefix[0] == formula.prefix[0]
    assert read._document.legend.counting.projection == formula._document.legend.counting.projection
    assert run("check", "--strict", tmp_path / f"f.{suffix}").returncode == 0


def test_a_comment_with_a_hash_is_a_departure():
    assert run("solve", "--strict", FAULTS / "hash-comment.qdimacs").out == "true\n1 = 0\n"
    found, _ = json.loads(run("check", "--json", FAULTS / "hash-comment.qdimacs").out)["diagnostics"]
    assert (found["severity"], found["code"]) == ("departure", "hash-comment")
