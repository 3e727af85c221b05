"""Functions for a relation: a prenex formula whose free variables are the inputs, and whose one block is existential.

Definitions come first. For the outputs that are left, refinement and BDDs take turns with growing budgets. They never
race, so that the result repeats, and of the solutions of one turn the smallest is taken.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.cone import gates_below
from qcirtool.circuit.functions import Functions, Outputs, and_gates
from qcirtool.circuit.literals import literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.truth_tables import tabulate
from qcirtool.circuit.walker import Copier, restricted
from qcirtool.engines.bdd.attempts import first_complete
from qcirtool.engines.bdd.diagrams import nodes_per_call
from qcirtool.engines.bdd.orders import interleaved_orders
from qcirtool.engines.bdd.relations import collapse_attempt, few_inputs_attempt, paths_attempt
from qcirtool.engines.cegar.covering import Covering
from qcirtool.options import Settings
from qcirtool.passes.prefix.unique import guesses
from qcirtool.passes.schedule import Schedule
from qcirtool.passes.trail import Replay
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.workers import isolated
from qcirtool.tuning import limit


def solve_relation(relation: Qbf, settings: Settings, most_turns: float = float("inf")) -> Outputs:
    """They make it true wherever any values do, and are not yet checked. Raises OverBudget after so many turns."""
    schedule = Schedule(relation, settings)
    schedule.is_recording = True
    if schedule.apply_cheap_passes().apply("unique"):
        schedule.apply_cheap_passes()
    events = list(schedule.trail)
    if schedule.formula.prefix:
        solutions = dict(_solutions(schedule.formula, settings, most_turns))
        sizes = {way: _size(functions) for way, functions in solutions.items()}
        settings.log(f"solved by {', '.join(f'{way} in {size:,} gates' for way, size in sizes.items())}")
        events.append(solutions[min(sizes, key=sizes.__getitem__)])
    identity, name_of = relation.circuit.identity, relation.circuit.name_of
    replay = Replay({identity(v): name_of(v) for v in relation.free}, relation.identities_of(relation.prefix_variables))
    for event in reversed(events):
        replay.undo(event)
    functions = {name_of(v): replay.value_of(identity(v)) for v in relation.prefix_variables}
    return Outputs(replay.builder.circuit, list(map(node_of, replay.inputs.values())), functions)


def _size(functions: Functions) -> int:
    return and_gates(functions.circuit, [definition.term for definition in functions.definitions])


def _solutions(relation: Qbf, settings: Settings, most_turns: float) -> list[tuple[str, Functions]]:
    covering = Covering(relation)
    for guess in guesses(relation, Budget(limit("unique.work", settings.effort))) if settings.effort else ():
        covering.suggest(guess)
    covering.suggest_constants()
    work, nodes, turns = limit("synthesis.search"), limit("synthesis.nodes", settings.effort), 0
    while turns < most_turns:
        by_cases = None
        with suppress(OverBudget):
            by_cases = covering.functions(Budget(work))
        if by_cases and not _size(by_cases):
            return [("cases", by_cases)]
        # While there is no solution, the BDDs get at least what one operation for each wire is charged.
        least = 0 if by_cases or not nodes else relation.wires * nodes_per_call(len(relation.outer_variables))
        size = max(nodes, min(least, limit("bdd.longest") // 4))
        solutions = list(_by_bdds(relation, size, settings)) if 0 < size <= limit("bdd.longest") else []
        if by_cases:
            solutions += [("cases", by_cases), *_collapsed(relation, by_cases, settings)]
        if solutions:
            return solutions
        work, nodes, turns = min(4 * work, 2**60), 4 * nodes, turns + 1
    raise OverBudget


def _by_bdds(relation: Qbf, nodes: int, settings: Settings) -> Iterator[tuple[str, Functions]]:
    roots = [relation.output]
    call = partial(first_complete, relation, roots, partial(paths_attempt, relation), [nodes], (), interleaved_orders)
    if found := call() if nodes <= limit("bdd.short") else isolated(call):
        yield "paths", found[0]
        if _size(found[0]) and len(relation.free) * len(relation.prefix_variables) <= limit("synthesis.pairs"):
            job = partial(few_inputs_attempt, relation)
            if simple := first_complete(relation, roots, job, _polishing_budgets(settings), found[1]):
                yield "BDDs", simple


def _polishing_budgets(settings: Settings) -> list[int]:
    """A large table takes a while to set up, so a small one goes first."""
    most = min(limit("bdd.short", settings.effort), limit("bdd.short"))
    return [most // limit("bdd.trial-share"), most] if most else []


def _collapsed(relation: Qbf, cases: Functions, settings: Settings) -> Iterator[tuple[str, Functions]]:
    """With few inputs, the functions have small BDDs even where the relation has none."""
    if len(relation.free) > limit("synthesis.few-inputs"):
        return
    builder = Builder(relation)
    own = Copier(builder, cases.circuit, literal_of)
    terms = {variable: own.copy(term) for variable, term, _ in cases.definitions}
    roots = [restricted(builder, relation.output, terms), *terms.values()]
    gates = gates_below(builder.circuit, roots).tolist()
    if relation.free and len(gates) << len(relation.free) <= limit("synthesis.table-bits"):
        care, *tables = tabulate(builder.circuit, gates, roots, relation.free)
        job = partial(collapse_attempt, relation, care, dict(zip(terms, tables, strict=True)))
        if simple := first_complete(relation, [], job, _polishing_budgets(settings), relation.free[::-1]):
            yield "collapsed cases", simple
