"""Give variables terms one by one, each from the goals in which it is the last without one.

A variable is *settled* once it has a term. If the goals whose only unsettled variable is y never hold for both values
of y, then y becomes their cofactor. This is the propagation of Rabe and Seshia (Incremental determinization, 2016), on
a circuit and without learning.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence

from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import replacing
from qcirtool.engines.sat import Sat
from qcirtool.limits import Limit
from qcirtool.system.budget import Budget

_MOST_CONFLICTS = Limit("unique.conflicts", 100, "for one variable; its goals differ in a few gates")

_SEVERAL = -1  # in place of a node's only unsettled variable
_WORK_PER_WIRE = 20
_WORK_PER_CALL = 1000


class Settler:
    def __init__(self, formula: Qbf, variables: Sequence[Node], goals: Sequence[Literal], budget: Budget) -> None:
        self.builder = Builder(formula)
        self._source = formula.circuit
        self._budget = budget
        self.terms: dict[Node, Literal] = {}  # over the variables that are not to be settled
        self.met: set[Literal] = set()  # the goals that those make true
        self._copier = replacing(self.builder, self._source, self.terms)
        self._sat = Sat(self.builder.circuit)
        self._variables = variables
        self._unsettled = {variable: variable for variable in variables}  # by node, if it reads any
        self._readers = defaultdict[Node, list[Node]](list)
        self._goals_at = defaultdict[Node, list[Literal]](list)
        self._own_goals = defaultdict[Node, list[Literal]](list)
        self._candidates = deque[Node]()
        self._depths = dict[Node, int]()
        self._watched = dict[Node, list[Node]]()
        for gate in gates_below(self._source, goals):
            if below := self._unsettled_inputs(gate):
                self._watched[gate] = below
                self._unsettled[gate] = self._only_variable(gate)
                self._depths[gate] = 1 + max(self._depths.get(node, 0) for node in below)
                for node in below:
                    self._readers[node].append(gate)
        for goal in goals:
            self._goals_at[node_of(goal)].append(goal)
        for node in self._goals_at:
            self._enlist(node)

    def _unsettled_inputs(self, gate: Node) -> list[Node]:
        self._budget.charge(_WORK_PER_WIRE * self._source.lowered_wires(gate))
        return [node for node in map(node_of, self._source.inputs_of(gate)) if node in self._unsettled]

    def _only_variable(self, gate: Node) -> Node:
        """0 if it has none. Settled inputs leave the watched ones, so a wide gate is not read again and again."""
        watched = self._watched[gate]
        only = 0
        for index in reversed(range(len(watched))):
            self._budget.charge(_WORK_PER_WIRE)
            variable = self._unsettled.get(watched[index])
            if variable is None:
                del watched[index]
            elif variable == _SEVERAL or only not in (0, variable):
                return _SEVERAL
            else:
                only = variable
        return only

    def _enlist(self, node: Node) -> None:
        variable = self._unsettled.get(node, _SEVERAL)
        if variable != _SEVERAL and node in self._goals_at:
            self._own_goals[variable] += self._goals_at[node]
            self._candidates.append(variable)

    def propagate(self) -> None:
        tried: dict[Node, int] = {}  # with how many goals
        while self._candidates:
            variable = self._candidates.popleft()
            goals = self._own_goals[variable]
            if variable not in self.terms and tried.get(variable) != len(goals):
                tried[variable] = len(goals)
                if_false, if_true = self._cofactors(variable)
                if self._never(if_false, if_true):
                    self.met.update(goals if self._never(negate(if_false), negate(if_true)) else ())
                    self._settle(variable, if_true)

    def decide_all(self) -> None:
        """The shallowest goals go first, as a carry chain is settled from its beginning."""
        self.propagate()
        for start in [*sorted(self._goals_at, key=lambda node: self._depths.get(node, 0)), *self._variables]:
            pending = [start]
            while pending:
                if (node := pending.pop()) not in self._unsettled:
                    continue
                if node in self._depths:
                    pending += sorted(self._watched[node], key=lambda below: self._depths.get(below, 0))
                else:
                    self._settle(node, negate(self._cofactors(node)[0]))
                    self.propagate()

    def _never(self, left: Literal, right: Literal) -> bool:
        self._budget.spend(_WORK_PER_CALL)
        if FALSE in (left, right) or left == negate(right):
            return True
        found = self._sat.solve((left, right), _MOST_CONFLICTS.value)
        self._budget.charge(0 if found is False else self._sat.size)
        return found is False

    def _cofactors(self, variable: Node) -> tuple[Literal, Literal]:
        """Of the variable's own goals."""
        goals = self._own_goals[variable]
        cone = {variable}
        pending = list(map(node_of, goals))
        while pending:
            if (node := pending.pop()) not in cone:
                cone.add(node)
                pending += self._unsettled_inputs(node)
        gates = sorted(cone - {variable})
        return self._cofactor(goals, gates, {variable: FALSE}), self._cofactor(goals, gates, {variable: TRUE})

    def _cofactor(self, goals: Sequence[Literal], gates: Sequence[Node], images: dict[Node, Literal]) -> Literal:
        def image_of(literal: Literal) -> Literal:
            known = images.get(node_of(literal))
            return self._copier.copy(literal) if known is None else negate_if(known, sign_of(literal))

        for gate in gates:
            self.builder.pending.extend(list(map(image_of, self._source.inputs_of(gate))))
            images[gate] = self.builder.rebuild(self._source, gate)
        return self.builder.and_(map(image_of, goals))

    def _settle(self, variable: Node, term: Literal) -> None:
        self.terms[variable] = term
        del self._unsettled[variable]
        pending = list(self._readers[variable])
        while pending:
            gate = pending.pop()
            if gate in self._unsettled and (only := self._only_variable(gate)) != self._unsettled[gate]:
                if only:
                    self._unsettled[gate] = only
                    self._enlist(gate)
                else:
                    del self._unsettled[gate]
                pending += self._readers[gate]
