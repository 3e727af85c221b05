"""Functions for a relation: a prenex formula whose free variables are the inputs, and whose one block is existential.

Definitions come first. For the outputs that are left, refinement and BDDs take turns with growing budgets. They never
race, so that the result repeats, and of the solutions of one turn the smallest is taken.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Definition, Functions, Outputs, and_gates
from qcirtool.circuit.literals import FALSE
from qcirtool.circuit.logic.truth_tables import fitted, tabulate
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import replacing, restricted
from qcirtool.engines.bdd.attempts import BDD_LONGEST, BDD_SHORT, first_complete
from qcirtool.engines.bdd.diagrams import nodes_per_call
from qcirtool.engines.bdd.orders import interleaved_orders
from qcirtool.engines.bdd.relations import few_inputs_attempt, paths_attempt
from qcirtool.engines.cegar.covering import Covering
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes.prefix.guessing import guesses
from qcirtool.passes.prefix.unique import UNIQUE, UNIQUE_WORK
from qcirtool.passes.replay import replayed
from qcirtool.passes.schedule import apply_cheap_passes
from qcirtool.passes.workbench import Workbench
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.workers import isolated

_SEARCH = Limit("synthesis.search", 15_000_000, "for the first turn; each later one gets four times as much", least=1)
_BRIEF_SHARE = Limit("synthesis.brief-share", 6, "of the first turn, which a strategy spares before its race", least=1)
_MOST_NODES = Limit("synthesis.nodes", 2**20, "of BDDs in the first turn; each later one gets four times as many")
_FEW_INPUTS = Limit(
    "synthesis.few-inputs", 18, "functions of so few have truth tables, whose BDDs often beat a list of cases"
)
_TABLE_BITS = Limit("synthesis.table-bits", 2**32, "in the tables of all their gates: 512 MiB")
_MOST_PAIRS = Limit(
    "synthesis.pairs", 20_000, "of an input and an output; so many are tried, to see if the input is needed"
)


def solve_relation(relation: Qbf, settings: Settings, briefly: bool = False) -> Outputs:
    """They make it true wherever any values do, and are not yet checked. `briefly`, it may raise OverBudget."""
    work = Workbench(relation, settings, is_recording=True)
    apply_cheap_passes(work)
    if work.apply(UNIQUE):
        apply_cheap_passes(work)
    changes = work.changes
    if work.formula.prefix:
        rest = work.formula
        solutions = _solutions(rest, settings, briefly)
        if simple := _by_tables(rest, min(solutions.values(), key=_size)) if settings.effort else None:
            solutions["truth tables"] = simple
        if settings.trace:
            settings.log(f"solved by {', '.join(f'{way} in {_size(each):,} gates' for way, each in solutions.items())}")
        changes.append(min(solutions.values(), key=_size))
    outputs, inputs = (
        {name: name for name in relation.names_of(each)} for each in (relation.prefix_variables, relation.free)
    )
    return replayed(changes, True, outputs, inputs).outputs


def _size(functions: Functions) -> int:
    return and_gates(functions.circuit, [definition.term for definition in functions.definitions])


def _solutions(relation: Qbf, settings: Settings, briefly: bool) -> dict[str, Functions]:
    covering = Covering(relation)
    share = 1 / _BRIEF_SHARE.value if briefly else 1
    for guess in guesses(relation, Budget(UNIQUE_WORK.scaled(share * settings.effort))) if settings.effort else ():
        covering.suggest(guess)
    covering.suggest_constants()
    work = _SEARCH.scaled(share)
    nodes = _MOST_NODES.scaled(share * settings.effort)
    # While there is no solution, the BDDs get at least what one operation for each wire is charged.
    least = min(relation.wires * nodes_per_call(len(relation.outer_variables)), BDD_LONGEST.value // 4)
    solutions: dict[str, Functions] = {}
    while True:
        with suppress(OverBudget):
            solutions["cases"] = covering.functions(Budget(work))
            if not _size(solutions["cases"]):
                return solutions
        if 0 < nodes <= BDD_LONGEST.value:
            solutions.update(_by_bdds(relation, nodes if solutions or briefly else max(nodes, least)))
        if solutions:
            return solutions
        if briefly:
            raise OverBudget
        work = min(4 * work, 2**60)
        nodes = 4 * nodes


def _by_bdds(relation: Qbf, nodes: int) -> Iterator[tuple[str, Functions]]:
    roots = [relation.output]
    short = BDD_SHORT.value
    call = partial(first_complete, relation, roots, partial(paths_attempt, relation), [nodes], (), interleaved_orders)
    if found := call() if nodes <= short else isolated(call):
        by_paths, order = found
        yield "paths in BDDs", by_paths
        if _size(by_paths) and len(relation.free) * len(relation.prefix_variables) <= _MOST_PAIRS.value:
            job = partial(few_inputs_attempt, relation)
            if simple := first_complete(relation, roots, job, [min(nodes, short)], order):
                yield "a BDD for each", simple


def _by_tables(relation: Qbf, solution: Functions) -> Functions | None:
    """With few inputs, the functions have small diagrams even where the relation has none."""
    if len(relation.free) > _FEW_INPUTS.value:
        return None
    builder = Builder(relation)
    terms = dict.fromkeys(relation.prefix_variables, FALSE)
    own = replacing(builder, solution.circuit, terms)
    for variable, term, _ in solution.definitions:
        terms[variable] = own.copy(term)
    roots = [restricted(builder, relation.output, terms), *terms.values()]
    gates = gates_below(builder.circuit, roots).tolist()
    if len(gates) << len(relation.free) > _TABLE_BITS.value:
        return None
    care, *tables = tabulate(builder.circuit, gates, roots, relation.free)
    simple = [fitted(builder, care & table, care & ~table, relation.free) for table in tables]
    return Functions(builder.circuit, list(map(Definition, terms, simple)))
