"""The best winning move of a single call."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import node_of
from qcirtool.circuit.objectives import Costs, Objective
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import embed
from qcirtool.options import Settings
from qcirtool.solving.moves import running_engine
from qcirtool.solving.optimizer import Optimizer
from qcirtool.solving.question import Question
from qcirtool.solving.verdicts import decide
from qcirtool.system.deadline import OutOfTime
from qcirtool.verdict import Verdict


def with_objectives(formula: Qbf, objectives: Sequence[Objective]) -> tuple[Qbf, list[Costs], set[str]]:
    """With a new free variable for each term of the objectives; what those cost; and what the terms read."""
    builder = Builder(formula)
    taken = set(formula.names_of(formula.circuit.variables()))
    taken.update(name for each in objectives for name in map(each.circuit.name_of, each.circuit.variables()))
    names = (name for number in count() if (name := f"objective_{number}") not in taken)
    tied = [objective.tied(names.__next__) for objective in objectives]
    output = builder.and_([formula.output, *(embed(builder, ties) for ties, _ in tied)])
    free = [*formula.free, *(node_of(builder.variable(name)) for _, costs in tied for name in costs.weights)]
    read = {name for ties, costs in tied for name in ties.names_of(ties.free) if name not in costs.weights}
    return builder.finish(output, formula.prefix, free), [costs for _, costs in tied], read


def best_move(question: Question, solver: str, settings: Settings, objectives: Sequence[Costs]) -> Iterator[Verdict]:
    """If time runs out, it first gives the best move so far, as undecided."""
    if not question.names:
        yield from decide(question, solver, settings, 1)
        return
    best: dict[str, bool] = {}
    try:
        engine, question = running_engine(question, solver, settings)
        variables = question.variables
        optimizer = Optimizer(engine, objectives, variables)
        for move in optimizer.improvements():
            best = {name: move[variable] for name, variable in variables.items()}
            if settings.trace:
                settings.log(f"found a move that costs {', '.join(map(str, optimizer.bounds))}")
    except OutOfTime:
        if not best:
            settings.tell("note: time ran out before any winning move was found")
            raise
        settings.tell(f"note: time ran out; this move wins, and reaches {', '.join(map(str, optimizer.bounds))}")
        yield Verdict(None, best, optimizer.bounds)
        raise
    yield Verdict((optimizer.best is None) == question.universal, best, optimizer.bounds)
