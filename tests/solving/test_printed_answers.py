"""What other solvers really print, and what a lifted verdict is said to rest on."""

import io
import json
import subprocess

import pytest

import qcirtool
from qcirtool.solving import lifting
from qcirtool.system.deadline import OutOfTime
from tests.solving.test_lifting import GAME, lifted_strategy, written
from tests.solving.test_strategies import GAMES
from tests.support.games import wins
from tests.support.product import FAULTS, require, run, set_limit


def lifted(formula, answer, format="qcir", **options):
    """The verdict, and all that was said."""
    messages = []
    _, trail = written(qcirtool.prenex(formula, keep_trail=True), format)
    verdict = qcirtool.lift(formula, io.BytesIO(trail), io.BytesIO(answer), notify=messages.append, **options)
    return verdict, " ".join(messages)


def raise_out_of_time(*_):
    raise OutOfTime


@pytest.mark.parametrize(
    ("answer", "stay"),
    [
        (b"SAT\n1 2 -3 4 0\n", True),  # MiniSat's result file
        (b"SAT\r\n1 -2 -3 4 0\r\n", False),
        (b"s cnf 1 4 3\nV 1 0\nV 2 0\nV 4 0\nV -4 0\nV 3 0\nV -3 0\n\nc Satisfiable\n", True),  # CAQE
        (b"#Seed:  1. true.  Bt: 0, D: 1\n", False),  # GhostQ
        (b"true.\n", False),
    ],
)
def test_the_move_in_an_answer_is_the_one_that_is_given(answer, stay):
    verdict, messages = lifted(GAME, answer)
    assert (verdict.witness, verdict.basis, messages) == ({"go": True, "stay": stay}, "move", "")


def test_ghostq_says_false():
    assert lifted(qcirtool.parse("?a #b (a ^ b)"), b"false.\n")[0] == (False, {})


@pytest.mark.parametrize(
    "line", ["INDET", "INDETERMINATE", "c UNKNOWN", "c Unknown", "UNDEF", "UNKNOWN", "s cnf -1 4 3"]
)
def test_a_solver_that_gave_up_means_undecided(line):
    verdict, messages = lifted(GAME, f"{line}\n".encode())
    assert (verdict.result, verdict.basis) == (None, None) and "gave up" in messages


@pytest.mark.parametrize(("values", "warning"), [("-1", "its first move loses"), ("1 -1", "both values to 'go'")])
def test_a_bad_move_beside_the_right_verdict_is_replaced(values, warning):
    verdict, messages = lifted(GAME, f"s cnf 1 4 3\nV {values} 0\n".encode())
    assert verdict.witness["go"] and verdict.basis == "move" and warning in messages


def test_the_losing_move_of_depqbf():
    formula = qcirtool.read(FAULTS / "losing-move.qdimacs")
    verdict, messages = lifted(formula, b"s cnf 0 10 7\nV -1 0\nV -2 0\nV -3 0\nV -5 0\nV -6 0\n", "qdimacs")
    true = {int(name) if value else -int(name) for name, value in verdict.witness.items()}
    assert "move loses" in messages and any(true >= {-a, -b, -c} for a, b, c in [(3, -2, -5), (-6, 2, -3), (-1, -4, 5)])


def test_a_move_that_loses_because_the_verdict_is_wrong_is_an_error(monkeypatch):
    set_limit(monkeypatch, "lift.search", 0)
    with pytest.raises(qcirtool.QcirtoolError, match="the formula is false"):
        lifted(qcirtool.parse("?a #b (a ^ b)"), b"s cnf 1\nV 1 0\n")


def test_cadical_gives_values_to_numbers_that_no_clause_has(tmp_path):
    require("cadical")
    source, clauses, trail = FAULTS / "gap.cnf", tmp_path / "y.cnf", tmp_path / "trail"
    assert run("preprocess", source, "-o", clauses, "--trail", trail).returncode == 0
    answer = subprocess.run(["cadical", "-q", clauses], capture_output=True).stdout
    finished = run("lift", source, trail, "-", "--json", input=answer)
    witness = json.loads(finished.out)["witness"]
    assert witness["1"] != witness["3"] and not finished.err


def test_values_for_aiger_go_by_index_and_not_by_symbol():
    verdict, messages = lifted(qcirtool.read(FAULTS / "indices.qdimacs"), b"UNSAT\nV 1 -2\n", "aag")
    assert (verdict.witness, messages) == ({"2": True, "1": False}, "")


