"""Skolem and Herbrand functions, as circuits."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import TRUE, Literal, Node
from qcirtool.circuit.store import GATES_PER_CHOICE, Circuit

if TYPE_CHECKING:
    from qcirtool.circuit.proofs import Proof


class Definition(NamedTuple):
    """A value that serves a variable's owner as well as any."""

    variable: Node
    term: Literal
    guard: Literal = TRUE  # elsewhere the variable keeps the value that later passes gave it


class Functions(NamedTuple):
    """A term may read the variables defined before it. Variables match other circuits' by their identity."""

    circuit: Circuit
    definitions: Sequence[Definition]


class Repairs(NamedTuple):
    """Each is a literal, some others, and 0. Where the others are all false, the literal must be made true."""

    circuit: Circuit
    literals: IntList


class Outputs(NamedTuple):
    """A circuit with named inputs and outputs."""

    circuit: Circuit
    inputs: Sequence[Node]
    functions: Mapping[str, Literal]


class Certificate(NamedTuple):
    """A whole strategy, under the user's names."""

    result: bool  # true if ∃ wins
    circuit: Circuit
    inputs: Sequence[Node]  # named as the loser's played variables
    functions: Mapping[str, Literal]  # by the names of the winner's
    lemmas: Proof = ()

    @property
    def outputs(self) -> Outputs:
        return Outputs(self.circuit, self.inputs, self.functions)


def and_gates(circuit: Circuit, roots: Iterable[Literal]) -> int:
    """How many AIGER needs."""
    gates = gates_below(circuit, roots)
    return circuit.total_wires(gates, True) - sum(GATES_PER_CHOICE if circuit.is_choice(g) else 1 for g in gates)
