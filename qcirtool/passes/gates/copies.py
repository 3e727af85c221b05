"""Eliminate a relation's quantifier once, by a table or a BDD, and put the result in place of all its copies."""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, literal_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.relations.drafts import Relation, numbered_builder
from qcirtool.circuit.relations.finding import Relations, relations_within_limit
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.passes.gates.small_gates import SMALL_GATES
from qcirtool.prenexing.selector import selector_size
from qcirtool.system.budget import Budget, OverBudget

with deferred_imports():
    from qcirtool.passes.gates.by_bdd import GATE_BDDS

_WORK = Limit("copies.work", 1_000_000, "for tables, and as BDD nodes; a failure comes on top of `gate-bdds`")
_MOST_GATES = Limit("copies.gates", 100_000, "so that a large circuit does not pay for finding its relations")
_LEAST = Limit("copies.least", 4, "of a relation; with fewer, one BDD for the whole formula costs little more")
_PER_DIAGRAM = Limit("copies.per-diagram", 10_000, "what starting a table of BDDs costs")


def eliminate_copies(formula: Qbf, context: Context) -> Qbf | None:
    if len(formula.binders) < 2 or len(formula.gates) > context.scaled(_MOST_GATES):
        return None
    found = relations_within_limit(formula.requantified((), formula.outer_variables), merges=False)
    results = _results(found, context, context.room - selector_size(formula)) if found else {}
    if not found or not results:
        return None
    rebuilder = Rebuilder(Builder(formula), formula.circuit)
    removed = [gate for gate, use in found.uses.items() if use.relation in results]
    for gate in removed:
        number, arguments, _, _ = found.uses[gate]
        rebuilder.replace(literal_of(gate), _applied(rebuilder.builder, results[number], [*map(literal_of, arguments)]))
    rebuilder.rebuild_changed(formula.scopes.quantified)
    context.project_gates(formula, removed)
    context.statistics.update(relations=len(results), removed=len(removed))
    return rebuilder.builder.finish(rebuilder.image(formula.output))


def _results(found: Relations, context: Context, room: int) -> dict[int, Qbf]:
    """By relation, for those with several copies and for all that they call. The first failure is the last."""
    copies = found.copies
    results = dict[int, Qbf]()
    wanted = {number for number, count in copies.items() if count >= _LEAST.value}
    for number in reversed(range(len(found.relations))):
        wanted.update(call.relation for call in found.relations[number].calls if number in wanted)
    gates = sum(map(copies.__getitem__, wanted))
    for number in sorted(wanted):
        result = _without_quantifier(_as_formula(found.relations[number], results), context, room // gates)
        if result is None:
            break
        results[number] = result
    return results


def _applied(builder: Builder, result: Qbf, arguments: list[Literal]) -> Literal:
    values = dict(zip(result.free, arguments, strict=True))
    return Copier(builder, result.circuit, values.__getitem__).copy(result.output)


def _as_formula(relation: Relation, results: Mapping[int, Qbf]) -> Qbf:
    """Its parameters are free, and the results of its calls are put in."""
    builder = numbered_builder()
    count = relation.parameters + relation.bound
    images = {variable: builder.variable_named(variable) for variable in range(1, count + 1)}
    copier = Copier(builder, relation.circuit, images.__getitem__)
    for variable, (number, arguments) in enumerate(relation.calls, count + 1):
        images[variable] = _applied(builder, results[number], list(map(copier.copy, arguments)))
    output = builder.quantify(False, range(relation.parameters + 1, count + 1), copier.copy(relation.body))
    return builder.finish(output, (), range(1, relation.parameters + 1))


def _without_quantifier(single: Qbf, context: Context, room: int) -> Qbf | None:
    if single.is_prenex:
        return single
    own = Context(context.settings, context.budget, room + selector_size(single))
    try:
        result = SMALL_GATES.run(single, own) if SMALL_GATES.is_on(context.settings) else None
        if result is None and GATE_BDDS.is_on(context.settings):
            own.budget = Budget(context.budget.left)
            context.budget.spend(_PER_DIAGRAM.value)
            result = GATE_BDDS.run(single, own)
    except OverBudget:
        return None
    return result if result and result.is_prenex and result.lowered_wires <= own.room else None


COPIES = Pass("copies", "eliminate a relation once, for all gates that are copies of it", eliminate_copies, work=_WORK)
