"""From a solver's answer for a written formula to the answer for its input."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from qcirtool.checking.checker import find_flaw
from qcirtool.checking.game import PREFIX, Game
from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.derivation import RENAMED, Copies, Trail
from qcirtool.circuit.functions import Certificate
from qcirtool.circuit.literals import TRUE, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import SolverError
from qcirtool.options import Settings
from qcirtool.passes.replay import replayed
from qcirtool.solving.claims import Claims, wrong_answer
from qcirtool.solving.confirming import value_by_short_search, winning_move
from qcirtool.solving.questions import held_to
from qcirtool.solving.strategies import find_strategy, finished
from qcirtool.verdict import Verdict

_WORDS = {True: "true", False: "false"}


class Lifter:
    """`verdict` is the best that is known so far. `solver` confirms moves, and finds what the answer lacks."""

    def __init__(
        self, closed: Qbf, trail: Trail, claims: Claims, solver: str, settings: Settings, jobs: int | None
    ) -> None:
        self._closed = closed
        self._trail = trail
        self._solver = solver
        self._settings = settings
        self._jobs = jobs
        self._claims = claims
        self._result = self._claims.result
        self.first_names = closed.names_of(closed.first_block.variables)
        self.has_move = bool(closed.prefix) and closed.first_block.universal != self._result
        self.verdict = Verdict(self._result, {}, basis="trust")

    def search_briefly(self) -> None:
        """Nothing else can catch a wrong verdict, where the first player loses and there is no certificate."""
        value = value_by_short_search(self._claims.written)
        if value is None:
            return
        if value != self._result:
            raise wrong_answer(f"the written formula is {_WORDS[value]}")
        self.verdict = Verdict(value, {}, basis="solving")

    def confirm_move(self) -> None:
        """Solvers leave out values, and now and then print a move that loses."""
        closed = self._closed
        opponents = {
            name: name for kind, block in closed.prefix if kind == self._result for name in closed.names_of(block)
        }
        terms = self._replayed({name: name for name in self.first_names}, opponents).functions
        whole = {name: terms[name] == TRUE for name in self.first_names}
        printed = set(self._claims.written.names_of(each.variable for each in self._claims.functions.definitions))
        part = {name: value for name, value in whole.items() if name in printed}
        move = winning_move(closed, [whole, part], {}, self._solver, self._settings, self._jobs)
        if move is None:
            raise wrong_answer(f"the formula is {_WORDS[not self._result]}")
        self.verdict = Verdict(self._result, move, basis="move")

    def verdicts(self, wants_witness: bool) -> Iterator[Verdict]:
        """Each rests on more than the one before."""
        yield self.verdict
        self.search_briefly()
        yield self.verdict
        if wants_witness and self.has_move:
            self.confirm_move()
            yield self.verdict

    def strategy(self) -> Certificate:
        """It is checked."""
        claims = self._claims
        self.search_briefly()
        later = claims.winners.difference(claims.written.first_block.variables)
        if not claims.has_certificate and any(map(claims.written.polarities.is_read, later)):
            self._settings.tell("note: the answer has no certificate, so a strategy is searched for")
            return self._searched_strategy()
        certificate, flaw = finished(self._closed, self._carried_over(), self._settings)
        if not flaw:
            return certificate
        # A gadget may stand for a played gate, or a pass may have removed a variable that is bound twice.
        flaw = find_flaw(claims.written, self._strategy_as_written())
        if flaw and claims.has_certificate:
            raise wrong_answer(f"its strategy does not win the written formula, as {flaw.reason}")
        cause = "the answer has no certificate" if flaw else "the solver's strategy does not carry over to the input"
        self._settings.tell(f"note: {cause}, so a strategy is searched for")
        return self._searched_strategy()

    def _searched_strategy(self) -> Certificate:
        """It begins with the solver's move, if that wins."""
        if not self.has_move:
            certificate = find_strategy(self._closed, self._solver, self._settings, self._jobs)
            if certificate.result != self._result:
                raise wrong_answer(f"the formula is {_WORDS[certificate.result]}")
            return certificate
        self.confirm_move()
        found = find_strategy(held_to(self._closed, self.verdict.witness), self._solver, self._settings, self._jobs)
        certificate, flaw = finished(self._closed, found, self._settings)
        if flaw:
            raise SolverError(f"the strategy after the solver's move fails its check, so none is given: {flaw.reason}")
        return certificate

    def _replayed(self, winners: Mapping[str, str], losers: Mapping[str, str]) -> Certificate:
        changes = [change for step in self._trail.steps for change in step.changes]
        return replayed([*changes, self._claims.functions], self._result, winners, losers)

    def _carried_over(self) -> Certificate:
        """The solver's strategy, taken back through the steps. It is not checked yet."""
        game = Game(self._closed)
        name_in_steps = self._names_in_steps()

        def played_by(universal: bool) -> dict[str, str]:
            own = set(game.names_of(universal))
            return {name: name_in_steps(*key) for key, name in game.names.items() if name in own}

        return self._replayed(played_by(not self._result), played_by(self._result))

    def _names_in_steps(self) -> Callable[[Node, Node], str]:
        """Of a played variable, given its binder."""
        circuit = self._closed.circuit
        renamed: dict[tuple[str, str], str] = {}
        for change in (change for step in self._trail.steps for change in step.changes if isinstance(change, Copies)):
            for copy in (copy for copy in change.copies if copy.fate == RENAMED):
                renamed.update(((copy.gate, old), new) for old, new in zip(copy.variables, copy.values, strict=False))
        digest_of = Digests(self._closed).of if renamed else str
        return lambda v, gate: renamed.get(
            ("" if gate == PREFIX else digest_of(gate), circuit.name_of(v)), circuit.name_of(v)
        )

    def _strategy_as_written(self) -> Certificate:
        claims = self._claims
        losing = [variable for variable in claims.written.prefix_variables if variable not in claims.winners]
        winners = {name: name for name in claims.written.names_of(sorted(claims.winners))}
        losers = {name: name for name in claims.written.names_of(losing)}
        return replayed([claims.functions], self._result, winners, losers)
