"""The clauses for a matrix. Each gate's literal that they use implies what it stands for.

So any values of the gates' variables that satisfy them make the matrix true. And the gates' real values do satisfy
them, which ∃ can play if each such variable comes after those that its gate reads.
"""

from __future__ import annotations

from qcirtool.checking.prenexing import Unproved
from qcirtool.checking.prenexing.carrying import image_in
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, VARIABLE, Circuit
from qcirtool.system.budget import pace


class Clauses:
    _output: Literal
    _source: Circuit
    _written: Qbf
    _builder: Builder
    _images: IntList
    _top: IntList  # the conjuncts of the output
    _gates: IntList  # those that need a variable, inputs first
    _is_used: bytearray  # by literal, in a clause
    _is_spare: bytearray  # by node of the file: an existential variable that stands for none of the matrix's
    _clauses: IntList

    def __init__(self, formula: Qbf, written: Qbf, builder: Builder, images: IntList) -> None:
        """The builder extends the written formula. By node, `images` has the variables that the matrix reads."""
        self._output = formula.output
        self._source = formula.circuit
        self._written = written
        self._builder = builder
        self._images = images
        self._top = IntList()
        self._gates = IntList()
        self._is_used = bytearray(2 * len(formula.circuit))
        self._is_spare = bytearray(len(written.circuit))
        self._find_top(formula.output)
        self._find_used()
        self._find_spare()

    def _find_top(self, output: Literal) -> None:
        source = self._source
        is_conjunct = bytearray(len(self._is_used))
        is_conjunct[output] = 1
        for literal in range(len(is_conjunct) - 1, -1, -1):
            gate = node_of(literal)
            if not is_conjunct[literal]:
                continue
            if source.kinds[gate] != AND:
                self._is_used[literal] = 1
            if source.kinds[gate] != AND or sign_of(literal):
                self._top.push(literal)
            for wire in range(source.start(gate), source.end(gate) if source.kinds[gate] == AND else 0):
                if sign_of(literal):
                    self._is_used[negate(source.inputs.items[wire])] = 1
                else:
                    is_conjunct[source.inputs.items[wire]] = 1

    def _find_used(self) -> None:
        source = self._source
        is_used = self._is_used
        for literal in range(len(is_used) - 1, 1, -1):
            gate = node_of(literal)
            sign = sign_of(literal)
            if is_used[literal] and source.is_choice(gate):
                is_used[source.condition_of(gate)] = is_used[negate(source.condition_of(gate))] = 1
                is_used[negate_if(source.then_of(gate), sign)] = is_used[negate_if(source.else_of(gate), sign)] = 1
            elif is_used[literal]:
                for wire in range(source.start(gate), source.end(gate)):
                    is_used[negate_if(source.inputs.items[wire], sign)] = 1
        for node in range(len(source.kinds)):
            if source.kinds[node] > VARIABLE and (is_used[literal_of(node)] or is_used[negate(literal_of(node))]):
                self._gates.push(node)

    def _find_spare(self) -> None:
        for universal, block in self._written.prefix:
            for variable in () if universal else block:
                self._is_spare[variable] = 1
        for node in range(self._images.size):
            if self._images.items[node] != ABSENT:
                self._is_spare[node_of(self._images.items[node])] = 0

    def _variable(self, number: int) -> Literal:
        variable: Literal = self._builder.variable(str(number))
        if node_of(variable) >= len(self._is_spare) or not self._is_spare[node_of(variable)]:
            raise Unproved(f"variable {number} stands for a gate, but is not existential, or has another use")
        return variable

    def are_written(self, levels: IntList, first_gate: int) -> bool:
        """In the directions that are used, or in both. `levels` is by node of the file."""
        source = self._source
        images = self._images
        if self._output == FALSE:
            return self._written.output == FALSE
        images.items[0] = FALSE
        for index in range(self._gates.size):
            pace(index)
            gate = self._gates.items[index]
            images.items[gate] = self._variable(first_gate + index)
            level = levels.items[node_of(images.items[gate])]
            for wire in range(source.start(gate), source.end(gate)):
                if levels.items[node_of(image_in(images, source.inputs.items[wire]))] > level:
                    raise Unproved("a gate's variable comes before one that the gate reads")
        if self._written.output == self._conjunction(False, TRUE) or self._written.output == self._conjunction(
            True, TRUE
        ):
            return True
        # Where there is no gate, a unit clause may keep the last block existential, or the file from being empty.
        return not self._gates.size and self._written.output == self._conjunction(False, self._variable(first_gate))

    def _conjunction(self, both_directions: bool, unit: Literal) -> Literal:
        self._clauses = IntList(1, unit)
        for index in range(self._top.size):
            literal = self._top.items[index]
            if self._source.kinds[node_of(literal)] == AND:
                self._add_disjunction(node_of(literal))
            else:
                self._clauses.push(image_in(self._images, literal))
        for index in range(2 * self._gates.size):
            pace(index)
            literal = literal_of(self._gates.items[index // 2]) + index % 2
            if both_directions or self._is_used[literal]:
                self._define(literal)
        for index in range(self._clauses.size):
            self._builder.pending.push(self._clauses.items[index])
        return self._builder.conjoin()

    def _add_disjunction(self, gate: Node) -> None:
        """Of the negated inputs, and of the negation of what is pending."""
        for wire in range(self._source.start(gate), self._source.end(gate)):
            self._builder.pending.push(image_in(self._images, self._source.inputs.items[wire]))
        self._clauses.push(negate(self._builder.conjoin()))

    def _define(self, literal: Literal) -> None:
        source = self._source
        gate = node_of(literal)
        sign = sign_of(literal)
        if source.is_choice(gate):
            self._forbid(literal, source.condition_of(gate), negate_if(source.then_of(gate), 1 - sign))
            self._forbid(literal, negate(source.condition_of(gate)), negate_if(source.else_of(gate), 1 - sign))
        elif sign:
            self._builder.pending.push(image_in(self._images, literal))
            self._add_disjunction(gate)
        else:
            for wire in range(source.start(gate), source.end(gate)):
                self._forbid(literal, literal, negate(source.inputs.items[wire]))

    def _forbid(self, first: Literal, second: Literal, third: Literal) -> None:
        self._builder.pending.push(image_in(self._images, first))
        self._builder.pending.push(image_in(self._images, second))
        self._builder.pending.push(image_in(self._images, third))
        self._clauses.push(negate(self._builder.conjoin()))
