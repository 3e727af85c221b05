"""Functions with parameters are expanded once per list of arguments. Nested ones can still double at each level."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from qcirtool.formats.smtlib.operators import Value
from qcirtool.formats.smtlib.syntax import Atom, Expression, Group


class Macro(NamedTuple):
    parameters: Mapping[str, int]
    sort: int
    body: Expression
    forecast: int  # of the terms that one call expands to, if no arguments coincide
    position: int  # among the script's names; it sees only those before it
    results: dict[tuple[object, ...], Value]  # by arguments


class Forecast:
    """Adds up the calls in one body."""

    def __init__(self, parameters: Mapping[str, int]) -> None:
        self._ranks = {name: rank for rank, name in enumerate(parameters)}
        self._own_calls = self._largest_shared_call = 0

    def count(self, macro: Macro, call: Group) -> None:
        """Calls that only hand the parameters on have their expansions in common."""
        ranks = [self._ranks.get(part.name, -1) if isinstance(part, Atom) else -1 for part in call[1:]]
        if min(ranks) >= 0 and ranks == sorted(set(ranks)):
            self._largest_shared_call = max(self._largest_shared_call, macro.forecast)
        else:
            self._own_calls += macro.forecast

    @property
    def terms(self) -> int:
        return min(self._own_calls + self._largest_shared_call, 2**62)
