"""From a solver's functions to the user's, by undoing each step, last first."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.certificate import Certificate
from qcirtool.circuit.literals import FALSE, Literal, Node, node_of
from qcirtool.circuit.played import Arena
from qcirtool.circuit.step import FunctionSource
from qcirtool.circuit.walker import Copier


class Unrestorable(Exception):
    """A function reads a variable that is not played, as when simplifying has merged such a gate with one that is."""


class Moves:
    """The winner's functions so far, by name. Each reads only the loser's variables."""

    def __init__(self) -> None:
        self._builder, self._values = Builder(), dict[str, Literal]()

    def restore(self, sources: Iterable[FunctionSource | None], own: Collection[str]) -> None:
        """`own` has the winner's variables. One that nothing defines does not matter."""
        for source in filter(None, sources):
            self._restore(source, own)

    def _restore(self, source: FunctionSource, own: Collection[str]) -> None:
        builder, values = self._builder, self._values
        circuit, definitions = source(own)

        def image_of(variable: Node) -> Literal:
            name = circuit.name_of(variable)
            return values.get(name, FALSE) if name in own else builder.variable(name)

        copier = Copier(builder, circuit, image_of)
        for variable, term, guard in definitions:
            if circuit.name_of(variable) in own:
                value = builder.ite(copier.copy(guard), copier.copy(term), image_of(variable))
                values[circuit.name_of(variable)] = value

    def certificate(self, arena: Arena, result: bool) -> Certificate:
        builder, name_of = Builder(), arena.formula.circuit.name_of
        inputs = {name_of(v): builder.variable(arena.names[v]) for v in arena.variables_of(result)}

        def image_of(variable: Node) -> Literal:
            if self._builder.circuit.name_of(variable) not in inputs:
                raise Unrestorable
            return inputs[self._builder.circuit.name_of(variable)]

        copier = Copier(builder, self._builder.circuit, image_of)
        functions = {
            arena.names[v]: copier.copy(self._values.get(name_of(v), FALSE)) for v in arena.variables_of(not result)
        }
        return Certificate(result, builder.circuit, list(map(node_of, inputs.values())), functions)
