"""Any quantifier-free circuit as clauses, in which a gate's literal stands for a variable of its own."""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.circuit.analyses.clauses import conjuncts
from qcirtool.circuit.analyses.cone import gates_among
from qcirtool.circuit.analyses.polarity import BOTH, NEGATIVE, POSITIVE, Polarities
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.store import AND, VARIABLE, Circuit
from qcirtool.system.budget import pace

END = 0  # closes each clause in a flat list; no clause holds a constant
_BATCH = 1 << 16


def define(circuit: Circuit, literal: Literal, clauses: IntList) -> None:
    """Append the clauses by which a gate's literal implies what it stands for."""
    gate = node_of(literal)
    sign = sign_of(literal)
    if circuit.kinds[gate] != AND:
        _push_ternary(
            clauses, negate(literal), negate(circuit.condition_of(gate)), negate_if(circuit.then_of(gate), sign)
        )
        _push_ternary(clauses, negate(literal), circuit.condition_of(gate), negate_if(circuit.else_of(gate), sign))
    elif sign:
        clauses.push(negate(literal))
        _push_disjunction(circuit, gate, clauses)
    else:
        for wire in range(circuit.start(gate), circuit.end(gate)):
            clauses.push(negate(literal))
            clauses.push(circuit.inputs.items[wire])
            clauses.push(END)


def _push_ternary(clauses: IntList, first: Literal, second: Literal, third: Literal) -> None:
    clauses.push(first)
    clauses.push(second)
    clauses.push(third)
    clauses.push(END)


def _push_disjunction(circuit: Circuit, gate: Node, clauses: IntList) -> None:
    for wire in range(circuit.start(gate), circuit.end(gate)):
        clauses.push(negate(circuit.inputs.items[wire]))
    clauses.push(END)


class Encoding:
    """The clauses of an output that is not constant. Those at its top stay clauses; `gates` are defined."""

    gates: IntList
    clause_count: int
    _circuit: Circuit
    _top: IntList
    _directions: bytearray
    _done: int  # of the top conjuncts and then the gates

    def __init__(self, circuit: Circuit, output: Literal, both_directions: bool) -> None:
        self._circuit = circuit
        self._top = conjuncts(circuit, output)
        self._done = 0
        self._directions = Polarities(circuit, self._gates_in_top()).by_node()
        self.gates = gates_among(circuit, self._directions)
        self._count(both_directions)

    def _is_clause(self, conjunct: Literal) -> bool:
        return sign_of(conjunct) == 1 and self._circuit.kinds[node_of(conjunct)] == AND

    def _gates_in_top(self) -> IntList:
        roots = IntList()
        clause = IntList()
        for index in range(self._top.size):
            pace(index)
            clause.size = 0
            self._push_top(self._top.items[index], clause)
            for position in range(clause.size):
                if self._circuit.kinds[node_of(clause.items[position])] > VARIABLE:
                    roots.push(clause.items[position])
        return roots

    def _push_top(self, conjunct: Literal, clauses: IntList) -> None:
        if self._is_clause(conjunct):
            _push_disjunction(self._circuit, node_of(conjunct), clauses)
        else:
            clauses.push(conjunct)
            clauses.push(END)

    def _count(self, both_directions: bool) -> None:
        circuit = self._circuit
        self.clause_count = self._top.size
        for index in range(self.gates.size):
            gate = self.gates.items[index]
            if both_directions:
                self._directions[gate] = BOTH
            if self._directions[gate] & POSITIVE:
                self.clause_count += 2 if circuit.is_choice(gate) else circuit.end(gate) - circuit.start(gate)
            if self._directions[gate] & NEGATIVE:
                self.clause_count += 2 if circuit.is_choice(gate) else 1

    def next_batch(self, clauses: IntList) -> bool:
        """Refill the list with more clauses. False once there are none."""
        clauses.size = 0
        while clauses.size < _BATCH and self._done < self._top.size + self.gates.size:
            pace(self._done)
            if self._done < self._top.size:
                self._push_top(self._top.items[self._done], clauses)
            else:
                gate = self.gates.items[self._done - self._top.size]
                if self._directions[gate] & POSITIVE:
                    define(self._circuit, literal_of(gate), clauses)
                if self._directions[gate] & NEGATIVE:
                    define(self._circuit, negate(literal_of(gate)), clauses)
            self._done += 1
        return clauses.size > 0

    def all_clauses(self) -> list[list[Literal]]:
        found: list[list[Literal]] = []
        batch = IntList()
        while self.next_batch(batch):
            start = 0
            for position in range(batch.size):
                if batch.items[position] == END:
                    found.append(batch.between(start, position))
                    start = position + 1
        return found


class Definer:
    """Clauses for a SAT solver, made as they are needed. Nodes get its numbers in the order of their use."""

    count: int
    _circuit: Circuit
    _both_directions: bool
    _numbers: IntList  # by node
    _is_defined: bytearray  # by literal
    _pending: IntList
    _clauses: IntList

    def __init__(self, circuit: Circuit, both_directions: bool) -> None:
        self._circuit = circuit
        self._both_directions = both_directions
        self.count = 0
        self._numbers = IntList()
        self._is_defined = bytearray()
        self._pending = IntList()
        self._clauses = IntList()

    def _number(self, literal: Literal) -> int:
        if not self._numbers.items[node_of(literal)]:
            self.count += 1
            self._numbers.items[node_of(literal)] = self.count
        number: int = self._numbers.items[node_of(literal)]
        return -number if sign_of(literal) else number

    def _define_once(self, literal: Literal) -> None:
        if not self._is_defined[literal] and self._circuit.kinds[node_of(literal)] > VARIABLE:
            self._is_defined[literal] = 1
            self._pending.push(literal)

    def _catch_up(self) -> None:
        while self._numbers.size < len(self._circuit.kinds):
            self._numbers.push(0)
        if len(self._is_defined) < 2 * self._numbers.size:
            self._is_defined += bytes(2 * self._numbers.size)

    def take_as_input(self, node: Node) -> None:
        """It gets no clauses."""
        self._catch_up()
        self._is_defined[literal_of(node)] = self._is_defined[negate(literal_of(node))] = 1

    def numbers_for(self, literals: list[Literal]) -> list[int]:
        self._catch_up()
        return [self._number(literal) for literal in literals]

    def define(self, literals: list[Literal]) -> None:
        """Afterwards `take_clauses` has those by which each literal implies what it stands for."""
        self._catch_up()
        for literal in literals:
            self._define_once(literal)

    def take_clauses(self) -> list[list[int]]:
        """A batch of them, which is empty once there are no more."""
        clauses: list[list[int]] = []
        clause: list[int] = []
        while self._pending.size and len(clauses) < _BATCH:
            defined = self._pending.pop()
            self._clauses.size = 0
            define(self._circuit, defined, self._clauses)
            if self._both_directions:
                self._define_once(negate(defined))
            for position in range(self._clauses.size):
                literal = self._clauses.items[position]
                if literal == END:
                    clauses.append(clause)
                    clause = []
                    continue
                clause.append(self._number(literal))
                if node_of(literal) != node_of(defined):
                    self._define_once(literal)
        return clauses

    def values_in(self, model: list[int], variables: Sequence[Node]) -> list[bool]:
        values = []
        for variable in variables:
            node: Node = variable
            number: int = self._numbers.items[node] if node < self._numbers.size else 0
            values.append(0 < number <= len(model) and model[number - 1] > 0)
        return values
