"""Run the functions that Lean has proved, and qcirtool's own, on seeded random DAGs. `scripts/prove` calls this.

Both get the circuit as qcirtool stores it. Lean's result then goes into the store that holds qcirtool's result, with
the fresh variables matched by their roles. The store folds constants and merges equal gates, and does nothing more. So
the two matrices are one literal only if they are the same circuit. The blocks must hold the same variables.

To show that this can fail, it also plants faults in copies of qcirtool's functions, and demands that each is caught.
"""

from __future__ import annotations

import argparse
import inspect
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import count, groupby, islice
from random import Random
from types import ModuleType
from typing import Any, NamedTuple

import qcirtool
from qcirtool.api.formula import qbf_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, is_constant, literal_of, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, ITE, XOR
from qcirtool.prenexing import paper, selector
from qcirtool.prenexing.method import Prenexed
from qcirtool.prenexing.rectify import rectify
from qcirtool.prenexing.regions import Regions
from tests.support.dags import random_dag, random_forest

KINDS = {AND: "and", XOR: "xor", ITE: "ite", EXISTS: "ex"}
MOST_GATES = 60
LEAST_SHARE = 0.05  # of the circuits, which must have each feature


class Method(NamedTuple):
    module: ModuleType
    run: Callable[[dict[str, Any], Qbf], Prenexed]  # by the functions in this namespace
    faults: dict[str, tuple[str, str]]  # by what it does: a piece of the source, and what takes its place


METHODS = {
    "selector": Method(
        selector,
        lambda names, formula: names["prenex_by_selector"](formula),
        {
            "every challenge hits": ("builder.both(challenge, none_earlier)", "challenge"),
            "the lowest stage is first": ("reverse=True", "reverse=False"),
            "the last challenge hits, which keeps the meaning": ("for gate in gates:", "for gate in gates[::-1]:"),
        },
    ),
    "paper": Method(
        paper,
        lambda names, formula: names["prenex_by_paper"](Regions(formula)),
        {
            "a shared gate joins the round of some use": ("max(rounds[node], below)", "below"),
            "X⁻ is a block too late": ("blocks[level_of_n] +=", "blocks[level_of_p] +="),
            "the tie is spelled otherwise, which keeps the meaning": (
                "builder.either(fresh.p, are_equal)",
                "builder.either(phi, are_equal)",
            ),
        },
    ),
}


def bound_and_read(formula: Qbf) -> dict[int, list[int]]:
    """By quantifier gate. A variable that nothing reads gets no fresh variables, so Lean is not told of it."""
    return {
        gate: list(filter(formula.polarities.is_read, formula.circuit.variables_of(gate))) for gate in formula.binders
    }


def without_idle_declarations(formula: Qbf) -> Qbf:
    """Lean's circuits do not declare their free variables."""
    free: dict[int, set[int]] = {variable: {variable} for variable in formula.circuit.variables()}
    for gate in formula.gates:
        read = set().union(*(free[node_of(each)] for each in formula.circuit.operands_of(gate)))
        free[gate] = read.difference(formula.circuit.variables_of(gate)) if gate in formula.binders else read
    return formula.requantified(
        formula.prefix, [each for each in formula.free if each in free[node_of(formula.output)]]
    )


def formulas_for(method: str) -> Iterator[Qbf]:
    for seed in count():
        random = Random(seed)
        dag = random_forest(random) if seed % 4 == 0 else random_dag(random, most_gates=24)
        formula: Qbf | None = qbf_of(qcirtool.parse(dag.text, notify=lambda _: None))
        if method == "paper":
            formula = rectify(formula, max_size=1000)
        if not formula or not formula.binders or len(formula.gates) > MOST_GATES:
            continue
        # `paper` has two shortcuts that Lean lacks: for a gate that reads none of its variables, and for a constant.
        if method == "paper" and not all(bound_and_read(formula).values()):
            continue
        if method == "paper" and is_constant(paper.Replacement(Regions(formula)).beta):
            continue
        yield without_idle_declarations(formula)


def line_for(method: str, formula: Qbf) -> str:
    """In the notation of proofs/Construct.lean."""
    positions = {gate: position for position, gate in enumerate(formula.gates)}
    bound = bound_and_read(formula)

    def text(literal: Literal) -> str:
        node = node_of(literal)
        return "-" * sign_of(literal) + (f"n{positions[node]}" if node in positions else f"v{node}")

    nodes = [
        " ".join(
            [
                KINDS[formula.circuit.kinds[gate]],
                *map(text, formula.circuit.operands_of(gate)),
                *map(str, bound.get(gate, ())),
            ]
        )
        for gate in positions
    ]
    prefix = " ".join(f"{'a' if universal else 'e'}{each}" for universal, block in formula.prefix for each in block)
    return ";".join([method, prefix, text(formula.output), *nodes])


