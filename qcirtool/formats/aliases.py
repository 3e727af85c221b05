"""The comments in which Klieber's converters keep the names of numbered variables."""

from __future__ import annotations

import re
from collections.abc import Mapping

from qcirtool.circuit.literals import Node
from qcirtool.circuit.names import decode, encode
from qcirtool.formats.legend import Document, OtherNames

_HEAD = 1 << 20  # they start near the top
_COMMENT = rb"(?m)^[ \t]*[c#][ \t]*VarName[ \t]+([0-9]+)[ \t]*:[ \t]*(\S(?:.*\S)?)"


def with_aliases(document: Document, data: bytes) -> Document:
    """An alias that could mean two variables is left out."""
    if data.find(b"VarName", 0, _HEAD) < 0:
        return document
    formula = document.formula
    own = set(formula.names_of(formula.circuit.variables()))
    claims: dict[str, set[str]] = {}
    for number, alias in re.findall(_COMMENT, data):
        if decode(number) in own:
            claims.setdefault(decode(alias), set()).add(decode(number))
    aliases = {min(names): alias for alias, names in claims.items() if len(names) == 1 and alias not in own}
    return document.with_legend(document.legend._replace(names=OtherNames(aliases)))


def alias_comments(document: Document, ids: Mapping[Node, int | str], marker: str) -> bytes:
    aliases = document.legend.names.aliases
    name_of = document.formula.circuit.name_of
    named = ((number, aliases.get(name_of(variable))) for variable, number in ids.items())
    return encode("".join(f"{marker}VarName {number} : {alias}\n" for number, alias in named if alias))
