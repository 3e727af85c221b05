import json
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest
import shapes

import qcirtool
from qcirtool.cli.values import qdimacs_lines
from qcirtool.engines.sat import Propagator
from tests.support.clauses import random_clauses
from tests.support.dags import assignments, evaluate, random_dag, seeded, with_leading_gates
from tests.support.product import COMMAND, ENVIRONMENT, FAULTS, require, run, set_limit
from tests.support.symmetric import random_symmetric, triangle_free_graph
from tests.support.written import parse_solver_qcir


def answer(cube):
    formula = qcirtool.read(cube, strict=True)
    cube.with_suffix(".out").write_text("\n".join(qdimacs_lines(*qcirtool.solve(formula), formula)))


@pytest.mark.parametrize("format", ["qcir", "qdimacs"])
@pytest.mark.parametrize("generate", [random_dag, random_clauses, random_symmetric])
@pytest.mark.slow
def test_the_cubes_give_the_verdict_and_a_winning_move(generate, format, tmp_path):
    seen, splits = Counter(), 0
    for number, dag in enumerate(seeded(generate, 40)):
        free, formula, folder = ("exists", "forall")[number % 2], qcirtool.parse(dag.text), tmp_path / str(number)
        closed, (kind, first) = with_leading_gates(dag).closed(free), qcirtool.close(formula, free).prefix[0]
        count = 1 + number % 7
        files = qcirtool.write_cubes(formula, folder, count, format, free=free, effort=number % 3 // 2)
        manifest = json.loads((folder / "manifest.json").read_text())
        leaves = [*manifest["lost"], *(cube["values"] for cube in manifest["cubes"])]
        assert all(sum(leaf.items() <= move.items() for leaf in leaves) == 1 for move in assignments(first))
        wins = sum(evaluate(closed, move) == (kind == "exists") for move in assignments(first))
        assert (0 if generate is random_symmetric else min(count, wins)) <= len(files) <= count
        splits += len(files) > 2
        for cube in files:
            assert qcirtool.gather(formula, folder).result in (None, kind == "exists")
            answer(cube)
        result, witness = qcirtool.gather(formula, folder)
        assert result == evaluate(closed, {}) and tuple(witness) == (first if result == (kind == "exists") else ())
        assert evaluate(closed, witness) == result
        seen[kind, result] += 1
    assert len(seen) == 4 and splits > 5


@pytest.mark.parametrize("generate", [random_clauses, random_symmetric])
def test_a_leaf_that_is_refuted_takes_no_cube(generate, tmp_path, monkeypatch):
    set_limit(monkeypatch, "cubes.search", 0)
    refuted = 0
    for number, dag in enumerate(seeded(generate, 40)):
        formula, folder, closed = qcirtool.parse(dag.text), tmp_path / str(number), dag.closed("exists")
        for cube in qcirtool.write_cubes(formula, folder, 3):
            answer(cube)
        result, witness = qcirtool.gather(formula, folder)
        assert result == evaluate(closed, {}) == evaluate(closed, witness)
        refuted += bool(json.loads((folder / "manifest.json").read_text())["lost"])
    assert refuted > 5


def test_no_cube_is_left_if_all_moves_are_refuted(tmp_path, monkeypatch):
    set_limit(monkeypatch, "cubes.search", 0)
    formula, lines = qcirtool.parse(triangle_free_graph(4, 2).text), []
    assert qcirtool.write_cubes(formula, tmp_path, 4, notify=lines.append) == [] and "no cube is left" in lines[-1]
    assert qcirtool.gather(formula, tmp_path).result is False


def test_lookahead_takes_the_variable_that_implies_most(tmp_path):
    """Either value of `switch` settles three others."""
    text = "forced & (switch -> a & b & c) & (switch | d & e & f) & (a ^ b ^ c ^ d ^ e ^ f ^ g ^ (forced & h))"
    qcirtool.write_cubes(qcirtool.parse(text), tmp_path, 2)
    cubes = json.loads((tmp_path / "manifest.json").read_text())["cubes"]
    assert [list(cube["values"]) for cube in cubes] == [["switch"], ["switch"]]


@pytest.fixture
def lost(tmp_path):
    """A false formula whose cubes all have their answers."""
    formula = qcirtool.parse(triangle_free_graph(4, 2).text)
    for cube in qcirtool.write_cubes(formula, tmp_path / "cubes", 4, effort=0):
        answer(cube)
    assert qcirtool.gather(formula, tmp_path / "cubes").result is False
    return formula, tmp_path / "cubes"


@pytest.mark.parametrize(
    ("text", "state"),
    [
        (None, "have not run"),
        *((text, "ran out of time, or gave up") for text in ("undecided\n", "s cnf -1 0 0\n")),
        *((text, "were stopped, or are still running") for text in ("", "s cnf", "Killed\n", "true\nfalse\n")),
    ],
)
def test_a_cube_without_a_verdict_gives_none(lost, text, state):
    (formula, folder), lines = lost, []
    (folder / "cube-3.out").unlink() if text is None else (folder / "cube-3.out").write_text(text)
    assert qcirtool.gather(formula, folder, notify=lines.append).result is None
    assert f"1 of 4 cubes {state}: cube-3.qcir" in lines[-1].replace("'", "")


def test_the_printed_commands_run_the_cubes(checkout):
    require("parallel")
    Path("my game.boole").write_text("(a | b | x) & (c ^ d ^ x)")
    note = run("cubes", "my game.boole", "-n2", "-o", "my parts", "--forall", "a,b,c", "--effort=0").err
    script = note.partition("get the answer, run\n")[2]
    finished = subprocess.run(script, shell=True, env=checkout, capture_output=True, text=True)
    assert "parallel --halt" in script and (finished.returncode, finished.stdout.split()[0]) == (20, "false")


@pytest.fixture
def won(tmp_path):
    """Its only winning move has both `a` and `b`. Each of its cubes has the answer "false"."""
    formula = qcirtool.read(FAULTS / "plainly-true.qcir")
    cubes = qcirtool.write_cubes(formula, tmp_path / "cubes", 1, effort=0)
    cubes[0].with_suffix(".out").write_text("s cnf 0\n")
    return formula, tmp_path / "cubes"


def test_a_wrong_loss_is_caught_by_a_short_search_or_said_to_rest_on_trust(won, monkeypatch):
    with pytest.raises(qcirtool.QcirtoolError, match="some cube is wrong: the formula is true"):
        qcirtool.gather(*won)
    set_limit(monkeypatch, "lift.search", 0)
    finished = run("gather", FAULTS / "plainly-true.qcir", won[1], "--json")
    assert json.loads(finished.out) == {"result": False, "witness": {}, "basis": "trust"}
    assert "rests on the solver's word" in finished.err


def test_a_losing_move_beside_the_right_verdict_is_replaced(won):
    (won[1] / "cube-1.out").write_text("s cnf 1\nV -1 0\nV -2 0\n")
    messages = []
    verdict = qcirtool.gather(*won, notify=messages.append)
    assert (verdict.witness, verdict.basis) == ({"a": True, "b": True}, "move") and "move loses" in messages[0]
    assert qcirtool.gather(*won, witness="none").basis == "solving"


def test_the_cubes_of_plain_clauses_suit_a_sat_solver(tmp_path):
    require("cadical")
    assert run("cubes", FAULTS / "plain.cnf", "-n2", "-o", tmp_path).returncode == 0
    for cube in tmp_path.glob("cube-*"):
        finished = subprocess.run(["cadical", "-q", cube], capture_output=True)
        assert finished.returncode in (10, 20)
        cube.with_suffix(".out").write_bytes(finished.stdout)
    verdict = qcirtool.gather(qcirtool.read(FAULTS / "plain.cnf"), tmp_path, notify=pytest.fail)
    assert tuple(verdict.witness.values()) in [(True, False, True), (False, True, False)]


def test_cubes_for_a_solver_are_in_its_format_and_dialect(tmp_path):
    nested = b"#a #b #c ((a ^ b ^ c) | (?x (x & a)) ^ (?y (y & b)))"
    assert run("cubes", "-n1", "--for", "cqesto", "-o", tmp_path / "a", input=nested).returncode == 0
    assert parse_solver_qcir((tmp_path / "a" / "cube-1.qcir").read_text().replace("free()\n", ""))
    assert "\nfree()\nforall(" in (tmp_path / "a" / "cube-1.qcir").read_text()
    assert run("cubes", FAULTS / "plain.cnf", "-n1", "--for", "depqbf", "-o", tmp_path / "b").returncode == 0
    assert "\ne " in (tmp_path / "b" / "cube-1.qdimacs").read_text()
    assert "does not read" in run("cubes", "-n1", "--for=qfun", "--to=qdimacs", "-o", tmp_path / "c", input=b"a").err


def test_forced_variables_get_no_look_of_their_own(tmp_path, monkeypatch):
    looks, implied = [], Propagator.implied
    monkeypatch.setattr(Propagator, "implied", lambda *given: looks.append(1) or implied(*given))
    formula = qcirtool.parse("\n".join(["#QCIR-G14", *shapes.forced(2000)]))
    assert len(qcirtool.write_cubes(formula, tmp_path, 8, effort=0.01)) == 2
    assert len(looks) < 200


def test_a_wrong_win_is_caught(lost):
    (lost[1] / "cube-2.out").write_text("s cnf 1\n")
    with pytest.raises(qcirtool.QcirtoolError, match=r"cube-2\.qcir is wrong"):
        qcirtool.gather(*lost)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda record: record["cubes"].pop(), "a cube is missing"),
        (lambda record: record["cubes"].clear(), "a cube is missing"),
        (lambda record: record.update(digest="0"), "another formula"),
        (lambda record: record.update(version=2), "version 2"),
        (lambda record: record.update(free=[]), "exists or forall"),
        (lambda record: record.pop("cubes"), "field is missing"),
        (lambda record: record["cubes"][0].update(values={"e0_1": "0"}), "wrong type"),
    ],
)
def test_a_spoiled_manifest_gives_no_verdict(lost, spoil, cause):
    record = json.loads((lost[1] / "manifest.json").read_text())
    spoil(record)
    (lost[1] / "manifest.json").write_text(json.dumps(record))
    with pytest.raises(qcirtool.InputError, match=cause):
        qcirtool.gather(*lost)


