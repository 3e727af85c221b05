"""For each construction that Lean has proved: the circuits to try, how to run ours, and the faults to plant in ours."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count, groupby
from random import Random
from types import ModuleType
from typing import Any, NamedTuple

from lean_notation import bound_and_read, has_matrix, line_for, positions_of, prefix_text

import qcirtool
from qcirtool.api.formula import qbf_of
from qcirtool.circuit.literals import Literal, is_constant, literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.options import PLACEMENTS
from qcirtool.prenexing import assembly, paper, selector
from qcirtool.prenexing.lifting import Lifting
from qcirtool.prenexing.method import Prenexed
from qcirtool.prenexing.rectify import rectify
from qcirtool.prenexing.regions import Regions
from tests.support.dags import Dag, random_dag, random_forest

MOST_GATES = 60
MONOTONE_KINDS = ("and", "or", "and", "or", "ite", "exists", "forall", "exists", "forall")

Functions = dict[str, Any]  # the namespace of one of our modules, perhaps with a planted fault


class Trial(NamedTuple):
    line: str  # for Lean
    difference: Callable[[str], str | None]  # from Lean's result


class Method(NamedTuple):
    formulas: Callable[[], Iterator[Qbf]]
    module: ModuleType
    trials: Callable[[Functions, Qbf], list[Trial]]
    faults: dict[str, tuple[str, str]]  # by what it does: a piece of the source, and what takes its place


def without_idle_declarations(formula: Qbf) -> Qbf:
    """Lean's circuits do not declare their free variables."""
    unread = formula.unread_free
    return formula.requantified(formula.prefix, [each for each in formula.free if each not in unread])


def any_dag(random: Random) -> Dag:
    return random_forest(random) if random.random() < 0.25 else random_dag(random, most_gates=24)


def drawn(draw: Callable[[Random], Dag], rectified: bool) -> Iterator[Qbf]:
    for seed in count():
        given = qbf_of(qcirtool.parse(draw(Random(seed)).text, notify=lambda _: None))
        formula = rectify(given, max_size=1000) if rectified else given
        if formula and formula.binders and len(formula.gates) <= MOST_GATES:
            yield without_idle_declarations(formula)


def formulas_for_paper() -> Iterator[Qbf]:
    """Ours has two shortcuts that Lean lacks: for a gate that reads none of its variables, and for a constant."""
    for formula in drawn(any_dag, rectified=True):
        if all(bound_and_read(formula).values()) and not is_constant(paper.Replacement(Regions(formula)).beta):
            yield formula


def variables_by_role(formula: Qbf, ours: Prenexed) -> dict[str, Literal]:
    """By Lean's name for each."""
    positions = positions_of(formula)
    variables = {f"user.{node}": literal_of(node) for node in formula.outer_variables}
    for fate in ours.fates:
        gate = positions[fate.gate]
        variables[f"claim.{gate}"] = fate.claim
        variables[f"challenge.{gate}"] = fate.challenge
        for variable, witness, counter in zip(fate.variables, fate.values, fate.counters, strict=True):
            variables[f"witness.{gate}.{variable}"] = witness
            variables[f"counter.{gate}.{variable}"] = counter
    return variables


def trial_with_fresh_variables(method: str, formula: Qbf, ours: Prenexed) -> Trial:
    variables = variables_by_role(formula, ours)

    def difference(result: str) -> str | None:
        blocks = [
            (letter == "a", sorted(node_of(variables[word[1:]]) for word in words))
            for letter, words in groupby(result.partition(";")[0].split(), lambda word: word[0])
        ]
        if blocks != [(universal, sorted(block)) for universal, block in ours.formula.prefix]:
            return "the prefixes differ"
        return None if has_matrix(ours.formula, result, variables) else "the matrices differ"

    return Trial(line_for(method, formula), difference)


def lifted(functions: Functions, formula: Qbf, placement: str) -> Qbf:
    """As by `split` and `mux`, which differ only in the function for gates with both polarities."""
    return functions["assembled"](Lifting(Regions(formula), None), placement).formula


def formulas_for_lifting() -> Iterator[Qbf]:
    """Ours leaves out a variable that folds away, and Lean does not."""
    for formula in drawn(lambda random: random_dag(random, 24, MONOTONE_KINDS), rectified=True):
        if not any(map(formula.polarities.has_both, formula.binders)):
            in_prefix = set(lifted(vars(assembly), formula, "early").outer_variables)
            if all(map(in_prefix.issuperset, bound_and_read(formula).values())):
                yield formula


def lifting_trial(formula: Qbf, ours: Qbf) -> Trial:
    """The theorem holds for every placement that meets its conditions. So Lean gets our prefix, and checks those."""
    negative = [f"n{position}" for gate, position in positions_of(formula).items() if formula.polarities.parity[gate]]
    variables = {f"user.{node}": literal_of(node) for node in formula.circuit.variables()}
    return Trial(
        line_for(" ".join(["lift", prefix_text(ours), *negative]), formula),
        lambda result: None if has_matrix(ours, result, variables) else "the matrices differ",
    )


METHODS = {
    "selector": Method(
        lambda: drawn(any_dag, rectified=False),
        selector,
        lambda functions, formula: [
            trial_with_fresh_variables("selector", formula, functions["prenex_by_selector"](formula))
        ],
        {
            "every challenge hits": ("builder.both(challenge, none_earlier)", "challenge"),
            "the lowest stage is first": ("reverse=True", "reverse=False"),
            "the last challenge hits, which keeps the meaning": ("for gate in gates:", "for gate in gates[::-1]:"),
        },
    ),
    "paper": Method(
        formulas_for_paper,
        paper,
        lambda functions, formula: [
            trial_with_fresh_variables("paper", formula, functions["prenex_by_paper"](Regions(formula)))
        ],
        {
            "a shared gate joins the round of some use": ("max(rounds[node], below)", "below"),
            "X⁻ is a block too late": ("blocks[level_of_n] +=", "blocks[level_of_p] +="),
            "the tie is spelled otherwise, which keeps the meaning": (
                "builder.either(fresh.p, are_equal)",
                "builder.either(phi, are_equal)",
            ),
        },
    ),
    "lifting": Method(
        formulas_for_lifting,
        assembly,
        lambda functions, formula: [lifting_trial(formula, lifted(functions, formula, each)) for each in PLACEMENTS],
        {
            "a gate takes the first block of its kind": (
                "blocks[copy.start] += copy.variables",
                "blocks[copy.start % 2] += copy.variables",
            ),
            "a gate gets the other quantifier": (
                "blocks[copy.start] += copy.variables",
                "blocks[copy.start + 1] += copy.variables",
            ),
            "the matrix is negated": ("matrix = lifting.matrix\n", "matrix = lifting.matrix ^ 1\n"),
        },
    ),
}
