"""Write objectives as z3 reads them: `minimize` or `maximize` for a vector, and else `assert-soft`.

The terms of an objective share gates, as the bits of a sum do. So each gate gets a `define-fun` of its own.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from qcirtool.circuit.literals import FALSE, Literal, Node, is_constant, negate, node_of, sign_of
from qcirtool.circuit.objectives import Objective
from qcirtool.circuit.outermost import extract
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, VARIABLE
from qcirtool.formats.decimals import as_text
from qcirtool.formats.smtlib.term_writer import OPERATORS, TermWriter, written


def objective_commands(
    objectives: Sequence[Objective], priority: str, constants: Mapping[str, str], max_size: int
) -> Iterator[str]:
    """`constants` has the spelling of each declared variable, by its name."""
    if priority != "lex":
        yield f"(set-option :opt.priority {written(priority)})\n"
    for rank, objective in enumerate(objectives, 1):
        writer = _ObjectiveWriter(objective, f"?o{rank}.", constants)
        yield from writer.definitions(max_size)
        yield from writer.commands(f"objective{rank}")


class _ObjectiveWriter:
    def __init__(self, objective: Objective, stem: str, constants: Mapping[str, str]) -> None:
        """The names of its gates begin with `stem`."""
        self._objective = objective
        self._circuit = objective.circuit
        self._stem = stem
        self._constants = constants

    def _term(self, literal: Literal) -> str:
        if is_constant(literal):
            return "false" if literal == FALSE else "true"
        node = node_of(literal)
        is_variable = self._circuit.kinds[node] == VARIABLE
        text = written(self._constants[self._circuit.name_of(node)]) if is_variable else f"{self._stem}{node}"
        return f"(not {text})" if sign_of(literal) else text

    def definitions(self, max_size: int) -> Iterator[str]:
        circuit = self._circuit
        for gate in self._objective.outer_nodes():
            if circuit.kinds[gate] == EXISTS:
                yield from self._quantified(gate, max_size)
            elif circuit.kinds[gate] != VARIABLE:
                inputs = " ".join(map(self._term, circuit.inputs_of(gate)))
                yield f"(define-fun {self._stem}{gate} () Bool ({OPERATORS[circuit.kinds[gate]]} {inputs}))\n"

    def _quantified(self, gate: Node, max_size: int) -> Iterator[str]:
        part = extract(Qbf(self._circuit, FALSE), gate)
        stem = f"{self._stem}{gate}."
        names = {variable: f"{stem}x{variable}" for variable in part.variable_names}
        names |= {variable: self._constants[part.circuit.name_of(variable)] for variable in part.free}
        writer = TermWriter(part, names, max_size, stem)
        yield from writer.definitions()
        yield f"(define-fun {self._stem}{gate} () Bool\n"
        yield from writer.term()
        yield ")\n"

    def commands(self, label: str) -> Iterator[str]:
        terms = self._objective.terms
        sign = -1 if self._objective.is_maximum else 1
        if all(weight == sign << place for place, (_, weight) in enumerate(terms)):
            bits = [f"(ite {self._term(literal)} #b1 #b0)" for literal, _ in reversed(terms)]
            vector = bits[0] if len(bits) == 1 else f"(concat {' '.join(bits)})"
            yield f"({'maximize' if sign < 0 else 'minimize'} {vector})\n"
            return
        for literal, weight in terms:
            yield f"(assert-soft {self._term(negate(literal))} :weight {as_text(weight)} :id {label})\n"
