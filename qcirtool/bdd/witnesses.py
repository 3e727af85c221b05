"""Functions for eliminated variables. While ∃x is taken from f, x := f[x := 1] is as good as any value."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from qcirtool.bdd.diagrams import Gates, TableFull
from qcirtool.bdd.evaluation import Bucket, Evaluation, Part, TooLarge, negated
from qcirtool.bdd.game import Game
from qcirtool.bdd.search import to_the_end
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, literal_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.step import Definition, Functions


class _Found(NamedTuple):
    functions: Functions
    is_complete: bool
    progress: float


def witness_terms(
    evaluation: Evaluation, builder: Builder, variables: Sequence[Node], cases: Sequence[list[Part]]
) -> dict[Node, Literal]:
    """Values that make some conjunction true if any do. They read none of the variables themselves."""
    diagrams, terms = evaluation.diagrams, dict.fromkeys(variables, FALSE)
    guards = Gates(diagrams, builder)
    for index, case in enumerate(cases):
        trail: list[Bucket] = []
        rest = evaluation.project(variables, case, trail)
        values = dict.fromkeys(variables, FALSE)
        gates = Gates(diagrams, builder, values)
        for bucket in reversed(trail):
            remaining = [diagrams.both(bucket.left.function, bucket.right.function)]
            for variable in bucket.variables[:-1]:
                remaining.append(diagrams.exists_both([variable], remaining[-1], diagrams.true))
            for variable in reversed(bucket.variables):
                values[variable] = gates.literal_for(
                    diagrams.exists_both([variable], remaining.pop(), diagrams.variables[variable])
                )
        applies = builder.and_([guards.literal_for(part.function) for part in rest]) if index else FALSE
        terms = {v: builder.ite(applies, values[v], terms[v]) for v in variables} if index else values
    return terms


def block_definitions(game: Game, builder: Builder, blocks: Sequence[Block]) -> list[Definition]:
    """For some of a complete game's blocks, outermost first."""
    definitions = []
    for block, parts in zip(game.blocks, reversed(game.stages[:-1]), strict=True):
        if block in blocks:
            mask = game.evaluation.mask(block.variables)
            cases = (
                [parts] if game.wants_it_true(block) else [[negated(p)] for p in parts if p.support & mask]
            )
            terms = witness_terms(game.evaluation, builder, block.variables, cases)
            definitions += [Definition(variable, term) for variable, term in terms.items()]
    return definitions


def block_witnesses(formula: Qbf, blocks: Sequence[Block], universal: bool | None = None) -> Functions:
    """For the innermost blocks of a prefix; with `universal`, for one player's."""

    def attempt(evaluation: Evaluation) -> _Found:
        game, builder = Game(formula, blocks, evaluation), Builder(formula)
        if game.is_complete:
            with suppress(TableFull, TooLarge):
                wanted = [block for block in blocks if universal in (None, block.universal)]
                return _Found(
                    Functions(builder.circuit, block_definitions(game, builder, wanted)), True, game.progress
                )
        return _Found(Functions(builder.circuit, ()), False, game.progress)

    return to_the_end(formula, [formula.output], attempt).functions


def gate_witnesses(formula: Qbf, binders: Sequence[Node]) -> Functions:
    roots = [literal_of(binder) for binder in reversed(binders)]
    return to_the_end(formula, roots, partial(_gate_attempt, formula, binders)).functions


def _gate_attempt(formula: Qbf, binders: Sequence[Node], evaluation: Evaluation) -> _Found:
    builder, definitions = Builder(formula), list[Definition]()
    done = evaluation.compute_all(evaluation.schedule(map(literal_of, binders)))
    with suppress(TableFull, TooLarge):
        for binder in binders:
            terms = witness_terms(
                evaluation, builder, formula.circuit.variables_of(binder), evaluation.cases_of(binder)
            )
            definitions += [Definition(variable, term, binder) for variable, term in terms.items()]
        return _Found(Functions(builder.circuit, definitions), True, done)
    return _Found(Functions(builder.circuit, ()), False, done)