def variables_by_role(formula: Qbf, ours: Prenexed) -> dict[str, Literal]:
    """By Lean's name for each."""
    positions = {gate: position for position, gate in enumerate(formula.gates)}
    variables = {f"user.{node}": literal_of(node) for node in formula.outer_variables}
    for fate in ours.fates:
        gate = positions[fate.gate]
        variables[f"claim.{gate}"] = fate.claim
        variables[f"challenge.{gate}"] = fate.challenge
        for variable, witness, counter in zip(fate.variables, fate.values, fate.counters, strict=True):
            variables[f"witness.{gate}.{variable}"] = witness
            variables[f"counter.{gate}.{variable}"] = counter
    return variables


def difference(formula: Qbf, ours: Prenexed, line: str) -> str | None:
    variables = variables_by_role(formula, ours)
    prefix, output, *nodes = line.split(";")
    blocks = [
        (letter == "a", sorted(node_of(variables[word[1:]]) for word in words))
        for letter, words in groupby(prefix.split(), lambda word: word[0])
    ]
    if blocks != [(universal, sorted(block)) for universal, block in ours.formula.prefix]:
        return "prefixes"

    builder = Builder(ours.formula)
    literals = {"0": FALSE} | {f"v{name}": literal for name, literal in variables.items()}

    def literal_for(word: str) -> Literal:
        return negate_if(literals[word.removeprefix("-")], word.startswith("-"))

    for position, (kind, *words) in enumerate(map(str.split, nodes)):
        inputs = list(map(literal_for, words))
        literals[f"n{position}"] = builder.and_(inputs) if kind == "and" else getattr(builder, kind)(*inputs)
    return None if literal_for(output) == ours.formula.output else "matrices"


def features_of(formula: Qbf) -> dict[str, bool]:
    reads = Counter(node_of(each) for gate in formula.gates for each in formula.circuit.operands_of(gate))
    return {
        "a shared quantifier gate": any(reads[gate] > 1 for gate in formula.binders),
        "three nested quantifier gates": max(formula.scopes.heights[gate] for gate in formula.binders) >= 3,
        "free variables": bool(formula.free),
        "a prefix": bool(formula.prefix),
        "rebinding": not formula.is_rectified,
    }


def compare(name: str, construct: str, how_many: int) -> None:
    method = METHODS[name]
    formulas = list(islice(formulas_for(name), how_many))
    inputs = [line_for(name, formula) for formula in formulas]
    finished = subprocess.run([construct], input="\n".join(inputs), stdout=subprocess.PIPE, text=True, check=True)
    cases = list(zip(formulas, inputs, finished.stdout.splitlines(), strict=True))

    def first_difference(names: dict[str, Any]) -> str | None:
        for formula, given, result in cases:
            if differing := difference(formula, method.run(names, formula), result):
                return f"the {differing} differ on {given}"
        return None

    if found := first_difference(vars(method.module)):
        raise SystemExit(f"{name}: {found}")
    print(f"{name}: Lean and qcirtool agree on {len(cases):,} circuits")

    seen = Counter(feature for formula in formulas for feature, has in features_of(formula).items() if has)
    for feature in features_of(formulas[0]):
        if feature != "rebinding" or name == "selector":
            print(f"  {seen[feature]:,} have {feature}")
            if seen[feature] < LEAST_SHARE * how_many:
                raise SystemExit("that is too few")

    source = inspect.getsource(method.module)
    for fault, (right, wrong) in method.faults.items():
        if source.count(right) != 1:
            raise SystemExit(f"{name}: the source has changed, so say again how to plant this fault: {fault}")
        names: dict[str, Any] = {"__name__": method.module.__name__}
        exec(source.replace(right, wrong), names)
        if not first_difference(names):
            raise SystemExit(f"{name}: this planted fault was not caught: {fault}")
        print(f"  caught: {fault}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("construct", help="the program that is built from proofs/Construct.lean")
    parser.add_argument("--count", type=int, default=3000, help="of circuits for each method")
    arguments = parser.parse_args()
    for name in METHODS:
        compare(name, arguments.construct, arguments.count)


if __name__ == "__main__":
    main()
