"""The settings of a run, with the choices and defaults that the library and the command line share."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FrameType
from typing import NamedTuple

PICTURE_FORMATS = ("dot", "svg", "png", "pdf")
CIRCUIT_FORMATS = ("aag", "aig", "verilog")
CUBE_FORMATS = ("qcir", "qdimacs")
METHODS = ("auto", "split", "paper", "mux", "selector")
PLACEMENTS = ("early", "late", "exists-early", "forall-early", "exists-late", "forall-late")
ENCODINGS = ("polarity", "tseitin")
CLOSURES = ("exists", "forall", "keep")
PREPARATIONS = ("plain", "prenex", "preprocess", "bloqqer")
WITNESSES = ("first", "all", "none")
KEEPS = ("first", "none")
FORMS = ("prenex", "sat", "valid", "combination")

DEFAULT_PLACEMENT = PLACEMENTS[0]
DEFAULT_ENCODING = ENCODINGS[0]
MOST_EFFORT = 100
MOST_CUBES = 100_000
MAX_SIZE = 100_000_000
MAX_INPUT = 2 * 2**30

Listener = Callable[[str], None]


def warn(message: str, notify: Listener | None) -> None:
    """Where nobody listens, it is a warning of Python's."""
    if notify:
        notify(f"warning: {message}")
    else:
        import warnings

        warnings.warn(message, stacklevel=_distance_to_caller())


def _distance_to_caller() -> int:
    """From `warn` to the user's own line. Python shows a warning once for each line that causes it."""
    frame: FrameType | None = sys._getframe(1)
    distance = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "qcirtool":
        frame = frame.f_back
        distance += 1
    return distance


class Target(NamedTuple):
    """What suits a solver, or a kind of them."""

    formats: tuple[str, ...] = ()  # those that it reads, the best first; none for a kind
    is_clausal: bool = False
    gates_early: bool = False  # in QDIMACS, a gate's variable joins the first block that its inputs allow
    needs_free_line: bool = False  # it takes a first block of ∀ for the free variables, unless `free()` precedes it
    needs_numbers: bool = False  # it crashes on other names
    needs_closing: bool = False  # it refuses free variables


TARGETS = {
    "circuit": Target(),
    "clauses": Target(is_clausal=True),
    "quabs": Target(("qcir",), needs_numbers=True),
    "qfun": Target(("qcir",), needs_closing=True),
    "cqesto": Target(("qcir",), needs_free_line=True, needs_closing=True),
    "qute": Target(("qcir", "qdimacs")),
    "depqbf": Target(("qdimacs",), is_clausal=True),
    "caqe": Target(("qdimacs",), is_clausal=True, gates_early=True),
}
TARGET_SOLVERS = tuple(name for name, target in TARGETS.items() if target.formats)


class Settings(NamedTuple):
    method: str = "auto"
    placement: str = DEFAULT_PLACEMENT
    simplify: bool = True
    form: str = "prenex"
    max_size: int = MAX_SIZE
    effort: float = 1.0  # scales the budgets of BDDs and of preprocessing
    without: frozenset[str] = frozenset()  # passes
    target: str = "circuit"
    memory: int | None = None  # bytes for the processes of a race together; None is what the machine can spare
    trace: Listener | None = None  # hears of each pass
    notify: Listener | None = None  # hears what a user should know even without asking

    @property
    def may_simplify(self) -> bool:
        """Whoever asks for the paper's method wants to see its result, and not that of our passes."""
        return self.simplify and self.method != "paper"

    def log(self, line: str) -> None:
        if self.trace:
            self.trace(line)

    def tell(self, line: str) -> None:
        if self.notify:
            self.notify(line)

    def warn(self, message: str) -> None:
        warn(message, self.notify)

    def silent(self) -> Settings:
        """Without the listeners, which cannot go to another process."""
        return self._replace(trace=None, notify=None)
