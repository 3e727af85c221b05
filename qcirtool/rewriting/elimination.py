"""Remove every quantifier gate: by one BDD, or by collecting the cases that a SAT solver finds."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from qcirtool.bdd.diagrams import Gates
from qcirtool.bdd.evaluation import Evaluation
from qcirtool.bdd.search import SHORT_BUDGET, Found, first_result, to_the_end
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, literal_of, negate, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import EXISTS, LOWERED_CHOICE_WIRES
from qcirtool.circuit.walker import restricted
from qcirtool.errors import LimitError, too_large
from qcirtool.sat import Sat

_FEW_CASES = 200_000  # wires


def without_quantifiers(formula: Qbf, max_size: int) -> Qbf:
    """Each way gets a short try before either gets a long one. They never race, so that the result repeats."""
    job, roots = partial(_as_diagram, formula, max_size), [formula.output]
    result = first_result(formula, roots, job, [SHORT_BUDGET])
    result = result or _by_cases(formula, min(max_size, _FEW_CASES + 4 * formula.wires))
    with suppress(LimitError):
        result = result or (to_the_end(formula, roots, job) if max_size > _FEW_CASES else None)
    result = result or _by_cases(formula, max_size)
    if result is None:
        raise too_large("the formula without quantifiers", max_size)
    return result


def _as_diagram(formula: Qbf, max_size: int, evaluation: Evaluation) -> Found[Qbf]:
    done = evaluation.compute_all(evaluation.schedule([formula.output]), stop_at_failure=True)
    if node_of(formula.output) not in evaluation.parts:
        return Found(None, done + evaluation.projected)
    function, builder = evaluation.part_of(formula.output).function, Builder(formula)
    if function.node_count() > max_size + LOWERED_CHOICE_WIRES:
        return Found(None)
    result = builder.finish(Gates(evaluation.diagrams, builder).literal_for(function))
    return Found(result if result.fits(max_size) else None)


def _by_cases(formula: Qbf, max_size: int) -> Qbf | None:
    """∃X φ is the disjunction of φ[X := v], over values v that each make it true somewhere new."""
    circuit, builder = formula.circuit, Builder(formula)
    rebuilder, room = Rebuilder(builder, circuit), len(circuit.inputs) + max_size
    for gate in formula.scopes.quantified:
        if circuit.kinds[gate] != EXISTS:
            rebuilder.rebuild(gate)
            continue
        variables, body = circuit.variables_of(gate), rebuilder.image(circuit.body_of(gate))
        sat, cases = Sat(builder.circuit), []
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
