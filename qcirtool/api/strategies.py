"""Strategies: to find, to play, to write and to check."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from qcirtool.api.checks import Passes, check_question, checked_settings, decided_within
from qcirtool.api.exports import export_question, exporting
from qcirtool.api.files import File, loaded, path_of
from qcirtool.api.formula import Formula, document_of, qbf_of
from qcirtool.api.outputs import NamedFunctions, save_outputs
from qcirtool.api.witness import Naming, naming_of, witness_of
from qcirtool.circuit.functions import Certificate
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, UndecidedError
from qcirtool.options import DEFAULT_PLACEMENT, MAX_INPUT, MAX_SIZE, Listener
from qcirtool.verdict import Basis, Verdict

with deferred_imports():
    from qcirtool.api.objectives import held_to_best_move
    from qcirtool.checking.checker import find_flaw
    from qcirtool.checking.game import Game
    from qcirtool.formats.aiger import certificate as aiger
    from qcirtool.formats.verilog import certificate as verilog
    from qcirtool.solving.strategies import find_strategy


class Strategy(NamedFunctions):
    """For each of the winner's played variables, a formula over the loser's. It is as true as its `result`."""

    _INPUTS = "the opponent's played variables"
    basis: Basis = "strategy"  # it has always been checked

    def __init__(self, _certificate: Certificate, _naming: Naming, _first_block: Sequence[str]) -> None:
        super().__init__(_certificate.outputs, _naming)
        self._certificate = _certificate
        self._first_block = _first_block

    @property
    def result(self) -> bool:
        """True if ∃ wins."""
        return self._certificate.result

    def __bool__(self) -> bool:
        return self.result

    def __repr__(self) -> str:
        return f"<Strategy of {'exists' if self.result else 'forall'}: {len(self)} functions>"

    def write(self, target: File, format: str | None = None, *, notify: Listener | None = None) -> None:
        """As a certificate, in a format of `write_outputs`."""
        save_outputs(self._outputs, target, format, notify, self._certificate)


def first_move_of(strategy: Strategy, whole_opening: bool) -> dict[str, bool]:
    """The values that wait on no move of the opponent, or only those of the first block."""
    opening = strategy.reply()
    for name in () if whole_opening else opening.keys() - set(strategy._first_block):
        del opening[name]
    return opening


class Verification(NamedTuple):
    """`result` is None if time ran out. A wrong strategy has a `reason`, and perhaps a `play` that beats it."""

    result: bool | None
    reason: str
    play: dict[str, bool]

    def __bool__(self) -> bool:
        return bool(Verdict(self.result, {}))


def winning_strategy(
    formula: Formula,
    solver: str = "auto",
    *,
    free: str = "exists",
    timeout: float | None = None,
    jobs: int | None = None,
    memory: int | None = None,
    method: str = "auto",
    placement: str = DEFAULT_PLACEMENT,
    simplify: bool = True,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Strategy:
    """The winner's, already checked. Raises UndecidedError if time runs out."""
    check_question(solver, free, timeout, jobs)
    settings = checked_settings(
        memory=memory,
        method=method,
        placement=placement,
        simplify=simplify,
        effort=effort,
        without=without,
        max_size=max_size,
        trace=trace,
        notify=notify,
    )
    with decided_within(timeout, "before a strategy was found and checked"):
        document = document_of(formula)
        closed = document.formula.closed(free == "forall")
        first_block = closed.names_of(closed.first_block.variables)
        if document.legend.objectives:
            closed = held_to_best_move(document, free, {}, solver, settings)
        return Strategy(find_strategy(closed, solver, settings, jobs), naming_of(document), first_block)


def verify(
    formula: Formula,
    certificate: Strategy | File,
    *,
    free: str = "exists",
    timeout: float | None = None,
    max_input: int = MAX_INPUT,
    export: File | None = None,
    notify: Listener | None = None,
) -> Verification:
    """Does the strategy win the game for the player that it names? Raises InputError for a malformed file.

    `export` gets the checker's question, which is unsatisfiable exactly if the strategy wins. Nothing is written for a
    strategy that reads the future or belongs to another game. An earlier file is then removed.
    """
    check_question("auto", free, timeout)
    closed = qbf_of(formula).closed(free == "forall")
    _refuse_overwriting(certificate, export)
    with exporting(export), suppress(UndecidedError), decided_within(timeout, ""):
        show = None if export is None else partial(export_question, export)
        flaw = find_flaw(closed, _certificate_in(certificate, closed, max_input), show, notify)
        if flaw and not flaw.is_lost and export is not None and notify:
            notify("note: that is wrong before any play, so no check is exported")
        play = witness_of(flaw.play if flaw else {}, naming_of(document_of(formula)))
        return Verification(not flaw, flaw.reason if flaw else "", play)
    return Verification(None, "time ran out", {})


def _refuse_overwriting(certificate: Strategy | File, export: File | None) -> None:
    paths = [None if file is None or isinstance(file, Strategy) else path_of(file) for file in (certificate, export)]
    if paths[0] and paths[1] and os.path.realpath(paths[0]) == os.path.realpath(paths[1]):
        raise QcirtoolError("the check would overwrite the certificate")


def _certificate_in(source: Strategy | File, closed: Qbf, max_input: int) -> Certificate:
    if isinstance(source, Strategy):
        return source._certificate
    report = loaded(source, max_input)
    found = verilog.read_certificate(report) if verilog.is_verilog(report.data) else aiger.read_certificate(report)
    if isinstance(found, Certificate):
        return found
    is_universal = {name: turn.universal for turn in Game(closed).turns for name in turn.names}
    return Certificate(aiger.winner_by_variables(found, is_universal), *found)
