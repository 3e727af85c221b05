"""Put the functions in place of their variables, and look for a play that beats them."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from importlib.util import find_spec

from qcirtool.bdd.moves import decide, move_attempt
from qcirtool.bdd.search import SHORT_BUDGET, first_result
from qcirtool.circuit.clauses import conjuncts
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if
from qcirtool.circuit.played import Arena, unbound
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.circuit.walker import Copier, restricted
from qcirtool.sat import Sat
from qcirtool.solving import embedded_z3


def refutation(
    arena: Arena, result: bool, circuit: Circuit, inputs: Mapping[Node, Node], functions: Mapping[Node, Literal]
) -> dict[Node, bool] | None:
    """The opponent also picks the values that the strategy leaves open."""
    builder, matrix = unbound(arena.formula, set(arena.formula.names_of(arena.names)))
    copier = Copier(builder, circuit, lambda input_: literal_of(inputs[input_]))
    outcome = restricted(builder, matrix, {v: copier.copy(function) for v, function in functions.items()})
    opponents = [variable for variable in arena.names if variable not in functions]
    loss = builder.finish(negate_if(outcome, result), [(False, opponents)])
    return _by_sat(loss) if loss.is_prenex else _as_it_stands(loss)


def _by_sat(loss: Qbf) -> dict[Node, bool] | None:
    """One conjunct at a time, as most are settled by the few gates next to them."""
    sat, variables = Sat(loss.circuit), loss.first_block.variables
    for needed in conjuncts(loss.circuit, negate(loss.output)):
        if sat.solve([negate(needed)]):
            return dict(zip(variables, sat.values(variables), strict=True))
    return None


def _as_it_stands(loss: Qbf) -> dict[Node, bool] | None:
    """Quantifier gates that are not played remain."""
    if find_spec("z3") is None:
        return decide(loss).move
    decision = first_result(loss, [loss.output], partial(move_attempt, loss), [SHORT_BUDGET])
    if decision is not None:
        return decision.move
    answer = embedded_z3.solve(loss)
    return dict(answer.values) if answer.result else None
