"""The symmetries of a formula's graph, by bliss (Junttila and Kaski, 2007) through igraph."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from functools import partial

from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.limits import Limit
from qcirtool.passes.symmetry.graph import Graph
from qcirtool.system.budget import Budget
from qcirtool.system.workers import within_seconds

_SECONDS = Limit(
    "symmetry.seconds", 20, "for bliss, which cannot count its work; it takes under a second, or may never end", least=1
)

Symmetry = dict[Literal, Literal]  # of the literals that it moves, in both signs


@contextmanager
def _without_matplotlib() -> Iterator[None]:
    """igraph loads it for drawing, if it can. That takes ten times as long as igraph itself."""
    if "matplotlib" in sys.modules:
        yield
        return
    sys.modules["matplotlib"] = None  # type: ignore[assignment]  # Python's mark for a module that is missing
    try:
        yield
    finally:
        del sys.modules["matplotlib"]


def _generators(
    colours: Sequence[int], edges: Sequence[tuple[int, int]], wanted: Mapping[int, Literal]
) -> list[Symmetry]:
    with _without_matplotlib():
        import igraph

    lowest = min(colours)
    found = igraph.Graph(len(colours), edges, directed=True).automorphism_group(
        sh="fsm", color=[colour - lowest for colour in colours]
    )
    moves = ({wanted[old]: wanted[image[old]] for old in wanted if image[old] != old} for image in found)
    return list(filter(None, moves))


def generators(graph: Graph, variables: Set[Node], budget: Budget) -> list[Symmetry]:
    """What they do to these variables, which are all of one colour.

    bliss cannot be metered, so it is charged beforehand: one visit of the graph for each variable that may move.
    That does not bound its time, even on a small graph. So it runs in a process that can be stopped.
    """
    movable = graph.movable_variables()
    if variables.isdisjoint(movable) or (work := len(movable) * len(graph.colours)) > budget.left:
        return []
    budget.charge(work)
    wanted = {vertex: literal for vertex, literal in enumerate(graph.literals) if node_of(literal) in variables}
    return within_seconds(_SECONDS.value, partial(_generators, graph.colours, graph.edges(), wanted)) or []


def with_conjugates(symmetries: Sequence[Symmetry], most: int, budget: Budget) -> list[Symmetry]:
    """From the swaps of a few pairs of objects come those of all pairs, which together rule out far more moves."""
    found = list(symmetries)
    known = {frozenset(symmetry.items()) for symmetry in symmetries}
    for symmetry in found:
        for other in symmetries:
            budget.charge(len(symmetry))
            if len(found) >= most or budget.left < 0:
                return found
            conjugate = {other.get(old, old): other.get(new, new) for old, new in symmetry.items()}
            if (key := frozenset(conjugate.items())) not in known:
                known.add(key)
                found.append(conjugate)
    return found
