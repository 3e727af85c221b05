"""A formula: one output of a circuit, under a prefix."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from qcirtool.circuit.analyses.cone import gates_below, of_kind
from qcirtool.circuit.analyses.polarity import Polarities
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Literal, Node, negate, node_of
from qcirtool.circuit.provenance import Origin
from qcirtool.circuit.store import EXISTS, Circuit

Prefix = Iterable[tuple[bool, Iterable[Node]]]
_CLOSED = Origin("free")


class Grouping(NamedTuple):
    """How the user has grouped variables, where the prefix does not show it. Every pass hands this on."""

    nested: frozenset[str] = frozenset()  # prefix variables that the user bound inside the formula
    vectors: Mapping[str, int] = {}  # by name, the widths of the bit-vectors that were declared


_NO_GROUPING = Grouping()


class Block(NamedTuple):
    universal: bool
    variables: tuple[Node, ...]


def merge_blocks(blocks: Prefix) -> tuple[Block, ...]:
    """Drop empty blocks and join neighbours of one kind."""
    merged: list[tuple[bool, list[Node]]] = []
    for universal, variables in blocks:
        if merged and merged[-1][0] == universal:
            merged[-1][1].extend(variables)
        elif members := list(variables):
            merged.append((universal, members))
    return tuple(Block(universal, tuple(members)) for universal, members in merged)


class Qbf:
    """Never changed once made, so it keeps its analyses.

    The circuit may hold nodes that the output does not reach. `free` lists every free variable, and may
    list unused ones. `origins` covers the variables that passes moved into the prefix.
    """

    def __init__(
        self,
        circuit: Circuit,
        output: Literal,
        prefix: Prefix = (),
        free: Iterable[Node] = (),
        origins: Mapping[Node, Origin] | None = None,
        grouping: Grouping = _NO_GROUPING,
    ) -> None:
        self.circuit = circuit
        self.output = output
        self.prefix = merge_blocks(prefix)
        self.free = tuple(free)
        self.origins = origins or {}
        self.grouping = grouping

    def __reduce__(self) -> tuple[Any, ...]:
        return Qbf, (self.circuit, self.output, self.prefix, self.free, self.origins, self.grouping)

    def requantified(self, prefix: Prefix, free: Iterable[Node]) -> Qbf:
        """The same matrix under another prefix."""
        result = Qbf(self.circuit, self.output, prefix, free, self.origins, self.grouping)
        for analysis in ("gates", "binders", "scopes", "polarities"):
            if analysis in vars(self):
                vars(result)[analysis] = vars(self)[analysis]
        return result

    def with_output(self, output: Literal) -> Qbf:
        return Qbf(self.circuit, output, self.prefix, self.free, self.origins, self.grouping)

    def negated(self) -> Qbf:
        prefix = [(not universal, block) for universal, block in self.prefix]
        return Qbf(self.circuit, negate(self.output), prefix, self.free, self.origins, self.grouping)

    def with_grouping(self, grouping: Grouping) -> Qbf:
        result = self.requantified(self.prefix, self.free)
        result.grouping = grouping
        return result

    def with_nested(self, names: Iterable[str]) -> Qbf:
        return self.with_grouping(self.grouping._replace(nested=self.grouping.nested.union(names)))

    def closed(self, universal: bool, only: Sequence[Node] | None = None) -> Qbf:
        """Quantify the free variables outermost."""
        bound = dict.fromkeys(self.free if only is None else only, _CLOSED)
        if not bound:
            return self
        result = self.requantified([(universal, bound), *self.prefix], [v for v in self.free if v not in bound])
        result.origins = {**bound, **self.origins}
        return result

    @property
    def first_block(self) -> Block:
        """With no prefix, ∃ makes an empty move."""
        return self.prefix[0] if self.prefix else Block(False, ())

    @property
    def prefix_variables(self) -> list[Node]:
        return [variable for block in self.prefix for variable in block.variables]

    @property
    def universal_variables(self) -> list[Node]:
        """Those of the prefix."""
        return [variable for block in self.prefix if block.universal for variable in block.variables]

    @property
    def outer_variables(self) -> list[Node]:
        """The free variables, then the prefix's."""
        return [*self.free, *self.prefix_variables]

    @property
    def once_free(self) -> set[Node]:
        """The variables that are free, or were until they were closed."""
        return {*self.free, *(variable for variable, origin in self.origins.items() if origin.role == _CLOSED.role)}

    @property
    def variable_names(self) -> dict[Node, str]:
        """By node: the outer variables, then those that quantifier gates bind."""
        bound = [variable for binder in self.binders for variable in self.circuit.variables_of(binder)]
        return {variable: self.circuit.name_of(variable) for variable in [*self.outer_variables, *bound]}

    def identities_of(self, variables: Iterable[Node]) -> frozenset[int]:
        return frozenset(map(self.circuit.identity, variables))

    def nodes_by_name(self) -> dict[str, Node]:
        """Of outer variables."""
        return {self.circuit.name_of(variable): variable for variable in self.outer_variables}

    def nodes_named(self, names: Iterable[str]) -> list[Node]:
        """Of outer variables."""
        nodes = self.nodes_by_name()
        return [nodes[name] for name in names]

    def names_of(self, variables: Iterable[Node]) -> list[str]:
        return list(map(self.circuit.name_of, variables))

    @cached_property
    def gates(self) -> IntList:
        """The gates that the output reaches, inputs first."""
        return gates_below(self.circuit, [self.output])

    @cached_property
    def binders(self) -> list[Node]:
        """The quantifier gates among `gates`."""
        return of_kind(self.circuit, self.gates, EXISTS) if self.circuit.binders else []

    @property
    def is_prenex(self) -> bool:
        return not self.binders

    @cached_property
    def wires(self) -> int:
        """Gate inputs plus quantified variables."""
        return self.circuit.total_wires(self.gates) + sum(len(block.variables) for block in self.prefix)

    @cached_property
    def lowered_wires(self) -> int:
        """`wires` once xor and ite are written with and/or."""
        return self.circuit.total_wires(self.gates, True) + sum(len(block.variables) for block in self.prefix)

    @property
    def summary(self) -> str:
        return f"{self.wires:,} wires, {len(self.binders):,} quantifier gates, {len(self.prefix):,} blocks"

    def fits(self, max_size: int) -> bool:
        """Whether `lowered_wires` is within a limit. Usually the store's size answers at once."""
        return 3 * len(self.circuit.inputs) + len(self.circuit) <= max_size or self.lowered_wires <= max_size

    @cached_property
    def scopes(self) -> Scopes:
        return Scopes(self.circuit, self.gates, self.binders)

    def forget_scopes(self) -> None:
        """To free their memory. They are worked out again if they are needed."""
        vars(self).pop("scopes", None)

    @cached_property
    def polarities(self) -> Polarities:
        return Polarities(self.circuit, [self.output])

    @property
    def unread_free(self) -> list[Node]:
        """The free variables that are only declared."""
        if self.is_prenex:
            return [variable for variable in self.free if not self.polarities.is_read(variable)]
        read = self.scopes.occurring_free(self.output, self.free)
        return [variable for variable in self.free if variable not in read]

    @property
    def quantifier_depth(self) -> int:
        """μ: the prefix's blocks plus the most quantifier gates on one path."""
        return len(self.prefix) + (self.scopes.heights[node_of(self.output)] if self.binders else 0)

    @property
    def is_rectified(self) -> bool:
        """Whether no variable is bound twice, or both bound and free."""
        if self.is_prenex:
            return True
        return self.scopes.binds_once and self.scopes.class_of.keys().isdisjoint(self.outer_variables)
