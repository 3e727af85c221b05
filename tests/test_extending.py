"""A new engine or pass is one file, and one line in a table."""

import pytest

import qcirtool
from qcirtool.engines import table
from qcirtool.passes import schedule
from tests.support import toy_engine
from tests.support.product import passes_in, run
from tests.support.toy_pass import TOY_PASS

# Only a = 1, b = 0 wins, and nothing reads u.
GAME = "?a ?b @u @x ?y ((y <-> (x & a)) & (a ^ b) & (y | !x))"


@pytest.fixture(autouse=True)
def toys(monkeypatch):
    monkeypatch.setattr(table, "ENGINES", [toy_engine.TOY_ENGINE, *table.ENGINES])
    monkeypatch.setattr(schedule, "CHEAP_PASSES", [TOY_PASS, *schedule.CHEAP_PASSES])
    monkeypatch.setattr(toy_engine, "calls", [])


@pytest.mark.parametrize("solver", ["auto", "toy"])
def test_solve_uses_the_engine(solver):
    finished = run("solve", "--solver", solver, "--without", "search", "-v", input=GAME.encode())
    assert (finished.returncode, finished.out) == (10, "true\na = 1\nb = 0\n")
    assert "solver: toy on" in finished.err and toy_engine.calls


def test_solve_uses_the_pass_unless_it_is_turned_off():
    for without, uses in [((), 1), (["toy-pass"], 0)]:
        lines = []
        verdict = qcirtool.solve(qcirtool.parse(GAME), "cegar", without=without, trace=lines.append)
        assert verdict.witness == {"a": True, "b": False}
        assert min(passes_in(lines)["toy-pass"], 1) == uses


def test_a_solver_object_uses_both():
    lines = []
    solver = qcirtool.Solver(qcirtool.parse(GAME), trace=lines.append)
    assert solver.solve().witness == {"a": True, "b": False}
    assert solver.solve(assume={"b": True}).result is False
    assert toy_engine.calls and passes_in(lines)["toy-pass"]


def test_preprocess_uses_both():
    lines = []
    cheap = [each.name for each in schedule.CHEAP_PASSES[1:]]
    result = qcirtool.preprocess(qcirtool.parse(GAME), keep="none", without=cheap, trace=lines.append)
    assert qcirtool.to_text(result, "infix") == "⊤\n"
    assert toy_engine.calls and passes_in(lines)["toy-pass"]
