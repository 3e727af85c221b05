"""QDIMACS, clause for clause. Its circuit is one `and` gate over an `or` gate for each clause."""

from __future__ import annotations

import re

from qcirtool.circuit.names import decode
from qcirtool.formats.verbatim.circuit import Block, Gate, VerbatimCircuit, name_in

_QUANTIFIERS = {"e": "exists", "a": "forall"}
_LETTERS = {quantifier: letter for letter, quantifier in _QUANTIFIERS.items()}


def read_qdimacs(data: bytes) -> VerbatimCircuit | None:
    """Of a file that the real reader has accepted. None if it has more than blocks and plain clauses."""
    prefix = []
    clauses: list[list[str]] = [[]]
    for words in map(str.split, decode(data).splitlines()):
        if not words or words[0][0] in "cp#":
            continue
        numbers = words[1:] if words[0] in _QUANTIFIERS else words
        if not all(re.fullmatch("0|-?[1-9][0-9]{0,17}", number) for number in numbers):
            return None
        if words[0] in _QUANTIFIERS:
            prefix.append(Block(_QUANTIFIERS[words[0]], tuple(number for number in numbers if number != "0")))
            continue
        for number in numbers:
            if number == "0":
                clauses.append([])
            else:
                clauses[-1].append(number)
    gates = {f"clause{place}": Gate("or", tuple(clause)) for place, clause in enumerate(clauses[:-1])}
    return VerbatimCircuit(tuple(prefix), "matrix", {**gates, "matrix": Gate("and", tuple(gates))})


def is_clauses(circuit: VerbatimCircuit) -> bool:
    matrix = circuit.gates.get(circuit.output)
    if not circuit.is_prenex or not matrix or matrix.kind != "and":
        return False
    clauses = [circuit.gates.get(literal) for literal in matrix.inputs]
    return all(
        clause and clause.kind == "or" and not any(name_in(literal) in circuit.gates for literal in clause.inputs)
        for clause in clauses
    )


def render_qdimacs(circuit: VerbatimCircuit) -> bytes:
    """Of a circuit that is clauses over numbers."""
    clauses = [circuit.gates[name].inputs for name in circuit.gates[circuit.output].inputs]
    lists = [*clauses, *(block.variables for block in circuit.prefix)]
    greatest = max((abs(int(literal)) for literals in lists for literal in literals), default=0)
    lines = [f"p cnf {greatest} {len(clauses)}"]
    lines += [" ".join([_LETTERS[kind], *variables, "0"]) for kind, variables in circuit.prefix]
    lines += [" ".join([*clause, "0"]) for clause in clauses]
    return ("\n".join(lines) + "\n").encode()
