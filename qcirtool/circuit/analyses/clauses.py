"""The clauses at the top of a circuit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import FALSE, TRUE, Literal, negate, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, VARIABLE, Circuit
from qcirtool.errors import printable
from qcirtool.system.budget import pace


class Flattener:
    """Finds the distinct literals that nested `and` gates conjoin, each time at the cost of those gates alone."""

    visits: int
    _circuit: Circuit
    _seen: bytearray  # by literal
    _visited: IntList

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._seen = bytearray(2 * len(circuit))
        self._visited = IntList()
        self.visits = 0

    def _collect(self, root: Literal, found: IntList) -> None:
        circuit = self._circuit
        visited = self._visited
        found.size = visited.size = 0
        if root != TRUE:
            visited.push(root)
        index = 0
        while index < visited.size:
            literal = visited.items[index]
            index += 1
            self.visits += 1
            pace(self.visits)
            if sign_of(literal) or circuit.kinds[node_of(literal)] != AND:
                found.push(literal)
                continue
            for wire in range(circuit.start(node_of(literal)), circuit.end(node_of(literal))):
                if not self._seen[circuit.inputs.items[wire]]:
                    self._seen[circuit.inputs.items[wire]] = 1
                    visited.push(circuit.inputs.items[wire])
        for index in range(visited.size):
            self._seen[visited.items[index]] = 0
        found.sort()

    def conjuncts(self, root: Literal) -> IntList:
        """Sorted."""
        found = IntList()
        self._collect(root, found)
        return found

    def clauses(self, root: Literal, horn_only: bool) -> list[list[Literal]] | None:
        circuit = self._circuit
        conjuncts = self.conjuncts(root)
        negations = IntList()
        clauses: list[list[Literal]] = []
        for index in range(conjuncts.size):
            self._collect(negate(conjuncts.items[index]), negations)
            # Clauses that share nested `or` gates could be quadratically longer than the circuit.
            if self.visits > 16 * circuit.inputs.size + 10_000:
                return None
            positive = 0
            is_tautology = False
            for position in range(negations.size):
                negation = negations.items[position]
                if circuit.kinds[node_of(negation)] != VARIABLE:
                    return None
                positive += sign_of(negation)
                is_tautology = is_tautology or (position > 0 and negations.items[position - 1] == negate(negation))
            if not is_tautology:
                if horn_only and positive > 1:
                    return None
                clauses.append([negate(negations.items[position]) for position in range(negations.size)])
        return clauses


def conjuncts(circuit: Circuit, root: Literal) -> IntList:
    return Flattener(circuit).conjuncts(root)


def matrix_clauses(formula: Qbf, horn_only: bool = False) -> list[list[Literal]] | None:
    """The matrix as clauses over variables, without tautologies; None if it is not in that form."""
    return [[]] if formula.output == FALSE else Flattener(formula.circuit).clauses(formula.output, horn_only)


def horn_clauses(formula: Qbf) -> list[list[Literal]] | None:
    return matrix_clauses(formula, True)


def first_non_horn(clauses: Iterable[Sequence[Literal]]) -> Sequence[Literal] | None:
    """The first clause with two positive literals."""
    return next((clause for clause in clauses if sum([not sign_of(literal) for literal in clause]) > 1), None)


def show_clause(circuit: Circuit, clause: Sequence[Literal]) -> str:
    """A clause for a message, positive literals first."""
    ordered = sorted([(sign_of(literal), node_of(literal)) for literal in clause])
    shown = ["-" * sign + printable(circuit.name_of(node)) for sign, node in ordered[:12]]
    return f"({' '.join(shown)}{' ...' if len(clause) > 12 else ''})"


def is_cnf(formula: Qbf) -> bool:
    """Whether it is prenex, and nearly all its gates are conjuncts."""
    return formula.is_prenex and 10 * len(conjuncts(formula.circuit, formula.output)) >= 9 * len(formula.gates)
