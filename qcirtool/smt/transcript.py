"""The statements that a dialogue has in force, for z3 and Bitwuzla to read as words."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial

from qcirtool.circuit.names import encode
from qcirtool.deferred import deferred_imports
from qcirtool.engines.table import ENGINES
from qcirtool.errors import SolverError
from qcirtool.formats.smtlib.script import Script
from qcirtool.formats.smtlib.syntax import Group, spelled
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.solving.incremental.searcher import Model, Reply
from qcirtool.solving.incremental.session import SESSION_SAT
from qcirtool.system.budget import Budget
from qcirtool.system.deadline import OutOfTime, check_time, time_limit

with deferred_imports():
    from qcirtool.solving.words import models_by_words
    from qcirtool.system.cores import cores
    from qcirtool.system.racing import first_item, race

_WORDS = Limit("session.words", 2_000_000, "before z3 and Bitwuzla get a short try; about what starting them costs")

_BRIEF_SECONDS = 2  # they rewrite an identity of words at once, or else search the bits as we do


class Transcript:
    def __init__(self, script: Script, settings: Settings, jobs: int | None) -> None:
        self._script = script
        self._settings = settings
        self._jobs = jobs
        self.levels: list[list[Group]] = [[]]
        self._solvers = [engine for engine in ENGINES if engine.model_of_script and engine.is_present]
        self._patience = _WORDS.value

    def text(self, assumptions: Iterable[str]) -> bytes | None:
        """None if their models would not have our names."""
        if self._script.has_aliases:
            return None
        statements = [spelled(command) for level in self.levels for command in level]
        return encode("\n".join([*statements, *(f"(assert {term})" for term in assumptions)]))

    @property
    def patience(self) -> Budget | None:
        """How long our search goes before `briefly` is worth a try. Each try that fails makes it longer."""
        return Budget(self._patience) if self._solvers and self._patience < SESSION_SAT.value else None

    def briefly(self, assumptions: Iterable[str], assumed: Sequence[str]) -> Reply | None:
        """`assumed` has the stand-ins for those terms and for the named assertions."""
        if (text := self.text(assumptions)) is not None:
            silent = self._settings.silent()
            tasks = {engine.name: partial(models_by_words, engine, text, silent) for engine in self._solvers}
            with suppress(OutOfTime, SolverError), time_limit(_BRIEF_SECONDS):
                winner, (values,) = first_item(race(tasks, self._jobs or cores(), self._settings))
                self._settings.log(f"solver: {winner} on the words")
                return Reply(None, assumed) if values is None else Reply(Model(partial(dict, values)))
            check_time()
        self._patience *= 4
        return None
