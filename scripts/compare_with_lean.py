"""Run the functions that Lean has proved, and qcirtool's own, on seeded random DAGs. `scripts/prove` calls this.

Both get the circuit as qcirtool stores it, and must give the same blocks and the same matrix. To show that this can
fail, it also plants faults in copies of qcirtool's functions, and demands that each is caught.
"""

from __future__ import annotations

import argparse
import inspect
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from lean_methods import METHODS, Functions, Method
from lean_notation import results_of

from qcirtool.circuit.literals import node_of
from qcirtool.circuit.qbf import Qbf

LEAST_SHARE = 0.05  # of the circuits, which must have each feature
CIRCUITS_FOR_A_FAULT = 500


def first_difference(construct: str, method: Method, functions: Functions, formulas: Sequence[Qbf]) -> str | None:
    trials = [trial for formula in formulas for trial in method.trials(functions, formula)]
    results = results_of(construct, (trial.line for trial in trials))
    for trial, result in zip(trials, results, strict=True):
        if difference := result if result.startswith("refused") else trial.difference(result):
            return f"{difference}: {trial.line}"
    return None


def features_of(formula: Qbf) -> dict[str, bool]:
    reads = Counter(node_of(each) for gate in formula.gates for each in formula.circuit.operands_of(gate))
    return {
        "a shared quantifier gate": any(reads[gate] > 1 for gate in formula.binders),
        "three nested quantifier gates": max(formula.scopes.heights[gate] for gate in formula.binders) >= 3,
        "free variables": bool(formula.free),
        "a prefix": bool(formula.prefix),
        "rebinding": not formula.is_rectified,
    }


def check_variety(formulas: Sequence[Qbf], with_rebinding: bool) -> None:
    seen = Counter(feature for formula in formulas for feature, has in features_of(formula).items() if has)
    for feature in features_of(formulas[0]):
        if feature != "rebinding" or with_rebinding:
            print(f"  {seen[feature]:,} have {feature}")
            if seen[feature] < LEAST_SHARE * len(formulas):
                raise SystemExit("that is too few")


def check_faults(construct: str, method: Method, formulas: Sequence[Qbf]) -> None:
    source = inspect.getsource(method.module)
    for fault, (right, wrong) in method.faults.items():
        if source.count(right) != 1:
            raise SystemExit(f"the source has changed, so say again how to plant this fault: {fault}")
        functions: Functions = {"__name__": method.module.__name__}
        exec(source.replace(right, wrong), functions)
        if not first_difference(construct, method, functions, formulas):
            raise SystemExit(f"this planted fault was not caught: {fault}")
        print(f"  caught: {fault}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("construct", help="the program that is built from proofs/Construct.lean")
    parser.add_argument("--count", type=int, default=3000, help="of circuits for each method")
    arguments = parser.parse_args()
    for name, method in METHODS.items():
        formulas = list(islice(method.formulas(), arguments.count))
        if found := first_difference(arguments.construct, method, vars(method.module), formulas):
            raise SystemExit(f"{name}: {found}")
        print(f"{name}: Lean and qcirtool agree on {len(formulas):,} circuits")
        check_variety(formulas, with_rebinding=name == "selector")
        check_faults(arguments.construct, method, formulas[:CIRCUITS_FOR_A_FAULT])


if __name__ == "__main__":
    main()
