"""Do these functions meet a specification wherever any values do?"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from qcirtool.checking.outcome import copied
from qcirtool.checking.plays import beating_play
from qcirtool.checking.rows import common_row
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Outputs
from qcirtool.circuit.literals import TRUE, Literal, Node, literal_of, negate, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.limits import Limit

_ROWS_PER_WIRE = Limit(
    "check.rows-per-wire", 4, "with so few inputs that a circuit is mostly a table, each input is tried"
)


class Specification(NamedTuple):
    """The free variables of the formula are the inputs and the outputs. It has no prefix, but may have gates."""

    formula: Qbf
    inputs: tuple[Node, ...]
    outputs: tuple[Node, ...]

    def game(self) -> Qbf:
        """∀ inputs ∃ outputs: the formula holds, or it holds for no values. So ∃ wins, and only by right functions."""
        builder, inputs = Builder(self.formula), set(self.inputs)

        @cache
        def twin_of(variable: Node) -> Literal:
            return literal_of(variable) if variable in inputs else builder.fresh(builder.circuit.name_of(variable))

        twins = Copier(builder, self.formula.circuit, twin_of)
        others = [node_of(twins.copy(literal_of(output))) for output in self.outputs]
        possible = builder.quantify(False, others, twins.copy(self.formula.output))
        prefix = [(True, self.inputs), (False, self.outputs)]
        return builder.finish(builder.implies(possible, self.formula.output), prefix, ())


class Check:
    """Its questions are closed, and their first block has the inputs."""

    def __init__(self, specification: Specification, solution: Outputs) -> None:
        formula, self._inputs, outputs = specification
        builder = Builder(formula)
        name_of = formula.circuit.name_of
        by_name = {name_of(variable): literal_of(variable) for variable in self._inputs}
        leaves = {input_: by_name[solution.circuit.name_of(input_)] for input_ in solution.inputs}
        terms = copied(builder, solution.circuit, [solution.functions[name_of(v)] for v in outputs], leaves)
        values = dict(zip(outputs, terms, strict=True))
        self._is_plain = formula.is_prenex
        if formula.is_prenex:
            inputs = {variable: literal_of(variable) for variable in self._inputs}
            (met,) = copied(builder, formula.circuit, [formula.output], inputs | values)
            self._failure = negate(met)
            self._possible = formula.output
        else:
            # Equations in place of a substitution, so that no gate can capture a variable.
            equations = [builder.iff(literal_of(output), term) for output, term in values.items()]
            self._failure = builder.and_([*equations, negate(formula.output)])
            self._possible = builder.quantify(False, outputs, formula.output)
        self._builder, self._prefix = builder, [(False, (*self._inputs, *outputs))]

    @property
    def failure(self) -> Qbf:
        """True if the functions fail for some input."""
        return self._builder.finish(self._failure, self._prefix, ())

    @property
    def fault(self) -> Qbf:
        """True if they fail for one where other values succeed."""
        return self._builder.finish(self._builder.both(self._possible, self._failure), self._prefix, ())

    def failing_input(self) -> dict[str, bool] | None:
        return self._input_where(self.failure, TRUE)

    def faulty_input(self) -> dict[str, bool] | None:
        return self._input_where(*(self.failure, self._possible) if self._is_plain else (self.fault, TRUE))

    def _input_where(self, question: Qbf, premise: Literal) -> dict[str, bool] | None:
        if self._is_plain and 1 << len(self._inputs) <= _ROWS_PER_WIRE.value * question.wires:
            play = common_row(question.circuit, self._inputs, question.output, premise)
        else:
            play = beating_play(question, premise)
        name_of = self._builder.circuit.name_of
        return None if play is None else {name_of(variable): play.get(variable, False) for variable in self._inputs}
