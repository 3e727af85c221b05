"""All winning moves of the first block, and their number."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping

from qcirtool.api.answers import check_question
from qcirtool.api.checks import checked, decided_within
from qcirtool.api.formula import Formula, qbf_of
from qcirtool.api.values import Key, assignment, witness_of
from qcirtool.options import MAX_SIZE, Listener, Settings
from qcirtool.solving import moves
from qcirtool.solving.questions import assuming
from qcirtool.system.deadline import check_time


def solutions(
    formula: Formula,
    solver: str = "auto",
    *,
    free: str = "exists",
    assume: Mapping[Key, bool | int] | None = None,
    timeout: float | None = None,
    simplify: bool = True,
    effort: float = 1.0,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
) -> Iterator[dict[str, bool]]:
    """Each winning move of the first block's player, once, as it is found.

    `timeout` counts from this call. If it runs out, the iterator raises UndecidedError.
    """
    check_question(solver, free, timeout)
    settings = checked(Settings(simplify=simplify, max_size=max_size, effort=effort, trace=trace))
    qbf, started = qbf_of(formula), time.monotonic()
    values = assignment("assume", assume, qbf.legend)

    def found() -> Iterator[dict[str, bool]]:
        yield from moves.all_moves(assuming(qbf, values).closed(free == "forall"), solver, settings)

    def each_within_time(rest: Iterator[dict[str, bool]]) -> Iterator[dict[str, bool]]:
        # The limit must not be in force while the caller's own code runs.
        while True:
            left = None if timeout is None else started + timeout - time.monotonic()
            with decided_within(left, "before the list was whole"):
                check_time()
                move = next(rest, None)
            if move is None:
                return
            yield witness_of(move, qbf.legend)

    return each_within_time(found())


def count(
    formula: Formula,
    solver: str = "auto",
    *,
    free: str = "exists",
    assume: Mapping[Key, bool | int] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    effort: float = 1.0,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
) -> int:
    """The exact number of winning moves of the first block's player. Raises UndecidedError if time runs out."""
    check_question(solver, free, timeout, jobs)
    settings, qbf = checked(Settings(max_size=max_size, effort=effort, trace=trace)), qbf_of(formula)
    unlisted = qbf.legend.unlisted if qbf.free or not qbf.prefix else 0
    with decided_within(timeout, "before the count was whole"):
        closed = assuming(qbf, assignment("assume", assume, qbf.legend)).closed(free == "forall")
        return moves.count_moves(closed, solver, settings, jobs, unlisted)
