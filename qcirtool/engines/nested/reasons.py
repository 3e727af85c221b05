"""Why a relation's body holds in a play, and terms for its move that keep those reasons on other arguments.

Any terms over the parameters give a valid lemma. These also agree with the play, so their lemma holds in it.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.cone import greatest_below
from qcirtool.circuit.analyses.readers import Readers
from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.literals import (
    FALSE,
    TRUE,
    Literal,
    Node,
    key_of,
    literal_of,
    negate,
    negate_if,
    node_of,
    sign_of,
)
from qcirtool.circuit.store import AND, VARIABLE, XOR, Circuit
from qcirtool.engines.cegar.position import Position


class Reasons:
    """The true literals on which the body rests. They are as few of the calls as a greedy choice makes them."""

    calls: IntList
    required: IntList  # the xors that are conjuncts
    chosen: IntList  # the xors that are disjuncts
    links: IntList  # the false `and` gates of two inputs, of which one is true
    _position: Position
    _holds_call: IntList  # by node
    _is_seen: bytearray  # by literal
    _found: IntList

    def __init__(self, position: Position, gates: IntList, first_call: Node) -> None:
        circuit = position.circuit
        self._position = position
        self._holds_call = IntList(len(circuit.kinds))
        for variable in circuit.variables():
            self._holds_call.items[variable] = 1 if variable >= first_call else 0
        greatest_below(circuit, gates, self._holds_call)
        self._is_seen = bytearray(2 * len(circuit.kinds))
        self._found = IntList()
        self.calls = IntList()
        self.required = IntList()
        self.chosen = IntList()
        self.links = IntList()

    def _need(self, literal: Literal, is_required: bool) -> None:
        if not self._is_seen[literal]:
            self._is_seen[literal] = 1
            self._found.push(literal)
            if self._position.circuit.kinds[node_of(literal)] == XOR and not self._holds_call.items[node_of(literal)]:
                xors: IntList = self.required if is_required else self.chosen
                xors.push(literal)

    def _as_it_is(self, literal: Literal) -> Literal:
        return literal if self._position.holds(literal) else negate(literal)

    def find(self, body: Literal) -> None:
        """The position must have the value of each of the body's nodes."""
        circuit = self._position.circuit
        while self._found.size:
            self._is_seen[self._found.pop()] = 0
        self.calls.size = self.required.size = self.chosen.size = self.links.size = 0
        self._need(body, True)
        index = 0
        while index < self._found.size:
            literal = self._found.items[index]
            gate = node_of(literal)
            index += 1
            if circuit.kinds[gate] <= VARIABLE:
                if self._holds_call.items[gate]:
                    self.calls.push(literal)
            elif circuit.kinds[gate] != AND:
                self._explain_choice(gate)
            elif sign_of(literal):
                self._explain_disjunction(gate)
            else:
                for wire in range(circuit.start(gate), circuit.end(gate)):
                    self._need(circuit.inputs.items[wire], True)
        self._position.budget.charge(self._found.size)

    def _explain_choice(self, gate: Node) -> None:
        circuit = self._position.circuit
        condition = self._position.circuit.condition_of(gate)
        if self._holds_call.items[node_of(condition)]:
            self._need(self._as_it_is(condition), False)
        branch = circuit.then_of(gate) if self._position.holds(condition) else circuit.else_of(gate)
        if circuit.kinds[gate] != XOR or self._holds_call.items[node_of(branch)]:
            self._need(self._as_it_is(branch), True)

    def _explain_disjunction(self, gate: Node) -> None:
        circuit = self._position.circuit
        best: Literal = ABSENT
        least = 3
        count = 0
        for wire in range(circuit.start(gate), circuit.end(gate)):
            literal = negate(circuit.inputs.items[wire])
            if self._position.holds(literal):
                count += 1
                cost = 0 if self._is_seen[literal] else 1 + self._holds_call.items[node_of(literal)]
                if cost < least:
                    best = literal
                    least = cost
        self._need(best, False)
        if count == 1 and circuit.end(gate) - circuit.start(gate) == 2 and not self._holds_call.items[gate]:
            self.links.push(gate)


