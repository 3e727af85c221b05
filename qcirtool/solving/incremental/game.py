"""A formula with a prefix, of which assumptions may fix any variable."""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.substitution import fixed
from qcirtool.solving.incremental.scopes import Scope


def _opened(formula: Qbf) -> Scope:
    """A first block of ∃ is as good as free."""
    universal, first = formula.first_block
    scope = Scope()
    scope.add(formula if universal else formula.requantified(formula.prefix[1:], [*formula.free, *first]))
    return scope


class AssumedMoves:
    """Passes take it that later moves are played well. So once one is assumed, they start again from the input."""

    def __init__(self, formula: Qbf) -> None:
        self._formula = formula
        self.start = _opened(formula)
        self.later = set(formula.names_of(formula.prefix_variables)).difference(self.start.names)
        self._universal = set(formula.names_of(formula.universal_variables))
        self._latest: tuple[Mapping[str, bool], Scope] = ({}, self.start)

    def is_universal(self, name: str) -> bool:
        return name in self._universal

    def after(self, assumed: Mapping[str, bool]) -> Qbf:
        """What is left to play."""
        formula = self._formula
        names = [name for name in assumed if name in self.later or name in self.start.names]
        return fixed(formula, dict(zip(formula.nodes_named(names), map(assumed.__getitem__, names), strict=True)))

    def scope_for(self, assumed: Mapping[str, bool]) -> Scope:
        if self.later.isdisjoint(assumed):
            return self.start
        if self._latest[0] != assumed:
            self._latest[1].is_closed = self._latest[1] is not self.start
            self._latest = (dict(assumed), _opened(self.after(assumed)))
        return self._latest[1]
