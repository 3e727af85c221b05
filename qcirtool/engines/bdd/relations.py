"""Synthesis by BDDs. The formula is prenex, its free variables are the inputs, and its one block has the outputs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.truth_tables import decision_layers
from qcirtool.engines.bdd.attempts import Found
from qcirtool.engines.bdd.diagrams import Diagrams, IteGates
from qcirtool.engines.bdd.evaluation import Bucket, Evaluation, Part, TooLarge
from qcirtool.engines.bdd.intervals import simplest
from qcirtool.engines.bdd.paths import satisfying_terms
from qcirtool.system.budget import OverBudget

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction as Bdd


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
    builder, buckets, definitions = Builder(relation), list[Bucket](), list[Definition]()
    evaluation.project(relation.prefix_variables, parts, buckets)
    for variables, left, right in reversed(buckets):
        whole = evaluation.conjoin([left, right]).function
        terms = satisfying_terms(evaluation.diagrams, builder, whole, variables)
        definitions += [Definition(*pair) for pair in terms.items()]
    return Functions(builder.circuit, definitions)


def _one_by_one(relation: Qbf, whole: Part, evaluation: Evaluation) -> Functions:
    """Each output is as simple as the earlier ones allow, and leaves the later ones a way to succeed."""
    diagrams, builder, definitions = evaluation.diagrams, Builder(relation), []
    gates, outputs = IteGates(diagrams, builder), evaluation.variables_in(evaluation.mask(relation.prefix_variables))
    inputs = evaluation.variables_in(whole.support & evaluation.mask(relation.free))
    for index, output in enumerate(outputs):
        rest = evaluation.project_one(evaluation.mask(outputs[index + 1 :]), whole)
        may_be_true, may_be_false = (
            evaluation.composed(rest, {output: evaluation.part_of(value)}).function for value in (TRUE, FALSE)
        )
        on, off = diagrams.both(may_be_true, ~may_be_false), diagrams.both(may_be_false, ~may_be_true)
        function = simplest(diagrams, on, off, inputs)
        whole = evaluation.composed(whole, {output: Part(function, whole.support, function.node_count())})
        definitions.append(Definition(output, gates.literal_for(function)))
    return Functions(builder.circuit, definitions)


def collapse_attempt(relation: Qbf, care: int, tables: Mapping[Node, int], evaluation: Evaluation) -> Found[Functions]:
    """Simple functions that equal these truth tables in the rows of `care`. The last input must be on top."""
    diagrams, builder, definitions = evaluation.diagrams, Builder(relation), []
    gates = IteGates(diagrams, builder)
    with suppress(OverBudget):
        for output, table in tables.items():
            on, off = (_of_table(diagrams, rows, relation.free) for rows in (care & table, care & ~table))
            definitions.append(Definition(output, gates.literal_for(simplest(diagrams, on, off, relation.free))))
        return Found(Functions(builder.circuit, definitions))
    return Found(None, len(definitions))


def _of_table(diagrams: Diagrams, table: int, variables: Sequence[Node]) -> Bdd:
    layers = list(decision_layers(table, len(variables)))
    known = {0: diagrams.false, 1: diagrams.true}
    for variable, layer in zip(variables, reversed(layers), strict=True):
        ite = diagrams.variables[variable].ite
        known = {whole: diagrams.apply(ite, known[high], known[low]) for whole, (low, high) in layer.items()}
    return known[table]
