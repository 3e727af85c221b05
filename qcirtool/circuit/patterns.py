"""Pick variables by name."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fnmatch import translate

from qcirtool.errors import QcirtoolError, quoted, some_of


def matching(patterns: str, names: Sequence[str], aliases: Mapping[str, str], what: str) -> list[str]:
    """Commas or spaces part the patterns. `*` and `?` are wildcards, and `x` also means its bits, such as `x[0]`.

    A name always means itself. `what` describes the names, for the error.
    """
    known, found = set(names), set[str]()
    for pattern in [patterns] if patterns in known else patterns.replace(",", " ").split() or [""]:
        if pattern in known:
            found.add(pattern)
            continue
        fits = re.compile(translate(pattern.replace("[", "[[]"))).match
        matches = [n for n in names if fits(n) or fits(re.sub(r"\[[0-9]+]$", "", n)) or fits(aliases.get(n, n))]
        if not matches:
            choice = f"they are {some_of(names, 8)}" if names else "there are none"
            raise QcirtoolError(f"{quoted(pattern)} matches none of {what}; {choice}")
        found.update(matches)
    return [name for name in names if name in found]
