"""All winning moves of the first block, and their number."""

from __future__ import annotations

import math
import time
from collections.abc import Generator, Iterator, Mapping, Sequence
from fractions import Fraction

from qcirtool.api.checks import Passes, check_question, checked_settings, decided_within
from qcirtool.api.formula import Formula, Variables, chosen_names, document_of, qbf_of
from qcirtool.api.values import Key, assignment, vectors_of
from qcirtool.api.witness import Naming, naming_of, witness_of
from qcirtool.errors import LimitError, some_of
from qcirtool.formats.counted import MOST_UNLISTED
from qcirtool.formats.legend import Document, Legend
from qcirtool.options import DEFAULT_PLACEMENT, MAX_SIZE, Listener, Settings
from qcirtool.solving import moves
from qcirtool.solving.counted import question_about_moves
from qcirtool.solving.counting import count_moves, weight_of
from qcirtool.system.deadline import check_time


class Solutions(Iterator[dict[str, bool]]):
    """`player` is "exists" or "forall": the one whose winning moves these are."""

    def __init__(self, player: str, _moves: Generator[dict[str, bool]]) -> None:
        self.player = player
        self.close = _moves.close
        self._moves = _moves

    def __next__(self) -> dict[str, bool]:
        return next(self._moves)


def end_of(timeout: float | None) -> float:
    return math.inf if timeout is None else time.monotonic() + timeout


def each_within(end: float, moves: Iterator[dict[str, bool]], naming: Naming) -> Generator[dict[str, bool]]:
    """The limit must not be in force while the caller's own code runs."""
    while True:
        with decided_within(end - time.monotonic(), "before the list was whole"):
            check_time()
            move = next(moves, None)
        if move is None:
            return
        yield witness_of(move, naming)


def _chosen(formula: Formula, given: Variables, free: str) -> list[str]:
    qbf = qbf_of(formula)
    first = qbf.names_of(qbf.closed(free == "forall").first_block.variables)
    return chosen_names(given, first, formula, "the free variables and the first block")


def _projected(document: Document, names: Sequence[str]) -> Document:
    """The user's choice goes before the file's."""
    counting = document.legend.counting._replace(projection=tuple(names), projection_fault="", unlisted=0, factor=1)
    return document.with_counting(counting)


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
    end = end_of(timeout)
    document = document_of(formula)
    smallest = None if minimal is None else _chosen(formula, minimal, free)
    shown = smallest if project is None else _chosen(formula, project, free)
    if shown is not None:
        document = _projected(document, [*shown, *(smallest or ())])
    values = assignment("assume", assume, vectors_of(document))
    question = question_about_moves(document, free == "forall", values, settings)
    _tell_what_a_list_omits(document.legend, settings)
    if smallest is None:
        found = moves.all_moves(question, solver, settings)
    else:
        found = moves.minimal_moves(question, solver, settings, smallest, shown or ())
    return Solutions("forall" if question.universal else "exists", each_within(end, found, naming_of(document)))


def _tell_what_a_list_omits(legend: Legend, settings: Settings) -> None:
    if legend.counting.unlisted:
        settings.tell("note: the list omits the variables that only the header counts")
    if legend.counting.weights:
        settings.tell("note: the list omits the file's weights")
    if legend.counting.factor != 1:
        settings.tell("note: the list omits the file's multiplier")
    if legend.objectives:
        settings.tell("note: the list is of all moves, whatever the file's objectives")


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
    document = document_of(formula)
    if project is not None:
        if document.legend.counting.factor != 1:
            settings.warn("the file's multiplier is for its own projection, so it plays no part")
        document = _projected(document, _chosen(formula, project, free))
    counting = document.legend.counting
    values = assignment("assume", assume, vectors_of(document))
    with decided_within(timeout, "before the count was whole"):
        question = question_about_moves(document, free == "forall", values, settings)
        total = count_moves(question, counting.weights, solver, settings, jobs) * counting.factor
    if total and counting.unlisted:
        if counting.unlisted > MOST_UNLISTED:
            raise LimitError(
                f"the header counts {counting.unlisted:,} unused variables, so the count is too long to write"
            )
        total *= 1 << counting.unlisted
    if not counting.weights:
        return total
    own_names = document.legend.names.own_names
    fixed = {own_names.get(name, name): value for name, value in values.items()}
    if counting.projection is not None:
        fixed = {name: value for name, value in fixed.items() if name in counting.projection}
    if idle := sorted(counting.weights.keys() - {*question.names, *fixed}):
        settings.warn(f"the weights of {some_of(idle, 5)} play no part, as those variables are not counted")
    return Fraction(total * weight_of(fixed, counting.weights))
