"""Look for a play that beats the strategy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

from qcirtool.checking.encoder import definitions, number_of
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND
from qcirtool.system.budget import Budget
from qcirtool.system.cadical import Cadical
from qcirtool.tuning import limit


def beating_play(loss: Qbf) -> dict[Node, bool] | None:
    if not loss.is_prenex:
        return _by_an_engine(loss)
    solver = Cadical()
    for clause in definitions(loss):
        solver.add(clause)
    # One way to lose at a time, as most are ruled out by the few gates next to them.
    for way in sorted(_disjuncts(loss)):
        if solver.solve([number_of(way)]):
            true = set(solver.model())
            return {variable: number_of(literal_of(variable)) in true for variable in loss.first_block.variables}
    return None


def _disjuncts(loss: Qbf) -> Iterator[Literal]:
    seen, pending = {loss.output}, [loss.output]
    while pending:
        literal = pending.pop()
        if sign_of(literal) and loss.circuit.kinds[node_of(literal)] == AND:
            parts = set(map(negate, loss.circuit.inputs_of(node_of(literal)))) - seen
            seen |= parts
            pending += parts
        else:
            yield literal


def _by_an_engine(loss: Qbf) -> dict[Node, bool] | None:
    """These two take quantifier gates, so no pass is involved."""
    from qcirtool.engines import z3_qsat
    from qcirtool.engines.bdd.attempts import first_complete
    from qcirtool.engines.bdd.moves import decision_of, move_attempt

    if find_spec("z3") is None:
        return decision_of(loss).move
    decision = first_complete(loss, [loss.output], partial(move_attempt, loss), [limit("bdd.short")])
    if decision is not None:
        return decision.move
    answer = z3_qsat.solve(loss, Budget())
    return dict(answer.values) if answer.result else None
