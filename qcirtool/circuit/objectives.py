"""What is to be minimized: terms with weights, and the variables that stand in for those terms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import FALSE, Literal, Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, Circuit
from qcirtool.circuit.walker import Copier, embed


class Costs(NamedTuple):
    weights: Mapping[str, Fraction]  # what each variable costs where it is true, which may be negative
    is_maximum: bool  # the user sees the negation of the cost


class Objective(NamedTuple):
    """Each literal costs its weight where it is true. Variables are the formula's, by name."""

    circuit: Circuit
    terms: Sequence[tuple[Literal, Fraction]]
    is_maximum: bool = False

    @classmethod
    def of(cls, terms: Iterable[tuple[Qbf, Fraction]], is_maximum: bool = False) -> Objective:
        builder = Builder()
        literals = [(embed(builder, formula), weight) for formula, weight in terms]
        return cls(builder.circuit, literals, is_maximum)

    def outer_nodes(self) -> list[Node]:
        """The variables and gates that the terms reach without entering a quantifier gate, inputs first."""
        found = {node_of(literal) for literal, _ in self.terms}
        for gate in reversed(gates_below(self.circuit, [literal for literal, _ in self.terms])):
            if gate in found and self.circuit.kinds[gate] != EXISTS:
                found.update(map(node_of, self.circuit.inputs_of(gate)))
        return sorted(found - {node_of(FALSE)})

    def variables_read(self) -> set[str]:
        builder = Builder()
        copy = Copier(builder, self.circuit).copy
        # Each term has a guard of its own, so that none is folded away by another.
        terms = [copy(literal) for literal, _ in self.terms]
        guards = [builder.fresh("guard") for _ in terms]
        guarded = finish_open(builder, builder.and_(map(builder.iff, guards, terms)))
        return set(guarded.names_of(set(guarded.free).difference(map(node_of, guards))))

    def tied(self, new_name: Callable[[], str]) -> tuple[Qbf, Costs]:
        """An open formula that makes a new variable equal to each term; and what those variables cost."""
        builder = Builder()
        costs = {new_name(): weight for _, weight in self.terms}
        copy = Copier(builder, self.circuit).copy
        ties = [
            builder.iff(builder.variable(name), copy(term)) for name, (term, _) in zip(costs, self.terms, strict=True)
        ]
        return finish_open(builder, builder.and_(ties)), Costs(costs, self.is_maximum)
