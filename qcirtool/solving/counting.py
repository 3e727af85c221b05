"""The number of winning moves, or the sum of their weights."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from math import prod

from qcirtool.circuit.analyses.components import independent_conjuncts
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.engines.bdd.attempts import BDD_SHORT, first_complete, to_the_end
from qcirtool.engines.bdd.moves import BDD, count_attempt
from qcirtool.engines.table import best_search
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.solving.forms import INPUT, form_for
from qcirtool.solving.moves import one_by_one, with_only_asked_variables_first
from qcirtool.solving.plans import Attempt, Plan, Step, within
from qcirtool.solving.preparing import Forms, Prepared
from qcirtool.solving.question import Question
from qcirtool.solving.runner import last_result
from qcirtool.solving.verdicts import named_engine
from qcirtool.system.timetable import Allotment

_BATCH = Limit(
    "count.batch", 64, "variables; small parts share a table of BDDs, as starting one costs more than they do", least=1
)

Count = int | Fraction
Weights = Mapping[str, tuple[Fraction, Fraction]]  # by name: of false, and of true


def weight_of(move: Mapping[str, bool], weights: Weights) -> Count:
    return prod(weights[name][value] for name, value in move.items() if name in weights)


def _weight_of_all(names: Iterable[str], weights: Weights) -> Count:
    names = list(names)
    weighted = [sum(weights[name]) for name in names if name in weights]
    return prod(weighted) * (1 << len(names) - len(weighted))


def count_moves(question: Question, weights: Weights, solver: str, settings: Settings, jobs: int | None) -> Count:
    """Independent parts multiply: the winning moves of a conjunction, and the losing ones of a disjunction."""
    formula = question.formula
    if not question.names:
        return sum(1 for _ in one_by_one(question, solver, settings))
    goal = negate_if(formula.output, question.universal)
    for is_disjunction in (False, True):
        groups = independent_conjuncts(formula.circuit, negate_if(goal, is_disjunction), formula.prefix_variables)
        if len(groups) > 1:
            break
    else:
        return _count_whole(question, weights, solver, settings, jobs)
    product: Count = 1
    unread = set(question.names)
    least = _BATCH.value if solver in ("auto", BDD.name) else 0
    for part in _parts(question, groups, is_disjunction, least):
        count = _count_whole(part, weights, solver, settings, jobs)
        product *= _weight_of_all(part.names, weights) - count if is_disjunction else count
        unread.difference_update(part.names)
        if not product:
            break
    product *= _weight_of_all(unread, weights)
    return _weight_of_all(question.names, weights) - product if is_disjunction else product


def _parts(question: Question, groups: list[list[Literal]], is_disjunction: bool, least: int) -> Iterator[Question]:
    """Each takes groups until it has more than `least` variables."""
    formula = question.formula
    counted = set(question.names)
    places = {
        formula.circuit.name_of(variable): (level, position)
        for level, block in enumerate(formula.prefix)
        for position, variable in enumerate(block.variables)
    }
    while groups:
        builder = Builder()
        read: dict[str, Node] = {}
        literals: list[Literal] = []

        def image_of(variable: Node, builder: Builder = builder, read: dict[str, Node] = read) -> Literal:
            name = formula.circuit.name_of(variable)
            read[name] = node_of(builder.variable(name))
            return builder.variable(name)

        copier = Copier(builder, formula.circuit, image_of)
        while groups and len(read) <= least:
            literals += map(copier.copy, groups.pop())
        names = sorted(read.keys() & places.keys(), key=places.__getitem__)
        prefix = [(formula.prefix[places[name][0]].universal, [read[name]]) for name in names]
        matrix = negate_if(builder.and_(literals), is_disjunction != question.universal)
        part = Qbf(builder.circuit, matrix, prefix, (), None, formula.grouping)
        yield Question(part, question.universal, [name for name in names if name in counted])


def _count_whole(question: Question, weights: Weights, solver: str, settings: Settings, jobs: int | None) -> Count:
    count = last_result(_plan(question, weights, solver, settings), Forms(question, settings), settings, jobs)
    assert count is not None
    return count


def _plan(question: Question, weights: Weights, solver: str, settings: Settings) -> Plan[Prepared, Count]:
    by_listing = partial(_ask_by_listing, weights, solver)
    by_diagram = partial(_ask_by_diagram, weights)
    lister = best_search() if solver == "auto" else named_engine(solver)
    if question.names and solver == BDD.name:
        yield Step(BDD, form_for(BDD, settings), by_diagram)
    if question.names and solver == "auto":
        yield Step(BDD, form_for(BDD, settings), by_diagram, budget=within(BDD_SHORT))
        yield Step(lister, INPUT, by_listing, allotment=Allotment())
        yield Step(BDD, form_for(BDD, settings), by_diagram, allotment=Allotment())
    yield Step(lister, INPUT, by_listing)  # it needs no BDDs and no process


def _ask_by_listing(weights: Weights, solver: str, attempt: Attempt[Prepared]) -> Iterator[Count]:
    """A variable that nothing reads only doubles the count."""
    question = attempt.prepared.question
    formula = question.formula
    counted = {variable: name for name, variable in question.variables.items()}
    unread = {variable: name for variable, name in counted.items() if not formula.polarities.is_read(variable)}
    prefix = [(universal, [v for v in block if v not in unread]) for universal, block in formula.prefix]
    names = [name for variable, name in counted.items() if variable not in unread]
    moves = one_by_one(Question(formula.requantified(prefix, ()), question.universal, names), solver, attempt.settings)
    yield sum(weight_of(move, weights) for move in moves) * _weight_of_all(unread.values(), weights)


def _ask_by_diagram(weights: Weights, attempt: Attempt[Prepared]) -> Iterator[Count]:
    """A budget counts nodes."""
    question = attempt.prepared.question
    formula = with_only_asked_variables_first(question)
    named = zip(formula.first_block.variables, question.names, strict=True)
    job = partial(count_attempt, formula, {variable: weights[name] for variable, name in named if name in weights})
    if attempt.budget is None:
        yield to_the_end(formula, [formula.output], job)
    elif (count := first_complete(formula, [formula.output], job, [attempt.budget.left])) is not None:
        yield count
