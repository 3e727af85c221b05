"""The numbers that a file gives to variables.

A variable whose name is a number keeps it. No other variable takes a number that the input used, so a value that a
solver prints under one of the user's numbers is always about that variable.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList, int_list
from qcirtool.circuit.literals import Node
from qcirtool.circuit.store import VARIABLE, Circuit
from qcirtool.formats.legend import Document, Numbers

# Solvers reserve memory for every number up to the greatest: DepQBF takes 3 GB for so many.
_MOST_GAPS = 2**22


def _room_for(count: int) -> int:
    """The greatest number that may stay among so many."""
    return _MOST_GAPS + 2 * count


def _own_number(circuit: Circuit, variable: Node) -> int:
    return circuit.names.number(circuit.identity(variable))


def with_input_numbers(document: Document) -> Document:
    """Note in the legend which numbers a file has used, before any pass removes variables."""
    circuit: Circuit = document.formula.circuit
    header = document.legend.numbers.header
    room = _room_for(len(circuit.kinds))
    declared = header[0] if header else 0
    last_variable: int = declared if declared <= room else 0
    for node in range(len(circuit.kinds)):
        if circuit.kinds[node] == VARIABLE and _own_number(circuit, node) <= room:
            last_variable = max(last_variable, _own_number(circuit, node))
    last_name: int = circuit.names.numbers - 1
    name: int = circuit.names.numbers
    while name < len(circuit.names) and 0 < circuit.names.number(name) <= room:
        last_name = max(last_name, circuit.names.number(name))
        name += 1
    is_numbered = name == len(circuit.names)
    numbers = Numbers(header, last_variable, last_name if is_numbered else None)
    return document.with_legend(document.legend._replace(numbers=numbers))


class Numbering:
    """Variables without a number of their own follow those with one, in the order of the prefix."""

    numbers: IntList  # by node; writers add their gates'
    variables: IntList
    last: int  # the greatest that is in use or reserved

    def __init__(self, document: Document, keeps_numbers: bool, reserved: int = 0) -> None:
        """No new number is at or below `reserved`."""
        formula = document.formula
        self.numbers = IntList(len(formula.circuit))
        self.variables = int_list(formula.outer_variables if formula.is_prenex else formula.variable_names)
        self.last = max(reserved, document.legend.numbers.last_variable) if keeps_numbers else 0
        self._assign(formula.circuit, max(self.last, _room_for(self.variables.size)) if keeps_numbers else 0)

    def _assign(self, circuit: Circuit, room: int) -> None:
        variables = self.variables
        numbers = self.numbers
        for index in range(variables.size):
            own = _own_number(circuit, variables.items[index])
            if own <= room:
                numbers.items[variables.items[index]] = own
                self.last = max(self.last, own)
        for index in range(variables.size):
            if not numbers.items[variables.items[index]]:
                self.last += 1
                numbers.items[variables.items[index]] = self.last

    def ids(self) -> dict[Node, int]:
        return dict(zip(self.variables, map(self.numbers.__getitem__, self.variables), strict=True))
