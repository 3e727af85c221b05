"""From a specification, with any quantifiers, to checked functions."""

from __future__ import annotations

from typing import NamedTuple

from qcirtool.checking.specification import Check, Specification
from qcirtool.circuit.closing import with_leading_gates
from qcirtool.circuit.functions import Outputs
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import SolverError, some_of
from qcirtool.options import Settings
from qcirtool.passes import schedule
from qcirtool.passes.prefix.inner_blocks import BLOCK_BDDS
from qcirtool.passes.shrinking import shrunk
from qcirtool.passes.workbench import Workbench
from qcirtool.solving.relations import solve_relation

with deferred_imports():
    from qcirtool.solving.question import question_of
    from qcirtool.solving.strategies import find_strategy
    from qcirtool.solving.verdicts import decide


class Solution(NamedTuple):
    outputs: Outputs
    hopeless_input: dict[str, bool] | None  # one for which no values meet the specification
    question: Qbf  # false exactly if the functions are right, and with no such input also always succeed


def synthesize(specification: Specification, settings: Settings, jobs: int | None) -> Solution:
    relation = _as_relation(specification, settings)
    if relation is None:
        return _by_game(specification, settings, jobs)
    outputs = shrunk(_only(solve_relation(relation, settings), specification), settings, True)
    check = Check(specification, outputs)
    failing = check.failing_input()
    if failing is not None and (faulty := check.faulty_input()) is not None:
        shown = some_of([f"{name}={int(value)}" for name, value in faulty.items()], 8)
        raise SolverError(f"the functions fail their check, so none are given: they are wrong for {shown}")
    settings.log("checked the functions")
    return Solution(outputs, failing, check.failure if failing is None else check.fault)


def _only(outputs: Outputs, specification: Specification) -> Outputs:
    """Without the functions of bound variables."""
    names = specification.formula.names_of(specification.outputs)
    return outputs._replace(functions={name: outputs.functions[name] for name in names})


def _as_relation(specification: Specification, settings: Settings) -> Qbf | None:
    """None if a universal quantifier outlasts the passes and a short try of BDDs."""
    formula, inputs, outputs = specification
    names = formula.names_of(inputs), formula.names_of(outputs)
    if formula.binders:
        work = Workbench(with_leading_gates(formula), settings)
        schedule.prenex(work)
        schedule.apply_cheap_passes(work)
        if work.formula.universal_variables and settings.effort:
            work.apply(BLOCK_BDDS)
        formula = work.formula
    if formula.universal_variables:
        return None
    inputs, outputs = (tuple(formula.nodes_named(group)) for group in names)
    return formula.requantified([(False, outputs), *formula.prefix], inputs)


def _by_game(specification: Specification, settings: Settings, jobs: int | None) -> Solution:
    """The strategy is checked as one, with the functions of the bound variables that it plays."""
    formula, inputs, _ = specification
    certificate = find_strategy(specification.game(), "auto", settings, jobs)
    assert certificate.result
    names = formula.names_of(inputs)
    nodes = {certificate.circuit.name_of(input_): input_ for input_ in certificate.inputs}
    outputs = _only(certificate.outputs._replace(inputs=[nodes[name] for name in names]), specification)
    check = Check(specification, outputs)
    *_, (fails, witness) = decide(question_of(check.failure), "auto", settings, jobs)
    if fails:
        return Solution(outputs, {name: witness[name] for name in names}, check.fault)
    return Solution(outputs, None, check.failure)
