"""Build the gates of an AIGER file. An ASCII file may list them in any order."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, negate_if, node_of, sign_of
from qcirtool.formats.aiger.parser import Sections
from qcirtool.formats.report import Report
from qcirtool.system.budget import pace

_OPEN = -2  # as a gate's value: it waits for one of its inputs


def inputs_in_use(sections: Sections) -> list[int]:
    """The input variables that a binary file's gates read."""
    found = set()
    for index in range(sections.gate_count):
        pace(index)
        for position in range(4 * index + 1, 4 * index + 3):
            if 0 < node_of(sections.gates[position]) <= sections.input_count:
                found.add(node_of(sections.gates[position]))
    return list(found)


class AndGates:
    leaves: IntMap  # the values of inputs and latches, by the file's variable
    _sections: Sections
    _builder: Builder
    _report: Report
    _values: IntList  # by index

    def __init__(self, sections: Sections, builder: Builder, report: Report) -> None:
        self._sections = sections
        self._builder = builder
        self._report = report
        self._values = IntList(sections.gate_count, ABSENT)
        self.leaves = IntMap()
        self.leaves.put(0, FALSE)

    def value(self, literal: int, place: int) -> Literal:
        """FALSE stands in for what an error has left without a value."""
        index = self._sections.gate_index(node_of(literal))
        value: Literal = self.leaves.get(node_of(literal)) if index == ABSENT else max(self._values.items[index], FALSE)
        if value == ABSENT:
            self._report.error("undefined", f"literal {literal} is never defined", place)
            self.leaves.put(node_of(literal), FALSE)
            return FALSE
        return negate_if(value, sign_of(literal))

    def build(self) -> None:
        sections = self._sections
        path = IntList()
        self._builder.expect(self.leaves.size + sections.gate_count, 2 * sections.gate_count)
        for first in range(sections.gate_count):
            if self._values.items[first] == ABSENT:
                path.push(first)
            while path.size:
                index = path.items[path.size - 1]
                pace(index)
                self._values.items[index] = _OPEN
                needed = self._unbuilt(sections.gates[4 * index + 1])
                if needed == ABSENT:
                    needed = self._unbuilt(sections.gates[4 * index + 2])
                if needed == ABSENT:
                    self._values.items[index] = self._builder.both(self._input(index, 1), self._input(index, 2))
                    path.pop()
                else:
                    path.push(needed)

    def _unbuilt(self, literal: int) -> int:
        index = self._sections.gate_index(node_of(literal))
        return index if index != ABSENT and self._values.items[index] == ABSENT else ABSENT

    def _input(self, index: int, position: int) -> Literal:
        sections = self._sections
        literal = sections.gates[4 * index + position]
        place = sections.gates[4 * index + 3]
        target = sections.gate_index(node_of(literal))
        if target != ABSENT and self._values.items[target] == _OPEN:
            message = f"gate {sections.gates[4 * target]} uses itself, through gate {sections.gates[4 * index]}"
            self._report.error("cycle", message, place)
        return self.value(literal, place)
