"""Which method to use. Sizes are counted before anything is built."""

from __future__ import annotations

from typing import NamedTuple

from qcirtool.circuit.derivation import Record
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import too_large
from qcirtool.limits import Limit
from qcirtool.prenexing.method import Method
from qcirtool.prenexing.regions import Regions
from qcirtool.prenexing.selector import selector_size

with deferred_imports():
    from qcirtool.prenexing.mux import BY_MUX
    from qcirtool.prenexing.paper import BY_PAPER
    from qcirtool.prenexing.rectify import rectify
    from qcirtool.prenexing.split import BY_SPLIT

METHODS = {"split": BY_SPLIT, "mux": BY_MUX, "paper": BY_PAPER}
# Solvers do better on these than on `selector`, so `auto` takes the first that the size bound allows.
_PREFERRED = (BY_SPLIT, BY_MUX)
_LARGE_RESULT = Limit(
    "prenex.large-result", 200_000, "wires; past that, copying costs more time than it saves a solver"
)


class Choice(NamedTuple):
    method: Method
    regions: Regions  # of the rectified formula


def regions_for(method: Method, formula: Qbf, max_size: int, renamings: Record = None) -> Regions:
    """Rectify, and refuse a result that would be too large."""
    regions = _rectified_regions(formula, max_size, renamings)
    if regions is None or method.forecast(regions, max_size) > max_size:
        advice = "use --method selector, which is always linear, or "
        raise too_large(f"the result of method '{method.name}'", max_size, advice)
    return regions


def _rectified_regions(formula: Qbf, max_size: int, renamings: Record) -> Regions | None:
    if formula.is_rectified:
        return Regions(formula)
    rectified = rectify(formula, max_size, renamings)
    if rectified is None:
        return None
    formula.forget_scopes()  # the caller keeps the input, while the rectified formula and the result are in memory too
    return Regions(rectified)


def automatic_choice(formula: Qbf, bound: int, renamings: Record = None) -> tuple[Choice | None, str]:
    """None for `selector`; and the reason. Rectifying stops once it cannot win, so the choice takes linear time."""

    def room_beside(size: int) -> int:
        return min(bound, max(_LARGE_RESULT.value, 2 * size))

    sizes = {"selector": selector_size(formula)}
    regions = _rectified_regions(formula, min(bound, max(_LARGE_RESULT.value, sizes["selector"])), renamings)
    if regions is None:
        return None, "rectifying would copy too much"
    ceiling = room_beside(sizes["selector"])
    sizes.update((method.name, method.forecast(regions, ceiling)) for method in _PREFERRED)
    room = room_beside(min(sizes.values()))
    shown = [f"{name} over {ceiling:,}" if size > ceiling else f"{name} {size:,}" for name, size in sizes.items()]
    reason = f"the forecasts are {', '.join(shown)} wires, and there is room for {room:,}"
    for method in _PREFERRED:
        if sizes[method.name] <= room:
            return Choice(method, regions), reason
    return None, reason
