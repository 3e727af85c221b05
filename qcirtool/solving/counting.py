"""The number of winning moves, or the sum of their weights."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import partial
from math import prod

from qcirtool.circuit.analyses.components import independent_conjuncts
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.engines.bdd.attempts import first_complete, to_the_end
from qcirtool.engines.bdd.moves import count_attempt
from qcirtool.errors import OverMemoryError, SolverError, cause_of
from qcirtool.options import Settings
from qcirtool.solving.moves import for_bdds, one_by_one
from qcirtool.solving.routes import Question
from qcirtool.system.cores import cores
from qcirtool.system.memory import plain_memory_errors
from qcirtool.tuning import limit

Count = int | Fraction
Weights = Mapping[str, tuple[Fraction, Fraction]]


def weight_of(move: Mapping[str, bool], weights: Weights) -> Count:
    return prod(weights[name][value] for name, value in move.items() if name in weights)


def _weight_of_all(names: Iterable[str], weights: Weights) -> Count:
    names = list(names)
    weighted = [sum(weights[name]) for name in names if name in weights]
    return prod(weighted) * (1 << len(names) - len(weighted))


def count_moves(question: Question, solver: str, settings: Settings, jobs: int | None) -> Count:
    """Independent parts multiply: the winning moves of a conjunction, and the losing ones of a disjunction."""
    formula, weights = question.formula, question.formula.legend.weights
    if not question.names:
        return sum(1 for _ in one_by_one(question, solver, settings))
    goal = negate_if(formula.output, question.universal)
    for is_disjunction in (False, True):
        groups = independent_conjuncts(formula.circuit, negate_if(goal, is_disjunction), formula.prefix_variables)
        if len(groups) > 1:
            break
    else:
        return _count_whole(question, solver, settings, jobs)
    product: Count = 1
    unread = set(question.names)
    for part in _parts(question, groups, is_disjunction, limit("count.batch") if solver in ("auto", "bdd") else 0):
        count = _count_whole(part, solver, settings, jobs)
        product *= _weight_of_all(part.names, weights) - count if is_disjunction else count
        unread.difference_update(part.names)
        if not product:
            break
    product *= _weight_of_all(unread, weights)
    return _weight_of_all(question.names, weights) - product if is_disjunction else product


def _parts(question: Question, groups: list[list[Literal]], is_disjunction: bool, least: int) -> Iterator[Question]:
    """Each takes groups until it has more than `least` variables."""
    formula, counted = question.formula, set(question.names)
    places = {
        formula.circuit.name_of(variable): (level, position)
        for level, block in enumerate(formula.prefix)
        for position, variable in enumerate(block.variables)
    }
    while groups:
        builder, read, literals = Builder(), dict[str, Node](), list[Literal]()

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
        part = Qbf(builder.circuit, matrix, prefix, (), None, formula.legend._replace(aliases={}))
        yield Question(part, question.universal, [name for name in names if name in counted])


def _count_one_by_one(question: Question, solver: str, settings: Settings) -> Count:
    """A variable that nothing reads only doubles the count."""
    formula, weights = question.formula, question.formula.legend.weights
    counted = dict(zip(formula.nodes_named(question.names), question.names, strict=True))
    unread = {variable: name for variable, name in counted.items() if not formula.polarities.is_read(variable)}
    prefix = [(universal, [v for v in block if v not in unread]) for universal, block in formula.prefix]
    names = [name for variable, name in counted.items() if variable not in unread]
    moves = one_by_one(Question(formula.requantified(prefix, ()), question.universal, names), solver, settings)
    return sum(weight_of(move, weights) for move in moves) * _weight_of_all(unread.values(), weights)


def _count_whole(question: Question, solver: str, settings: Settings, jobs: int | None) -> Count:
    if solver not in ("auto", "bdd") or not question.names:
        return _count_one_by_one(question, solver, settings)
    reduced, weights = for_bdds(question, settings), question.formula.legend.weights
    pairs = zip(reduced.first_block.variables, question.names, strict=True)
    job = partial(count_attempt, reduced, {variable: weights[name] for variable, name in pairs if name in weights})
    if solver == "bdd":
        return to_the_end(reduced, [reduced.output], job)
    try:
        with plain_memory_errors():
            count = first_complete(reduced, [reduced.output], job, [limit("bdd.short")])
            by_bdds = partial(to_the_end, reduced, [reduced.output], job)
            return _count_by_race(question, by_bdds, settings, jobs) if count is None else count
    except OverMemoryError:
        raise  # nothing would hold this process to the limit
    except (MemoryError, OSError, SolverError) as error:
        settings.log(f"listing here, which needs no BDDs and no process: {cause_of(error)}")
    return _count_one_by_one(question, solver, settings)


def _count_by_race(question: Question, by_bdds: Callable[[], Count], settings: Settings, jobs: int | None) -> Count:
    from qcirtool.system import racing
    from qcirtool.system.workers import once

    tasks = {"listing": once(partial(_count_one_by_one, question, "auto", settings.silent())), "BDDs": once(by_bdds)}
    settings.log(f"racing {' and '.join(tasks)}")
    return racing.first_item(racing.race(tasks, jobs or cores(), settings._replace(notify=settings.trace)))[1]
