"""Edits of any text with brackets, such as infix or SMT-LIB. They only delete, and most results are not valid."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from qcirtool.reducing.drafts import Edit

Span = tuple[int, int]
Cut = tuple[Span, ...]  # the stretches of bytes that one site deletes

# A quoted name, a string, a bracket, a word or an operator; with the white space after it.
_TOKEN = re.compile(rb'(?:\|[^|\s][^|\n]*\||"[^"]*"|[()]|[\w.\[\]$@\x80-\xff]+|[^\s()\w]+)\s*')


def _groups(data: bytes) -> list[list[Span]]:
    """The items of the whole text, and of each pair of brackets, from the outside in. An item is a token or a pair."""
    groups: list[list[Span]] = [[]]
    open_groups = [(0, groups[0])]
    for token in _TOKEN.finditer(data):
        start = token.start()
        if token[0].startswith(b"("):
            groups.append([])
            open_groups.append((start, groups[-1]))
            continue
        if token[0].startswith(b")") and len(open_groups) > 1:
            start, _ = open_groups.pop()
        open_groups[-1][1].append((start, token.end()))
    return groups


def _lines(data: bytes) -> list[Cut]:
    return [(span,) for span in pairwise(accumulate(map(len, data.splitlines(keepends=True)), initial=0))]


def _items(data: bytes) -> list[Cut]:
    return [(item,) for group in _groups(data) for item in group]


def _neighbours(data: bytes) -> list[Cut]:
    """Such as an infix operator and its operand."""
    return [pair for group in _groups(data) for pair in pairwise(group)]


def _all_but_one_item(data: bytes) -> list[Cut]:
    """A pair of brackets gives way to one of its items, or to them all."""
    _, *inner = _groups(data)
    cuts: list[Cut] = []
    for group in filter(None, inner):
        first = group[0][0]
        last = group[-1][1]
        opening = data.rfind(b"(", 0, first)
        cuts += [((opening, start), (end, last + 1)) for start, end in [(first, last), *group]]
    return cuts


def _without(data: bytes, cuts: Sequence[Cut]) -> bytes:
    kept = []
    position = 0
    for start, end in sorted(span for cut in cuts for span in cut):
        kept.append(data[position:start])
        position = max(position, end)
    return b"".join([*kept, data[position:]])


TEXT_EDITS = [Edit(sites, _without) for sites in (_lines, _items, _neighbours, _all_but_one_item)]
