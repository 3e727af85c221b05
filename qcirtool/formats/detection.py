"""Tell formats apart by their content."""

from __future__ import annotations

import os
import re

from qcirtool.circuit.names import decode
from qcirtool.formats.qdimacs import WEIGHT_LINE
from qcirtool.formats.table import format_of_path, suffix_of

# The first line that only one format can have. Infix has no such line, and a DIMACS comment may hold anything.
_SIGNATURE = re.compile(
    rb"""^[ \t]*(?:
        (?P<qcir> \#QCIR-G?1[34] | (?i:free|exists|forall|output|depend)\s*\(
                | [^\s(),;=\#%c][^\s(),;=\#]*\s*=\s*\w+\s*\( )
      | (?P<qdimacs> p[ \t]+[a-z]*cnf\b | (?:[aeh]|-?[0-9]+)[ \t]+-?[0-9] )
      | (?P<smt2> \(\s*(?: (?:set|declare|define)-[a-z]+\s+[^\s&<-] | check-sat\s*\)\s*\Z | assert\s+[\w(]
                      | (?:reset|push|push\s+[0-9]+)\s*\)\s*\( ) )
      | (?P<aag> aag[ \t]+[0-9] )
    )""",
    re.MULTILINE | re.VERBOSE,
)
_UNREAD = re.compile(
    rb"""^[ \t]*(?:
        (?P<TouIST> \$\w+\s*=\s*[\[0-9] | big(?:and|or)\s+\$ )
      | (?P<qpro> QBF\s*\n\s*[0-9]+\s*\n )
      | (?P<BTOR2> [0-9]+[ \t]+sort[ \t]+(?:bitvec|array)\b )
      | (?P<Verilog> module\s+[\w\\$]+\s*[(;\#] )
      | (?P<BLIF> \.model[ \t]+\S )
    )""",
    re.MULTILINE | re.VERBOSE,
)
_UNREAD_SUFFIXES = {".touist": "TouIST", ".qpro": "qpro", ".btor2": "BTOR2", ".v": "Verilog", ".sv": "Verilog"}
_WAYS_IN = {
    "TouIST": "'touist --qbf' writes QDIMACS",
    "qpro": "convert it to QCIR first",
    "BTOR2": "'btor2aiger' writes AIGER",
    "Verilog": "Yosys writes AIGER with 'write_aiger -symbols'",
    "BLIF": "Yosys writes AIGER with 'write_aiger -symbols'",
}
_HEAD = 1 << 16
_INFIX_OPERATOR = "[&|^!?<>¬∧∨⊕↮→⇒←↔∃∀⊤⊥]"


def is_binary_aiger(data: bytes) -> bool:
    return re.match(rb"aig[ \t]+[0-9]", data) is not None


def format_by_signature(data: bytes, path: str = "") -> str | None:
    if is_binary_aiger(data):
        return "aig"
    match = _SIGNATURE.search(data)
    if not match:
        return None
    return "wcnf" if match["qdimacs"] and _has_soft_clauses(data, match["qdimacs"], path) else match.lastgroup


def _has_soft_clauses(data: bytes, opening: bytes, path: str) -> bool:
    """With no header and no hard clause, only the suffix tells WCNF from DIMACS."""
    if opening.startswith(b"p"):
        # The model counting competition of 2020 had this header too, with weights for literals.
        return opening.endswith(b"wcnf") and not re.search(WEIGHT_LINE, data)
    return suffix_of(path) == ".wcnf" or bool(re.search(rb"(?m)^[ \t]*h[ \t]", data))


def unread_format(data: bytes, path: str) -> str | None:
    """What to say of a file in a format that we know, but do not read."""
    unread = _UNREAD.search(data, 0, _HEAD)
    known = _SIGNATURE.search(data, 0, _HEAD)
    name = None if known else _UNREAD_SUFFIXES.get(os.path.splitext(path)[1])
    if unread and (not known or unread.start() < known.start()):
        name = unread.lastgroup
    return name and f"the file is {name}, which qcirtool does not read; {_WAYS_IN[name]}"


def format_of_text(data: bytes, path: str) -> str:
    if found := format_by_signature(data, path):
        return found
    if suffix_of(path) == ".wcnf":
        return "wcnf"
    text = decode(data)
    if re.search(f"{_INFIX_OPERATOR}|==", re.sub(r"(?m)^[#c][ \t].*", "", text)):
        return "infix"
    # A few words parse as infix, and so would a file that was cut inside its opening comment.
    is_comment = re.match(r"\s*#\s", text) and not re.search(rf"{_INFIX_OPERATOR}|\(\s*\S+\s*\)", text)
    return format_of_path(path) or ("qcir" if is_comment or re.search(r"=\s*\w+\s*\(", text) else "infix")
