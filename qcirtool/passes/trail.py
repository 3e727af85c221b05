"""The way back from a preprocessed formula: what each pass removed, as data.

Replaying the events, last first, turns a winning strategy for the result into one for the input. After each event the
functions win the formula that its pass was given.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Functions, Repairs
from qcirtool.circuit.literals import FALSE, Literal, Node, negate, negate_if, node_of, sign_of
from qcirtool.circuit.tseitin import END
from qcirtool.circuit.walker import Copier
from qcirtool.engines.bdd.skolem import Projection

Event = Functions | Projection | Repairs


class Replay:
    """The winner's functions so far, by identity. Each reads only the loser's played variables."""

    def __init__(self, inputs: Mapping[int, str], wanted: Collection[int]) -> None:
        """`inputs` names the loser's variables. `wanted` has those of the winner whose functions may be needed."""
        self.builder, self._wanted = Builder(), wanted
        self.inputs = {identity: self.builder.variable(name) for identity, name in inputs.items()}
        self._values = dict(self.inputs)

    def value_of(self, identity: int) -> Literal:
        """A variable that nothing defines does not matter."""
        return self._values.get(identity, FALSE)

    def undo(self, event: Event) -> None:
        if isinstance(event, Repairs):
            self._repair(event)
        else:
            self._define(event.functions(self._wanted) if isinstance(event, Projection) else event)

    def _repair(self, repairs: Repairs) -> None:
        """Last first, and each on the values that the one before has left."""
        identity, literals = repairs.circuit.identity, list[Literal]()
        for literal in [*reversed(repairs.literals), END][1:]:
            if literal != END:
                literals.append(literal)
                continue
            repaired = literals[-1]
            if identity(node_of(repaired)) not in self.inputs:
                *others, own = (negate_if(self.value_of(identity(node_of(each))), sign_of(each)) for each in literals)
                value = self.builder.either(own, self.builder.and_(map(negate, others)))
                self._values[identity(node_of(repaired))] = negate_if(value, sign_of(repaired))
            literals = []

    def _define(self, functions: Functions) -> None:
        circuit, definitions = functions

        def image_of(variable: Node) -> Literal:
            return self.value_of(circuit.identity(variable))

        copier = Copier(self.builder, circuit, image_of)
        for variable, term, guard in definitions:
            if circuit.identity(variable) not in self.inputs:
                value = copier.copy(term)
                if circuit.identity(variable) in self._values:
                    value = self.builder.ite(copier.copy(guard), value, image_of(variable))
                self._values[circuit.identity(variable)] = value
