"""The proof by BDDs, turn by turn, accepts no strategy that loses."""

import io
from collections import Counter
from random import Random

import pytest

import qcirtool
from qcirtool.checking import checker, induction, plays
from tests.checking.test_checker import tampered
from tests.solving.test_strategies import GAMES, PRENEX_GAMES, certificate_of
from tests.support.games import wins
from tests.support.product import set_limit


@pytest.mark.slow
def test_it_proves_only_what_wins(monkeypatch):
    proofs, random, seen = [], Random(1), Counter()
    monkeypatch.setattr(checker, "loss", lambda *given: proofs.append(induction.is_proved(*given)))
    monkeypatch.setattr(checker, "beating_play", lambda *_, **__: None)
    for game in [*GAMES, *PRENEX_GAMES[:40]]:
        formula, honest = qcirtool.parse(game.dag.text), certificate_of(game, "cegar", simplify=False)
        for circuit in [honest, *(tampered(honest, random) for _ in range(3))]:
            proofs.clear()
            qcirtool.verify(formula, io.BytesIO(circuit.text.encode()))
            seen.update((wins(game, circuit), is_proved) for is_proved in proofs)
    assert seen[False, True] == 0 and min(seen[True, True], seen[False, False]) >= 100, seen


def unreachable(width, squarings):
    """A counter cannot rise by one more than its steps."""
    start, end = (qcirtool.bits(name, width) for name in "st")
    states = [(qcirtool.bits(f"u{level}", width), qcirtool.bits(f"v{level}", width)) for level in range(squarings)]
    (first, last), *outer = [*states, (start, end)]
    reaches = (last == first) | (last == first + 1)
    for level, (source, target) in enumerate(outer):
        middle = qcirtool.bits(f"m{level}", width)
        is_half = (first == source) & (last == middle) | (first == middle) & (last == target)
        reaches = qcirtool.exists(middle, qcirtool.forall([first, last], ~is_half | reaches))
        first, last = source, target
    return qcirtool.exists([start, end], (start == 0) & (end == 2**squarings + 1) & reaches)


def test_it_carries_the_check_of_iterative_squaring(monkeypatch):
    """The SAT solver is lost there, and so is this proof if shrinking lets a function read past the turn before."""
    game, stream = unreachable(10, 6), io.BytesIO()
    monkeypatch.setattr(plays, "add_equivalences", None)
    strategy = qcirtool.winning_strategy(game, solver="bdd")
    strategy.write(stream)
    assert strategy.result is False and qcirtool.verify(game, io.BytesIO(stream.getvalue())).result


def test_without_room_for_bdds_the_sat_solver_goes_on(monkeypatch):
    def refuse(size):
        refusals.append(size)
        raise MemoryError

    game, refusals = unreachable(4, 2), []
    strategy = qcirtool.winning_strategy(game, solver="bdd")
    set_limit(monkeypatch, "check.conflicts", 1)
    monkeypatch.setattr("qcirtool.engines.bdd.diagrams.require_room", refuse)
    assert qcirtool.verify(game, strategy).result and refusals
