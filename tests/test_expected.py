"""Every row of the two tables of known answers."""

import re
import subprocess

import pytest

import qcirtool
from qcirtool.options import METHODS
from tests.support.product import CASES, CORPUS, expected_rows, require

CASE_ROWS = expected_rows(CASES)
CORPUS_ROWS = expected_rows(CORPUS) if CORPUS.is_dir() else []


def rows(table, *expected):
    chosen = [pytest.param(row, id=row["file"]) for row in table if row["expected"] in expected]
    return chosen or [pytest.param(None, marks=pytest.mark.skip(reason=f"there is no corpus at {CORPUS}"))]


def depqbf(formula, folder):
    require("depqbf")
    qcirtool.write(formula, folder / "formula.qdimacs")
    return {10: "true", 20: "false"}[
        subprocess.run(["depqbf", folder / "formula.qdimacs"], capture_output=True, timeout=100).returncode
    ]


@pytest.mark.parametrize("row", rows(CASE_ROWS, "true", "false") + rows(CORPUS_ROWS, "true", "false"))
def test_depqbf_gives_the_expected_verdict(row, tmp_path):
    formula = qcirtool.close(qcirtool.read(row["path"]))
    for method in METHODS[:1] if formula.is_prenex else METHODS:
        assert depqbf(qcirtool.prenex(formula, method, simplify=method == "auto"), tmp_path) == row["expected"]
    assert not any(found.severity == "error" for found in qcirtool.check(row["path"]))


@pytest.mark.parametrize("solver", ["z3", "dll", "splitting"])
@pytest.mark.parametrize("row", rows(CASE_ROWS, "true", "false") + rows(CORPUS_ROWS, "true", "false"))
def test_the_solvers_in_process_agree_where_they_finish(row, solver):
    small = row["path"].stat().st_size < 1000
    result = qcirtool.solve(qcirtool.read(row["path"]), solver, timeout=None if small else 0.3).result
    if result is None and not small:
        pytest.skip("the solver did not finish")
    assert str(result).lower() == row["expected"]


@pytest.mark.parametrize("row", rows(CORPUS_ROWS, "unknown"))
def test_hard_files_convert(row):
    formula = qcirtool.close(qcirtool.read(row["path"]))
    assert qcirtool.stats(qcirtool.parse(qcirtool.to_text(qcirtool.prenex(formula)))) == qcirtool.stats(formula)


@pytest.mark.parametrize("row", rows(CASE_ROWS, "invalid") + rows(CORPUS_ROWS, "invalid"))
def test_invalid_files_get_a_located_error(row):
    with pytest.raises(qcirtool.InputError) as caught:
        qcirtool.read(row["path"])
    first = caught.value.diagnostics[0]
    assert str(first).startswith(f"{row['path']}:{first.line}:{first.column}: error: ")
    assert first in qcirtool.check(row["path"])
    if lines := re.match(r"line ([0-9 or]+):", row["note"]):
        assert str(first.line) in lines[1].split()


@pytest.mark.parametrize("row", rows(CASE_ROWS, "true", "false"))
def test_exactly_the_marked_cases_warn(row):
    assert bool(qcirtool.read(row["path"]).warnings) == row["note"].startswith("warn:")
