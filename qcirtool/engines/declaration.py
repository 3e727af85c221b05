"""How an engine declares itself, in its own file. `table.py` lists them all."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from qcirtool.deferred import deferred_imports
from qcirtool.system.activity import ACTIVITY

if TYPE_CHECKING:
    from qcirtool.circuit.qbf import Qbf
    from qcirtool.circuit.relations.finding import Relations
    from qcirtool.engines.interface import Engine

with deferred_imports():
    from importlib.util import find_spec
    from shutil import which


class Wants(Enum):
    """How a formula is best prepared for an engine that the user names."""

    PREPROCESSING = auto()
    PRENEXING_ONLY = auto()  # the passes could spoil its shape
    RECOVERED_GATES = auto()  # no prenexing, and only the cheap passes
    MINISCOPING = auto()  # no prenexing, and the prefix moved inward


class Problem(NamedTuple):
    formula: Qbf  # it is closed
    with_functions: bool = False  # whether the winner's strategy will be asked for
    relations: Relations | None = None  # those of its quantifier gates, if they are known already


class Program(NamedTuple):
    """What an engine outside qcirtool needs."""

    executable: str
    format: str


class EngineKind(NamedTuple):
    name: str
    factory: Callable[[Problem], Engine]
    wants: Wants = Wants.PREPROCESSING
    target: str = "circuit"  # what the passes should suit: a key of `options.TARGETS`
    takes_gates: bool = False  # it needs no prenexing
    is_incremental: bool = False  # it keeps what it has learned from call to call, and keeps within a budget
    has_functions: bool = False  # it can give a strategy
    needs_lemmas: bool = False  # its strategies are checked with lemmas, however long those take to find
    model_of_script: Callable[[str], dict[str, bool] | None] | None = None  # if it can read SMT-LIB's own terms
    package: str | None = None  # an optional one that it needs
    program: Program | None = None

    @property
    def is_present(self) -> bool:
        if self.program:
            return which(self.program.executable) is not None
        return self.package is None or find_spec(self.package) is not None

    def start(self, problem: Problem) -> Engine:
        ACTIVITY.begin(self.name, is_solver=True)
        return self.factory(problem)
