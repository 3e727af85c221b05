"""What the commands need to know of a formula, beyond the public functions. None of it is public."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from qcirtool.api.formula import Formula, variable
from qcirtool.api.transformations import close
from qcirtool.formats.detection import format_by_signature as format_by_signature
from qcirtool.formats.table import FORMATS as FORMATS
from qcirtool.formats.table import INPUT_FORMATS as INPUT_FORMATS
from qcirtool.formats.table import format_of_path as format_of_path
from qcirtool.formats.table import has_formula_suffix as has_formula_suffix
from qcirtool.formats.table import stem_of as stem_of

if TYPE_CHECKING:
    from qcirtool.api.strategies import Strategy
    from qcirtool.solving.incremental.smt_dialogue import Dialogue


def summary_of(formula: Formula) -> str:
    return formula._qbf.summary


def first_move_of(strategy: Strategy, whole_opening: bool) -> dict[str, bool]:
    """The values that wait on no move of the opponent, or only those of the first block."""
    opening = strategy.reply()
    for name in () if whole_opening else opening.keys() - set(strategy._first_block):
        del opening[name]
    return opening


def header_of(formula: Formula) -> tuple[int, int] | None:
    return formula._qbf.legend.header


def is_quantified_cnf(formula: Formula) -> bool:
    return formula._format == "qdimacs" and any(block.universal for block in formula._qbf.prefix)


def bound(formula: Formula, bindings: Sequence[tuple[str, str]]) -> Formula:
    """Each binding is a quantifier and a pattern. A variable belongs to the first that matches it."""
    from qcirtool.circuit.patterns import matching

    left, blocks = list(formula.free_variables), list[tuple[str, list[str]]]()
    for quantifier, pattern in bindings:
        what = "the free variables that are left" if blocks else "the free variables"
        names = matching(pattern, left, formula._qbf.legend.own_names, what)
        blocks.append((quantifier, names))
        taken = set(names)
        left = [name for name in left if name not in taken]
    for quantifier, names in reversed(blocks):
        formula = close(formula, quantifier, names)
    return formula


def checked_assumptions(formula: Formula, values: Mapping[str, int]) -> dict[str, bool]:
    """Unlike the library, the commands take no other number for true than 1."""
    from qcirtool.api.values import assignment
    from qcirtool.circuit.vector_names import Vectors
    from qcirtool.errors import quoted

    vectors = Vectors.of(formula._qbf)
    for name, value in values.items():
        if value > 1 and not vectors.bits_of(name):
            raise ValueError(f"--assume: {quoted(name)} is no vector, so its value is 0 or 1")
    return assignment("--assume", values, vectors)


def smt_dialogue(options: Mapping[str, Any], timeout: float | None, jobs: int | None) -> Dialogue:
    from qcirtool.api.checks import checked_settings
    from qcirtool.solving.incremental.smt_dialogue import Dialogue

    return Dialogue(checked_settings(**options), timeout, jobs)


def value_weights(formula: Formula, vectors: Sequence[tuple[str, str]]) -> dict[Formula, int]:
    """Each vector comes with "smallest" or "largest". The first ranks highest, and its weights are positive."""
    from qcirtool.circuit.vector_names import Vectors
    from qcirtool.errors import QcirtoolError, quoted

    known, weights = Vectors.of(formula._qbf), dict[Formula, int]()
    for wish, vector in reversed(vectors):
        if not (names := known.bits_of(vector)):
            raise QcirtoolError(f"--{wish}: {quoted(vector)} is no vector, with bits from {quoted(vector + '[0]')} on")
        for name in names:
            weights[variable(name)] = (1 if wish == vectors[0][0] else -1) << len(weights)
    return weights
