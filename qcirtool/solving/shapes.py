"""A few cheap features of a formula, and the *shape* that they give it. Each shape has a schedule for the race."""

from __future__ import annotations

from typing import NamedTuple

from qcirtool.circuit.analyses.clauses import is_cnf
from qcirtool.limits import Limit
from qcirtool.solving.forms import CHEAP
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import Question

_DEEP_CIRCUIT = Limit("auto.deep-circuit", 9, "blocks over a circuit; from so many on, the race has another schedule")


class Features(NamedTuple):
    has_words: bool  # the input is SMT-LIB
    has_quantifier_gates: bool
    is_clauses: bool
    blocks: int  # after the cheap passes, if those have run


def features_of(question: Question, made: Forms) -> Features:
    formula = question.formula
    simplified = made.if_made(CHEAP) or formula
    return Features(
        has_words=question.script is not None,
        has_quantifier_gates=not formula.is_prenex,
        is_clauses=is_cnf(formula),
        blocks=len(simplified.prefix),
    )


def shape_for_verdict(features: Features) -> str:
    """Finer shapes did worse on the families that were left out."""
    if features.has_words:
        return "words"
    if features.has_quantifier_gates:
        return "quantifier gates"
    is_deep_circuit = not features.is_clauses and features.blocks >= _DEEP_CIRCUIT.value
    return "deep circuit" if is_deep_circuit else "other"


def shape_for_strategy(features: Features) -> str:
    """No feature has helped here."""
    return "any"
