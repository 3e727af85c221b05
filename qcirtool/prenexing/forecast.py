"""A bound on the lowered wires of a method's result, found without building anything."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from qcirtool.circuit.literals import Node
from qcirtool.circuit.store import EXISTS
from qcirtool.prenexing.regions import Regions


class Price(NamedTuple):
    """What becomes of a quantifier gate in one copy of its anchor."""

    copies: int
    per_gate: int  # wires for each copy
    per_variable: int


LIFTED = Price(copies=1, per_gate=0, per_variable=1)  # its variables only move into the prefix


def size_of(
    regions: Regions, ceiling: int, price_of: Callable[[Node, Node], Price], is_doubled: Callable[[Node, Node], bool]
) -> int:
    """Both functions take a gate and its anchor. A doubled gate is built once per polarity."""
    formula = regions.formula
    circuit = formula.circuit
    size = formula.lowered_wires
    copies = {regions.top: 1}
    for anchor in reversed(regions.quantified):
        count = copies.pop(anchor)
        size += (count - 1) * circuit.total_wires(regions.plain_gates(anchor), True)
        for gate in regions.quantified[anchor]:
            if circuit.kinds[gate] != EXISTS:
                size += (count * (2 if is_doubled(gate, anchor) else 1) - 1) * circuit.lowered_wires(gate)
                continue
            price = price_of(gate, anchor)
            copies[gate] = count * price.copies
            size += copies[gate] * (price.per_gate + price.per_variable * len(regions.variables[gate]))
            size -= circuit.lowered_wires(gate)
        if size > ceiling + formula.lowered_wires:
            break
    return size
