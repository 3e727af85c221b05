"""Files that each release wrote. They are never regenerated: later releases must still open them."""

import io
import json
from fractions import Fraction

import pytest

import qcirtool
from qcirtool.comparing.records import load_result
from tests.support.product import ROOT, SAMPLES, run, table_of
from tests.support.written import free_ids

STORED = ROOT / "tests" / "stored"
FILES = sorted(path.with_suffix("") for path in STORED.glob("*/*.*.json"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_the_file_still_means_groesse_xor_b(path):
    ids = free_ids(json.loads(path.with_name(path.name + ".json").read_text()))
    names = ["größe", "b"] if path.suffix in (".aag", ".aig") else [ids["größe"], ids["b"]]
    assert table_of(qcirtool.read(path, strict=True), names) == [False, True, True, False]


@pytest.mark.parametrize("name", ["1.1/certificate.aag", "1.1/certificate.aig", "1.2/certificate.v"])
def test_a_certificate_still_wins_its_game(name):
    assert qcirtool.verify(qcirtool.read(STORED / "1.1" / "game.qcir"), STORED / name)


@pytest.mark.parametrize("name", ["lemmas.aag", "lemmas.v"])
def test_lemmas_still_let_a_sat_solver_check_the_certificate(name):
    game, exported = qcirtool.read(STORED / "1.3" / "lemmas-game.qcir"), io.BytesIO()
    assert qcirtool.verify(game, STORED / "1.3" / name, export=exported, notify=pytest.fail)
    assert b"p cnf" in exported.getvalue()


@pytest.mark.parametrize("name", ["split.qcir", "mux.qdimacs", "selector.aig", "paper.aag"])
def test_a_trail_still_proves_its_conversion(name):
    lines = []
    source, written = (qcirtool.read(STORED / "1.3" / each) for each in ("trailed.boole", name))
    assert qcirtool.equiv(source, written, trail=STORED / "1.3" / f"{name}.trail", trace=lines.append)
    assert lines == ["proved the conversion by its trail"]


@pytest.mark.parametrize("name", ["by-bdds", "by-clauses"])
def test_a_trail_still_leads_back(name):
    game, notes = qcirtool.read(STORED / "1.3" / "trailed-game.qcir"), []
    assert qcirtool.lift_strategy(game, STORED / "1.3" / f"{name}.trail", io.BytesIO(b"SAT"), notify=notes.append)
    assert not notes


@pytest.mark.parametrize("path", sorted(STORED.glob("1.3/counted.*")), ids=lambda path: path.name)
def test_a_count_comment_still_gives_the_count(path):
    assert qcirtool.count(qcirtool.read(path)) == Fraction(23, 20) * 4


@pytest.mark.parametrize(("name", "count"), [("factor.qcir", 24), ("long-comment.qdimacs", 2**69)])
def test_a_count_comment_of_version_2_still_gives_the_count(name, count):
    assert qcirtool.count(qcirtool.read(STORED / "1.4" / name), free="forall" if "long" in name else "exists") == count


def test_a_comment_with_the_weight_of_a_lost_variable_is_read():
    assert qcirtool.count(qcirtool.read(STORED / "1.3" / "unshown-weight.smt2", strict=True)) == 2


def test_written_objectives_still_have_their_optimum():
    assert qcirtool.solve(qcirtool.read(STORED / "1.4" / "objectives.smt2")).bounds == ((15, 15), (2, 2))


def test_cubes_can_still_be_gathered():
    verdict = qcirtool.gather(qcirtool.parse("größe & !b & c & (#x (x | c))"), STORED / "1.3" / "cubes")
    assert verdict == (True, {"größe": True, "b": False, "c": True})


def test_synthesized_functions_keep_their_names():
    outputs = qcirtool.read_outputs(STORED / "1.2" / "functions.aag")
    assert table_of(outputs["x"], ["größe", "b"]) == [False, True, True, False]


@pytest.mark.parametrize("release", ["1.1", "1.2"])
def test_a_run_of_a_comparison_still_counts(release):
    assert load_result(STORED / release / "run.json").verdict is True


def test_a_report_keeps_its_columns_in_their_places(tmp_path):
    run("solve", SAMPLES / "ctl.qcir", "--report", tmp_path / "report.csv")
    stored_columns = (STORED / "1.4" / "report.csv").read_text("utf-8").splitlines()[0]
    assert (tmp_path / "report.csv").read_text("utf-8").startswith(stored_columns)


@pytest.mark.parametrize(
    "path",
    [
        path
        for path in sorted(STORED.rglob("*.*"))
        if path.is_file() and path.suffix not in (".json", ".v", ".trail", ".out", ".tsv", ".csv")
    ],
    ids=lambda path: str(path.relative_to(STORED)),
)
def test_every_file_opens_without_a_warning(path):
    assert qcirtool.read_outputs(path, strict=True)


@pytest.mark.parametrize("path", sorted(STORED.glob("1.0/samples/*.boole")), ids=lambda path: path.name)
def test_the_samples_that_the_first_release_wrote_as_infix_keep_their_answers(path):
    (sample,) = SAMPLES.glob(f"{path.stem}.*")
    assert qcirtool.solve(qcirtool.read(path)).result == ("Answer: true" in sample.read_text("utf-8"))
    assert "warning" not in [found.severity for found in qcirtool.check(path)]
