"""The formats. Each one's code is loaded on first use."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import NamedTuple

from qcirtool.deferred import deferred_imports
from qcirtool.formats.interface import Rendering, Request, Style
from qcirtool.formats.legend import Document
from qcirtool.formats.report import Report
from qcirtool.system.files import compression_of

with deferred_imports():
    from qcirtool.formats.aiger.reader import read as read_aiger
    from qcirtool.formats.aiger.writer import render as render_aag, render_binary as render_aig
    from qcirtool.formats.infix.reader import read as read_infix
    from qcirtool.formats.infix.writer import render as render_infix
    from qcirtool.formats.qcir.reader import read as read_qcir
    from qcirtool.formats.qcir.writer import render as render_qcir
    from qcirtool.formats.qdimacs.reader import read as read_qdimacs
    from qcirtool.formats.qdimacs.writer import render as render_qdimacs
    from qcirtool.formats.smtlib.reader import read as read_smtlib
    from qcirtool.formats.smtlib.writer import render as render_smtlib
    from qcirtool.formats.wcnf.reader import read as read_wcnf


class InputFormat(NamedTuple):
    """`read` takes `report.data`. With a thorough report, its result means nothing if the report has failed."""

    read: Callable[[Report, Request], Document]
    suffixes: tuple[str, ...]
    spaces_are_text: bool = False  # names may hold them
    has_several_outputs: bool = False


class Format(NamedTuple):
    """One that is written too."""

    render: Callable[[Document, Style], Rendering]
    suffixes: tuple[str, ...]  # the first is the one that we give
    prenex_only: bool = False
    clausal: bool = False
    binary: bool = False
    holds_objectives: bool = False


FORMATS = {
    "qcir": Format(render_qcir, (".qcir",)),
    "qdimacs": Format(render_qdimacs, (".qdimacs", ".cnf", ".qcnf", ".dimacs"), prenex_only=True, clausal=True),
    "aag": Format(render_aag, (".aag", ".qaig", ".qaiger"), prenex_only=True),
    "aig": Format(render_aig, (".aig",), prenex_only=True, binary=True),
    "infix": Format(render_infix, (".boole", ".limboole")),
    "smt2": Format(render_smtlib, (".smt2",), holds_objectives=True),
}
INPUT_FORMATS = {
    "qcir": InputFormat(read_qcir, FORMATS["qcir"].suffixes),
    "qdimacs": InputFormat(read_qdimacs, FORMATS["qdimacs"].suffixes),
    "aag": InputFormat(read_aiger, FORMATS["aag"].suffixes, spaces_are_text=True, has_several_outputs=True),
    "aig": InputFormat(read_aiger, FORMATS["aig"].suffixes, spaces_are_text=True, has_several_outputs=True),
    "infix": InputFormat(read_infix, FORMATS["infix"].suffixes),
    "smt2": InputFormat(read_smtlib, FORMATS["smt2"].suffixes, spaces_are_text=True),
    "wcnf": InputFormat(read_wcnf, (".wcnf",)),
}
DEFAULT_FORMAT = "qcir"
_FORMAT_OF_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes}


def _split(path: str) -> tuple[str, str]:
    return os.path.splitext(path[: len(path) - len(compression_of(path))])


def format_of_path(path: str) -> str | None:
    return _FORMAT_OF_SUFFIX.get(suffix_of(path))


def has_formula_suffix(path: str) -> bool:
    """That of a format which is only read will do too."""
    return any(suffix_of(path) in format.suffixes for format in INPUT_FORMATS.values())


def suffix_of(path: str) -> str:
    """Before that of any compression."""
    return _split(path)[1].lower()


def module_name(path: str) -> str:
    """The file's own name, without any suffix."""
    return os.path.basename(_split(path)[0])


def stem_of(path: str) -> str:
    """Without the suffixes of its format and its compression."""
    return _split(path)[0] if has_formula_suffix(path) else "".join(_split(path))
