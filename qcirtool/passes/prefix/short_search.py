"""Search for a counted while. Once the gates are recovered, that settles many a formula."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Functions
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.cegar.search import Search
from qcirtool.engines.interface import Engine
from qcirtool.passes.context import Context
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.sat_solvers import Backend, Cadical, Minisat
from qcirtool.tuning import limit


def search_briefly(formula: Qbf, context: Context) -> Qbf | None:
    if formula.free or not 0 < len(formula.gates) <= context.scaled("search.gates"):
        return None
    outcome = _searched(formula, context)
    return outcome and settled(formula, *outcome, context)


def settled(formula: Qbf, search: Engine, wins: bool, context: Context) -> Qbf:
    """What is left of a formula once an engine has found whether its first player wins."""
    (universal, first), frozen = formula.first_block, context.frozen_in(formula)
    context.statistics["wins" if wins else "losses"] = 1
    move: dict[str, bool] = {}
    if wins and frozen:
        own = [node_of(search.builder.variable(name)) for name in formula.names_of(first)]
        move = dict(zip(formula.names_of(first), search.move(own).values(), strict=True))
    if context.is_recording:
        circuit, definitions = search.functions(formula.identities_of(_variables_of(formula, universal == wins)))
        guard = _is_move(search.builder, move)
        context.record(Functions(circuit, [definition._replace(guard=guard) for definition in definitions]))
    if not move:
        return formula.with_output(FALSE if wins == universal else TRUE).requantified([(universal, frozen)], ())
    # All winning moves must stay, but the matrix may say outright that this one wins.
    builder = Builder(formula)
    return builder.finish(
        negate_if(builder.either(_is_move(builder, move), negate_if(formula.output, universal)), universal)
    )


def _is_move(builder: Builder, move: Mapping[str, bool]) -> Literal:
    return builder.and_([negate_if(builder.variable(name), not value) for name, value in move.items()])


def _variables_of(formula: Qbf, universal: bool) -> list[Node]:
    """One player's, in the prefix and in the gates of one polarity."""
    variables = [variable for block in formula.prefix if block.universal == universal for variable in block.variables]
    for gate in formula.binders:
        if not formula.polarities.has_both(gate) and formula.polarities.parity[gate] == universal:
            variables += formula.circuit.variables_of(gate)
    return variables


def _searched(formula: Qbf, context: Context) -> tuple[Search, bool] | None:
    """Half of the work beyond the default goes to a second SAT solver, which gains more than going on does."""
    extra = max(context.budget.left - limit("search.work"), 0) // 2
    tries: list[tuple[Backend, int]] = [(Cadical, context.budget.left - extra), (Minisat, extra)]
    for backend, work in tries[: 2 if extra else 1]:
        search = Search(formula, context.is_recording, backend)
        with suppress(OverBudget):
            return search, search.solve((), Budget(work))
    return None
