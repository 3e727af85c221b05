"""Skolem functions for eliminated variables. While ∃x is taken from f, x := f[x := 1] is as good as any value."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from operator import or_

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import Projection
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.engines.bdd.attempts import Found, to_the_end
from qcirtool.engines.bdd.diagrams import IteGates
from qcirtool.engines.bdd.evaluation import Bucket, Evaluation, Part, TooLarge, negated
from qcirtool.engines.bdd.game import BlockElimination
from qcirtool.engines.bdd.paths import satisfying_terms
from qcirtool.limits import Limit
from qcirtool.system.budget import OverBudget

_PLAYS = Limit(
    "bdd.plays", 100_000, "nodes for the plays that a strategy allows; past that, its functions are composed"
)

_ROOM_FOR_FUNCTIONS = 3  # times the nodes that the elimination took


def functions_of(projection: Projection, wanted: Collection[int]) -> Functions:
    formula, blocks, binders, order, nodes = projection
    binders = [gate for gate in reversed(binders) if _any_wanted(formula, formula.circuit.variables_of(gate), wanted)]
    if not any(_any_wanted(formula, block.variables, wanted) for block in blocks):
        blocks = ()
    if not blocks and not binders:
        return Functions(formula.circuit, ())
    roots = [formula.output] if blocks else list(map(literal_of, binders))
    job = partial(_attempt, formula, blocks, binders, wanted)
    return to_the_end(formula, roots, job, order, _ROOM_FOR_FUNCTIONS * nodes)


def _any_wanted(formula: Qbf, variables: Sequence[Node], wanted: Collection[int]) -> bool:
    return any(formula.circuit.identity(variable) in wanted for variable in variables)


def _attempt(
    formula: Qbf, blocks: Sequence[Block], binders: Sequence[Node], wanted: Collection[int], evaluation: Evaluation
) -> Found[Functions]:
    game = BlockElimination(formula, blocks, evaluation) if blocks else None
    if game and not game.is_complete:
        return Found(None, game.progress)
    done = evaluation.compute_all(evaluation.schedule(map(literal_of, binders)), stop_at_failure=True)
    builder = Builder(formula)
    definitions = list[Definition]()
    known = _Plays(evaluation)
    gates = IteGates(evaluation.diagrams, builder)
    with suppress(OverBudget, TooLarge):
        for block, cases in _cases_of_blocks(game) if game else ():
            if _any_wanted(formula, block.variables, wanted):
                terms = _terms(evaluation, block.variables, [list(map(known.applied, case)) for case in cases])
                known.add(terms)
                definitions += [Definition(v, gates.literal_for(part.function)) for v, part in terms.items()]
        for binder in binders:
            # The gate may live on along another path. Where it has no witness, its values there must stand.
            holds = gates.literal_for(evaluation.part_of(literal_of(binder)).function)
            values = _witnesses(evaluation, gates, builder, binder)
            definitions += [Definition(variable, term, holds) for variable, term in values.items()]
        return Found(Functions(builder.circuit, definitions))
    return Found(None, 2 + done + len(definitions))


def _witnesses(evaluation: Evaluation, gates: IteGates, builder: Builder, binder: Node) -> dict[Node, Literal]:
    """As circuits that follow the BDDs. As BDDs themselves, they are often far larger."""
    variables = builder.circuit.variables_of(binder)
    values = dict[Node, Literal]()
    for case in evaluation.cases_of(binder):
        terms, rest = satisfying_terms(evaluation, builder, variables, case)
        applies = builder.and_([gates.literal_for(part.function) for part in rest]) if values else TRUE
        values = {v: builder.ite(applies, term, values.get(v, FALSE)) for v, term in terms.items()}
    return values


class _Known:
    """Functions found so far. Put into a BDD, they leave only the plays that the strategy allows."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation
        self._parts = dict[Node, Part]()
        self._mask = 0

    def add(self, parts: Mapping[Node, Part]) -> None:
        self._parts.update(parts)
        self._mask |= self._evaluation.mask(parts)

    def applied(self, part: Part) -> Part:
        read = {v: self._parts[v] for v in self._evaluation.variables_in(part.support & self._mask)}
        return self._evaluation.composed(part, read) if read else part


class _Plays(_Known):
    """The same by one relation, while that is small. Composition visits a whole BDD, and a product only those plays."""

    def __init__(self, evaluation: Evaluation) -> None:
        super().__init__(evaluation)
        self._relation = evaluation.diagrams.true
        self._tied = 0
        self._size = 0

    def applied(self, part: Part) -> Part:
        evaluation = self._evaluation
        diagrams = self._evaluation.diagrams
        if not part.support & self._mask:
            return part
        for variable in evaluation.variables_in(self._mask & ~self._tied):
            if self._size <= _PLAYS.value:
                differs = diagrams.apply(diagrams.variables[variable].__xor__, self._parts[variable].function)
                self._relation = diagrams.both(self._relation, ~differs)
                self._size = self._relation.node_count()
        self._tied = self._mask
        if self._size > _PLAYS.value:
            return super().applied(part)
        function = diagrams.exists_both(evaluation.variables_in(self._mask), part.function, self._relation)
        support = reduce(or_, (known.support for known in self._parts.values()), part.support) & ~self._mask
        return Part(function, support, function.node_count())


def _cases_of_blocks(game: BlockElimination) -> Iterator[tuple[Block, list[list[Part]]]]:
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
        rest = evaluation.project(variables, case, trail)
        known = _Known(evaluation)
        values = dict.fromkeys(variables, never)
        for bucket in reversed(trail):
            remaining = evaluation.conjoin([known.applied(bucket.left), known.applied(bucket.right)])
            for position, variable in enumerate(bucket.variables):
                if_true, if_false = evaluation.cofactors(remaining, variable)
                values[variable] = evaluation.project_one(evaluation.mask(bucket.variables[position:]), if_true)
                remaining = evaluation.choice(values[variable], if_true, if_false)
            known.add({variable: values[variable] for variable in bucket.variables})
        if index:
            applies = evaluation.conjoin(rest)
            values = {v: evaluation.choice(applies, values[v], terms[v]) for v in variables}
        terms = values
    return terms
