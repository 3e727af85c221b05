"""What every reader and writer is given, and what a writer returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from qcirtool.circuit.literals import Node
from qcirtool.options import DEFAULT_ENCODING, MAX_INPUT, MAX_SIZE, Target

Names = Callable[[], Mapping[Node, int | str]]  # what each variable is called in a file


class Request(NamedTuple):
    format: str | None = None  # None: the content decides
    select: str | None = None  # one of several outputs
    max_input: int = MAX_INPUT
    max_size: int = MAX_SIZE
    allow_truncated: bool = False


class Style(NamedTuple):
    keep_names: bool = False
    for_solvers: bool = True  # the narrow dialect that they all read
    encoding: str = DEFAULT_ENCODING
    max_size: int = MAX_SIZE
    prefers_dimacs: bool = False  # no quantifier line if there is no ∀, so that SAT solvers and counters read it
    target: Target = Target()
    is_for_user: bool = False  # so it keeps the user's numbers, and the count of models
    remark: str = ""  # one line for a comment

    def remark_after(self, marker: str) -> bytes:
        return f"{marker}{self.remark}\n".encode() if self.remark else b""


class Rendering(NamedTuple):
    chunks: Iterable[bytes]
    ids: Names
    symbols: Names | None = None  # the names that a reader finds, if they are not the ids
    first_gate: int = 0  # in QDIMACS
