"""Strategies: to find, to play, to write and to check."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import NamedTuple, overload

from qcirtool.api.checks import Passes, as_limit, check_question, decided_within, settings_from, warn
from qcirtool.api.files import File, is_binary_circuit, opened, path_of, report_for, save, write
from qcirtool.api.formula import Formula, name_of, qbf_of
from qcirtool.api.values import Key, assignment, witness_of
from qcirtool.api.vectors import Bits
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant
from qcirtool.circuit.provenance import Legend
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.errors import QcirtoolError, UndecidedError, quoted
from qcirtool.formats.aiger.certificate import read_certificate, render_certificate
from qcirtool.formats.interface import Request
from qcirtool.formats.reading import prepare
from qcirtool.formats.table import format_of_path, suffix_of
from qcirtool.options import DEFAULT_PLACEMENT, MAX_INPUT, MAX_SIZE, Listener
from qcirtool.verdict import Verdict


class Strategy(Mapping[str, Formula]):
    """For each of the winner's played variables, a formula over the loser's. It is as true as its `result`."""

    def __init__(self, _certificate: Certificate, _legend: Legend) -> None:
        self._certificate, self._legend = _certificate, _legend
        self._inputs = tuple(_certificate.inputs)

    @property
    def result(self) -> bool:
        """True if ∃ wins."""
        return self._certificate.result

    def __bool__(self) -> bool:
        return self.result

    @overload
    def __getitem__(self, variable: Formula | str) -> Formula: ...
    @overload
    def __getitem__(self, variable: Bits) -> Bits: ...
    def __getitem__(self, variable: Formula | Bits | str) -> Formula | Bits:
        if isinstance(variable, Bits):
            return Bits([self[bit] for bit in variable], variable._is_signed)
        function = self._certificate.functions[name_of(variable)]
        return Formula(Qbf(self._certificate.circuit, function, (), self._inputs))

    def __iter__(self) -> Iterator[str]:
        return iter(self._certificate.functions)

    def __len__(self) -> int:
        return len(self._certificate.functions)

    def __repr__(self) -> str:
        return f"<Strategy of {'exists' if self.result else 'forall'}: {len(self)} functions>"

    def reply(self, moves: Mapping[Key, bool | int] | None = None) -> dict[str, bool]:
        """The winner's values that these moves of the opponent decide. Like a witness, it answers to vectors."""
        circuit, builder = self._certificate.circuit, Builder()
        values = assignment("moves", moves, self._legend)
        for name in sorted(values.keys() - set(map(circuit.name_of, self._inputs))):
            raise QcirtoolError(f"{quoted(name)} is not one of the opponent's played variables")

        def image_of(input_: Node) -> Literal:
            name = circuit.name_of(input_)
            return builder.variable(name) if name not in values else TRUE if values[name] else FALSE

        copier = Copier(builder, circuit, image_of)
        images = {name: copier.copy(function) for name, function in self._certificate.functions.items()}
        return witness_of({name: image == TRUE for name, image in images.items() if is_constant(image)}, self._legend)

    def write(self, target: File, *, notify: Listener | None = None) -> None:
        """As a certificate, in ASCII AIGER unless the suffix is `.aig`."""
        save((target, render_certificate(self._certificate, is_binary_circuit(target, notify))))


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
    method: str = "auto",
    placement: str | None = None,
    strategy: str = DEFAULT_PLACEMENT,
    simplify: bool = True,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Strategy:
    """The winner's, already checked. Raises UndecidedError if time runs out."""
    from qcirtool.solving.strategies import find_strategy

    check_question(solver, free, timeout, jobs)
    settings = settings_from(locals())
    with decided_within(timeout, "before a strategy was found and checked"):
        closed = qbf_of(formula).closed(free == "forall")
        if closed.legend.objectives:
            warn("a strategy wins, but need not be best by the script's objectives", notify)
        return Strategy(find_strategy(closed, solver, settings, jobs), closed.legend)


def verify(
    formula: Formula,
    certificate: Strategy | File,
    *,
    free: str = "exists",
    timeout: float | None = None,
    max_input: int = MAX_INPUT,
    export: File | None = None,
) -> Verification:
    """Does the strategy win the game for the player that it names? Raises InputError for a malformed file.

    `export` gets the checker's question, which is unsatisfiable exactly if the strategy wins. Nothing is written for a
    strategy that reads the future or belongs to another game.
    """
    from qcirtool.checking.checker import find_flaw

    check_question("auto", free, timeout)
    closed = qbf_of(formula).closed(free == "forall")
    with suppress(UndecidedError), decided_within(timeout, ""):
        show = None if export is None else partial(_export, export)
        flaw = find_flaw(closed, _certificate_in(certificate, max_input), show)
        return Verification(not flaw, flaw.reason if flaw else "", witness_of(flaw.play if flaw else {}, closed.legend))
    return Verification(None, "time ran out", {})


def _export(target: File, question: Qbf) -> None:
    from qcirtool.checking.encoder import dimacs

    path = path_of(target) or ""
    format = format_of_path(path) if suffix_of(path) else "qdimacs" if question.is_prenex else "smt2"
    if format not in ("qdimacs", "smt2"):
        raise QcirtoolError(f"the check is written as .cnf or .smt2, not as {quoted(suffix_of(path))}")
    if format == "smt2":
        write(Formula(question.requantified((), question.first_block.variables)), target, format)
    elif question.is_prenex:
        save((target, dimacs(question)))
    else:
        raise QcirtoolError("the check has quantifier gates that are not played, so it has no DIMACS; export to .smt2")


def _certificate_in(source: Strategy | File, max_input: int) -> Certificate:
    if isinstance(source, Strategy):
        return source._certificate
    report = report_for(source, thorough=False)
    with opened(source) as stream:
        prepare(stream, report, Request("aag", max_input=as_limit("max_input", max_input)))
    return read_certificate(report)
