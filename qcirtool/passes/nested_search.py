"""Search a formula as it stands for a counted while, before prenexing hides its relations."""

from __future__ import annotations

from contextlib import suppress

from qcirtool.circuit.analyses.clauses import is_cnf
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.relations.finding import Relations, relations_within_limit
from qcirtool.engines.declaration import Problem
from qcirtool.engines.table import best_search
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.passes.miniscoping import move_inward
from qcirtool.passes.prefix.short_search import settled
from qcirtool.system.budget import Budget, OverBudget

NESTED_WORK = Limit("nested.work", 3_000_000, "about a quarter of a second")
_MOST_GATES = Limit("nested.gates", 500_000, "on larger circuits, finding the relations is left to the race")
_LOADED = Limit(
    "nested.loaded", 200_000, "nodes in all relations; loading more into the SAT solvers would use all the work"
)
NESTED_PER_WIRE = Limit("nested.per-wire", 8, "more for each wire, as each relation must get into its SAT solver")
_PER_RELATION = Limit("nested.per-relation", 15_000, "more for each relation, which needs a few SAT calls at least")


def is_worth_a_look(closed: Qbf, settings: Settings) -> bool:
    """Clauses show no structure until their gates are recovered."""
    return len(closed.gates) <= _MOST_GATES.scaled(settings.effort) and not is_cnf(closed)


def structure_of(closed: Qbf, context: Context) -> Relations | None:
    """Its relations, if it has quantifier gates or if its prefix falls into loose parts. The work is linear."""
    if closed.is_prenex and len(closed.prefix) < 2:
        return None
    nested = move_inward(closed, context) or closed
    if closed.is_prenex and len(nested.binders) < 2:
        return None
    found = relations_within_limit(nested, for_strategy=context.is_recording)
    return found if found and (closed.binders or _branches(found) or _is_narrow(found)) else None


def _branches(found: Relations) -> bool:
    return any(len(each.calls) > 1 for each in found.relations)


def _is_narrow(found: Relations) -> bool:
    """A long chain of relations with few parameters. Each needs at most one lemma for each value of those."""
    return max(each.parameters for each in found.relations) < len(found.relations).bit_length()


def budget_for(found: Relations, settings: Settings) -> Budget | None:
    """For a brief search. None if loading the relations into the SAT solvers would use it all."""
    effort = settings.effort
    if sum(len(relation.circuit) for relation in found.relations) > _LOADED.scaled(effort):
        return None
    to_load = NESTED_PER_WIRE.scaled(effort) * found.source.wires
    return Budget(NESTED_WORK.scaled(effort) + to_load + _PER_RELATION.scaled(effort) * len(found.relations))


def search_nested(formula: Qbf, context: Context) -> Qbf | None:
    if formula.free or not is_worth_a_look(formula, context.settings):
        return None
    found = structure_of(formula, context)
    budget = found and budget_for(found, context.settings)
    if not found or not budget:
        return None
    kind = best_search(on_gates=True, with_functions=context.is_recording)
    engine = kind.factory(Problem(found.source, context.is_recording, found))
    with suppress(OverBudget):
        wins = engine.solve((), budget)
        return settled(formula, engine, wins, context)
    return None


NESTED_SEARCH = Pass("nested", "try to solve the formula as it stands", search_nested, work=NESTED_WORK)
