"""The line of each clause, in almost no memory.

A new clause becomes the next `and` gate, and mostly stands on the line after the last one. Only the others are listed.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, node_of
from qcirtool.circuit.store import AND, Circuit


class ClauseLines:
    listed: IntList  # pairs of a clause and its line
    last_gate: Node
    last_line: int  # of that gate

    def __init__(self) -> None:
        self.listed = IntList()
        self.last_gate = 0
        self.last_line = -1

    def __getstate__(self) -> tuple[IntList, Node, int]:
        return self.listed, self.last_gate, self.last_line

    def __setstate__(self, state: tuple[IntList, Node, int]) -> None:
        self.listed, self.last_gate, self.last_line = state

    def note(self, circuit: Circuit, clause: Literal, line: int) -> None:
        node = node_of(clause)
        if circuit.kinds[node] == AND:
            if node <= self.last_gate:  # it repeats an earlier clause
                return
            is_next = line == self.last_line + 1
            self.last_gate = node
            self.last_line = line
            if is_next:
                return
        self.listed.push(clause)
        self.listed.push(line)

    def by_clause(self, circuit: Circuit) -> dict[Literal, int]:
        """In the order of the file."""
        pairs = self.listed.tolist()
        lines = dict(zip(reversed(pairs[::2]), reversed(pairs[1::2]), strict=True))
        line = 0
        for node in range(self.last_gate + 1):
            if circuit.kinds[node] == AND:
                line = lines.setdefault(negate(literal_of(node)), line + 1)
        return {clause: lines[clause] for clause in sorted(lines, key=lines.__getitem__)}