def test_our_own_answer_may_have_a_vector():
    formula = qcirtool.parse("x[0] | x[1] | x[2]")
    assert lifted(formula, b"true\nx = 6\n", "aag")[0].witness["x"] == 6


@pytest.mark.parametrize(("name", "result"), [("skolem", True), ("herbrand", False)])
def test_a_certificate_in_qbfcerts_form(name, result):
    formula, certificate = qcirtool.read(FAULTS / f"{name}.qdimacs"), (FAULTS / f"{name}.aag").read_bytes()
    assert qcirtool.verify(formula, io.BytesIO(certificate))
    assert lifted(formula, certificate, "qdimacs")[0].result is result
    _, trail = written(qcirtool.prenex(formula, keep_trail=True), "qdimacs")
    assert (
        qcirtool.lift_strategy(formula, io.BytesIO(trail), io.BytesIO(certificate), notify=pytest.fail).result is result
    )
    spoiled = certificate.replace(b"6 2 4", b"6 2 5").replace(b"4 2 1", b"4 3 1")
    assert qcirtool.verify(formula, io.BytesIO(spoiled)).result is False


@pytest.mark.parametrize(
    ("text", "cause"), [("aag 1 1 0 1 0\n2\n3\n", "names no variable"), ("aag 9 1 0 0 0\n18\n", "names no winner")]
)
def test_a_certificate_without_symbols_that_says_too_little(text, cause):
    with pytest.raises(qcirtool.QcirtoolError, match=cause):
        qcirtool.verify(qcirtool.read(FAULTS / "skolem.qdimacs"), io.BytesIO(text.encode()))


def test_without_a_certificate_a_strategy_is_found():
    searched = 0
    for game in GAMES[:30]:
        formula, messages = qcirtool.parse(game.dag.text), []
        _, trail = written(qcirtool.prenex(formula, keep_trail=True))
        answer = b"SAT" if qcirtool.solve(formula) else b"UNSAT"
        assert wins(game, lifted_strategy(formula, trail, answer, notify=messages.append))
        searched += any("has no certificate" in message for message in messages)
    assert searched > 15


@pytest.mark.parametrize("stay", [True, False])
def test_that_strategy_begins_with_the_solvers_move(stay):
    _, trail = written(qcirtool.prenex(GAME, keep_trail=True))
    answer = f"s cnf 1\nV 1 {2 if stay else -2} 0\n".encode()
    assert qcirtool.lift_strategy(GAME, io.BytesIO(trail), io.BytesIO(answer)).reply()["stay"] is stay


def test_the_basis_of_a_verdict_without_a_move(monkeypatch):
    verdict, messages = lifted(GAME, b"SAT", witness="none")
    assert (verdict.basis, messages) == ("solving", "")
    set_limit(monkeypatch, "lift.search", 0)
    verdict, messages = lifted(GAME, b"UNSAT")
    assert (verdict.result, verdict.basis) == (False, "trust") and "rests on the solver's word" in messages


def test_a_move_that_is_not_confirmed_in_time_leaves_the_verdict_on_trust(monkeypatch):
    monkeypatch.setattr(lifting, "winning_move", raise_out_of_time)
    verdict, messages = lifted(qcirtool.read(FAULTS / "prime.smt2"), b"SAT", "qdimacs")
    assert (verdict.result, verdict.witness, verdict.basis) == (True, {}, "trust")
    assert "rests on the solver's word" in messages


def test_a_strategy_that_is_not_found_in_time_leaves_the_verdict(tmp_path, monkeypatch):
    monkeypatch.setattr(lifting, "find_strategy", raise_out_of_time)
    qcirtool.write(GAME, tmp_path / "game.qcir")
    assert run("prenex", "game.qcir", "-o", "out.qcir", "--trail", "trail", cwd=tmp_path).returncode == 0
    words = ["lift", "game.qcir", "trail", "-", "--certificate", "c.aag", "--json"]
    finished = run(*words, input=b"s cnf 1\nV 1 2 0\n", cwd=tmp_path)
    record = json.loads(finished.out)
    assert (finished.returncode, record["witness"], record["basis"]) == (10, {"go": True, "stay": True}, "move")
    assert "c.aag is not written" in record["warnings"][0] and not (tmp_path / "c.aag").exists()
