"""All winning moves of the first block, and their number."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterator, Mapping
from fractions import Fraction

from qcirtool.api.checks import Passes, check_question, checked_settings, decided_within
from qcirtool.api.formula import Formula, Variables, as_formula, chosen_names
from qcirtool.api.values import Key, assignment, legend_for_answers, witness_of
from qcirtool.circuit.projection import MOST_UNLISTED
from qcirtool.circuit.qbf import Legend, Qbf
from qcirtool.circuit.vector_names import Vectors
from qcirtool.errors import LimitError, some_of
from qcirtool.options import DEFAULT_PLACEMENT, MAX_SIZE, Listener, warn
from qcirtool.solving import counting, moves
from qcirtool.system.deadline import check_time


class Solutions(Iterator[dict[str, bool]]):
    """`player` is "exists" or "forall": the one whose winning moves these are."""

    def __init__(self, player: str, _moves: Generator[dict[str, bool]]) -> None:
        self.player, self.close, self._moves = player, _moves.close, _moves

    def __next__(self) -> dict[str, bool]:
        return next(self._moves)


def end_of(timeout: float | None) -> float:
    return math.inf if timeout is None else time.monotonic() + timeout


def each_within(end: float, moves: Iterator[dict[str, bool]], legend: Legend) -> Generator[dict[str, bool]]:
    """The limit must not be in force while the caller's own code runs."""
    while True:
        with decided_within(end - time.monotonic(), "before the list was whole"):
            check_time()
            move = next(moves, None)
        if move is None:
            return
        yield witness_of(move, legend)


def _projected(formula: Formula, project: Variables | None, free: str) -> Qbf:
    """The user's choice goes before the file's."""
    qbf = formula._qbf
    if project is None:
        return qbf
    first = qbf.names_of(qbf.closed(free == "forall").first_block.variables)
    names = chosen_names(project, first, formula, "the free variables and the first block")
    return qbf.with_legend(qbf.legend._replace(projection=tuple(names), projection_fault="", unlisted=0))


def solutions(
    formula: Formula,
    solver: str = "auto",
    *,
    free: str = "exists",
    assume: Mapping[Key, bool | int] | None = None,
    project: Variables | None = None,
    minimal: Variables | None = None,
    timeout: float | None = None,
    method: str = "auto",
    placement: str = DEFAULT_PLACEMENT,
    simplify: bool = True,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Solutions:
    """Each winning move of the first block's player, once, as it is found. `project` picks the variables to show.

    With `minimal`, only the moves whose true variables among those are subset-minimal count, and `project` defaults
    to them. `timeout` counts from this call. If it runs out, the iterator
    raises UndecidedError.
    """
    check_question(solver, free, timeout)
    settings = checked_settings(
        method=method,
        placement=placement,
        simplify=simplify,
        effort=effort,
        without=without,
        max_size=max_size,
        trace=trace,
        notify=notify,
    )
    formula, end = as_formula(formula), end_of(timeout)
    qbf = _projected(formula, minimal if project is None else project, free)
    shown, smallest = qbf.legend.projection or (), _projected(formula, minimal, free).legend.projection or ()
    if minimal is not None:
        qbf = qbf.with_legend(qbf.legend._replace(projection=(*shown, *smallest)))
    question = moves.question_about_moves(
        qbf, free == "forall", assignment("assume", assume, Vectors.of(qbf)), settings
    )
    if qbf.legend.unlisted:
        settings.tell("note: the list omits the variables that only the header counts")
    if qbf.legend.weights or formula._qbf.legend.factor != 1:
        settings.tell("note: the list omits the file's weights and its multiplier")
    if qbf.legend.objectives:
        settings.tell("note: the list is of all moves, whatever the file's objectives")
    player = "forall" if question.universal else "exists"
    if minimal is None:
        found = moves.all_moves(question, solver, settings)
    else:
        found = moves.minimal_moves(question, solver, settings, smallest, shown)
    return Solutions(player, each_within(end, found, legend_for_answers(qbf)))


def count(
    formula: Formula,
    solver: str = "auto",
    *,
    free: str = "exists",
    assume: Mapping[Key, bool | int] | None = None,
    project: Variables | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    memory: int | None = None,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> int | Fraction:
    """The exact number of `solutions`; for a file with weights, the sum of theirs, as a Fraction.

    Raises UndecidedError if time runs out.
    """
    check_question(solver, free, timeout, jobs)
    settings = checked_settings(
        memory=memory, effort=effort, without=without, max_size=max_size, trace=trace, notify=notify
    )
    qbf = _projected(as_formula(formula), project, free)
    legend, values = qbf.legend, assignment("assume", assume, Vectors.of(qbf))
    with decided_within(timeout, "before the count was whole"):
        question = moves.question_about_moves(qbf, free == "forall", values, settings)
        total = counting.count_moves(question, solver, settings, jobs)
    if total and legend.unlisted:
        if legend.unlisted > MOST_UNLISTED:
            raise LimitError(
                f"the header counts {legend.unlisted:,} unused variables, so the count is too long to write"
            )
        total *= 1 << legend.unlisted
    if project is None:
        total *= legend.factor
    elif legend.factor != 1:
        warn("the file's multiplier is for its own projection, so it plays no part", notify)
    if not legend.weights:
        return total
    fixed = {legend.own_names.get(name, name): value for name, value in values.items()}
    fixed = {name: value for name, value in fixed.items() if legend.projection is None or name in legend.projection}
    if idle := sorted(legend.weights.keys() - {*question.names, *fixed}):
        warn(f"the weights of {some_of(idle, 5)} play no part, as those variables are not counted", notify)
    return Fraction(total * counting.weight_of(fixed, legend.weights))
