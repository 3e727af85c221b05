"""Pick variables by name."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import translate

from qcirtool.circuit.vector_names import BIT
from qcirtool.errors import QcirtoolError, quoted, some_of


def matching(patterns: str, names: Sequence[str], own_names: Mapping[str, str], what: str) -> list[str]:
    """Commas or spaces part the patterns. `*` and `?` are wildcards, and `x` also means its bits, such as `x[0]`.

    A name always means itself. `own_names` has further names, each with the one that it stands for.
    `what` describes the names, for the error.
    """
    found = {name for name, _ in matches(patterns, names, own_names, what)}
    return [name for name in names if name in found]


def matches(
    patterns: str, names: Sequence[str], own_names: Mapping[str, str], what: str
) -> Iterator[tuple[str, str | None]]:
    """Each name that fits. If it does so as a bit of a vector, with its spelling as that."""
    known = set(names)
    spellings = [*zip(names, names, strict=True), *(pair for pair in own_names.items() if pair[1] in known)]
    is_one = patterns in known or patterns in own_names
    for pattern in [patterns] if is_one else patterns.replace(",", " ").split() or [""]:
        if pattern in known:
            yield pattern, None
            continue
        fits = re.compile(translate(pattern.replace("[", "[[]"))).match
        found = list[tuple[str, str | None]]()
        for written, name in spellings:
            if (bit := BIT.fullmatch(written)) and fits(bit[1]):
                found.append((name, written))
            elif fits(written):
                found.append((name, None))
        if not found:
            choice = f"they are {some_of(names, 8)}" if names else "there are none"
            raise QcirtoolError(f"{quoted(pattern)} matches none of {what}; {choice}")
        yield from found
