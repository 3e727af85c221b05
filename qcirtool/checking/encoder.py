"""Tseitin's clauses, in both directions and with no shortcuts. Node n is variable n + 1."""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.circuit.literals import FALSE, Literal, node_of, sign_of
from qcirtool.circuit.names import encode
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, XOR
from qcirtool.errors import printable
from qcirtool.system.budget import pace


def number_of(literal: Literal) -> int:
    return -(node_of(literal) + 1) if sign_of(literal) else node_of(literal) + 1


def definitions(formula: Qbf) -> Iterator[list[int]]:
    """They give each gate its value, and say nothing else."""
    circuit = formula.circuit
    yield [-number_of(FALSE)]
    for node in formula.gates:
        pace(node)
        gate, inputs = node + 1, list(map(number_of, circuit.inputs_of(node)))
        if circuit.kinds[node] == AND:
            yield from ([-gate, each] for each in inputs)
            yield [gate, *(-each for each in inputs)]
        elif circuit.kinds[node] == XOR:
            a, b = inputs
            yield from ([-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b])
        else:
            c, t, e = inputs
            yield from ([-gate, -c, t], [-gate, c, e], [gate, -c, -t], [gate, c, -e])


def dimacs(question: Qbf) -> Iterator[bytes]:
    """Satisfiable exactly if the question is true. Comments name its variables."""
    clauses = [*definitions(question), [number_of(question.output)]]
    for variable in question.first_block.variables:
        yield encode(f"c {variable + 1} {printable(question.circuit.name_of(variable))}\n")
    yield f"p cnf {len(question.circuit)} {len(clauses)}\n".encode()
    for clause in clauses:
        yield f"{' '.join(map(str, clause))} 0\n".encode()
