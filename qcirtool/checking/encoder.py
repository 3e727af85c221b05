"""Tseitin's clauses, in both directions and with no shortcuts."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from qcirtool.circuit.literals import FALSE, Literal, Node, literal_of, node_of, sign_of
from qcirtool.circuit.names import encode
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, ITE, XOR, Circuit
from qcirtool.errors import printable
from qcirtool.system.budget import pace


class Encoder:
    """A node gets its number and its clauses when it is first needed. CaDiCaL looks at the newest variables first."""

    def __init__(self, circuit: Circuit, add: Callable[[list[int]], object]) -> None:
        self._circuit = circuit
        self._add = add
        self.count = 0
        self.numbers: dict[Node, int] = {}

    def fresh(self) -> int:
        self.count += 1
        pace(self.count)
        return self.count

    def number_of(self, literal: Literal) -> int:
        pending = [node_of(literal)]
        while pending:
            if (node := pending.pop()) not in self.numbers:
                inputs = self._circuit.inputs_of(node)
                if missing := [below for below in map(node_of, inputs) if below not in self.numbers]:
                    pending += [node, *missing]
                else:
                    self.numbers[node] = self.fresh()
                    for clause in self._definition(node, list(map(self._signed, inputs))):
                        self._add(clause)
        return self._signed(literal)

    def _signed(self, literal: Literal) -> int:
        return -self.numbers[node_of(literal)] if sign_of(literal) else self.numbers[node_of(literal)]

    def _definition(self, node: Node, inputs: list[int]) -> Iterator[list[int]]:
        """The clauses give a gate its value, and say nothing else."""
        gate = self.numbers[node]
        kind = self._circuit.kinds[node]
        if literal_of(node) == FALSE:
            yield [-gate]
        elif kind == AND:
            yield from ([-gate, each] for each in inputs)
            yield [gate, *(-each for each in inputs)]
        elif kind == XOR:
            a, b = inputs
            yield from ([-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b])
        elif kind == ITE:
            c, t, e = inputs
            yield from ([-gate, -c, t], [-gate, c, e], [gate, -c, -t], [gate, c, -e])


def dimacs(question: Qbf) -> Iterator[bytes]:
    """Satisfiable exactly if the question is true. Comments name its variables."""
    clauses: list[list[int]] = []
    encoder = Encoder(question.circuit, clauses.append)
    for variable in question.first_block.variables:
        yield encode(f"c {encoder.number_of(literal_of(variable))} {printable(question.circuit.name_of(variable))}\n")
    clauses.append([encoder.number_of(question.output)])
    yield f"p cnf {encoder.count} {len(clauses)}\n".encode()
    for clause in clauses:
        yield f"{' '.join(map(str, clause))} 0\n".encode()
