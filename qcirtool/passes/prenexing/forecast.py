"""Bounds on the lowered wires of split, mux and paper, found without building anything."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from qcirtool.circuit.literals import Node
from qcirtool.circuit.store import EXISTS
from qcirtool.passes.prenexing.regions import Regions


class _Price(NamedTuple):
    """What becomes of a quantifier gate in one copy of its anchor."""

    copies: int
    per_gate: int
    per_variable: int


_LIFTED = _Price(1, 0, 1)
_SPLIT = _Price(2, 0, 1)
_MUX = _Price(1, 10, 8)
_PAPER = _Price(1, 16, 9)


def split_size(regions: Regions, ceiling: int) -> int:
    both_below = regions.formula.polarities.has_both_below
    return _size(regions, ceiling, lambda gate, anchor: _SPLIT if both_below(gate, anchor) else _LIFTED, both_below)


def mux_size(regions: Regions, ceiling: int) -> int:
    has_both = regions.formula.polarities.has_both
    return _size(
        regions,
        ceiling,
        lambda gate, _: _MUX if has_both(gate) else _LIFTED,
        lambda _, anchor: anchor != regions.top and has_both(anchor),
    )


def paper_size(regions: Regions, ceiling: int) -> int:
    return _size(regions, ceiling, lambda *_: _PAPER, lambda *_: False)


def _size(
    regions: Regions, ceiling: int, price: Callable[[Node, Node], _Price], is_doubled: Callable[[Node, Node], bool]
) -> int:
    """Both functions take a gate and its anchor. A doubled gate is built once per polarity."""
    formula, circuit = regions.formula, regions.formula.circuit
    size = formula.lowered_wires
    copies = {regions.top: 1}
    for anchor in reversed(regions.quantified):
        count = copies.pop(anchor)
        size += (count - 1) * circuit.total_wires(regions.plain_gates(anchor), True)
        for gate in regions.quantified[anchor]:
            if circuit.kinds[gate] != EXISTS:
                size += (count * (2 if is_doubled(gate, anchor) else 1) - 1) * circuit.lowered_wires(gate)
                continue
            cost = price(gate, anchor)
            copies[gate] = count * cost.copies
            size += copies[gate] * (cost.per_gate + cost.per_variable * len(regions.variables[gate]))
            size -= circuit.lowered_wires(gate)
        if size > ceiling + formula.lowered_wires:
            break
    return size
