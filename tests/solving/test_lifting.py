"""A solver's answer for a written file, taken back to the input."""

import io
import shutil
import subprocess
import sys
from collections import Counter

import pytest

import qcirtool
from qcirtool.options import METHODS
from tests.solving.test_strategies import GAMES, PRENEX_GAMES
from tests.support.clauses import random_clauses
from tests.support.dags import evaluate, random_dag, seeded
from tests.support.games import Circuit, wins
from tests.support.product import SAMPLES, all_passes_but, depqbf_with_values, require, run

NO_SEARCH = ["search", "nested", "block-bdds"]


def written(result, format="qcir"):
    data, trail = io.BytesIO(), io.BytesIO()
    qcirtool.write(result, data, format, trail=trail)
    return data.getvalue(), trail.getvalue()


def certificate_for(data):
    """As QuAbS prints it. Our own search stands in for it, and sees only the file."""
    stream, strategy = io.BytesIO(), qcirtool.winning_strategy(qcirtool.read(io.BytesIO(data)), "cegar", simplify=False)
    strategy.write(stream, "aag")
    return stream.getvalue() + (b"r SAT\n" if strategy else b"r UNSAT\n")


def lifted_strategy(formula, trail, answer, **options):
    stream = io.BytesIO()
    qcirtool.lift_strategy(formula, io.BytesIO(trail), io.BytesIO(answer), **options).write(stream, "aag")
    return Circuit.of(stream.getvalue().decode())


@pytest.mark.parametrize("keep", ["first", "none"])
@pytest.mark.parametrize(
    ("target", "without"),
    [
        ("circuit", []),
        ("circuit", NO_SEARCH),
        ("circuit", all_passes_but("block-bdds")),
        ("clauses", all_passes_but("clauses", "resolution", "blocked")),
    ],
)
@pytest.mark.slow
def test_a_certificate_after_preprocessing_wins_the_input(keep, target, without):
    notes = []
    for game in PRENEX_GAMES[:50]:
        formula = qcirtool.parse(game.dag.text)
        data, trail = written(qcirtool.preprocess(formula, target, keep=keep, without=without, keep_trail=True))
        assert wins(game, lifted_strategy(formula, trail, certificate_for(data), notify=notes.append))
    assert not notes


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_a_certificate_after_prenexing_wins_the_input(method):
    searched = Counter()
    for game in GAMES[:60]:
        formula, notes = qcirtool.parse(game.dag.text), []
        data, trail = written(qcirtool.prenex(formula, method, keep_trail=True))
        assert wins(game, lifted_strategy(formula, trail, certificate_for(data), notify=notes.append))
        searched[bool(notes)] += 1
    assert searched[False] > 50 if method in ("auto", "split", "mux") else searched[True] > 0


def test_the_trail_holds_the_strategy_of_what_was_settled():
    settled = 0
    for game in GAMES[:60]:
        formula = qcirtool.parse(game.dag.text)
        result = qcirtool.preprocess(formula, keep="none", keep_trail=True)
        if not qcirtool.stats(result).gates and not result.prefix:
            settled += 1
            assert wins(
                game, lifted_strategy(formula, written(result)[1], b"SAT" if qcirtool.solve(result) else b"UNSAT")
            )
    assert settled > 40


@pytest.mark.parametrize("keep", ["first", "none"])
@pytest.mark.slow
def test_each_move_of_depqbf_wins_the_input(keep, tmp_path):
    require("depqbf")
    moves = 0
    for dag in [*seeded(random_clauses, 50), *seeded(random_dag, 30)]:
        formula, closed = qcirtool.parse(dag.text), dag.closed("exists")
        result = qcirtool.preprocess(
            qcirtool.close(formula), "depqbf", keep=keep, without=NO_SEARCH, effort=0, keep_trail=True
        )
        data, trail = written(result, "qdimacs")
        answer = subprocess.run(depqbf_with_values(), input=data, capture_output=True).stdout
        verdict = qcirtool.lift(formula, io.BytesIO(trail), io.BytesIO(answer))
        assert verdict.result == evaluate(closed, {}) == evaluate(closed, verdict.witness)
        moves += bool(verdict.witness)
    assert moves > 25


