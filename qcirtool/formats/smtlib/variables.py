"""Circuit variables for a script's names. A binder never takes one that is in use around it, so none captures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Node, node_of
from qcirtool.circuit.provenance import bit_names
from qcirtool.formats.smtlib.operators import Value


def names_of(name: str, sort: int) -> list[str]:
    return bit_names(name, sort) if sort else [name]


class Variables:
    def __init__(self, builder: Builder) -> None:
        self.declarations: list[tuple[str, int]] = []  # each alias with its sort
        self.bound: set[Node] = set()  # or no longer declared
        self.vectors: dict[str, int] = {}
        self.spellings: dict[str, str] = {}  # by alias: a declared name as it was written
        self._builder = builder
        self._in_use: set[str] = set()
        self._depths = Counter[str]()

    def _take(self, name: str, sort: int, is_bound: bool) -> str:
        """The name, or one like it."""
        alias = name or "_"
        number = self._depths[name]
        while not self._in_use.isdisjoint(names_of(alias, sort)) or (
            is_bound and self.vectors.get(alias, sort) != sort
        ):
            number += 1
            alias = f"{name}!{number}"
        self._in_use.update(names_of(alias, sort))
        if sort:
            self.vectors[alias] = sort
        else:
            self.vectors.pop(alias, None)
        return alias

    def value_of(self, alias: str, sort: int) -> Value:
        literals = list(map(self._builder.variable, names_of(alias, sort)))
        return literals if sort else literals[0]

    def nodes_of(self, alias: str, sort: int) -> list[Node]:
        return [node_of(self._builder.variable(name)) for name in names_of(alias, sort)]

    def declare(self, name: str, sort: int) -> str:
        alias = self._take(name, sort, False)
        self.declarations.append((alias, sort))
        return alias

    @property
    def declared(self) -> list[Node]:
        return [node for alias, sort in self.declarations for node in self.nodes_of(alias, sort)]

    def forget_after(self, count: int) -> None:
        while len(self.declarations) > count:
            alias, sort = self.declarations.pop()
            self.vectors.pop(alias, None)
            self.spellings.pop(alias, None)
            self._release(alias, sort)

    def leave_all_binders(self) -> None:
        self._in_use = {name for alias, sort in self.declarations for name in names_of(alias, sort)}
        self._depths.clear()

    def _release(self, alias: str, sort: int) -> None:
        self._in_use.difference_update(names_of(alias, sort))
        self.bound.update(self.nodes_of(alias, sort))

    def __len__(self) -> int:
        """The bits in use."""
        return len(self._in_use)

    @contextmanager
    def binding(self, sorts: Mapping[str, int]) -> Iterator[dict[str, str]]:
        """The alias of each name."""
        aliases = {name: self._take(name, sort, True) for name, sort in sorts.items()}
        self._depths.update(sorts.keys())
        yield aliases
        self._depths.subtract(sorts.keys())
        for name, alias in aliases.items():
            self._release(alias, sorts[name])
