"""Try a job under several variable orders, within a budget of nodes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from qcirtool.bdd.diagrams import MOST_VARIABLES, Diagrams
from qcirtool.bdd.evaluation import Evaluation
from qcirtool.bdd.orders import orders
from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import LimitError

_TRIAL_SHARE = 12  # each order first gets this part of the budget
_LARGEST_SHARE = 4  # a BDD that fills more than this part of the table is given up
_FIRST_TABLE = 2**17
_LAST_TABLE = 2**27


class Attempt(Protocol):
    @property
    def is_complete(self) -> bool: ...

    @property
    def progress(self) -> float: ...


Outcome = TypeVar("Outcome", bound=Attempt)
Job = Callable[[Evaluation], Outcome]


def _attempt(formula: Qbf, job: Job[Outcome], order: list[Node], nodes: int) -> Outcome:
    return job(Evaluation(formula.circuit, Diagrams(order, nodes), nodes // _LARGEST_SHARE))


def within_budget(
    formula: Qbf, roots: Sequence[Literal], job: Job[Outcome], nodes: int, least_progress: float = 0
) -> Outcome | None:
    """Each order gets a trial. Unless one finishes, the one that came furthest gets the whole budget."""
    best: Outcome | None = None
    best_order: list[Node] = []
    for order in orders(formula, roots):
        if len(order) > MOST_VARIABLES:
            return None
        outcome = _attempt(formula, job, order, max(nodes // _TRIAL_SHARE, 1))
        if outcome.is_complete:
            return outcome
        if best is None or outcome.progress > best.progress:
            best, best_order = outcome, order
    if best is None or best.progress < least_progress:
        return best
    return max(_attempt(formula, job, best_order, nodes), best, key=lambda outcome: outcome.progress)


def to_the_end(formula: Qbf, roots: Sequence[Literal], job: Job[Outcome]) -> Outcome:
    """With ever larger tables, of which the order that leads always gets the largest."""
    candidates = list(orders(formula, roots))
    if len(candidates[0]) > MOST_VARIABLES:
        raise LimitError(f"BDDs are limited to {MOST_VARIABLES:,} variables")
    nodes = _FIRST_TABLE
    while nodes <= _LAST_TABLE:
        progress = []
        for order in candidates:
            outcome = _attempt(formula, job, order, nodes)
            if outcome.is_complete:
                return outcome
            progress.append(outcome.progress)
        outcome = _attempt(
            formula, job, candidates[progress.index(max(progress))], min(16 * nodes, _LAST_TABLE)
        )
        if outcome.is_complete:
            return outcome
        del outcome
        nodes *= 8
    raise LimitError(f"the BDDs would exceed {_LAST_TABLE:,} nodes")
