"""Lex-leader constraints on the first block, after Crawford, Ginsberg, Luks and Roy (1996).

Under a symmetry that keeps each block, a first move wins exactly if its image does. So the player loses nothing by
making only moves that are no greater than their images: the least move of each orbit is among them. That keeps the
truth value for all values of the fixed variables. It keeps some winning move, but not every one.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import TRUE, Literal, Node, literal_of, negate, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.system.budget import Budget

with deferred_imports():
    from importlib.util import find_spec

    from qcirtool.passes.symmetry.automorphisms import Symmetry, generators, with_conjugates
    from qcirtool.passes.symmetry.counters import Counters
    from qcirtool.passes.symmetry.graph import Graph

_WORK = Limit(
    "symmetry.work", 30_000_000, "vertices times the variables that may move: about a second and 1 GB at most"
)
SYMMETRY_WIRES = Limit("symmetry.wires", 150_000, "making the graph of so large a circuit takes half a second")
_COUNTERS = Limit("symmetry.counters", 1_000_000, "to read counters as thresholds; a long chain would be quadratic")
_MOST_CONSTRAINTS = Limit("symmetry.constraints", 200, "up to so many, the generators' conjugates are added")
_LONGEST = Limit("symmetry.length", 60, "pairs that one constraint compares; later ones seldom decide")


def break_symmetries(formula: Qbf, context: Context) -> Qbf | None:
    """Free variables stay fixed, and frozen ones unless one move is enough.

    A strategy against the constrained player cannot be taken back, so the pass does nothing while it must record.
    """
    if context.is_recording or formula.binders or not formula.gates or formula.wires > context.scaled(SYMMETRY_WIRES):
        return None
    (universal, first), frozen = formula.first_block, set(() if context.needs_one_move else context.frozen_in(formula))
    places = {variable: place for place, variable in enumerate(first) if variable not in frozen}
    if not places or find_spec("igraph") is None:
        return None
    levels = {v: level for level, block in enumerate(formula.prefix) for v in block.variables if v not in frozen}
    counters = Counters(formula, Budget(context.scaled(_COUNTERS)))
    if not (symmetries := generators(Graph(formula, levels, counters), places.keys(), context.budget)):
        return None
    builder = Builder(formula)
    chosen = with_conjugates(symmetries, _MOST_CONSTRAINTS.value, context.budget)
    allowed = builder.and_([_is_no_greater(builder, symmetry, places) for symmetry in chosen])
    context.gain = len(symmetries)
    context.statistics.update(generators=len(symmetries), constraints=len(chosen))
    return builder.finish((builder.implies if universal else builder.both)(allowed, formula.output))


def _is_no_greater(builder: Builder, symmetry: Symmetry, places: Mapping[Node, int]) -> Literal:
    """Than its image, on the first variables that the symmetry moves."""
    moved = sorted((node_of(literal) for literal in symmetry if not sign_of(literal)), key=places.__getitem__)
    pairs: list[Sequence[Literal]] = []
    compared: set[Literal] = set()
    for literal in map(literal_of, moved):
        image = symmetry[literal]
        # Where the first of two swapped variables equals its image, so does the second.
        if literal_of(node_of(image)) not in compared or symmetry[image] != literal:
            pairs.append((literal, image))
        compared.add(literal)
    rest = TRUE
    for own, image in reversed(pairs[: _LONGEST.value]):
        is_less = builder.both(negate(own), image)
        rest = builder.both(builder.implies(own, image), builder.either(is_less, rest))
    return rest


SYMMETRY = Pass("symmetry", "keep only some of the moves that symmetries make alike", break_symmetries, work=_WORK)
