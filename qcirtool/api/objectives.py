"""What `minimize` and `maximize` ask for, as a cost for each variable."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import isfinite, lcm
from numbers import Rational, Real
from typing import Any

from qcirtool.api.checks import require_type, warn
from qcirtool.api.formula import Formula, chosen_names
from qcirtool.api.vectors import Bits
from qcirtool.circuit.provenance import bit_name
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.options import Listener


def as_weight(weight: float) -> Fraction:
    require_type("a weight", weight, Real, "a number")
    if not isinstance(weight, Rational) and not isfinite(weight):
        raise ValueError(f"a weight must be finite, not {weight}")
    return Fraction(weight if isinstance(weight, Rational) else str(weight))


def costs_of(objective: Any, among: Sequence[str], formula: Formula, notify: Listener | None) -> dict[str, int]:
    """Whole numbers, in the proportions of the weights."""
    weights: dict[str, Fraction] = {}
    for chosen, weight in objective.items() if isinstance(objective, Mapping) else [(objective, 1)]:
        exact = as_weight(weight)
        names = chosen_names(chosen, among, formula, "the variables of the first block")
        _warn_of_vectors(chosen, names, notify)
        for name in dict.fromkeys(names):
            weights[name] = weights.get(name, 0) + exact
    scale = lcm(*(weight.denominator for weight in weights.values()))
    return {name: int(weight * scale) for name, weight in weights.items()}


def _warn_of_vectors(chosen: Any, names: Sequence[str], notify: Listener | None) -> None:
    """Who lists the bits one by one means to count them."""
    if isinstance(chosen, Formula) or not (isinstance(chosen, str | Bits) or any(isinstance(c, Bits) for c in chosen)):
        return
    widths = Counter(name.rpartition("[")[0] for name in names if name.endswith("]"))
    for vector, width in widths.items():
        if width > 1 and not (isinstance(chosen, str) and bit_name(vector, 0) in chosen):
            warn(f"the objective counts the true bits of {quoted(vector)}, and not its value", notify)
            return


def with_own_objectives(
    formula: Qbf, free: str, is_overridden: bool, notify: Listener | None
) -> tuple[Qbf, dict[str, int]]:
    """With no costs, and a warning, if its script's objectives cannot apply."""
    from qcirtool.solving.optimizing import with_objectives

    universal, first = formula.closed(free == "forall").first_block
    read = {name for terms in formula.legend.objectives for term, _ in terms for name in term.names_of(term.free)}
    if is_overridden:
        warn("the script's objectives give way to the option", notify)
    elif universal or free == "forall" or not read <= set(formula.names_of(first)):
        warn("the script's objectives are ignored, as their variables are not all in a first block of exists", notify)
    else:
        return with_objectives(formula)
    return formula, {}
