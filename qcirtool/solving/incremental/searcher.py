"""The built-in search on one set of quantified formulas, under constraints that come and go."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from qcirtool.circuit.literals import TRUE, Literal, negate, negate_if, node_of
from qcirtool.circuit.walker import Copier
from qcirtool.engines.declaration import EngineKind, Problem
from qcirtool.limits import Limit
from qcirtool.solving.incremental.conjunction import Conjunction
from qcirtool.solving.incremental.scopes import Scope
from qcirtool.solving.incremental.stages import Parts
from qcirtool.system.budget import Budget, OverBudget

_LESSONS = Limit("session.lessons", 2000, "conditions that a new search inherits; the latest are the most use", least=1)
_DEAD_NODES = Limit(
    "session.dead-nodes", 5000, "of constraints that have gone, beyond the live ones; then a search is replaced"
)


class Model:
    """Values by name; a variable that nothing constrains is false. They are read only if someone asks."""

    def __init__(self, read: Callable[[], Mapping[str, bool]]) -> None:
        self._read: Callable[[], Mapping[str, bool]] | None = read
        self._values: Mapping[str, bool] = {}

    def save(self) -> None:
        if self._read:
            self._values = self._read()
            self._read = None

    @property
    def values(self) -> Mapping[str, bool]:
        self.save()
        return self._values

    def __getitem__(self, name: str) -> bool:
        return self.values.get(name, False)


class Reply(NamedTuple):
    model: Model | None
    core: Sequence[str] = ()  # if there is no model: assumptions that suffice for that


class _Loaded:
    """How much of a scope the search has."""

    def __init__(self, guard: Literal) -> None:
        self.guard = guard
        self.constraints = 0
        self.nodes = 0


class Searcher:
    def __init__(self, kind: EngineKind, forms: Parts, base: Scope) -> None:
        """The base scope is never left, so its constraints need no guard."""
        self.forms = forms
        self._conjunction = Conjunction()
        whole = self._conjunction.of(forms)
        self._search = kind.start(Problem(whole))
        self._conjunction.builder = self._search.builder
        self._last_model: Callable[[], Model | None] = type(None)
        self._loaded = {base: _Loaded(TRUE)}
        self._inherited = list[Literal]()
        self._first_nodes = len(self._search.builder.circuit)
        self._dead_nodes = 0
        self._is_whole = True

    @property
    def is_spent(self) -> bool:
        """It was interrupted, or is mostly made of constraints that have gone."""
        live = self._first_nodes + sum(loaded.nodes for loaded in self._loaded.values())
        return not self._is_whole or self._dead_nodes > live + _DEAD_NODES.value

    def inherit(self, earlier: Searcher) -> int:
        """What loses against some of the formulas loses against all. Returns the number of such conditions."""
        keys = {node_of(literal): key for key, literal in earlier._conjunction.variables.items()}
        copier = Copier(
            self._search.builder, earlier._search.builder.circuit, lambda v: self._conjunction.variable(keys[v])
        )
        conditions = [*earlier._inherited, *earlier._search.losing_conditions][-_LESSONS.value :]
        self._inherited = list(map(copier.copy, conditions))
        for condition in self._inherited:
            self._search.add(negate(condition))
        self._first_nodes = len(self._search.builder.circuit)
        return len(conditions)

    def _guards(self, scopes: Sequence[Scope]) -> list[Literal]:
        search = self._search
        builder = self._search.builder
        for scope in [scope for scope in self._loaded if scope.is_closed]:
            self._dead_nodes += self._loaded[scope].nodes
            search.add(negate(self._loaded.pop(scope).guard))
        for scope in scopes:
            if scope.constraints and scope not in self._loaded:
                self._loaded[scope] = _Loaded(builder.variable(f"guard{len(builder.circuit)}"))
            if loaded := self._loaded.get(scope):
                for constraint in scope.constraints[loaded.constraints :]:
                    before = len(builder.circuit)
                    search.add(builder.either(negate(loaded.guard), self._conjunction.literal_for(constraint)))
                    loaded.nodes += len(builder.circuit) - before + 1
                loaded.constraints = len(scope.constraints)
        return [self._loaded[scope].guard for scope in scopes if scope in self._loaded]

    def _values(self) -> dict[str, bool]:
        free = self._conjunction.free
        return dict(zip(free, self._search.move(list(free.values())).values(), strict=True))

    def ask(self, scopes: Sequence[Scope], assumed: Mapping[str, bool], budget: Budget) -> Reply:
        """OverBudget leaves it fit to go on; any other exception does not."""
        if model := self._last_model():  # someone still holds it, and the search is about to forget it
            model.save()
        self._is_whole = False
        if any(scope.wishes for scope in scopes):
            self._search.expect_many_calls()
        variable = self._conjunction.variable
        literals = {negate_if(variable(name), not value): name for name, value in assumed.items()}
        try:
            wins = self._search.solve([*self._guards(scopes), *literals], budget)
        except OverBudget:
            self._is_whole = True
            raise
        if wins:
            reply = Reply(model := Model(self._values))
            self._last_model = weakref.ref(model)
        else:
            blamed = set(self._search.core())
            reply = Reply(None, [name for literal, name in literals.items() if literal in blamed])
        self._is_whole = True
        return reply
