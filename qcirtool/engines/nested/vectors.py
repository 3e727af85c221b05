"""Guesses for a bound bit-vector as a whole: an argument of the same width, all zeros, or all ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of
from qcirtool.circuit.provenance import bit_names
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.relations.drafts import Use
from qcirtool.circuit.store import VARIABLE

VectorGuess = dict[int, Literal]  # by the place of a bound variable


def vector_guesses(formula: Qbf, use: Use) -> Iterator[VectorGuess]:
    """The names of one gate's variables show which are vectors. Its relation's terms serve for all copies."""
    arguments = _vectors(formula, use.arguments)
    for bound in _vectors(formula, use.variables):
        for argument in arguments:
            if len(argument) == len(bound):
                yield {own: literal_of(1 + other) for own, other in zip(bound, argument, strict=True)}
        yield from (dict.fromkeys(bound, constant) for constant in (FALSE, TRUE))


def _vectors(formula: Qbf, nodes: Sequence[Node]) -> list[list[int]]:
    """The places of the bits of those that are among the nodes in full."""
    circuit = formula.circuit
    widths = formula.grouping.vectors
    places = {circuit.name_of(node): place for place, node in enumerate(nodes) if circuit.kinds[node] == VARIABLE}
    names = sorted(name[:-3] for name in places if name.endswith("[0]") and name[:-3] in widths)
    vectors = [bit_names(name, widths[name]) for name in names]
    return [[places[bit] for bit in bits] for bits in vectors if places.keys() >= set(bits)]
