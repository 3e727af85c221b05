"""The checker's question, as a file for another solver."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qcirtool.api.files import File, path_of, save
from qcirtool.api.formula import formula_of
from qcirtool.api.writing import write
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, quoted
from qcirtool.formats.table import format_of_path, suffix_of
from qcirtool.system.files import removed_unless_written

with deferred_imports():
    from qcirtool.checking.encoder import dimacs


def export_format(target: File, has_quantifiers: bool) -> str:
    path = path_of(target) or ""
    format = format_of_path(path) if suffix_of(path) else "smt2" if has_quantifiers else "qdimacs"
    if format not in ("qdimacs", "smt2"):
        raise QcirtoolError(f"the check is written as .cnf or .smt2, not as {quoted(suffix_of(path))}")
    if format == "qdimacs" and has_quantifiers:
        raise QcirtoolError("the check has quantifiers left in it, so it has no DIMACS; export to .smt2")
    return format


@contextmanager
def exporting(target: File | None) -> Iterator[None]:
    """If no check is written, no earlier one stays: a SAT solver would take it for this one."""
    if target is not None:
        export_format(target, False)
    with removed_unless_written(None if target is None else path_of(target)):
        yield


def export_question(target: File, question: Qbf) -> None:
    if export_format(target, not question.is_prenex) == "smt2":
        write(formula_of(Qbf(question.circuit, question.output, (), question.first_block.variables)), target, "smt2")
    else:
        save((target, dimacs(question)))