def test_old_answers_never_meet_new_cubes(lost):
    with pytest.raises(qcirtool.QcirtoolError, match="not empty"):
        qcirtool.write_cubes(*lost, 2)


def test_there_must_be_a_first_block(tmp_path):
    finished = run("cubes", "-n2", "-o", tmp_path / "cubes", input=b"(?x x) ^ (#y y)")
    assert finished.returncode == 1 and "no first block" in finished.err and not (tmp_path / "cubes").exists()


@pytest.mark.parametrize("solver", [" ".join([*COMMAND, "solve -q"]), "depqbf"])
@pytest.mark.slow
def test_gnu_parallel_stops_at_the_first_deciding_cube(solver, tmp_path):
    require("parallel")
    require("depqbf")
    dag, file, folder = triangle_free_graph(6, 2), tmp_path / "graph.qcir", tmp_path / "cubes"
    file.write_text(dag.text)
    assert "exits 10" in run("cubes", file, "-n", 16, "--to=qdimacs", "--without=symmetry", "-o", folder).err
    job = f"{solver} {{}} > {{.}}.out; test $? = 10"
    words = [shutil.which("parallel"), "-j1", "--halt", "now,success=1", job, ":::", *sorted(folder.glob("*.qdimacs"))]
    subprocess.run(words, env=ENVIRONMENT, check=True, capture_output=True)
    assert len(list(folder.glob("*.out"))) < 16
    finished = run("gather", file, folder, "--json")
    assert finished.returncode == 10 and evaluate(dag, json.loads(finished.out)["witness"])
