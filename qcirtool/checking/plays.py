"""Look for a play that beats the strategy."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec

from qcirtool.checking.encoder import Encoder
from qcirtool.checking.lemmas import add_equivalences
from qcirtool.circuit.literals import TRUE, Literal, Node, negate, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND
from qcirtool.deferred import deferred_imports
from qcirtool.limits import Limit
from qcirtool.system.budget import Budget
from qcirtool.system.sat_solvers import Cadical

with deferred_imports():
    from qcirtool.engines import z3_qsat
    from qcirtool.engines.bdd.attempts import BDD_SHORT, BDD_VARIABLES, first_complete
    from qcirtool.engines.bdd.moves import decision_of, move_attempt
    from qcirtool.engines.bdd.orders import orders

_MOST_CONFLICTS = Limit("check.conflicts", 2000, "for one call, before the checker looks for equal gates")

_WAYS_AT_ONCE = 256


def beating_play(
    loss: Qbf, premise: Literal = TRUE, is_proved: Callable[[], bool] = lambda: False
) -> dict[Node, bool] | None:
    """It must also make the premise true, which only a question without quantifier gates may have.

    `is_proved` is another way to show that there is none. It is tried once, if the question is not easy.
    """
    if not loss.is_prenex:
        return None if is_proved() else _by_an_engine(loss)
    solver = Cadical()
    circuit = loss.circuit
    encoder = Encoder(circuit, solver.add)
    has_lemmas = False
    solver.add([encoder.number_of(premise)])
    # A few ways to lose at a time, from the inputs up, as most are ruled out by the gates next to them.
    ways = sorted(_disjuncts(loss), key=lambda way: (max(circuit.inputs_of(node_of(way)), default=way), way))
    for start in range(0, len(ways), _WAYS_AT_ONCE):
        batch = list(map(encoder.number_of, ways[start : start + _WAYS_AT_ONCE]))
        selector = encoder.fresh()
        solver.add([-selector, *batch])
        found = solver.solve([selector], None if has_lemmas else _MOST_CONFLICTS.value)
        if found is None:
            if is_proved():
                return None
            add_equivalences(solver, encoder, circuit, [loss.output, premise])
            found = solver.solve([selector])
            has_lemmas = True
        if found:
            true = set(solver.model())
            return {variable: encoder.numbers.get(variable) in true for variable in loss.first_block.variables}
        for way in batch:
            solver.add([-way])
    return None


def _disjuncts(loss: Qbf) -> Iterator[Literal]:
    seen = {loss.output}
    pending = [loss.output]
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
    if find_spec("z3") is None:
        return decision_of(loss).move
    attempt = partial(first_complete, loss, [loss.output], partial(move_attempt, loss), [BDD_SHORT.value])
    likeliest = next(orders(loss, [loss.output]))  # a trial of a bad order can take longer than all of a good one
    decision = (attempt(likeliest) if len(likeliest) <= BDD_VARIABLES.value else None) or attempt()
    if decision is not None:
        return decision.move
    answer = z3_qsat.solve(loss, Budget())
    return dict(answer.values) if answer.is_true else None
