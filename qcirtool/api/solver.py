"""Many questions about one conjunction."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

from qcirtool.api.checks import Passes, as_weight, check_question, checked_settings, require_type
from qcirtool.api.formula import Formula, Variables, chosen_names, document_of, qbf_of
from qcirtool.api.objectives import require_one_ranking
from qcirtool.api.solutions import each_within, end_of
from qcirtool.api.values import Key, assignment
from qcirtool.api.vectors import Bits, place_values
from qcirtool.api.witness import Naming, naming_of, witness_of
from qcirtool.circuit.objectives import Objective
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.vector_names import Vectors
from qcirtool.errors import QcirtoolError, quoted
from qcirtool.formats.legend import Document, Legend, OtherNames
from qcirtool.options import MAX_SIZE, Listener
from qcirtool.solving.cores import shrunk_core
from qcirtool.solving.incremental.game import AssumedMoves
from qcirtool.solving.incremental.player import Optimum, SessionPlayer
from qcirtool.solving.incremental.scopes import Scope
from qcirtool.solving.incremental.session import HIDDEN, Session
from qcirtool.solving.listing import each_minimal_move, each_move
from qcirtool.solving.question import question_of
from qcirtool.solving.verdicts import decide
from qcirtool.system.deadline import OutOfTime, check_time, time_limit
from qcirtool.system.memory import plain_memory_errors
from qcirtool.verdict import Verdict

_PREFERENCES = "preferences"  # the one objective that they all add to


class Solver:
    """A conjunction of formulas whose free variables are shared and existential. Each call builds on the last.

    A formula given here is a game: `assume` can fix any variable of its prefix.
    """

    def __init__(
        self,
        formula: Formula | None = None,
        *,
        jobs: int | None = None,
        effort: float = 1.0,
        without: Passes = (),
        max_size: int = MAX_SIZE,
        trace: Listener | None = None,
        notify: Listener | None = None,
    ) -> None:
        check_question("auto", "exists", None, jobs)
        settings = checked_settings(effort=effort, without=without, max_size=max_size, trace=trace, notify=notify)
        self._session = Session(settings, jobs)
        self._widths: dict[str, int] = {}
        self._synonyms: dict[str, str] = {}
        self._naming = Naming(OtherNames(synonyms=self._synonyms), self._widths)  # it grows with those two
        game = document_of(True if formula is None else formula)
        require_one_ranking(game.legend)
        self._game = AssumedMoves(game.formula)
        self._adopt(game)

    def _admitted(self, formula: Formula | bool) -> Qbf:
        qbf, legend = document_of(formula)
        require_one_ranking(legend)
        for name in sorted(self._game.later.intersection(qbf.names_of(qbf.free))):
            raise QcirtoolError(f"{quoted(name)} is a later move of the game, so only 'assume' can name it")
        return qbf

    def _adopt(self, document: Document) -> None:
        """What a file says beside its formula."""
        legend = document.legend
        for name, width in naming_of(document).vectors.items():
            self._widths[name] = max(width, self._widths.get(name, 0))
        self._synonyms.update(legend.names.own_names)
        for objective in legend.objectives:
            self._session.wish(object(), objective)

    def add(self, *formulas: Formula | bool) -> None:
        for formula, qbf in zip(formulas, list(map(self._admitted, formulas)), strict=True):
            self._session.scopes[-1].add(qbf)
            self._adopt(document_of(formula))

    def push(self) -> None:
        self._session.push()

    def pop(self) -> None:
        """Take back the formulas and objectives since the last `push`."""
        if len(self._session.scopes) == 1:
            raise QcirtoolError("there is no scope to pop")
        self._session.pop()

    @contextmanager
    def scope(self) -> Iterator[None]:
        """`push` now, and `pop` back to here at the end."""
        depth = len(self._session.scopes)
        self.push()
        try:
            yield
        finally:
            while len(self._session.scopes) > depth:
                self.pop()

    def minimize(self, vector: Bits) -> None:
        """By its value. Earlier objectives come first."""
        self._rank(vector, 1)

    def maximize(self, vector: Bits) -> None:
        self._rank(vector, -1)

    def _rank(self, vector: Bits, sign: int) -> None:
        require_type("an objective", vector, Bits, "a vector")
        weights = [Fraction(sign * value) for value in place_values(vector)]
        self._session.wish(object(), Objective.of(zip(map(self._admitted, vector), weights, strict=True), sign < 0))

    def prefer(self, formula: Formula, weight: float = 1) -> None:
        """A soft constraint. The weights of those that fail add up to one objective, ranked as the first of them."""
        self._session.wish(_PREFERENCES, Objective.of([(self._admitted(formula).negated(), as_weight(weight))]))

    def _all_names(self) -> Iterator[str]:
        scopes = (self._game.start, *self._session.scopes)
        return (name for scope in scopes for name in scope.names if not name.startswith(HIDDEN))

    def _names(self) -> list[str]:
        return list(dict.fromkeys(self._all_names()))

    def _assumed(self, assume: Mapping[Key, bool | int] | None) -> dict[str, bool]:
        """A variable may be new, but an unknown string is more likely a slip."""
        own_names = self._synonyms
        values = dict[str, bool]()
        vectors = Vectors(chain(self._game.later, self._all_names()), own_names)
        for given, value in assignment("assume", assume, vectors).items():
            if values.setdefault(own_names.get(given, given), value) != value:
                raise ValueError(f"assume gives {given!r} both values")
        if strings := [key for key in assume or () if isinstance(key, str) and not vectors.bits_of(key)]:
            for name in sorted(set(strings).difference(self._names(), self._game.later, own_names)):
                raise QcirtoolError(f"cannot assume a value for {quoted(name)}: no formula has that variable")
        return values

    def solve(self, assume: Mapping[Key, bool | int] | None = None, timeout: float | None = None) -> Verdict:
        """The witness is a best one. If time runs out, the verdict is undecided, and has the best so far."""
        check_question("auto", "exists", timeout)
        assumed = self._assumed(assume)
        optimum = Optimum()
        is_final = False
        refutation = None
        extra = list[Scope]()
        objectives = self._session.objectives().values()
        with suppress(OutOfTime), time_limit(timeout), plain_memory_errors():
            check_time()
            refutation, extra = self._play(assumed)
            if refutation is None:
                optimum.find(self._session, objectives, assumed, extra)
            is_final = True
        reply = optimum.reply
        names = [*(name for scope in [*self._session.scopes, *extra] for name in scope.names), *assumed]
        values = {name: reply.model[name] for name in names if not name.startswith(HIDDEN)} if reply.model else {}
        witness = witness_of(refutation or values, self._naming)
        verdict = Verdict(reply.model is not None if is_final else None, witness, optimum.bounds)
        if verdict.result is False:
            blamed = reply.core if refutation is None and extra == [self._game.start] else list(assumed)
            verdict.find_core = partial(self._core, self._session.snapshot(), assumed, blamed, timeout)
        return verdict

    def _play(self, assumed: Mapping[str, bool]) -> tuple[dict[str, bool] | None, list[Scope]]:
        """∀'s winning move, if it is ∀'s turn and there is one. Else the scopes that stand for the game."""
        game = self._game
        if game.later and all(name in assumed for name in game.start.names):
            rest = game.after(assumed)
            if rest.first_block.universal:
                *_, verdict = decide(question_of(rest), "auto", self._session.settings, self._session.jobs)
                return None if verdict.result else verdict.witness, []
        return None, [game.scope_for(assumed)]

    def _core(
        self, snapshot: Sequence[Any], assumed: Mapping[str, bool], blamed: Sequence[str], timeout: float | None
    ) -> list[str]:
        session = self._session.as_of(snapshot)

        def refute(names: Sequence[str]) -> Sequence[str] | None:
            values = {name: assumed[name] for name in names}
            scope = self._game.scope_for(values)
            reply = session.check(values, [scope])
            return None if reply.model else reply.core if scope is self._game.start else names

        with time_limit(timeout), plain_memory_errors():
            # ∀ could make its assumed moves anyway.
            return shrunk_core([name for name in blamed if not self._game.is_universal(name)], refute, OutOfTime)

    def solutions(
        self,
        project: Variables | None = None,
        minimal: Variables | None = None,
        *,
        assume: Mapping[Key, bool | int] | None = None,
        timeout: float | None = None,
    ) -> Generator[dict[str, bool]]:
        """The values of `project` in all models, or in those with a subset-minimal set of true `minimal`.

        `project` defaults to `minimal`, or else to all variables. Objectives play no part. If time runs out, the
        iterator raises UndecidedError.
        """
        check_question("auto", "exists", timeout)
        assumed = self._assumed(assume)
        extra = [self._game.scope_for(assumed)]
        among = list(dict.fromkeys([*self._names(), *extra[0].names, *assumed]))
        smallest = None if minimal is None else self._chosen(minimal, among)
        names = self._chosen(project, among) if project is not None else among if smallest is None else smallest
        player = SessionPlayer(self._session, assumed, extra)

        def models() -> Iterator[dict[str, bool]]:
            with player.scope:
                if smallest is None:
                    yield from each_move(player, player.variables(names))
                else:
                    yield from each_minimal_move(player, player.variables(names), player.variables(smallest))

        return each_within(end_of(timeout), models(), self._naming)

    def _chosen(self, given: Variables, among: Sequence[str]) -> list[str]:
        named = Formula(Document(qbf_of(True), Legend(self._naming.others)))
        return list(dict.fromkeys(chosen_names(given, among, named, "the solver's variables")))
