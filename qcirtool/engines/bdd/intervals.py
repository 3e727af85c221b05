"""A simple function that is true on one set and false on another. Elsewhere it may be anything."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING, Any

from qcirtool.circuit.literals import Node
from qcirtool.engines.bdd.diagrams import Diagrams
from qcirtool.system import trampoline

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction as Bdd


def simplest(diagrams: Diagrams, on: Bdd, off: Bdd, variables: Iterable[Node]) -> Bdd:
    """It needs each of these variables that it reads. Those listed first are the first to go."""
    for variable in variables:
        wider = diagrams.exists([variable], on), diagrams.exists([variable], off)
        if wider != (on, off) and diagrams.both(*wider) == diagrams.false:
            on, off = wider
    if on == ~off:
        return on
    fitted: Bdd = trampoline.run(_fit(diagrams, on, off, {}))
    return min(fitted, on, ~off, key=lambda function: function.node_count())


def _fit(diagrams: Diagrams, on: Bdd, off: Bdd, known: dict[tuple[Bdd, Bdd], Bdd]) -> Generator[Any, Bdd, Bdd]:
    """Two branches that agree wherever both matter become one (Shiple et al., 1994)."""
    if diagrams.false in (on, off):
        return diagrams.false if on == diagrams.false else diagrams.true
    if (on, off) not in known:
        top = min(map(diagrams.top_variable, (on, off)), key=diagrams.levels.__getitem__)
        (on_high, on_low), (off_high, off_low) = (
            diagrams.branches(each) if diagrams.top_variable(each) == top else (each, each) for each in (on, off)
        )
        either_on = ~diagrams.both(~on_high, ~on_low)
        either_off = ~diagrams.both(~off_high, ~off_low)
        if diagrams.both(either_on, either_off) == diagrams.false:
            known[on, off] = yield _fit(diagrams, either_on, either_off, known)
        else:
            high = yield _fit(diagrams, on_high, off_high, known)
            low = yield _fit(diagrams, on_low, off_low, known)
            known[on, off] = diagrams.apply(diagrams.variables[top].ite, high, low)
    return known[on, off]
