"""What a dialogue has asserted, as a session holds it, and the checks of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial

from qcirtool.circuit.literals import Literal
from qcirtool.formats.smtlib.script import Script
from qcirtool.options import Settings
from qcirtool.smt.last_model import LastModel
from qcirtool.smt.transcript import Transcript
from qcirtool.solving.incremental.scopes import Constraint, Scope
from qcirtool.solving.incremental.searcher import Reply
from qcirtool.solving.incremental.session import Session
from qcirtool.system.budget import OverBudget


class Assertions:
    """Its levels are those of the script."""

    def __init__(self, script: Script, settings: Settings, jobs: int | None) -> None:
        self._script = script
        self.session = Session(settings, jobs)
        self.transcript = Transcript(script, settings, jobs)
        self._named: list[dict[str, str]] = [{}]  # by level: each named assertion's stand-in, and its name
        self.assumed: dict[str, str] = {}  # likewise for the terms that the present check assumes
        self.assumptions = Scope()
        self._assumed_terms = list[Literal]()
        self._last_model = LastModel(script.terms.builder.circuit)

    def follow_levels(self, kept: int) -> None:
        """So many have kept what they held."""
        self._last_model.pop_to(kept)
        while len(self._named) > kept:
            self.session.pop()
            self._named.pop()
            self.transcript.levels.pop()
        while len(self._named) < len(self._script.levels):
            self.session.push()
            self._named.append({})
            self.transcript.levels.append([])

    def _add(self, literal: Literal, scope: Scope) -> None:
        if self._script.is_quantified(literal):
            scope.add(self._script.formula_of(literal))
        else:
            scope.constraints.append(Constraint(self._script.terms.builder.circuit, literal))

    def _stand_in(self, literal: Literal, scope: Scope) -> str:
        """A new variable that implies it."""
        builder = self._script.terms.builder
        name = self.session.hidden_name()
        self._add(builder.implies(builder.variable(name), literal), scope)
        return name

    def add(self, literal: Literal, name: str | None) -> None:
        if self._script.is_quantified(literal):
            self._last_model.replace(None)
        self._last_model.note(len(self._named), literal)
        if name:
            self._named[-1][self._stand_in(literal, self.session.scopes[-1])] = name
        else:
            self._add(literal, self.session.scopes[-1])

    def assume(self, terms: Sequence[tuple[Literal, str]] = ()) -> None:
        """In place of the last ones. Each comes with its spelling."""
        self.assumptions.is_closed = True
        self.assumptions = Scope()
        self._assumed_terms = [literal for literal, _ in terms]
        self.assumed = {self._stand_in(literal, self.assumptions): shown for literal, shown in terms}

    @property
    def named(self) -> dict[str, str]:
        return {stand_in: name for named in self._named for stand_in, name in named.items()}

    @property
    def switches(self) -> dict[str, bool]:
        """The values that turn all stand-ins on."""
        return dict.fromkeys([*self.named, *self.assumed], True)

    def check(self) -> Reply:
        is_plain = not any(map(self._script.is_quantified, self._assumed_terms))
        if is_plain and (model := self._last_model.extended(self._assumed_terms)):
            return Reply(model)
        reply = self._solved()
        self._last_model.replace(reply.model)
        return reply

    def _solved(self) -> Reply:
        switches = self.switches
        extra = [self.assumptions]
        terms = self.assumed.values()
        if patience := self.transcript.patience:
            with suppress(OverBudget):
                return self.session.check(switches, extra, patience)
            if reply := self.transcript.briefly(terms, list(switches)):
                return reply
        return self.session.check(switches, extra, text=partial(self.transcript.text, terms))

    def refute(self, given: Mapping[str, bool], stand_ins: Sequence[str]) -> Sequence[str] | None:
        reply = self.session.check({**given, **dict.fromkeys(stand_ins, True)}, [self.assumptions])
        return None if reply.model else reply.core
