"""`generate`, and the problem that it gives."""

from __future__ import annotations

from functools import cached_property, partial

from qcirtool import Formula, parse, write
from qcirtool.api.checks import as_limit, require_type
from qcirtool.api.files import File, path_of, save
from qcirtool.api.writing import format_for
from qcirtool.circuit.names import decode
from qcirtool.errors import QcirtoolError, require_choice, too_large
from qcirtool.formats.verbatim.aiger import render_aiger, symbols_for
from qcirtool.formats.verbatim.circuit import VerbatimCircuit
from qcirtool.formats.verbatim.qcir import render_qcir
from qcirtool.formats.verbatim.qdimacs import is_clauses, render_qdimacs
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Made
from qcirtool.generating.table import FAMILIES
from qcirtool.options import MAX_SIZE, Listener, warn


class Problem:
    """A generated problem."""

    def __init__(self, _made: Made, _max_size: int) -> None:
        self._made = _made
        self._max_size = _max_size

    @property
    def answer(self) -> bool | None:
        """Its truth value, which no solver had a part in. None if the family knows none at this size."""
        return self._made.answer

    @cached_property
    def formula(self) -> Formula:
        """It is closed."""
        problem = self._made.problem
        return problem if isinstance(problem, Formula) else parse(decode(render_qcir(problem)))

    def write(
        self, target: File, format: str | None = None, *, keep_names: bool = False, notify: Listener | None = None
    ) -> None:
        """As `write` does, but QCIR is numbered. A circuit of `random` keeps its odd gates, if the format holds it."""
        format = format or format_for(path_of(target), partial(warn, notify=notify))
        problem = self._made.problem
        if isinstance(problem, VerbatimCircuit) and (data := _verbatim(problem, format)):
            save((target, [data]))
        else:
            names = keep_names if format == "qcir" else None
            write(self.formula, target, format, keep_names=names, max_size=self._max_size, notify=notify)


def _verbatim(circuit: VerbatimCircuit, format: str) -> bytes | None:
    if format == "qcir":
        return render_qcir(circuit)
    if format == "qdimacs" and is_clauses(circuit):
        return render_qdimacs(circuit)
    if format in ("aag", "aig") and circuit.is_prenex:
        return render_aiger(circuit, symbols_for(circuit), is_binary=format == "aig")
    return None


def check_size(family: str, size: int, max_size: int) -> None:
    declared = FAMILIES[family]
    if size < declared.least_size:
        raise QcirtoolError(f"the family {family} starts at size {declared.least_size}")
    if size > (declared.greatest_size or size):
        raise QcirtoolError(f"the family {family} ends at size {declared.greatest_size}")
    if declared.least_wires(size) > max_size:
        raise too_large(f"{family} of size {size:,}", max_size)


def generate(family: str, size: int, seed: int = 0, *, max_size: int = MAX_SIZE) -> Problem:
    """A problem of one of the families that `qcirtool generate --list` shows. It is the same in every release."""
    require_choice("family", family, FAMILIES)
    require_type("size", size, int, "a whole number")
    require_type("seed", seed, int, "a whole number")
    max_size = as_limit("max_size", max_size)
    check_size(family, size, max_size)
    return Problem(FAMILIES[family].make(size, Draws(f"{family} {size:d} {seed:d}")), max_size)
