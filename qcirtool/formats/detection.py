"""Tell formats apart by their content."""

from __future__ import annotations

import re

from qcirtool.circuit.names import decode
from qcirtool.formats.table import format_of_path

# The first line that only one format can have. Infix has no such line, and a DIMACS comment may hold anything.
_SIGNATURE = re.compile(
    rb"""^[ \t]*(?:
        (?P<qcir> \#QCIR-G?1[34] | (?i:free|exists|forall|output|depend)\s*\(
                | [^\s(),;=\#%c][^\s(),;=\#]*\s*=\s*\w+\s*\( )
      | (?P<qdimacs> p[ \t]+[a-z]*cnf\b | (?:[ae]|-?[0-9]+)[ \t]+-?[0-9] )
      | (?P<aag> aag[ \t]+[0-9] )
    )""",
    re.MULTILINE | re.VERBOSE,
)
_INFIX_OPERATOR = "[&|^!?<>¬∧∨⊕↮→⇒←↔∃∀⊤⊥]"


def is_binary_aiger(data: bytes) -> bool:
    return re.match(rb"aig[ \t]+[0-9]", data) is not None


def format_by_signature(data: bytes) -> str | None:
    if is_binary_aiger(data):
        return "aig"
    match = _SIGNATURE.search(data)
    return match.lastgroup if match else None


def format_of_text(data: bytes, path: str) -> str:
    if found := format_by_signature(data):
        return found
    text = decode(data)
    if re.search(_INFIX_OPERATOR, re.sub(r"(?m)^[#c][ \t].*", "", text)):
        return "infix"
    # A few words parse as infix, and so would a file that was cut inside its opening comment.
    is_comment = re.match(r"\s*#\s", text) and not re.search(rf"{_INFIX_OPERATOR}|\(\s*\S+\s*\)", text)
    return format_of_path(path) or ("qcir" if is_comment or re.search(r"=\s*\w+\s*\(", text) else "infix")
