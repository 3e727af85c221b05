"""Functions for eliminated variables. While ∃x is taken from f, x := f[x := 1] is as good as any value."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

from qcirtool.bdd.diagrams import Gates, TableFull
from qcirtool.bdd.evaluation import Bucket, Evaluation, Part, TooLarge, negated
from qcirtool.bdd.game import Game
from qcirtool.bdd.search import Found, to_the_end
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Node, literal_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.step import Definition, Functions


def witnesses(
    formula: Qbf, blocks: Sequence[Block], binders: Sequence[Node], order: Sequence[Node], wanted: Collection[str]
) -> Functions:
    """For the innermost blocks of the prefix, and for quantifier gates that each have one binding.

    `order` is the one that eliminated them, if any did.
    """
    circuit = formula.circuit
    binders = [gate for gate in reversed(binders) if _any_wanted(formula, circuit.variables_of(gate), wanted)]
    if not any(_any_wanted(formula, block.variables, wanted) for block in blocks):
        blocks = ()
    if not blocks and not binders:
        return Functions(circuit, ())
    roots = [formula.output] if blocks else list(map(literal_of, binders))
    return to_the_end(formula, roots, partial(_attempt, formula, blocks, binders, wanted), order)


def _any_wanted(formula: Qbf, variables: Sequence[Node], wanted: Collection[str]) -> bool:
    return any(name in wanted for name in formula.names_of(variables))


def _attempt(
    formula: Qbf, blocks: Sequence[Block], binders: Sequence[Node], wanted: Collection[str], evaluation: Evaluation
) -> Found[Functions]:
    game = Game(formula, blocks, evaluation) if blocks else None
    if game and not game.is_complete:
        return Found(None, game.progress)
    done = evaluation.compute_all(evaluation.schedule(map(literal_of, binders)), stop_at_failure=True)
    builder, definitions, known = Builder(formula), list[Definition](), _Known(evaluation)
    gates = Gates(evaluation.diagrams, builder)
    with suppress(TableFull, TooLarge):
        for block, cases in _cases_of_blocks(game) if game else ():
            if _any_wanted(formula, block.variables, wanted):
                terms = _terms(evaluation, block.variables, [list(map(known.applied, case)) for case in cases])
                known.add(terms)
                definitions += [Definition(v, gates.literal_for(part.function)) for v, part in terms.items()]
        for binder in binders:
            # The gate may live on along another path. Where it has no witness, its values there must stand.
            holds = gates.literal_for(evaluation.part_of(literal_of(binder)).function)
            terms = _terms(evaluation, formula.circuit.variables_of(binder), evaluation.cases_of(binder))
            definitions += [Definition(v, gates.literal_for(part.function), holds) for v, part in terms.items()]
        return Found(Functions(builder.circuit, definitions))
    return Found(None, 2 + done + len(definitions))


class _Known:
    """Functions found so far. Put into a BDD, they leave only the plays that the strategy allows."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation, self._parts, self._mask = evaluation, dict[Node, Part](), 0

    def add(self, parts: Mapping[Node, Part]) -> None:
        self._parts.update(parts)
        self._mask |= self._evaluation.mask(parts)

    def applied(self, part: Part) -> Part:
        read = {v: self._parts[v] for v in self._evaluation.variables_in(part.support & self._mask)}
        return self._evaluation.composed(part, read) if read else part


def _cases_of_blocks(game: Game) -> Iterator[tuple[Block, list[list[Part]]]]:
    """Outermost first, each with the conjunctions of which its player needs one."""
    for block, parts in zip(game.blocks, reversed(game.stages[:-1]), strict=True):
        mask = game.evaluation.mask(block.variables)
        yield (block, [parts] if game.wants_it_true(block) else [[negated(p)] for p in parts if p.support & mask])


def _terms(evaluation: Evaluation, variables: Sequence[Node], cases: Sequence[list[Part]]) -> dict[Node, Part]:
    """Values that make some conjunction true if any do. They read none of the variables themselves."""
    never = evaluation.part_of(FALSE)
    terms = dict.fromkeys(variables, never)
    for index, case in enumerate(cases):
        trail: list[Bucket] = []
        rest, known = evaluation.project(variables, case, trail), _Known(evaluation)
        values = dict.fromkeys(variables, never)
        for bucket in reversed(trail):
            remaining = evaluation.conjoin([known.applied(bucket.left), known.applied(bucket.right)])
            for position, variable in enumerate(bucket.variables):
                if_true = evaluation.composed(remaining, {variable: negated(never)})
                values[variable] = evaluation.project_one(evaluation.mask(bucket.variables[position:]), if_true)
                remaining = evaluation.composed(remaining, {variable: values[variable]})
            known.add({variable: values[variable] for variable in bucket.variables})
        if index:
            applies = evaluation.conjoin(rest)
            values = {v: evaluation.choice(applies, values[v], terms[v]) for v in variables}
        terms = values
    return terms
