"""A prenex problem whose winning strategy is an arithmetic circuit."""

from __future__ import annotations

from qcirtool import bits, exists, forall
from qcirtool.generating.draws import Draws
from qcirtool.generating.family import Family, Made


def subtract(size: int, draws: Draws) -> Made:
    """There is exactly one difference. For the answer false, one of its values is forbidden."""
    a, b, d = (bits(name, size) for name in "abd")
    answer = draws.coin()
    is_allowed = answer or d != draws.number(size)
    return Made(forall([a, b], exists(d, (b + d == a) & is_allowed)), answer)


SUBTRACT: Family = Family(
    subtract, "Do any two numbers of SIZE bits have an allowed difference?", lambda size: 8 * size
)
