"""The checker's question, answered by other solvers."""

import io
import subprocess
from collections import Counter

import pytest
import z3

import qcirtool
from tests.solving.test_strategies import GAMES, PRENEX_GAMES, certificate_of
from tests.support.games import wins
from tests.support.product import require, run


def is_satisfiable(path):
    if path.suffix == ".cnf":
        return {10: True, 20: False}[subprocess.run(["cadical", "-q", path], capture_output=True).returncode]
    solver = z3.Solver()
    solver.from_file(str(path))
    return {"sat": True, "unsat": False}[str(solver.check())]


@pytest.mark.slow
def test_other_solvers_agree_with_the_referee(tmp_path):
    require("cadical")
    seen = Counter()
    for game in [*GAMES[:40], *PRENEX_GAMES[:20]]:
        formula, right = qcirtool.parse(game.dag.text), certificate_of(game, "cegar", effort=0)
        negated = [(name, literal ^ 1) for name, literal in right.outputs[:-1]]
        for circuit in (right, right._replace(outputs=[*negated, right.outputs[-1]])):
            is_winning = wins(game, circuit)
            for path in (tmp_path / "check.smt2", tmp_path / "check.cnf"):
                try:
                    qcirtool.verify(formula, io.BytesIO(circuit.text.encode()), export=path)
                except qcirtool.QcirtoolError as error:
                    assert path.suffix == ".cnf" and "export to .smt2" in str(error)
                    seen["refused"] += 1
                    continue
                assert is_satisfiable(path) != is_winning, game.dag
                seen[path.suffix, is_winning] += 1
                path.unlink()
    assert len(seen) == 5 and min(seen.values()) >= 5, seen


@pytest.mark.parametrize(("name", "status", "said"), [("check.cnf", 3, "no check is exported"), ("c.aag", 1, "")])
def test_nothing_is_written_for_a_look_ahead_or_over_an_input(name, status, said, tmp_path):
    text = "aag 1 1 0 2 0\n2\n2\n1\ni0 x\no0 a\no1 result\n"
    (tmp_path / "c.aag").write_text(text)
    finished = run("verify", "-", tmp_path / "c.aag", "--export", tmp_path / name, input=b"?a #x (a <-> x)")
    assert finished.returncode == status and said in finished.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]


@pytest.mark.parametrize("certificate", ["aag 1 1 0 2 0\n2\n2\n1\ni0 x\no0 a\no1 result\n", "aag 1"])
def test_an_earlier_export_does_not_stay_to_prove_a_wrong_strategy(certificate, tmp_path):
    (tmp_path / "c.aag").write_text(certificate)
    for name in ("check.cnf", "notes.txt"):
        (tmp_path / name).write_text("p cnf 1 2\n1 0\n-1 0\n")
        assert run("verify", "-", "c.aag", "--export", name, input=b"?a #x (a <-> x)", cwd=tmp_path).returncode
    assert sorted(path.name for path in tmp_path.iterdir()) == ["c.aag", "notes.txt"]
