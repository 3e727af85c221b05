"""Pick variables by name."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fnmatch import translate

from qcirtool.errors import QcirtoolError, quoted, some_of


def matching(patterns: str, names: Sequence[str], own_names: Mapping[str, str], what: str) -> list[str]:
    """Commas or spaces part the patterns. `*` and `?` are wildcards, and `x` also means its bits, such as `x[0]`.

    A name always means itself. `own_names` has further names, each with the one that it stands for.
    `what` describes the names, for the error.
    """
    known, found = set(names), set[str]()
    spellings = [*zip(names, names, strict=True), *(pair for pair in own_names.items() if pair[1] in known)]
    for pattern in (
        [patterns] if patterns in known or patterns in own_names else patterns.replace(",", " ").split() or [""]
    ):
        if pattern in known:
            found.add(pattern)
            continue
        fits = re.compile(translate(pattern.replace("[", "[[]"))).match
        matches = [name for written, name in spellings if fits(written) or fits(re.sub(r"\[[0-9]+]$", "", written))]
        if not matches:
            choice = f"they are {some_of(names, 8)}" if names else "there are none"
            raise QcirtoolError(f"{quoted(pattern)} matches none of {what}; {choice}")
        found.update(matches)
    return [name for name in names if name in found]
