"""Search for a counted while. Once the gates are recovered, that settles many a formula."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Functions
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.declaration import Problem
from qcirtool.engines.interface import Engine
from qcirtool.engines.table import searches
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.system.budget import Budget, OverBudget

_WORK = Limit("search.work", 6_000_000, "under a second")
SEARCH_GATES = Limit("search.gates", 100_000, "loading a larger circuit into the SAT solvers would use it all")


def search_briefly(formula: Qbf, context: Context) -> Qbf | None:
    if formula.free or not 0 < len(formula.gates) <= context.scaled(SEARCH_GATES):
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


def _searched(formula: Qbf, context: Context) -> tuple[Engine, bool] | None:
    """Half of the work beyond the default goes to a second engine, which gains more than going on does."""
    extra = max(context.budget.left - _WORK.value, 0) // 2
    shares = [context.budget.left - extra, extra] if extra else [context.budget.left]
    for work, kind in zip(shares, searches(with_functions=context.is_recording), strict=False):
        engine = kind.factory(Problem(formula, context.is_recording))
        with suppress(OverBudget):
            return engine, engine.solve((), Budget(work))
    return None


SEARCH = Pass(
    "search", "try to solve the formula", search_briefly, work=_WORK, cannot_undo="the matrix was not expanded"
)
