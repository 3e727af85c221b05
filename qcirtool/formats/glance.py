"""How a formula shows itself at a prompt and in a notebook."""

from __future__ import annotations

from qcirtool.circuit.names import decode, encode
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import LimitError, QcirtoolError, printable
from qcirtool.formats.dot import Picture, lay_out
from qcirtool.formats.infix.writer import render
from qcirtool.formats.interface import Style
from qcirtool.formats.legend import Document

MOST_WIRES = 120


def as_short_infix(formula: Qbf) -> str | None:
    """None if it would be long."""
    try:
        if formula.wires <= MOST_WIRES:
            return printable(decode(b"".join(render(Document(formula), Style(max_size=MOST_WIRES)).chunks)).strip())
    except LimitError:
        pass
    return None


def as_short_text(formula: Qbf) -> str:
    """Infix if that is short, else a summary."""
    sizes = f"{len(formula.free)} free variables, {len(formula.prefix)} blocks, {len(formula.gates)} gates"
    return as_short_infix(formula) or f"<Formula: {sizes}>"


def as_small_picture(formula: Qbf) -> str | None:
    """SVG. None for a large formula, and without Graphviz."""
    try:
        if formula.wires <= MOST_WIRES:
            return decode(lay_out(encode("".join(Picture(formula, None).lines())), "svg"))
    except QcirtoolError:
        pass
    return None
