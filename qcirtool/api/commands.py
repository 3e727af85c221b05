"""What the commands need to know of a formula, beyond the public functions. None of it is public."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qcirtool.api.checks import Passes, checked_settings
from qcirtool.api.formula import Formula, document_of, qbf_of, variable
from qcirtool.api.transformations import close
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, quoted
from qcirtool.options import MAX_SIZE, Listener

with deferred_imports():
    from qcirtool.api.values import assignment, vectors_of
    from qcirtool.circuit.patterns import matching
    from qcirtool.smt.dialogue import Dialogue


def summary_of(formula: Formula) -> str:
    return qbf_of(formula).summary


def sizes_of(formula: Formula) -> dict[str, int]:
    """Those figures of `stats` that cost next to nothing."""
    qbf = qbf_of(formula)
    return {
        "gates": len(qbf.gates),
        "wires": qbf.wires,
        "quantifier_gates": len(qbf.binders),
        "blocks": len(qbf.prefix),
    }


def header_of(formula: Formula) -> tuple[int, int] | None:
    return document_of(formula).legend.numbers.header


def is_quantified_cnf(formula: Formula) -> bool:
    qbf, legend = document_of(formula)
    return legend.source.format == "qdimacs" and any(block.universal for block in qbf.prefix)


def bound(formula: Formula, bindings: Sequence[tuple[str, str]]) -> Formula:
    """Each binding is a quantifier and a pattern. A variable belongs to the first that matches it."""
    left = list(formula.free_variables)
    blocks: list[tuple[str, list[str]]] = []
    for quantifier, pattern in bindings:
        what = "the free variables that are left" if blocks else "the free variables"
        names = matching(pattern, left, document_of(formula).legend.names.own_names, what)
        blocks.append((quantifier, names))
        taken = set(names)
        left = [name for name in left if name not in taken]
    for quantifier, names in reversed(blocks):
        formula = close(formula, quantifier, names)
    return formula


def checked_assumptions(formula: Formula, values: Mapping[str, int]) -> dict[str, bool]:
    """Unlike the library, the commands take no other number for true than 1."""
    vectors = vectors_of(document_of(formula))
    for name, value in values.items():
        if value > 1 and not vectors.bits_of(name):
            raise ValueError(f"--assume: {quoted(name)} is no vector, so its value is 0 or 1")
    return assignment("--assume", values, vectors)


def smt_dialogue(
    *,
    timeout: float | None = None,
    jobs: int | None = None,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Dialogue:
    settings = checked_settings(effort=effort, without=without, max_size=max_size, trace=trace, notify=notify)
    return Dialogue(settings, timeout, jobs)


def value_weights(formula: Formula, vectors: Sequence[tuple[str, str]]) -> dict[Formula, int]:
    """Each vector comes with "smallest" or "largest". The first ranks highest, and its weights are positive."""
    known = vectors_of(document_of(formula))
    weights: dict[Formula, int] = {}
    for wish, vector in reversed(vectors):
        if not (names := known.bits_of(vector)):
            raise QcirtoolError(f"--{wish}: {quoted(vector)} is no vector, with bits from {quoted(vector + '[0]')} on")
        for name in names:
            weights[variable(name)] = (1 if wish == vectors[0][0] else -1) << len(weights)
    return weights
