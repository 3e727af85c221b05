import pytest

import qcirtool
from qcirtool.options import Settings
from qcirtool.solving import shares
from qcirtool.solving.routes import CHEAP, CLAUSES, PREPROCESSED, Route


def game(turns, width, clauses=True):
    """In each turn, the second player copies the `width` moves of the first."""
    prefix, gates = [], []
    for turn in range(turns):
        pairs = [(f"u{turn}_{move}", f"e{turn}_{move}") for move in range(width)]
        prefix += [f"forall({', '.join(u for u, _ in pairs)})", f"exists({', '.join(e for _, e in pairs)})"]
        for u, e in pairs:
            gates += [f"or({u}, -{e})", f"or(-{u}, {e})"] if clauses else [f"and({u}, {e})", f"and(-{u}, -{e})"]
    top = f"top = {'and' if clauses else 'or'}({', '.join(f'g{number}' for number in range(len(gates)))})"
    definitions = [f"g{number} = {gate}" for number, gate in enumerate(gates)]
    return qcirtool.parse("\n".join(["#QCIR-G14", *prefix, "output(top)", *definitions, top, ""]))._qbf


@pytest.mark.parametrize(
    ("formula", "leader"),
    [
        (game(12, 2), Route("depqbf", CLAUSES)),
        (game(12, 20), Route("cegar", CHEAP)),
        (game(2, 10), Route("cegar", CHEAP)),
        (game(12, 2, clauses=False), Route("cegar", PREPROCESSED)),
    ],
    ids=["long game", "many universals", "short prefix", "long circuit"],
)
def test_the_shape_of_the_formula_picks_the_leading_route(monkeypatch, formula, leader):
    monkeypatch.setattr(shares, "is_present", lambda solver: True)
    given = shares.shares_for(formula, None, Settings())
    assert max(given, key=given.get) == leader


def test_a_solver_that_is_absent_leaves_its_share_to_the_next_of_its_group(monkeypatch):
    monkeypatch.setattr(shares, "is_present", lambda solver: solver != "depqbf")
    given = shares.shares_for(game(12, 2), None, Settings())
    assert max(given, key=given.get) == Route("qute", CLAUSES)
    assert "depqbf" not in {route.solver for route in given}
