"""How a family declares itself, and what it makes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from qcirtool import Bits, Formula, exists
from qcirtool.formats.verbatim.circuit import VerbatimCircuit
from qcirtool.generating.draws import Draws


class Made(NamedTuple):
    problem: Formula | VerbatimCircuit  # it is closed
    answer: bool | None  # None if it is too large for a plain search


class Family(NamedTuple):
    make: Callable[[int, Draws], Made]
    question: str  # with the meaning of SIZE
    least_wires: Callable[[int], int]  # by size; the true number is not many times more
    least_size: int = 1
    greatest_size: int | None = None
    answers_up_to: int | None = None  # the size; None if all answers are known


def asked_of_one_state(state: Bits, holds: Formula, table: int, draws: Draws) -> Made:
    """Does the formula hold in a drawn state? `table` says where it does. It is negated for half of the answers."""
    chosen = draws.number(len(state))
    answer = draws.coin()
    claim = holds if bool(table >> chosen & 1) == answer else ~holds
    return Made(exists(state, (state == chosen) & claim), answer)
