"""What the symbols of an AIGER file say of its inputs. `LEVEL name` quantifies one; any other is free."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from qcirtool.circuit.names import name_table
from qcirtool.errors import quoted
from qcirtool.formats.aiger.parser import Sections
from qcirtool.formats.report import Report

NUMBERS_ARE_NAMES = b"c\nA symbol that is only a number is a free variable's name, and no level.\n"
_LEVELLED = re.compile(r"([0-9]+)[ \t](.*)")

Key = tuple[str, int]  # a symbol's letter and index


class Input(NamedTuple):
    name: str
    level: str | None = None  # as text, which may be too long for `int`


def name_inputs(sections: Sections, report: Report, keys: Sequence[Key]) -> list[Input]:
    """Each with a name of its own."""
    texts = {key: sections.symbols[key].text.lstrip() for key in keys if key in sections.symbols}
    if _numbers_are_levels(sections, report, texts):
        texts = {key: text + " " for key, text in texts.items()}
    wanted = {key: _split(text) for key, text in texts.items()}
    unnamed = [index for letter, index in keys if letter == "i" and (letter, index) not in texts]
    if unnamed and not texts:
        message = "no input has a symbol, so all are free; a tool such as ABC may have dropped the quantifiers"
        report.warning("undeclared", message, 0)
    elif unnamed and any(found.level for found in wanted.values()):
        report.warning("undeclared", f"input {unnamed[0]} has no symbol, so it is free; a cut file looks the same", 0)
    taken, given, inputs = name_table(found.name for found in wanted.values()), set(), []
    for key in keys:
        name, level = wanted.get(key, Input(""))
        if name in given:
            message = f"two inputs are named {quoted(name)}; the second is renamed"
            report.warning("duplicate-name", message, sections.symbols[key].place)
        if name in given or not name:
            name = taken.text(taken.fresh(name or f"{key[0]}{key[1]}"))
        given.add(name)
        inputs.append(Input(name, level))
    return inputs


def _split(text: str) -> Input:
    levelled = _LEVELLED.fullmatch(text)
    return Input(levelled[2].strip(), levelled[1].lstrip("0") or "0") if levelled else Input(text.strip())


def _numbers_are_levels(sections: Sections, report: Report, texts: dict[Key, str]) -> bool:
    """QuAbS takes a bare number for a level, but it is also the name of a free variable from DIMACS."""
    bare = {key: text for key, text in texts.items() if text.isascii() and text.isdigit()}
    if not bare or sections.comment.startswith(NUMBERS_ARE_NAMES):
        return False
    if max(Counter(bare.values()).values()) > 1 or "0" in bare.values():
        return True
    if len(bare) == len(texts):
        key, text = next(iter(bare.items()))
        message = f"the symbol {quoted(text)} is taken for a free variable's name; if it is a level, add a space"
        report.warning("bare-level", message, sections.symbols[key].place)
    return False
