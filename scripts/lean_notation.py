"""Circuits to and from the program that is built from proofs/Construct.lean, which describes the notation."""

from __future__ import annotations

import subprocess
from collections.abc import Iterable, Mapping

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, ITE, XOR

KINDS = {AND: "and", XOR: "xor", ITE: "ite", EXISTS: "ex"}


def positions_of(formula: Qbf) -> dict[Node, int]:
    return {gate: position for position, gate in enumerate(formula.gates)}


def bound_and_read(formula: Qbf) -> dict[Node, list[Node]]:
    """By quantifier gate. A variable that nothing reads gets no fresh variables, so Lean is not told of it."""
    return {
        gate: list(filter(formula.polarities.is_read, formula.circuit.variables_of(gate))) for gate in formula.binders
    }


def prefix_text(formula: Qbf) -> str:
    return " ".join(f"{'a' if universal else 'e'}{each}" for universal, block in formula.prefix for each in block)


def line_for(method: str, formula: Qbf) -> str:
    positions = positions_of(formula)
    bound = bound_and_read(formula)

    def literal_text(literal: Literal) -> str:
        node = node_of(literal)
        return "-" * sign_of(literal) + (f"n{positions[node]}" if node in positions else f"v{node}")

    def gate_text(gate: Node) -> str:
        inputs = map(literal_text, formula.circuit.operands_of(gate))
        return " ".join([KINDS[formula.circuit.kinds[gate]], *inputs, *map(str, bound.get(gate, ()))])

    return ";".join([method, prefix_text(formula), literal_text(formula.output), *map(gate_text, positions)])


def results_of(construct: str, lines: Iterable[str]) -> list[str]:
    finished = subprocess.run([construct], input="\n".join(lines), stdout=subprocess.PIPE, text=True, check=True)
    return finished.stdout.splitlines()


def has_matrix(ours: Qbf, result: str, variables: Mapping[str, Literal]) -> bool:
    """Lean's matrix goes into the store that holds ours. `variables` has our variable for each of Lean's names.

    The store folds constants and merges equal gates, and does nothing more. So the two matrices are one literal only if
    they are the same circuit.
    """
    _, output, *nodes = result.split(";")
    builder = Builder(ours)
    literals = {"0": FALSE} | {f"v{name}": literal for name, literal in variables.items()}

    def literal_for(word: str) -> Literal:
        return negate_if(literals[word.removeprefix("-")], word.startswith("-"))

    for position, (kind, *words) in enumerate(map(str.split, nodes)):
        inputs = list(map(literal_for, words))
        literals[f"n{position}"] = builder.and_(inputs) if kind == "and" else getattr(builder, kind)(*inputs)
    return literal_for(output) == ours.output
