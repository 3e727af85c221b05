"""Try a job under several variable orders, within a budget of nodes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, Protocol, TypeVar

from qcirtool.bdd.diagrams import MOST_VARIABLES, Diagrams, with_room_to_recurse
from qcirtool.bdd.evaluation import Evaluation
from qcirtool.bdd.orders import orders
from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import LimitError

_TRIAL_SHARE = 12  # each order first gets this part of the budget
_LARGEST_SHARE = 3  # a BDD that fills more than this part of the table is given up
SHORT_BUDGET = 2**21  # filling it takes about a second, so this process can afford to wait for that
_FEW_VARIABLES = 24
_LONG_BUDGETS = (2**23, 2**25)

Result = TypeVar("Result")


class Attempt(Protocol):
    @property
    def is_complete(self) -> bool: ...

    @property
    def progress(self) -> float: ...


class Found(Generic[Result]):
    """An attempt that holds no BDD, and so can leave its process."""

    def __init__(self, result: Result | None, progress: float = 0) -> None:
        self.result, self.progress, self.is_complete = result, progress, result is not None


Outcome = TypeVar("Outcome", bound=Attempt)
Job = Callable[[Evaluation], Outcome]


def _attempt(formula: Qbf, job: Job[Outcome], order: Sequence[Node], nodes: int) -> Outcome:
    evaluation = Evaluation(formula.circuit, Diagrams(order, nodes), nodes // _LARGEST_SHARE)
    return with_room_to_recurse(len(order), lambda: job(evaluation))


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
    last = _attempt(formula, job, best_order, nodes)
    return last if last.is_complete or last.progress >= best.progress else best


def first_result(
    formula: Qbf, roots: Sequence[Literal], job: Job[Found[Result]], budgets: Sequence[int], order: Sequence[Node] = ()
) -> Result | None:
    """An `order` that is known to be good spares the trials."""
    for nodes in budgets:
        outcome = _attempt(formula, job, order, nodes) if order else within_budget(formula, roots, job, nodes)
        if outcome is None:
            return None
        if outcome.is_complete:
            return outcome.result
    return None


def to_the_end(formula: Qbf, roots: Sequence[Literal], job: Job[Found[Result]], order: Sequence[Node] = ()) -> Result:
    """With ever larger tables. A call into oxidd cannot be interrupted, so the large ones get a process.

    So do all but tiny ones under a known order: there functions are composed, which can take long in any table.
    """
    result = None
    if not order:
        result = first_result(formula, roots, job, [SHORT_BUDGET])
    elif len(order) <= _FEW_VARIABLES:
        result = first_result(formula, roots, job, [SHORT_BUDGET // _TRIAL_SHARE], order)
    if result is None:
        from qcirtool.system.workers import isolated

        budgets = (SHORT_BUDGET, *_LONG_BUDGETS) if order else _LONG_BUDGETS
        result = isolated(first_result, formula, roots, job, budgets, order)
    if result is None:
        raise LimitError(f"the BDDs would exceed {_LONG_BUDGETS[-1]:,} nodes or {MOST_VARIABLES:,} variables")
    return result