class TermFinder:
    """Terms spread from the parameters through equations, then through implications, and last as constants.

    A node is *known* once all below it have terms. One that is not may be *wanted* to equal a term. If that node is
    a variable, it gets the term. If it is an xor with one known input, the other input is wanted in turn.
    """

    _position: Position
    _circuit: Circuit
    _size: int  # of the relation's own circuit
    _first_bound: Node
    _first_call: Node
    _readers: Readers
    _known: IntList  # by node: its term
    _wanted: IntList  # by node
    _unknown_inputs: IntList  # by gate
    _link_kinds: bytearray  # by gate: 1 for a link, and 2 for one that is half of an equation
    _fresh: IntList  # known nodes whose readers have not heard of that
    _ready_links: IntList  # with one known input

    def __init__(self, position: Position, readers: Readers, first_bound: Node, first_call: Node) -> None:
        self._position = position
        self._circuit = position.circuit
        self._size = len(position.circuit)
        self._readers = readers
        self._first_bound = first_bound
        self._first_call = first_call

    def terms(self, reasons: Reasons) -> list[Literal]:
        """For the bound variables."""
        self._start(reasons)
        for node in range(1, self._first_bound):
            self._know(node, literal_of(node))
        next_link = 0
        next_xor = 0
        next_variable = self._first_bound
        while next_variable < self._first_call:
            if self._fresh.size:
                self._tell_readers(self._fresh.pop())
            elif next_link < self._ready_links.size:
                self._follow(self._ready_links.items[next_link])
                next_link += 1
            elif next_xor < reasons.chosen.size:
                self._want(reasons.chosen.items[next_xor], TRUE)
                next_xor += 1
            else:
                self._want(
                    literal_of(next_variable), TRUE if self._position.holds(literal_of(next_variable)) else FALSE
                )
                next_variable += 1
        self._position.budget.charge(self._readers.wires.size)
        return self._known.between(self._first_bound, self._first_call)

    def _start(self, reasons: Reasons) -> None:
        circuit = self._circuit
        pairs = IntMap()
        self._known, self._wanted = IntList(self._size, ABSENT), IntList(self._size, ABSENT)
        self._unknown_inputs, self._link_kinds = IntList(self._size), bytearray(self._size)
        self._fresh = IntList()
        self._ready_links = IntList()
        for gate in range(self._size):
            self._unknown_inputs.items[gate] = circuit.end(gate) - circuit.start(gate)
        for index in range(reasons.links.size):
            link = reasons.links.items[index]
            first = circuit.inputs.items[circuit.start(link)]
            second = circuit.inputs.items[circuit.start(link) + 1]
            self._link_kinds[link] = 1 if pairs.get(key_of(negate(first), negate(second))) == ABSENT else 2
            pairs.put(key_of(first, second), link)
        for index in range(reasons.required.size):
            self._want(reasons.required.items[index], TRUE)

    def _term(self, literal: Literal) -> Literal:
        return negate_if(self._known.items[node_of(literal)], sign_of(literal))

    def _is_known(self, literal: Literal) -> bool:
        return self._known.items[node_of(literal)] != ABSENT

    def _know(self, node: Node, term: Literal) -> None:
        self._known.items[node] = term
        self._fresh.push(node)

    def _want(self, literal: Literal, term: Literal) -> None:
        if not self._is_known(literal) and self._wanted.items[node_of(literal)] == ABSENT:
            self._wanted.items[node_of(literal)] = negate_if(term, sign_of(literal))
            self._solve(node_of(literal))

    def _solve(self, node: Node) -> None:
        """For a wanted node, down a chain of xors."""
        circuit = self._circuit
        while circuit.kinds[node] == XOR:
            one = circuit.condition_of(node)
            other = circuit.else_of(node)
            if self._is_known(one) == self._is_known(other):
                return
            if self._is_known(other):
                one, other = other, one
            if self._wanted.items[node_of(other)] != ABSENT:
                return
            self._wanted.items[node_of(other)] = self._position.builder.xor(self._wanted.items[node], self._term(one))
            node = node_of(other)
        if circuit.kinds[node] == VARIABLE:
            self._know(node, self._wanted.items[node])

    def _follow(self, link: Node) -> None:
        """Its inputs differ, and it stays false while they do."""
        one = self._circuit.inputs.items[self._circuit.start(link)]
        other = self._circuit.else_of(link)
        if self._is_known(other):
            one, other = other, one
        self._want(other, negate(self._term(one)))

    def _tell_readers(self, node: Node) -> None:
        circuit = self._circuit
        builder = self._position.builder
        for slot in range(self._readers.start(node), self._readers.end(node)):
            gate = self._readers.gates.items[slot]
            self._unknown_inputs.items[gate] -= 1
            if not self._unknown_inputs.items[gate]:
                for wire in range(circuit.start(gate), circuit.end(gate)):
                    builder.pending.push(self._term(circuit.inputs.items[wire]))
                self._know(gate, builder.gate(circuit.kinds[gate]))
            elif self._link_kinds[gate] == 2:
                self._follow(gate)
            elif self._link_kinds[gate]:
                self._ready_links.push(gate)
            elif self._wanted.items[gate] != ABSENT:
                self._solve(gate)
