"""Rectifying: each copy of a gate binds variables that nothing else has, so none is captured."""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.checking.prenexing import Unproved
from qcirtool.checking.prenexing.contexts import Contexts
from qcirtool.checking.prenexing.hints import NewVariables
from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.derivation import GateCopy
from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.circuit.qbf import Qbf


def renamed(formula: Qbf, copies: Sequence[GateCopy]) -> Qbf:
    contexts, digests, circuit = Contexts(formula, by_polarity=False), Digests(formula), formula.circuit
    new, hints = NewVariables(formula, contexts.builder), {(c.gate, c.parent): (n, c) for n, c in enumerate(copies, 1)}
    numbers, opened, variables = [0], dict[tuple[Node, int], int](), dict[int, list[Node]]()  # by context

    def open_gate(literal: Literal, context: int) -> int:
        gate = node_of(literal)
        if (gate, context) not in opened:
            if (hint := hints.get((digests.of(gate), numbers[context]))) is None:
                raise Unproved("a quantifier gate has no renamed copy")
            values = new.in_place_of(gate, hint[1], hint[1].values)
            opened[gate, context] = inner = contexts.add(gate, context, values, has_rule=False, wants_both=False)
            numbers.append(hint[0])
            variables[inner] = list(map(node_of, values.values()))
        return opened[gate, context]

    def close_gate(literal: Literal, context: int, inner: int) -> None:
        body = contexts.fetch(circuit.body_of(node_of(literal)), inner)
        contexts.put(literal, context, contexts.builder.quantify(False, variables[inner], body), True)

    contexts.open_gate = open_gate
    contexts.close_gate = close_gate
    return contexts.builder.finish(contexts.image(formula.output))
