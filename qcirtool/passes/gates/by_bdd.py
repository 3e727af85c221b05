"""Replace quantifier gates, and what lies above them, by the `ite` circuits of their BDDs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Node, literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import EXISTS, LOWERED_CHOICE_WIRES
from qcirtool.engines.bdd.attempts import within_budget
from qcirtool.engines.bdd.diagrams import IteGates
from qcirtool.engines.bdd.evaluation import Evaluation
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.prenexing.selector import selector_size

_WORK = Limit("gate-bdds.work", 3_000_000, "BDD nodes: about two seconds and 300 MB")
GATE_BDDS_GATES = Limit(
    "gate-bdds.gates", 30_000, "only so many innermost gates are looked at, so a large circuit pays little"
)


class _Attempt(NamedTuple):
    evaluation: Evaluation
    is_complete: bool
    progress: float


def _attempt(binders: Sequence[Node], above: Sequence[Node], evaluation: Evaluation) -> _Attempt:
    """The gates above the quantifiers are welcome, but not needed."""
    needed = evaluation.schedule(map(literal_of, binders))
    done = evaluation.compute_all(needed)
    solved = sum(binder in evaluation.parts for binder in binders)
    if solved == len(binders):
        evaluation.compute_all(evaluation.schedule(map(literal_of, above)))
    started = done / (len(needed) + 1) / 4 + evaluation.projected / (evaluation.projected + 100)
    return _Attempt(evaluation, solved == len(binders), solved + started)


def _has_nearly_removed_a_gate(trial: _Attempt) -> bool:
    return trial.progress >= 0.5


def eliminate_gates(formula: Qbf, context: Context) -> Qbf | None:
    circuit = formula.circuit
    gates = formula.gates
    horizon = gates[min(len(gates), max(context.scaled(GATE_BDDS_GATES), 1)) - 1]
    quantified = [gate for gate in formula.scopes.quantified if gate <= horizon]
    binders = [gate for gate in quantified if circuit.kinds[gate] == EXISTS]
    if not binders:
        return None
    roots = [literal_of(gate) for gate in reversed(quantified)]
    job = partial(_attempt, binders, quantified)
    outcome = within_budget(formula, roots, job, context.budget.left, _has_nearly_removed_a_gate)
    if outcome is None:
        return None
    rebuilder = Rebuilder(Builder(formula), circuit)
    writer = IteGates(outcome.evaluation.diagrams, rebuilder.builder)
    replaced = _highest_that_fit(formula, outcome.evaluation, context.room - selector_size(formula))
    if not replaced:
        return None
    for gate in replaced:
        rebuilder.replace(literal_of(gate), writer.literal_for(outcome.evaluation.parts[gate].function))
    rebuilder.rebuild_changed(formula.scopes.quantified)
    result = rebuilder.builder.finish(rebuilder.image(formula.output))
    removed = [binder for binder in binders if binder in outcome.evaluation.parts]
    context.project_gates(formula, removed, outcome.evaluation.diagrams.order)
    context.statistics["removed"] = len(formula.binders) - len(result.binders)
    return result


def _highest_that_fit(formula: Qbf, evaluation: Evaluation, room: int) -> list[Node]:
    """A gate that is no quantifier is replaced only by something smaller than the whole circuit was."""
    circuit = formula.circuit
    reached = {node_of(formula.output)}
    chosen = []
    for gate in reversed(formula.scopes.quantified):
        if gate not in reached:
            continue
        if gate in evaluation.parts:
            wires = LOWERED_CHOICE_WIRES * (evaluation.diagrams.sizes_of([evaluation.parts[gate].function])[0] - 1)
            if wires <= (room if circuit.kinds[gate] == EXISTS else min(room, formula.lowered_wires)):
                chosen.append(gate)
                room -= wires
                continue
        reached.update(map(node_of, circuit.operands_of(gate)))
    return chosen


GATE_BDDS = Pass("gate-bdds", "eliminate quantifier gates by BDD", eliminate_gates, work=_WORK)
