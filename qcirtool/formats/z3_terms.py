"""Formulas as z3's terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from qcirtool.circuit.literals import FALSE, Literal, Node, literal_of, negate, node_of, sign_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.store import AND, EXISTS, XOR
from qcirtool.system.deadline import check_time


class Z3Terms:
    """It must be part of no reference cycle: z3 takes minutes to delete a context whose terms are still alive."""

    def __init__(self, formula: Qbf, constant_for: Callable[[Node], Any], context: Any) -> None:
        import z3

        self._z3 = z3
        self._constant_for = constant_for
        self._output = formula.output
        self._terms = {FALSE: z3.BoolVal(False, context)}
        for gate in formula.gates:
            check_time()
            kind = formula.circuit.kinds[gate]
            inputs = list(map(self._term, formula.circuit.inputs_of(gate)))
            if kind == AND:
                term = z3.And(inputs)
            elif kind == XOR:
                term = z3.Not(inputs[0] == inputs[1])
            elif kind == EXISTS:
                term = z3.Exists(inputs[1:], inputs[0])
            else:
                term = z3.If(*inputs)
            self._terms[literal_of(gate)] = term

    def _term(self, literal: Literal) -> Any:
        if literal not in self._terms:
            is_negated = sign_of(literal)
            self._terms[literal] = (
                self._z3.Not(self._term(negate(literal))) if is_negated else self._constant_for(node_of(literal))
            )
        return self._terms[literal]

    def of_variable(self, variable: Node) -> Any:
        return self._term(literal_of(variable))

    def under(self, prefix: Sequence[Block]) -> Any:
        """The matrix."""
        result = self._term(self._output)
        for universal, variables in reversed(prefix):
            check_time()
            result = (self._z3.ForAll if universal else self._z3.Exists)(list(map(self.of_variable, variables)), result)
        return result
