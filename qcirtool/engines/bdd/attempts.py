"""Try a job under several variable orders, within a budget of nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, Protocol, TypeVar

from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.bdd.diagrams import Diagrams, with_room_to_recurse
from qcirtool.engines.bdd.evaluation import Evaluation
from qcirtool.engines.bdd.orders import orders
from qcirtool.errors import LimitError
from qcirtool.limits import Limit

with deferred_imports():
    from qcirtool.system.workers import isolated

BDD_VARIABLES = Limit("bdd.variables", 20_000, "oxidd recurses once per variable")
_TRIAL_SHARE = Limit("bdd.trial-share", 12, "each variable order first gets this part of the nodes", least=1)
_LARGEST_SHARE = Limit("bdd.largest-share", 3, "a BDD that fills more than this part of the table is given up", least=1)
BDD_SHORT = Limit(
    "bdd.short", 2**21, "nodes; about a second, so this process can afford not to be interrupted", least=1
)
BDD_LONGEST = Limit("bdd.longest", 2**25, "nodes; under 3 GB", least=1)

_FEW_VARIABLES = 24

Result = TypeVar("Result")


class Attempt(Protocol):
    @property
    def is_complete(self) -> bool: ...

    @property
    def progress(self) -> float: ...


class Found(Generic[Result]):
    """An attempt that holds no BDD, and so can leave its process."""

    def __init__(self, result: Result | None, progress: float = 0) -> None:
        self.result = result
        self.progress = progress
        self.is_complete = result is not None


Outcome = TypeVar("Outcome", bound=Attempt)
Guess = Callable[[Qbf, Sequence[Literal]], Iterable[list[Node]]]
Job = Callable[[Evaluation], Outcome]


def _attempt(formula: Qbf, job: Job[Outcome], order: Sequence[Node], nodes: int) -> Outcome:
    evaluation = Evaluation(formula.circuit, Diagrams(order, nodes), nodes // _LARGEST_SHARE.value)
    return with_room_to_recurse(len(order), lambda: job(evaluation))


def within_budget(
    formula: Qbf,
    roots: Sequence[Literal],
    job: Job[Outcome],
    nodes: int,
    is_promising: Callable[[Outcome], bool] = lambda _: True,
    guess: Guess = orders,
) -> Outcome | None:
    """Each order gets a trial. If none finishes and the best is promising, that order gets the whole budget."""
    best: Outcome | None = None
    best_order: list[Node] = []
    for order in guess(formula, roots):
        if len(order) > BDD_VARIABLES.value:
            return None
        outcome = _attempt(formula, job, order, max(nodes // _TRIAL_SHARE.value, 1))
        if outcome.is_complete:
            return outcome
        if best is None or outcome.progress > best.progress:
            best = outcome
            best_order = order
    if best is None or not is_promising(best):
        return best
    last = _attempt(formula, job, best_order, nodes)
    return last if last.is_complete or last.progress >= best.progress else best


def first_complete(
    formula: Qbf,
    roots: Sequence[Literal],
    job: Job[Found[Result]],
    budgets: Sequence[int],
    order: Sequence[Node] = (),
    guess: Guess = orders,
) -> Result | None:
    """An `order` that is known to be good spares the trials."""
    for nodes in budgets:
        if order:
            outcome: Found[Result] | None = _attempt(formula, job, order, nodes)
        else:
            outcome = within_budget(formula, roots, job, nodes, guess=guess)
        if outcome is None:
            return None
        if outcome.is_complete:
            return outcome.result
    return None


def to_the_end(
    formula: Qbf, roots: Sequence[Literal], job: Job[Found[Result]], order: Sequence[Node] = (), least: int = 0
) -> Result:
    """With ever larger tables. A call into oxidd cannot be interrupted, so the large ones get a process.

    So do all but tiny ones under a known order: there functions are composed, which can take long in any table.
    `least` is a guess of the nodes that the job needs.
    """
    result = None
    short = BDD_SHORT.value
    longest = BDD_LONGEST.value
    if not order:
        result = first_complete(formula, roots, job, [short])
    elif len(order) <= _FEW_VARIABLES:
        result = first_complete(formula, roots, job, [short // _TRIAL_SHARE.value], order)
    if result is None:
        budgets = (short, longest // 4, longest) if order and least < short else (longest // 4, longest)
        result = isolated(first_complete, formula, roots, job, budgets, order)
    if result is None:
        raise LimitError(f"the BDDs would exceed {longest:,} nodes or {BDD_VARIABLES.value:,} variables")
    return result
