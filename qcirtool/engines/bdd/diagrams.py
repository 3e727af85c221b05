"""A table of BDDs whose work is counted in nodes, so that the same input always gets as far."""

from __future__ import annotations

import os
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.deadline import check_time
from qcirtool.system.memory import require_room
from qcirtool.system.stacks import Result, with_stack

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction as Bdd

_STACK_BYTES = 64 * 2**20  # for its own thread, in place of 1 GB
_STACK_BYTES_PER_VARIABLE = 1024  # of the thread that calls it; a few times what it takes
_FEW_VARIABLES = 128  # they fit the smallest stack
_BASE_BYTES = _STACK_BYTES + 16 * 2**20
_BYTES_PER_NODE = 80
_MOST_PAIRS = 2**28
_NODES_PER_CALL = 40  # what the way from Python into oxidd costs


def nodes_per_call(variables: int) -> int:
    """What an operation is charged beside the nodes that it makes."""
    return _NODES_PER_CALL + variables // 8


def with_room_to_recurse(variables: int, work: Callable[[], Result]) -> Result:
    """For all work that makes BDDs or counts their nodes."""
    if variables <= _FEW_VARIABLES:
        return work()
    return with_stack(2**20 * (1 + variables * _STACK_BYTES_PER_VARIABLE // 2**20), work)


class Diagrams:
    """oxidd starts collecting garbage, in a thread of its own, when 95% of its table is used. We stop before that.

    So no node is ever freed, and the table's size is a budget of work.
    """

    def __init__(self, order: Sequence[Node], nodes: int) -> None:
        require_room(_BASE_BYTES + _BYTES_PER_NODE * nodes)
        os.environ.setdefault("OXIDD_STACK_SIZE", str(_STACK_BYTES))
        from oxidd.bcdd import BCDDManager
        from oxidd.util import BooleanOperator, DDMemoryError

        # With a cache smaller than the table, one operation can run for minutes and hardly make a node.
        cache = nodes + 1024
        self._manager = BCDDManager(nodes + nodes // 8 + 2 * len(order) + 64, cache, 1)
        self._overflow = DDMemoryError
        self._and = BooleanOperator.AND
        self.budget = Budget(nodes)
        self.nodes = 0
        self.order = order
        self.levels = {variable: level for level, variable in enumerate(order)}
        self._manager.add_vars(len(order))
        self.true, self.false = self._manager.true(), self._manager.false()
        self.variables = {variable: self._manager.var(level) for level, variable in enumerate(order)}

    def apply(self, operation: Callable[..., Bdd], *operands: object) -> Bdd:
        check_time()
        try:
            result = operation(*operands) if self.budget.left > 0 else None
        except self._overflow:
            result = None
        before = self.nodes
        self.nodes = self._manager.num_inner_nodes()
        self.budget.charge(self.nodes - before + nodes_per_call(len(self.order)))
        if result is None or self.budget.left <= 0 or self._manager.gc_count():
            self.budget.left = 0
            raise OverBudget
        return result

    def both(self, left: Bdd, right: Bdd) -> Bdd:
        return self.apply(left.__and__, right)

    def cube(self, variables: Iterable[Node]) -> Bdd:
        result = self.true
        for variable in sorted(variables, key=self.levels.__getitem__, reverse=True):
            result = self.both(self.variables[variable], result)
        return result

    def exists(self, variables: Iterable[Node], function: Bdd) -> Bdd:
        return self.apply(function.exists, self.cube(variables))

    def exists_both(self, variables: Iterable[Node], left: Bdd, right: Bdd, pairs: int = 0) -> Bdd:
        """One joint step saves nodes, but may visit all `pairs` of the two BDDs' nodes without making any."""
        if pairs > _MOST_PAIRS:
            return self.exists(variables, self.both(left, right))
        return self.apply(left.apply_exists, self._and, right, self.cube(variables))

    def sizes_of(self, functions: Sequence[Bdd]) -> list[int]:
        """In nodes."""
        return with_room_to_recurse(len(self.order), lambda: [function.node_count() for function in functions])

    def branches(self, function: Bdd) -> tuple[Bdd, Bdd]:
        """Where its top variable is true, and where it is false."""
        branches = function.cofactors()
        assert branches
        return branches

    def nodes_of(self, root: Bdd, known: Container[Bdd]) -> Iterator[tuple[Bdd, Node, Bdd, Bdd]]:
        """From the leaves up, each with its variable and its branches. The caller must add each to `known`."""
        pending = [root]
        while pending:
            function = pending.pop()
            if function in known:
                continue
            branches = self.branches(function)
            if missing := [branch for branch in branches if branch not in known]:
                pending += [function, *missing]
            else:
                check_time()
                yield function, self.top_variable(function), *branches

    def top_variable(self, function: Bdd) -> Node:
        level = function.node_var()
        assert level is not None
        return self.order[level]


class IteGates:
    """BDDs as `ite` gates. What several share is built once."""

    def __init__(self, diagrams: Diagrams, builder: Builder) -> None:
        self._diagrams = diagrams
        self._builder = builder
        self._literals = {diagrams.false: FALSE, diagrams.true: TRUE}

    def literal_for(self, root: Bdd) -> Literal:
        literals = self._literals
        for function, variable, high, low in self._diagrams.nodes_of(root, literals):
            literals[function] = self._builder.ite(literal_of(variable), literals[high], literals[low])
            literals[~function] = negate(literals[function])
        return literals[root]