@pytest.mark.skipif(not shutil.which("quabs"), reason="QuAbS is not on PATH")
def test_a_certificate_of_quabs(tmp_path):
    for game in PRENEX_GAMES[:30]:
        formula = qcirtool.parse(game.dag.text)
        data, trail = written(qcirtool.preprocess(formula, "quabs", without=NO_SEARCH, keep_trail=True))
        (tmp_path / "f.qcir").write_bytes(data)
        answer = subprocess.run(["quabs", "-c", tmp_path / "f.qcir"], capture_output=True).stdout
        assert wins(game, lifted_strategy(formula, trail, answer))


GAME = qcirtool.parse("?go ?stay #guess ?reply (go & (reply ^ guess))")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (b"s cnf 0 4 3\n", "the written formula is true"),
        (b"s cnf 1 4 3\nV 99 0\n", "no variable '99'"),
        (b"r SAT\nr UNSAT\n", "two different verdicts"),
        (b"Segmentation fault\n", "no verdict"),
    ],
)
def test_a_wrong_answer_gets_a_clear_error(answer, message):
    _, trail = written(qcirtool.prenex(GAME, keep_trail=True))
    with pytest.raises(qcirtool.QcirtoolError, match=message):
        qcirtool.lift(GAME, io.BytesIO(trail), io.BytesIO(answer))


def test_a_wrong_certificate_gets_a_clear_error():
    _, trail = written(qcirtool.prenex(GAME, keep_trail=True))
    copies = b"aag 1 1 0 3 0\n2\n1\n2\n1\ni0 3\no0 1\no1 4\no2 result\n"
    assert lifted_strategy(GAME, trail, copies.replace(b"1\n2\n1\n", b"1\n3\n1\n"))
    with pytest.raises(qcirtool.QcirtoolError, match="does not win the written formula"):
        lifted_strategy(GAME, trail, copies)


def test_values_that_are_left_out_are_found_and_an_undecided_answer_stays_so():
    _, trail = written(qcirtool.prenex(GAME, keep_trail=True))
    assert qcirtool.lift(GAME, io.BytesIO(trail), io.BytesIO(b"SAT\r\nv -2 0\r\n")).witness == {
        "go": True,
        "stay": False,
    }
    assert qcirtool.lift(GAME, io.BytesIO(trail), io.BytesIO(b"s cnf -1 4 3\n")).result is None


def test_a_formula_without_a_trail_is_refused(tmp_path):
    with pytest.raises(qcirtool.QcirtoolError, match="keep_trail"):
        qcirtool.write(qcirtool.prenex(GAME), tmp_path / "f.qcir", trail=tmp_path / "f.trail")
    assert not list(tmp_path.iterdir())


def test_the_commands(tmp_path):
    require("depqbf")
    source, data, trail = SAMPLES / "matches.smt2", tmp_path / "m.qdimacs", tmp_path / "m.trail.gz"
    assert run("convert", source, "-o", data, "--trail", trail).returncode == 0
    answer = subprocess.run([*depqbf_with_values(), data], capture_output=True).stdout
    lifted, solved = run("lift", source, trail, "-", input=answer), run("solve", source)
    assert (lifted.returncode, lifted.out) == (10, solved.out)
    assert "another formula" in run("lift", SAMPLES / "ctl.qcir", trail, "-", input=answer).err
    assert "would overwrite" in run("prenex", source, "-o", data, "--trail", data).err


@pytest.mark.parametrize("format", ["qdimacs", "qcir", "aag"])
def test_a_solver_of_ones_own(format):
    command = f"mine:{format}={sys.executable} -m qcirtool solve --solver cegar --print qdimacs"
    lines, solver = [], command if format != "qdimacs" else f"mine:qdimacs={' '.join(depqbf_with_values())} {{}}"
    require("depqbf")
    for dag in seeded(random_clauses, 4):
        closed = dag.closed("exists")
        verdict = qcirtool.solve(qcirtool.parse(dag.text), solver, without=all_passes_but(), trace=lines.append)
        assert verdict.result == evaluate(closed, {}) == evaluate(closed, verdict.witness)
    assert lines.count("solver: mine on the preprocessed form") == 4


def test_a_bad_solver_of_ones_own_gets_a_clear_error():
    source = SAMPLES / "ctl.qcir"
    assert "unknown format" in run("solve", source, "--solver", "mine:cnf=true").err
    assert "not on PATH" in run("solve", source, "--solver", "mine:qcir=no-such-program").err
    assert "'mine' exited with 0, which is no verdict" in run("solve", source, "--solver", "mine:qcir=true").err
