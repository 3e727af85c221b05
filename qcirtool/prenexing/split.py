"""The textbook method, on a DAG: a quantifier gate with both polarities is lifted twice.

One copy serves the positive uses and gets ∃. The other serves the negative uses and gets ∀. Solvers like the result
best, as it has no new kinds of variables. But each level of such gates doubles all that lies below it.
"""

from __future__ import annotations

from qcirtool.circuit.literals import Node, literal_of, negate
from qcirtool.prenexing.assembly import assembled
from qcirtool.prenexing.forecast import LIFTED, Price, size_of
from qcirtool.prenexing.levels import Lifted
from qcirtool.prenexing.lifting import Lifting
from qcirtool.prenexing.method import Method, Prenexed
from qcirtool.prenexing.regions import Regions
from qcirtool.system.trampoline import Call

_LIFTED_TWICE = Price(copies=2, per_gate=0, per_variable=1)


def _lift_twice(lifting: Lifting, gate: Node, parent: Lifted | None) -> Call[None]:
    holds = yield lifting.lift(literal_of(gate), parent)
    fails = yield lifting.lift(negate(literal_of(gate)), parent)
    lifting.set_images(gate, holds, fails)


def prenex_by_split(regions: Regions, placement: str) -> Prenexed:
    return assembled(Lifting(regions, _lift_twice), placement)


def split_size(regions: Regions, ceiling: int) -> int:
    has_both_polarities = regions.formula.polarities.has_both_below

    def price_of(gate: Node, anchor: Node) -> Price:
        return _LIFTED_TWICE if has_both_polarities(gate, anchor) else LIFTED

    return size_of(regions, ceiling, price_of, is_doubled=has_both_polarities)


BY_SPLIT = Method("split", split_size, prenex_by_split)
