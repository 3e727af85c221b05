"""Functions for eliminated variables. While ∃x is taken from f, x := f[x := 1] is as good as any value."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import partial

from qcirtool.bdd.diagrams import Gates, TableFull
from qcirtool.bdd.evaluation import Bucket, Evaluation, Part, TooLarge, negated
from qcirtool.bdd.game import Game
from qcirtool.bdd.search import Found, to_the_end
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, literal_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.step import Definition, Functions


def witnesses(formula: Qbf, blocks: Sequence[Block], binders: Sequence[Node], wanted: Collection[str]) -> Functions:
    """For the innermost blocks of the prefix, and for quantifier gates that each have one binding."""
    circuit = formula.circuit
    binders = [gate for gate in reversed(binders) if _any_wanted(formula, circuit.variables_of(gate), wanted)]
    if not any(_any_wanted(formula, block.variables, wanted) for block in blocks):
        blocks = ()
    if not blocks and not binders:
        return Functions(circuit, ())
    roots = [formula.output] if blocks else list(map(literal_of, binders))
    return to_the_end(formula, roots, partial(_attempt, formula, blocks, binders, wanted))


def _any_wanted(formula: Qbf, variables: Sequence[Node], wanted: Collection[str]) -> bool:
    return any(name in wanted for name in formula.names_of(variables))


def _attempt(
    formula: Qbf, blocks: Sequence[Block], binders: Sequence[Node], wanted: Collection[str], evaluation: Evaluation
) -> Found[Functions]:
    game = Game(formula, blocks, evaluation) if blocks else None
    if game and not game.is_complete:
        return Found(None, game.progress)
    done = evaluation.compute_all(evaluation.schedule(map(literal_of, binders)), stop_at_failure=True)
    builder, definitions = Builder(formula), list[Definition]()
    with suppress(TableFull, TooLarge):
        for block, cases in _cases_of_blocks(game) if game else ():
            if _any_wanted(formula, block.variables, wanted):
                terms = _terms(evaluation, builder, block.variables, cases)
                definitions += [Definition(*pair) for pair in terms.items()]
        guards = Gates(evaluation.diagrams, builder)
        for binder in binders:
            # The gate may live on along another path. Where it has no witness, its values there must stand.
            holds = guards.literal_for(evaluation.part_of(literal_of(binder)).function)
            terms = _terms(evaluation, builder, formula.circuit.variables_of(binder), evaluation.cases_of(binder))
            definitions += [Definition(v, term, holds) for v, term in terms.items()]
        return Found(Functions(builder.circuit, definitions))
    return Found(None, 2 + done + len(definitions))


def _cases_of_blocks(game: Game) -> Iterator[tuple[Block, list[list[Part]]]]:
    """Outermost first, each with the conjunctions of which its player needs one."""
    for block, parts in zip(game.blocks, reversed(game.stages[:-1]), strict=True):
        mask = game.evaluation.mask(block.variables)
        yield (block, [parts] if game.wants_it_true(block) else [[negated(p)] for p in parts if p.support & mask])


def _terms(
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
                remaining.append(diagrams.exists([variable], remaining[-1]))
            for variable in reversed(bucket.variables):
                if_true = diagrams.exists_both([variable], remaining.pop(), diagrams.variables[variable])
                values[variable] = gates.literal_for(if_true)
        applies = builder.and_([guards.literal_for(part.function) for part in rest]) if index else FALSE
        terms = {v: builder.ite(applies, values[v], terms[v]) for v in variables} if index else values
    return terms
