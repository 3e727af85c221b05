"""Remove every quantifier gate: by one BDD, or by collecting the cases that a SAT solver finds."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, literal_of, negate, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import EXISTS, LOWERED_CHOICE_WIRES
from qcirtool.circuit.walker import restricted
from qcirtool.engines.bdd.attempts import BDD_SHORT, Found, first_complete, to_the_end
from qcirtool.engines.bdd.diagrams import IteGates
from qcirtool.engines.bdd.evaluation import Evaluation
from qcirtool.engines.sat import Sat
from qcirtool.errors import LimitError, too_large
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes import schedule
from qcirtool.passes.workbench import Workbench

_FEW_CASES = Limit("eliminate.few-cases", 200_000, "wires of cases, before a large BDD is tried")


def eliminate(formula: Qbf, settings: Settings) -> Qbf:
    """Rules and small BDDs keep most of the user's circuit, so they go first."""
    work = Workbench(formula, settings)
    if formula.is_prenex:
        schedule.apply_cheap_passes(work)
    builder = Builder(work.formula)
    work.take("prefix as gates", builder.finish(builder.under(work.formula.prefix, work.formula.output), ()))
    schedule.simplify(work)
    if work.formula.binders or not work.formula.fits(settings.max_size):
        work.take("eliminate", _without_quantifiers(work.formula, settings.max_size))
    return work.formula


def _without_quantifiers(formula: Qbf, max_size: int) -> Qbf:
    """Each way gets a short try before either gets a long one. They never race, so that the result repeats."""
    job = partial(_as_diagram, formula, max_size)
    roots = [formula.output]
    few = _FEW_CASES.value
    result = first_complete(formula, roots, job, [BDD_SHORT.value])
    result = result or _by_cases(formula, min(max_size, few + 4 * formula.wires))
    with suppress(LimitError):
        result = result or (to_the_end(formula, roots, job) if max_size > few else None)
    result = result or _by_cases(formula, max_size)
    if result is None:
        raise too_large("the formula without quantifiers", max_size)
    return result


def _as_diagram(formula: Qbf, max_size: int, evaluation: Evaluation) -> Found[Qbf]:
    done = evaluation.compute_all(evaluation.schedule([formula.output]), stop_at_failure=True)
    if node_of(formula.output) not in evaluation.parts:
        return Found(None, done + evaluation.projected)
    function = evaluation.part_of(formula.output).function
    builder = Builder(formula)
    if function.node_count() > max_size + LOWERED_CHOICE_WIRES:
        return Found(None)
    result = builder.finish(IteGates(evaluation.diagrams, builder).literal_for(function))
    return Found(result if result.fits(max_size) else None)


def _by_cases(formula: Qbf, max_size: int) -> Qbf | None:
    """∃X φ is the disjunction of φ[X := v], over values v that each make it true somewhere new."""
    circuit = formula.circuit
    builder = Builder(formula)
    rebuilder = Rebuilder(builder, circuit)
    room = len(circuit.inputs) + max_size
    for gate in formula.scopes.quantified:
        if circuit.kinds[gate] != EXISTS:
            rebuilder.rebuild(gate)
            continue
        variables = circuit.variables_of(gate)
        body = rebuilder.image(circuit.body_of(gate))
        sat = Sat(builder.circuit)
        cases = []
        sat.add([body])
        while sat.solve():
            values = [TRUE if value else FALSE for value in sat.values(variables)]
            cases.append(restricted(builder, body, dict(zip(variables, values, strict=True))))
            if len(builder.circuit.inputs) > room:
                return None
            sat.add([negate(cases[-1])])
        rebuilder.replace(literal_of(gate), builder.or_(cases))
    result = builder.finish(rebuilder.image(formula.output))
    return result if result.fits(max_size) else None
