"""A formula with its *legend*: where it came from, what its file said beside the formula, and how it is written.

The circuit knows nothing of files. So readers return a `Document`, writers take one, and the functions of the
library hand its legend on to their results.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from qcirtool.circuit.qbf import Qbf

if TYPE_CHECKING:
    from fractions import Fraction

    from qcirtool.circuit.derivation import Step
    from qcirtool.circuit.literals import Literal
    from qcirtool.circuit.objectives import Objective
    from qcirtool.errors import Diagnostic
    from qcirtool.formats.qdimacs.lines import ClauseLines
    from qcirtool.options import Settings


class OtherNames(NamedTuple):
    aliases: Mapping[str, str] = {}  # by a variable's name, a second one from a comment
    synonyms: Mapping[str, str] = {}  # further names that users may give, each with the variable's own

    @property
    def own_names(self) -> dict[str, str]:
        """By alias or synonym."""
        return {**self.synonyms, **{alias: name for name, alias in self.aliases.items()}}


class Counting(NamedTuple):
    """What a count of models depends on, beside the formula."""

    unlisted: int = 0  # the free variables that a header counts, but that nothing mentions
    projection: tuple[str, ...] | None = None  # the variables to count, if the file names them
    weights: Mapping[str, tuple[Fraction, Fraction]] = {}  # by name: of false, and of true
    factor: int | Fraction = 1  # by which the count is multiplied
    player: bool | None = None  # if no variable of a closed formula counts: whether the empty move is ∀'s
    uncountable: str = ""  # why the file's projection or weights could not be read
    projection_fault: str = ""  # why it is not known which variables count, so that the user must name them


class Numbers(NamedTuple):
    """Those that the input has used. We give none of them another meaning."""

    header: tuple[int, int] | None = None  # DIMACS's counts of variables and clauses
    last_variable: int = 0  # the greatest number that names a variable, and is small enough for solvers
    last_name: int | None = None  # if all names are such numbers, those of gates too: the greatest


class Source(NamedTuple):
    """The file, as long as the formula is the one that was read."""

    format: str | None = None
    script: bytes | None = None  # its text, if it is SMT-LIB whose names are all kept
    warnings: tuple[Diagnostic, ...] = ()


class Wording(NamedTuple):
    """What `outline.py` needs to find a formula's parts in its file. It holds until the matrix changes."""

    text: bytes | None = None  # of infix or SMT-LIB
    lines: ClauseLines | None = None  # of DIMACS
    outputs: Sequence[tuple[str, Literal]] = ()  # of AIGER; the others name parts of the one that was selected


class Preparation(NamedTuple):
    """How `prenex` or `preprocess` made the formula. It is then written for solvers."""

    command: str
    settings: Settings
    limits: Mapping[str, int] = {}  # those that were set for the run
    keep: str = "first"
    source: Qbf | None = None  # with the steps, only if a trail was asked for
    steps: Sequence[Step] = ()


class Legend(NamedTuple):
    names: OtherNames = OtherNames()
    counting: Counting = Counting()
    numbers: Numbers = Numbers()
    objectives: tuple[Objective, ...] = ()  # in order of rank
    priority: str = "lex"  # how the file wants them combined
    source: Source = Source()
    wording: Wording = Wording()
    preparation: Preparation | None = None


class Document(NamedTuple):
    formula: Qbf
    legend: Legend = Legend()

    def with_formula(self, formula: Qbf) -> Document:
        return Document(formula, self.legend)

    def with_legend(self, legend: Legend) -> Document:
        return Document(self.formula, legend)

    def with_counting(self, counting: Counting) -> Document:
        return self.with_legend(self.legend._replace(counting=counting))

    def derived(self, formula: Qbf, preparation: Preparation | None = None) -> Document:
        """The result of a transformation keeps all that was said of the variables, but is no longer the file."""
        return Document(formula, self.legend._replace(source=Source(), wording=Wording(), preparation=preparation))
