"""The formats. Each one's code is loaded on first use."""

from __future__ import annotations

import os
from importlib import import_module
from typing import NamedTuple

from qcirtool.circuit.qbf import Qbf
from qcirtool.formats.interface import Rendering, Request, Style
from qcirtool.formats.report import Report
from qcirtool.system.files import compression_of


class Format(NamedTuple):
    package: str
    suffixes: tuple[str, ...]  # the first is the one that we give
    prenex_only: bool = False
    clausal: bool = False
    binary: bool = False
    spaces_are_text: bool = False  # names may hold them

    def read(self, report: Report, request: Request) -> Qbf:
        """From `report.data`. With a thorough report, the formula means nothing if the report has failed."""
        formula: Qbf = import_module(f"qcirtool.formats.{self.package}.reader").read(report, request)
        return formula

    def render(self, formula: Qbf, style: Style) -> Rendering:
        writer = import_module(f"qcirtool.formats.{self.package}.writer")
        rendering: Rendering = (writer.render_binary if self.binary else writer.render)(formula, style)
        return rendering


FORMATS = {
    "qcir": Format("qcir", (".qcir",)),
    "qdimacs": Format("qdimacs", (".qdimacs", ".cnf", ".qcnf", ".dimacs"), prenex_only=True, clausal=True),
    "aag": Format("aiger", (".aag", ".qaig", ".qaiger"), prenex_only=True, spaces_are_text=True),
    "aig": Format("aiger", (".aig",), prenex_only=True, binary=True, spaces_are_text=True),
    "infix": Format("infix", (".boole", ".limboole")),
    "smt2": Format("smtlib", (".smt2",), spaces_are_text=True),
}
INPUT_FORMATS = {**FORMATS, "wcnf": Format("wcnf", (".wcnf",), prenex_only=True, clausal=True)}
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
