import pytest

import qcirtool
from qcirtool.engines.declaration import EngineKind
from qcirtool.options import Settings
from qcirtool.solving import forms, shares
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import question_of
from tests.support.dags import Dag, Gate


def game(turns, width, clauses=True):
    """In each turn, the second player copies the `width` moves of the first."""
    prefix, parts = [], []
    for turn in range(turns):
        moves, copies = ([f"{player}{turn}_{move}" for move in range(width)] for player in "ue")
        prefix += [("forall", moves), ("exists", copies)]
        for u, e in zip(moves, copies, strict=True):
            parts += [(u, f"-{e}"), (f"-{u}", e)] if clauses else [(u, e), (f"-{u}", f"-{e}")]
    inner, outer = ("or", "and") if clauses else ("and", "or")
    gates = {f"g{number}": Gate(inner, part) for number, part in enumerate(parts)}
    gates["top"] = Gate(outer, tuple(gates))
    return qcirtool.parse(Dag((), tuple(prefix), "top", gates).text)._qbf


def shares_of(formula, absent, monkeypatch):
    monkeypatch.setattr(EngineKind, "is_present", property(lambda engine: engine.name not in absent))
    question = question_of(formula)
    racers = shares.racers_for_verdict(question, Forms(question, Settings()), Settings(), has_horn_clauses=False)
    return {(engine.name, form): share for engine, form, share in racers}


@pytest.mark.parametrize(
    ("size", "leader"),
    [
        ((12, 2), ("depqbf", forms.CLAUSES)),
        ((12, 20), ("cegar", forms.CHEAP)),
        ((2, 10), ("cegar", forms.CHEAP)),
        ((12, 2, False), ("cegar", forms.ELIMINATED)),
    ],
    ids=["long game", "many universals", "short prefix", "long circuit"],
)
def test_the_shape_of_the_formula_picks_the_leading_step(monkeypatch, size, leader):
    given = shares_of(game(*size), (), monkeypatch)
    assert max(given, key=given.get) == leader


def test_a_solver_that_is_absent_leaves_its_share_to_the_next_of_its_row(monkeypatch):
    given = shares_of(game(12, 2), ["depqbf"], monkeypatch)
    assert max(given, key=given.get) == ("qute", forms.CLAUSES)
    assert "depqbf" not in {engine for engine, _ in given}
