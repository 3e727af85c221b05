"""The way back through a derivation.

Undoing its changes, last first, turns a winning strategy for the result into one for the input. After each change the
functions win the formula that its pass was given. A variable's name lasts through all of them.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import Change, Projection
from qcirtool.circuit.functions import Certificate, Functions, Repairs
from qcirtool.circuit.literals import FALSE, Literal, negate, negate_if, node_of, sign_of
from qcirtool.circuit.logic.tseitin import END
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports

with deferred_imports():
    from qcirtool.engines.bdd.skolem import functions_of


def replayed(
    changes: Sequence[Change], result: bool, winners: Mapping[str, str], losers: Mapping[str, str]
) -> Certificate:
    """The last change has the strategy for the result. `winners` and `losers` have each player's played variables: by
    the name that the certificate shall give one, its name in the changes.
    """
    wanted = set(winners.values())  # a played variable's function may read those of the winner's other variables
    for projection in [change for change in changes if isinstance(change, Projection)]:
        for universal, block in projection.blocks:
            wanted.update(projection.formula.names_of(block) if universal != result else ())
    replay = _Replay(losers, wanted)
    for change in reversed(changes):
        replay.undo(change)
    functions = {shown: replay.value_of(name) for shown, name in winners.items()}
    return Certificate(result, replay.builder.circuit, replay.builder.circuit.variables(), functions)


class _Replay:
    """The winner's functions so far. Each reads only the loser's played variables."""

    def __init__(self, inputs: Mapping[str, str], wanted: Collection[str]) -> None:
        self.builder = Builder()
        self._wanted = wanted
        self.inputs = {name: self.builder.variable(shown) for shown, name in inputs.items()}
        self._values = dict(self.inputs)

    def value_of(self, name: str) -> Literal:
        """A variable that nothing defines does not matter."""
        return self._values.get(name, FALSE)

    def undo(self, change: Change) -> None:
        """Prenexing leaves a played variable as it is."""
        if isinstance(change, Repairs):
            self._repair(change)
        elif isinstance(change, Functions):
            self._define(change)
        elif isinstance(change, Projection):
            self._unproject(change)

    def _unproject(self, projection: Projection) -> None:
        circuit = projection.formula.circuit
        wanted = {circuit.identity(v) for v in circuit.variables() if circuit.name_of(v) in self._wanted}
        self._define(functions_of(projection, wanted))

    def _repair(self, repairs: Repairs) -> None:
        """Last first, and each on the values that the one before has left."""
        name_of = repairs.circuit.name_of
        literals = list[Literal]()
        for literal in [*reversed(repairs.literals), END][1:]:
            if literal != END:
                literals.append(literal)
                continue
            repaired = literals[-1]
            if name_of(node_of(repaired)) not in self.inputs:
                *others, own = (negate_if(self.value_of(name_of(node_of(each))), sign_of(each)) for each in literals)
                value = self.builder.either(own, self.builder.and_(map(negate, others)))
                self._values[name_of(node_of(repaired))] = negate_if(value, sign_of(repaired))
            literals = []

    def _define(self, functions: Functions) -> None:
        circuit, definitions = functions
        copier = Copier(self.builder, circuit, lambda variable: self.value_of(circuit.name_of(variable)))
        for variable, term, guard in definitions:
            if (name := circuit.name_of(variable)) not in self.inputs:
                value = copier.copy(term)
                if name in self._values:
                    value = self.builder.ite(copier.copy(guard), value, self._values[name])
                self._values[name] = value
