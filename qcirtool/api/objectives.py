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
from qcirtool.errors import quoted
from qcirtool.options import Listener


def costs_of(objective: Any, among: Sequence[str], formula: Formula, notify: Listener | None) -> dict[str, int]:
    """Whole numbers, in the proportions of the weights."""
    weights: dict[str, Fraction] = {}
    for chosen, weight in objective.items() if isinstance(objective, Mapping) else [(objective, 1)]:
        require_type("a weight", weight, Real, "a number")
        if not isinstance(weight, Rational) and not isfinite(weight):
            raise ValueError(f"a weight must be finite, not {weight}")
        names = chosen_names(chosen, among, formula, "the variables of the first block")
        _warn_of_vectors(chosen, names, notify)
        for name in dict.fromkeys(names):
            weights[name] = weights.get(name, 0) + Fraction(weight if isinstance(weight, Rational) else str(weight))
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
