"""Write a formula as a script: declarations, one assertion, any objectives, and `check-sat`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from qcirtool.circuit.literals import Node
from qcirtool.circuit.names import encode, respell
from qcirtool.deferred import deferred_imports
from qcirtool.formats.count_comment import Reading, comment_for, count_facts
from qcirtool.formats.interface import Rendering, Style
from qcirtool.formats.legend import Document
from qcirtool.formats.smtlib.term_writer import TermWriter, spell, written
from qcirtool.system.budget import pace

with deferred_imports():
    from qcirtool.formats.smtlib.objective_writer import objective_commands

_PIECES_PER_CHUNK = 20_000


def render(document: Document, style: Style) -> Rendering:
    """Objectives may read only free variables."""
    formula = document.formula
    names = respell(formula.variable_names, spell)
    reading = Reading(drops_idle_prefix=True, has_no_prefix=True)
    comment = comment_for(count_facts(document, reading), "; ", names.copy) if style.is_for_user else b""
    pieces = _pieces(document, names, TermWriter(formula, names, style.max_size), style.max_size)
    return Rendering(chain([style.remark_after("; "), comment], _chunks(pieces)), names.copy)


def _pieces(document: Document, names: dict[Node, str], writer: TermWriter, max_size: int) -> Iterator[str]:
    formula, legend = document
    objectives = legend.objectives
    has_quantifiers = formula.prefix or formula.binders or any(each.circuit.binders for each in objectives)
    yield f"(set-logic {'BV' if has_quantifiers else 'QF_BV'})\n"
    yield from (f"(declare-const {written(names[variable])} Bool)\n" for variable in formula.free)
    yield from writer.definitions()
    yield "(assert\n"
    yield from writer.term()
    yield ")\n"
    if objectives:
        constants = {formula.circuit.name_of(variable): names[variable] for variable in formula.free}
        yield from objective_commands(objectives, legend.priority, constants, max_size)
    yield "(check-sat)\n"


def _chunks(pieces: Iterable[str]) -> Iterator[bytes]:
    batch = []
    for count, piece in enumerate(pieces):
        pace(count)
        batch.append(piece)
        if len(batch) == _PIECES_PER_CHUNK:
            yield encode("".join(batch))
            batch = []
    yield encode("".join(batch))
