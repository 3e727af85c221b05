"""Which routes race for a verdict, and how they share the time."""

from __future__ import annotations

from qcirtool.circuit.clauses import conjuncts
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.table import SOLVERS, is_present
from qcirtool.options import Settings
from qcirtool.solving.routes import (
    AS_IT_STANDS,
    CHEAP,
    CLAUSES,
    PREPROCESSED,
    RECOVERED,
    REWRITTEN,
    Route,
    route_for,
)
from qcirtool.tuning import limit

# Routes, and their shares of the time: on clauses with a short prefix, on those with a long one, and on a circuit.
# Of solvers that tend to solve the same formulas, the first that is present runs.
_GROUPS = (
    (("cegar",), CHEAP, (5, 4, 4)),
    (("qfun", "cqesto", "instances"), CHEAP, (2.5, 0.7, 4)),
    (("cegar",), REWRITTEN, (2, 1, 0.5)),
    (("depqbf", "qute"), CLAUSES, (1.5, 8, 1)),
    (("cegar",), CLAUSES, (1.5, 1, 0.5)),
    (("cegar",), PREPROCESSED, (1, 1.5, 1)),
    (("caqe",), CLAUSES, (1, 0.7, 0.5)),
    (("bdd",), RECOVERED, (1, 0.7, 1.5)),
    (("quabs",), CHEAP, (0.5, 0.3, 2)),
    (("z3",), AS_IT_STANDS, (0.3, 0.1, 0.3)),
)
# What reads quantifier gates gains most where the input has them.
_NESTED_SHARE = 3
_COSTLY = (REWRITTEN, CLAUSES, PREPROCESSED)
HORN_SHARE = 5


def _is_cnf(formula: Qbf) -> bool:
    """Whether nearly all its gates are conjuncts."""
    return 10 * len(conjuncts(formula.circuit, formula.output)) >= 9 * len(formula.gates)


def shares_for(formula: Qbf, cheap: Qbf | None, settings: Settings) -> dict[Route, float]:
    """`cheap` is its cheap form, if that is known."""
    shares: dict[Route, float] = {}
    is_circuit = bool(formula.binders) or not _is_cnf(formula)
    shape = 2 if is_circuit else int(len((cheap or formula).prefix) >= limit("auto.long-prefix"))
    for group, form, by_shape in _GROUPS:
        share = by_shape[shape]
        for solver in list(filter(is_present, group))[:1]:
            route = Route(solver, CHEAP if form in _COSTLY and not settings.effort else form)
            if form != AS_IT_STANDS and (not settings.simplify or settings.method == "paper"):
                route = route_for(solver, settings)
            shares.setdefault(route, _NESTED_SHARE if formula.binders and SOLVERS[solver].takes_gates else share)
    return shares
