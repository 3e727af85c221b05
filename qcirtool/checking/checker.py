"""A strategy wins if it belongs to this game, reads no later move, and makes the matrix true for its player."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from qcirtool.checking.game import Game
from qcirtool.checking.order import early_look
from qcirtool.checking.outcome import PlayedFunctions, loss, open_loss
from qcirtool.checking.plays import beating_play
from qcirtool.circuit.analyses.cone import reached
from qcirtool.circuit.functions import Certificate
from qcirtool.circuit.literals import Node
from qcirtool.circuit.names import respell
from qcirtool.circuit.proofs import Proof
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import quoted, some_of
from qcirtool.formats.aiger.writer import spell
from qcirtool.options import Listener

with deferred_imports():
    from qcirtool.checking import bodies, obligations
    from qcirtool.checking.induction import is_proved


class Flaw(NamedTuple):
    reason: str
    play: Mapping[str, bool] = {}  # the opponent's, if it beats the strategy
    is_lost: bool = False  # it is a strategy for this game, and only fails to win


class _Insufficient(Exception):
    pass


def find_flaw(
    closed: Qbf, certificate: Certificate, show: Callable[[Qbf], None] | None = None, notify: Listener | None = None
) -> Flaw | None:
    """Once only the outcome is in doubt, `show` gets a formula that is false only if the strategy wins."""
    game = Game(closed)
    circuit = certificate.circuit
    winner = "exists" if certificate.result else "forall"
    played = dict(enumerate(game.names.values()))
    own_names = {name: played[index] for names in (respell(played, spell), played) for index, name in names.items()}
    opponents = set(game.names_of(certificate.result))
    # A function for a variable that the game lacks changes nothing.
    functions = {own_names[name]: function for name, function in certificate.functions.items() if name in own_names}
    for name in functions:
        if name in opponents:
            return Flaw(f"it says that {winner} wins, but plays the opponent's {quoted(name)}")
    is_read = reached(circuit, functions.values())
    inputs: dict[Node, str] = {}
    for input_ in filter(is_read.__getitem__, certificate.inputs):
        name = circuit.name_of(input_)
        if own_names.get(name) not in opponents:
            return Flaw(f"it reads {quoted(name)}, which is no played variable of the opponent of {winner}")
        inputs[input_] = own_names[name]
    if look := early_look(game, circuit, inputs, functions):
        return Flaw(f"the function of {quoted(look[0])} reads {quoted(look[1])}, which is played later")
    strategy = PlayedFunctions(certificate.result, circuit, inputs, functions)
    if certificate.lemmas:
        try:
            return _flaw_in_lemmas(game, strategy, certificate.lemmas, show)
        except _Insufficient as cause:
            if notify:
                notify(f"note: the certificate's lemmas {cause}, so it is checked without them")
    question = loss(game, strategy)
    if show:
        show(question)
    play = beating_play(question, is_proved=partial(_is_proved_by_turns, game, strategy))
    if play is None:
        return None
    missing = [name for name in game.names_of(not certificate.result) if name not in functions]
    lack = f"it has no function for {some_of(missing, 5)}, and " if missing else ""
    named = {question.circuit.name_of(variable): value for variable, value in play.items()}
    return Flaw(f"{lack}{winner} loses this play", named, is_lost=True)


def _flaw_in_lemmas(
    game: Game, strategy: PlayedFunctions, proof: Proof, show: Callable[[Qbf], None] | None
) -> Flaw | None:
    """A false claim is a flaw. True ones that do not suffice may be for an earlier version of the formula."""
    try:
        steps = obligations.Obligations(open_loss(game, strategy.result), strategy, proof)
    except obligations.Foreign:
        raise _Insufficient("are about another formula") from None
    except bodies.Mismatch as cause:
        return Flaw(f"its lemmas do not fit the formula: {cause}")
    if show:
        show(steps.question([*steps.of_lemmas, steps.last]))
    for step in [*steps.of_lemmas, steps.last]:
        if beating_play(steps.closed(step.failure), step.premise) is not None:
            if step is not steps.last:
                return Flaw(f"{step.about} does not follow", is_lost=True)
            if show:  # the verdict must be that of the question
                return Flaw("its lemmas do not show that it wins", is_lost=True)
            raise _Insufficient("do not show that it wins")
    return None


def _is_proved_by_turns(game: Game, strategy: PlayedFunctions) -> bool:
    """A prefix seldom gains by it, as its functions are made for the plays and not for the positions."""
    return len(game.played) > 1 and is_proved(game, strategy)
