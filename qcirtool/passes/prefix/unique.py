"""Find the variables of the last block that the matrix allows at most one value, given those before.

A variable is *settled* once it has a term. The goals are the matrix's conjuncts. If those whose only unsettled variable
is y never hold for both values of y, then y becomes their cofactor. This is the propagation of Rabe and Seshia
(Incremental determinization, 2016), on a circuit and without learning.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import suppress

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.clauses import Flattener
from qcirtool.circuit.cone import gates_below
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, ITE
from qcirtool.circuit.walker import Copier
from qcirtool.engines.sat import Sat
from qcirtool.passes.context import Context
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.tuning import limit

_SEVERAL = -1  # in place of a node's only unsettled variable
_WORK_PER_WIRE = 20
_WORK_PER_CALL = 1000


def find_unique_values(formula: Qbf, context: Context) -> Qbf | None:
    if not formula.prefix or len(formula.gates) > context.scaled("unique.gates"):
        return None
    (universal, last), frozen = formula.prefix[-1], set(context.frozen_in(formula))
    goals = Flattener(formula.circuit).conjuncts(negate_if(formula.output, universal)).tolist()
    if len(goals) < 2:
        return None
    settler = _Settler(formula, [variable for variable in last if variable not in frozen], goals, context.budget)
    with suppress(OverBudget):
        settler.propagate()
    if not settler.terms:
        return None
    builder, terms = settler.builder, settler.terms
    copier = Copier(builder, formula.circuit, lambda variable: terms.get(variable, literal_of(variable)))
    matrix = builder.and_([copier.copy(goal) for goal in goals if goal not in settler.met])
    context.define(builder.circuit, terms.items())
    context.statistics["removed"] = len(terms)
    prefix = [*formula.prefix[:-1], (universal, [variable for variable in last if variable not in terms])]
    return builder.finish(negate_if(matrix, universal), prefix)


def guesses(relation: Qbf, budget: Budget) -> Iterator[Functions]:
    """For one ∃ block. Where propagation stops, a variable is false unless its goals need it true. They may be wrong.

    Later guesses commit to one alternative of each goal that offers a few.
    """
    flattener = Flattener(relation.circuit)
    goals = flattener.conjuncts(relation.output).tolist()
    options = [[flattener.conjuncts(each).tolist() for each in _alternatives(relation, goal)] for goal in goals]
    options = [
        parts if any(len(part) > 1 for part in parts) else [[g]] for g, parts in zip(goals, options, strict=True)
    ]
    count = max(map(len, options), default=1)
    committed = [[goal for parts in options for goal in parts[index % len(parts)]] for index in range(count)]
    with suppress(OverBudget):
        for chosen in [goals, *committed * (count > 1)]:
            settler = _Settler(relation, relation.prefix_variables, chosen, budget)
            settler.decide_all()
            yield Functions(settler.builder.circuit, [Definition(*pair) for pair in settler.terms.items()])


def _alternatives(formula: Qbf, goal: Literal) -> list[Literal]:
    circuit, gate = formula.circuit, node_of(goal)
    if circuit.kinds[gate] == ITE:
        return [negate_if(branch, sign_of(goal)) for branch in circuit.choice_of(gate)[1:]]
    is_short = circuit.kinds[gate] == AND and circuit.lowered_wires(gate) <= limit("unique.alternatives")
    return list(map(negate, circuit.inputs_of(gate))) if is_short else []


class _Settler:
    def __init__(self, formula: Qbf, variables: Sequence[Node], goals: Sequence[Literal], budget: Budget) -> None:
        self.builder, self._source, self._budget = Builder(formula), formula.circuit, budget
        self.terms: dict[Node, Literal] = {}  # over the variables that are not to be settled
        self.met: set[Literal] = set()  # the goals that those make true
        self._copier = Copier(self.builder, self._source, lambda v: self.terms.get(v, literal_of(v)))
        self._sat, self._variables = Sat(self.builder.circuit), variables
        self._unsettled = {variable: variable for variable in variables}  # by node, if it reads any
        self._readers, self._goals_at = defaultdict[Node, list[Node]](list), defaultdict[Node, list[Literal]](list)
        self._own_goals, self._candidates = defaultdict[Node, list[Literal]](list), deque[Node]()
        self._depths, self._watched = dict[Node, int](), dict[Node, list[Node]]()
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
        watched, only = self._watched[gate], 0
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
        found = self._sat.solve((left, right), limit("unique.conflicts"))
        self._budget.charge(0 if found is False else self._sat.size)
        return found is False

    def _cofactors(self, variable: Node) -> tuple[Literal, Literal]:
        """Of the variable's own goals."""
        goals = self._own_goals[variable]
        cone, pending = {variable}, list(map(node_of, goals))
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
