"""Synthesis by BDDs. The formula is prenex, its free variables are the inputs, and its one block has the outputs."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.bdd.attempts import Found
from qcirtool.engines.bdd.diagrams import IteGates
from qcirtool.engines.bdd.evaluation import Evaluation, Part, TooLarge
from qcirtool.engines.bdd.intervals import simplest
from qcirtool.engines.bdd.paths import satisfying_terms
from qcirtool.system.budget import OverBudget


def paths_attempt(relation: Qbf, evaluation: Evaluation) -> Found[tuple[Functions, Sequence[Node]]]:
    """A solution that is linear in the BDDs, and the order of their variables."""
    conjuncts, done = _computed_conjuncts(relation, evaluation)
    with suppress(OverBudget, TooLarge):
        return Found(
            (_by_paths(relation, list(map(evaluation.part_of, conjuncts)), evaluation), evaluation.diagrams.order)
        )
    return Found(None, done + evaluation.projected)


def few_inputs_attempt(relation: Qbf, evaluation: Evaluation) -> Found[Functions]:
    """A solution in which no function reads an input that it could do without."""
    conjuncts, done = _computed_conjuncts(relation, evaluation)
    with suppress(OverBudget, TooLarge):
        return Found(_one_by_one(relation, evaluation.conjoin(list(map(evaluation.part_of, conjuncts))), evaluation))
    return Found(None, done)


def _computed_conjuncts(relation: Qbf, evaluation: Evaluation) -> tuple[list[Literal], int]:
    conjuncts = evaluation.conjuncts(relation.output)
    return conjuncts, evaluation.compute_all(evaluation.schedule(conjuncts), stop_at_failure=True)


def _by_paths(relation: Qbf, parts: list[Part], evaluation: Evaluation) -> Functions:
    builder = Builder(relation)
    terms, _ = satisfying_terms(evaluation, builder, relation.prefix_variables, parts)
    return Functions(builder.circuit, [Definition(*pair) for pair in terms.items()])


def _one_by_one(relation: Qbf, whole: Part, evaluation: Evaluation) -> Functions:
    """Each output is as simple as the earlier ones allow, and leaves the later ones a way to succeed."""
    diagrams = evaluation.diagrams
    builder = Builder(relation)
    definitions = []
    gates = IteGates(diagrams, builder)
    outputs = evaluation.variables_in(evaluation.mask(relation.prefix_variables))
    inputs = evaluation.variables_in(whole.support & evaluation.mask(relation.free))
    for index, output in enumerate(outputs):
        rest = evaluation.project_one(evaluation.mask(outputs[index + 1 :]), whole)
        may_be_true, may_be_false = (part.function for part in evaluation.cofactors(rest, output))
        on = diagrams.both(may_be_true, ~may_be_false)
        off = diagrams.both(may_be_false, ~may_be_true)
        function = simplest(diagrams, on, off, inputs)
        whole = evaluation.composed(whole, {output: Part(function, whole.support, function.node_count())})
        definitions.append(Definition(output, gates.literal_for(function)))
    return Functions(builder.circuit, definitions)
