"""See in linear time that rectifying would explode, long before counting its copies would."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import nlargest

from qcirtool.circuit.literals import node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.system.budget import pace

_BINDERS_PER_NODE = 4  # any number gives a lower bound; two already show doubling


def least_rectified_wires(formula: Qbf, ceiling: float) -> int:
    """A lower bound on the wires that `rectify` counts. Counting stops once it passes `ceiling`.

    If a binder reaches a node without passing another, and binds a variable of it, then each copy of the
    binder has a copy of the node to itself.
    """
    circuit, scopes = formula.circuit, formula.scopes
    copies: dict[int, int] = {}  # by binder
    owners: dict[int, set[int]] = {}

    def gates_that_matter() -> Iterator[int]:
        yield from reversed(scopes.quantified)
        # With one copy of each binder, the many gates below them could show only a constant factor.
        if any(count > 1 for count in copies.values()):
            yield from (gate for gate in reversed(formula.gates) if not scopes.heights[gate])

    wires = 0
    for gate in gates_that_matter():
        pace(gate)
        binders = nlargest(_BINDERS_PER_NODE, sorted(owners.pop(gate, ())), key=copies.__getitem__)
        count = sum(map(copies.__getitem__, binders))
        if gate in scopes.bound_by:
            copies[gate] = count = max(count, 1)
            binders = [gate]
        operands = circuit.operands_of(gate)
        wires += count * len(operands)
        if wires > ceiling:
            break
        for binder in binders:
            for literal in operands:
                if scopes.reads(node_of(literal), scopes.bound_by[binder]):
                    owners.setdefault(node_of(literal), set()).add(binder)
    return wires
