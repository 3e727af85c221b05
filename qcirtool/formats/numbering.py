"""The numbers that a file for solvers gives to variables."""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList, int_list
from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit


class Numbering:
    """Names that are numbers stay if they are dense. The other variables fill 1…n in prefix order."""

    numbers: IntList  # by node; writers add their gates'
    variables: IntList
    keeps_names: bool
    last: int  # the variables' greatest

    def __init__(self, formula: Qbf, allow_gaps: bool) -> None:
        self.numbers, self.variables = IntList(len(formula.circuit)), int_list(formula.outer_variables)
        count = self.variables.size
        room = min(2 * count + 100 + formula.legend.unlisted, count + 2**24) if allow_gaps else count
        self._assign(formula.circuit, room)

    def _own_number(self, circuit: Circuit, variable: Node) -> int:
        return circuit.names.number(circuit.identity(variable))

    def _assign(self, circuit: Circuit, room: int) -> None:
        variables, numbers = self.variables, self.numbers
        greatest: int = 0
        for index in range(variables.size):
            greatest = max(greatest, self._own_number(circuit, variables.items[index]))
        self.keeps_names = greatest <= room
        self.last = greatest if self.keeps_names else 0
        taken = bytearray(max(self.last, variables.size) + 1)
        for index in range(variables.size if self.last else 0):
            numbers.items[variables.items[index]] = self._own_number(circuit, variables.items[index])
            taken[numbers.items[variables.items[index]]] = 1
        spare: int = 0
        for index in range(variables.size):
            if not numbers.items[variables.items[index]]:
                spare += 1
                while taken[spare]:
                    spare += 1
                numbers.items[variables.items[index]] = spare
        self.last = max(self.last, spare)


def numbered_ids(numbering: Numbering) -> dict[Node, int]:
    return {variable: numbering.numbers[variable] for variable in numbering.variables}
