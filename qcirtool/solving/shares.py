"""Which steps race for a verdict or for a strategy, and how they share the time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from qcirtool.circuit.analyses.clauses import is_cnf
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.solving import forms
from qcirtool.solving.forms import Form, form_for
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import Question

with deferred_imports():
    from qcirtool.engines.bdd.moves import BDD
    from qcirtool.engines.cegar.search import CEGAR, CEGAR_MINISAT
    from qcirtool.engines.horn.solver import HORN
    from qcirtool.engines.instances import INSTANCES
    from qcirtool.engines.nested.search import NESTED
    from qcirtool.engines.programs import CAQE, CQESTO, DEPQBF, QFUN, QUABS, QUTE
    from qcirtool.engines.word_solvers import BITWUZLA
    from qcirtool.engines.z3_qsat import Z3

_LONG_PREFIX = Limit("auto.long-prefix", 10, "blocks; from so many on, solvers that learn clauses and cubes gain")
_FEW_UNIVERSALS = Limit("auto.few-universals", 50, "under such a prefix; with more, the cubes to learn are too many")
_DEEP_CIRCUIT = Limit("auto.deep-circuit", 5, "blocks over a circuit; from so many on, BDDs get most of the race")


class Row(NamedTuple):
    engines: Sequence[EngineKind]  # they tend to solve the same formulas, so the first that is present runs
    form: Form
    shares: Sequence[float]  # one for each shape of formula
    on_gates: float | None = None  # its share if the input has quantifier gates, where that differs


class Racer(NamedTuple):
    engine: EngineKind
    form: Form
    share: float


class Shape(IntEnum):
    CLAUSES = 0
    LONG_GAME = 1  # clauses with many turns and few moves to choose from
    SHALLOW_CIRCUIT = 2
    DEEP_CIRCUIT = 3


# On clauses a step tends to win soon or never, so the shares there are rather even.
FOR_VERDICT = [
    Row([CEGAR], forms.CHEAP, (3.6, 3, 4, 3)),
    Row([QFUN, INSTANCES], forms.CHEAP, (2, 0.7, 4, 1)),
    Row([CQESTO], forms.CHEAP, (0.5, 0.3, 2, 1)),
    Row([CEGAR], forms.REWRITTEN, (2.8, 0.8, 0.5, 0.3)),
    Row([CEGAR_MINISAT], forms.CHEAP, (2, 1.2, 0.8, 0.3)),
    Row([DEPQBF, QUTE], forms.CLAUSES, (0.7, 8.5, 1, 1)),
    Row([CEGAR], forms.GATES_OF_CLAUSES, (2.2, 1, 0.5, 0.3)),
    Row([INSTANCES], forms.CHEAP, (2, 0.3, 0.3, 0.1)),
    Row([CEGAR], forms.ELIMINATED, (1, 1.5, 1, 12)),
    Row([BDD], forms.RECOVERED, (0.7, 0.7, 1.5, 2), on_gates=3),
    Row([CAQE], forms.CLAUSES, (0.2, 0.5, 0.5, 0.3)),
    Row([QUABS], forms.CHEAP, (0.1, 0.2, 2, 1.5)),
]
# These join if the formula may have structure; and the second only if it binds some variable twice.
ON_STRUCTURE = Row([NESTED], forms.STRUCTURED, (0.5, 0.3, 3, 2), on_gates=16)
ON_RECTIFIED = Row([NESTED], forms.RECTIFIED, (16, 16, 16, 16))
_HORN_SHARE = 5
_ON_WORDS = [(BITWUZLA, 0.7), (Z3, 0.3)]  # each with its part of what all other steps get together


class GameShape(IntEnum):
    TWO_BLOCKS = 0
    OTHER_PREFIX = 1
    QUANTIFIER_GATES = 2


# A solver without functions helps only with two blocks, where a winning first move is a whole strategy. The costly
# passes can take longer than the search, and their changes can be slow to undo and to check.
FOR_STRATEGY = [
    Row([CEGAR], forms.CHEAP, (4, 2, 2)),
    Row([CEGAR], forms.PREPROCESSED, (0.5, 5, 4)),
    Row([CEGAR], forms.CLAUSES, (1.5, 0.5, 0)),
    Row([CEGAR], forms.UNSYMMETRIC, (2, 0, 0)),
    Row([DEPQBF, QUTE, QFUN, CQESTO], forms.CLAUSES, (1.5, 0, 0)),
    Row([BDD], forms.RECOVERED, (0.3, 1, 0.5)),
    Row([QUABS], forms.PREPROCESSED, (0.3, 0.5, 0.5)),
    Row([NESTED], forms.MINISCOPED, (0, 0, 3)),
]

# With no effort, the cheap form takes the place of these.
_COSTLY = (
    forms.UNSYMMETRIC,
    forms.REWRITTEN,
    forms.CLAUSES,
    forms.GATES_OF_CLAUSES,
    forms.ELIMINATED,
    forms.PREPROCESSED,
)


def racers_for_verdict(question: Question, made: Forms, settings: Settings, has_horn_clauses: bool) -> list[Racer]:
    formula = question.formula
    rows = [*FOR_VERDICT, *_rows_on_structure(formula, made, settings)]
    racers = list(_racers(rows, shape_of(formula, made.if_made(forms.CHEAP) or formula), formula, settings))
    if made.if_made(forms.UNSYMMETRIC):
        racers = [racer._replace(form=forms.UNSYMMETRIC) if racer.form == forms.CHEAP else racer for racer in racers]
    racers = _without_repeats(racers)
    if has_horn_clauses:
        racers.append(Racer(HORN, forms.PRENEXED, _HORN_SHARE))
    if question.script and settings.method == "auto":
        total = sum(racer.share for racer in racers)
        racers += [Racer(engine, forms.WORDS, part * total) for engine, part in _ON_WORDS if engine.is_present]
    return racers


def shape_of(formula: Qbf, simplified: Qbf) -> Shape:
    blocks = len(simplified.prefix)
    if is_cnf(formula):
        is_long_game = blocks >= _LONG_PREFIX.value and len(simplified.universal_variables) <= _FEW_UNIVERSALS.value
        return Shape.LONG_GAME if is_long_game else Shape.CLAUSES
    return Shape.DEEP_CIRCUIT if formula.is_prenex and blocks >= _DEEP_CIRCUIT.value else Shape.SHALLOW_CIRCUIT


def _rows_on_structure(formula: Qbf, made: Forms, settings: Settings) -> Iterator[Row]:
    if (formula.is_prenex and len(formula.prefix) < 2) or made.is_useless(forms.STRUCTURED):
        return
    if is_cnf(formula):  # clauses show no structure until their gates are recovered
        yield ON_STRUCTURE._replace(form=forms.STRUCTURED.starting_from(forms.CHEAP))
    else:
        yield ON_STRUCTURE
    if not formula.is_rectified and settings.may_simplify:
        yield ON_RECTIFIED


def racers_for_strategy(closed: Qbf, settings: Settings) -> list[Racer]:
    if closed.binders:
        shape = GameShape.QUANTIFIER_GATES
    else:
        shape = GameShape.TWO_BLOCKS if len(closed.prefix) == 2 else GameShape.OTHER_PREFIX
    return _without_repeats(_racers(FOR_STRATEGY, shape, closed, settings))


def _racers(rows: Iterable[Row], shape: int, formula: Qbf, settings: Settings) -> Iterator[Racer]:
    """Those that are present and have a share for that shape, with as much of their form as the settings allow."""
    for engines, form, shares, on_gates in rows:
        share = on_gates if on_gates and formula.binders else shares[shape]
        engine = next((each for each in engines if each.is_present), None) if share else None
        if engine is None:
            continue
        if not settings.may_simplify:
            yield Racer(engine, form_for(engine, settings), share)
        else:
            yield Racer(engine, forms.CHEAP if form in _COSTLY and not settings.effort else form, share)


def _without_repeats(racers: Iterable[Racer]) -> list[Racer]:
    first: dict[tuple[str, Form], Racer] = {}
    for racer in racers:
        first.setdefault((racer.engine.name, racer.form), racer)
    return list(first.values())
