"""The settings of a run, with the choices and defaults that the library and the command line share."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

PICTURE_FORMATS = ("dot", "svg", "png", "pdf")
METHODS = ("auto", "split", "paper", "mux", "selector")
PLACEMENTS = ("early", "late", "exists-early", "forall-early", "exists-late", "forall-late")
ENCODINGS = ("polarity", "tseitin")
CLOSURES = ("exists", "forall", "keep")
PREPARATIONS = ("plain", "prenex", "preprocess", "bloqqer")
WITNESSES = ("first", "all", "none")
TARGETS = ("circuit", "clauses")
KEEPS = ("first", "none")
FORMS = ("prenex", "sat", "valid", "combination")

SOLVER_CHOICES = tuple("auto cegar bdd z3 horn dll splitting cqesto quabs qfun caqe depqbf qute".split())  # noqa: SIM905

DEFAULT_PLACEMENT, DEFAULT_ENCODING = PLACEMENTS[0], ENCODINGS[0]
MOST_EFFORT = 100
MAX_SIZE = 100_000_000
MAX_INPUT = 2 * 2**30

Listener = Callable[[str], None]


class Settings(NamedTuple):
    method: str = "auto"
    placement: str = DEFAULT_PLACEMENT
    simplify: bool = True
    form: str = "prenex"
    max_size: int = MAX_SIZE
    effort: float = 1.0  # scales the budgets of BDDs and of preprocessing
    without: frozenset[str] = frozenset()  # passes
    after_prefix: bool = False  # no lifted variable goes before the prefix's last block
    trace: Listener | None = None  # hears of each pass
    notify: Listener | None = None  # hears what a user should know even without asking

    def log(self, line: str) -> None:
        if self.trace:
            self.trace(line)

    def tell(self, line: str) -> None:
        if self.notify:
            self.notify(line)

    def silent(self) -> Settings:
        """Without the listeners, which cannot go to another process."""
        return self._replace(trace=None, notify=None)
