"""The top of a prenex matrix as clauses over *atoms*, which are variables or gates; and substituting in it."""

from __future__ import annotations

from qcirtool.circuit.analyses.clauses import conjuncts
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, Circuit
from qcirtool.circuit.walker import Walker
from qcirtool.passes.context import Context
from qcirtool.system.budget import Budget, pace


class Index:
    """For each key, a list of numbers: `members[starts[key]:starts[key + 1]]`."""

    starts: IntList
    members: IntList

    def __init__(self, key_count: int, keys: IntList, bounds: IntList, shift: int) -> None:
        """Number `n` has the keys `keys[bounds[n]:bounds[n + 1]]`, each shifted right."""
        self.starts = IntList(key_count + 1)
        self.members = IntList(keys.size)
        self._fill(keys, bounds, shift)

    def _fill(self, keys: IntList, bounds: IntList, shift: int) -> None:
        starts = self.starts
        for position in range(keys.size):
            starts.items[keys.items[position] >> shift] += 1
        for key in range(1, starts.size):
            starts.items[key] += starts.items[key - 1]
        for number in range(bounds.size - 2, -1, -1):
            pace(number)
            for position in range(bounds.items[number], bounds.items[number + 1]):
                key = keys.items[position] >> shift
                starts.items[key] -= 1
                self.members.items[starts.items[key]] = number

    def start(self, key: int) -> int:
        return self.starts.items[key]

    def end(self, key: int) -> int:
        return self.starts.items[key + 1]


class ClauseList:
    """Clause `c` is `literals[starts[c]:starts[c + 1]]`, and is part of the conjunct `sources[c]`."""

    formula: Qbf
    is_dual: bool  # `formula` is the negation of the one that was given
    circuit: Circuit
    literals: IntList
    starts: IntList
    sources: IntList
    count: int
    containing: Index  # by literal
    levels: IntList  # by variable: its block, counted from 1; 0 if it is free
    removable: bytearray  # by node: the existential variables that are not frozen

    def __init__(self, formula: Qbf, context: Context) -> None:
        """What holds for ∃ under a conjunction holds for ∀ under a disjunction, so that is negated first."""
        self.is_dual = sign_of(formula.output) == 1
        formula = formula.negated() if self.is_dual else formula
        self.formula = formula
        self.circuit = formula.circuit
        self.literals = IntList()
        self.starts = IntList(1)
        self.sources = IntList()
        self._split(conjuncts(self.circuit, formula.output))
        self.count = self.sources.size
        self.containing = Index(2 * len(self.circuit), self.literals, self.starts, 0)
        self.levels, self.removable = IntList(len(self.circuit)), bytearray(len(self.circuit))
        for level, (universal, block) in enumerate(formula.prefix, 1):
            for variable in block:
                self.levels.items[variable] = level
                self.removable[variable] = not universal
        for variable in context.frozen_in(formula):
            self.removable[variable] = 0

    def as_given(self, result: Qbf) -> Qbf:
        return result.negated() if self.is_dual else result

    def _split(self, top: IntList) -> None:
        circuit = self.circuit
        for index in range(top.size):
            pace(index)
            conjunct = top.items[index]
            gate = node_of(conjunct)
            sign = sign_of(conjunct)
            if circuit.kinds[gate] == AND:
                for wire in range(circuit.start(gate), circuit.end(gate)):
                    self.literals.push(negate(circuit.inputs.items[wire]))
            elif circuit.is_choice(gate):
                self.literals.push(negate(circuit.condition_of(gate)))
                self.literals.push(negate_if(circuit.then_of(gate), sign))
                self._close(conjunct)
                self.literals.push(circuit.condition_of(gate))
                self.literals.push(negate_if(circuit.else_of(gate), sign))
            else:
                self.literals.push(conjunct)
            self._close(conjunct)

    def _close(self, conjunct: Literal) -> None:
        self.starts.push(self.literals.size)
        self.sources.push(conjunct)

    def start(self, clause: int) -> int:
        return self.starts.items[clause]

    def end(self, clause: int) -> int:
        return self.starts.items[clause + 1]

    def length(self, clause: int) -> int:
        return self.starts.items[clause + 1] - self.starts.items[clause]


class Substitution(Walker):
    """Replaces existential variables, each by what some of its clauses allow.

    Clauses that hold ¬ℓ say ℓ → t, where t is the conjunction of their rests. ℓ := t makes them true.
    """

    satisfied: bytearray  # by clause: those that the substitution makes true
    _clauses: ClauseList
    _values: IntList  # by node
    _defined: IntList
    _rests: IntList

    def __init__(self, clauses: ClauseList) -> None:
        Walker.__init__(self, Builder(clauses.formula), clauses.circuit, Budget())
        self._clauses = clauses
        self.satisfied = bytearray(clauses.count)
        self._values = IntList(len(clauses.circuit), ABSENT)
        self._defined = IntList()
        self._rests = IntList()

    def image_of_variable(self, variable: Node, context: int) -> Literal:
        value = self._values.items[variable]
        return literal_of(variable) if value == ABSENT else value

    def _atom(self, literal: Literal) -> Literal:
        if self.source.start(node_of(literal)) == self.source.end(node_of(literal)) and node_of(literal):
            return negate_if(self.image_of_variable(node_of(literal), 0), sign_of(literal))
        return self.image(literal, 0)

    def _rest(self, clause: int, omitted: Literal) -> Literal:
        clauses = self._clauses
        rests = self._rests
        floor = rests.size
        for position in range(clauses.start(clause), clauses.end(clause)):
            if clauses.literals.items[position] != omitted:
                rests.push(negate(self._atom(clauses.literals.items[position])))
        return negate(self._conjoin_from(floor))

    def _conjoin_from(self, floor: int) -> Literal:
        while self._rests.size > floor:
            self.builder.pending.push(self._rests.pop())
        return self.builder.conjoin()

    def define(self, literal: Literal, chosen: IntList, start: int, end: int) -> None:
        """By the clauses `chosen[start:end]`, whose other variables must be defined before or never."""
        for index in range(start, end):
            self._rests.push(self._rest(chosen.items[index], negate(literal)))
            self.satisfied[chosen.items[index]] = 1
        self._values.items[node_of(literal)] = negate_if(self._conjoin_from(0), sign_of(literal))
        self._defined.push(node_of(literal))

    def _matrix(self) -> Literal:
        clauses = self._clauses
        for clause in range(clauses.count):
            pace(clause)
            if not self.satisfied[clause]:
                is_whole = self.source.kinds[node_of(clauses.sources.items[clause])] == AND
                self._rests.push(
                    self._rest(clause, ABSENT) if is_whole else self.image(clauses.sources.items[clause], 0)
                )
        return self._conjoin_from(0)

    def finish(self, context: Context) -> Qbf | None:
        if not self._defined.size:
            return None
        values = self._values
        formula = self._clauses.formula
        prefix = [(kind, [v for v in block if values.items[v] == ABSENT]) for kind, block in formula.prefix]
        if context.is_recording:
            context.define(self.builder.circuit, [(variable, values[variable]) for variable in self._defined])
        context.statistics["removed"] = self._defined.size
        return self._clauses.as_given(self.builder.finish(self._matrix(), prefix))
