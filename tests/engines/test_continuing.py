"""Series of calls on one engine, against the definition."""

from random import Random

import pytest

import qcirtool
from qcirtool.circuit.literals import literal_of, negate_if
from qcirtool.system.budget import Budget, OverBudget
from tests.support.clauses import random_clauses
from tests.support.dags import assignments, evaluate, seeded
from tests.support.product import engine_on


@pytest.mark.parametrize("solver", ["cegar", "cegar-minisat", "nested", "bdd", "dll"])
@pytest.mark.slow
def test_adding_and_assuming(solver):
    random, smaller_cores = Random(0), 0
    for dag in [dag.closed("exists") for dag in seeded(random_clauses, 60)]:
        formula = qcirtool.parse(dag.text)._qbf
        universal, variables = formula.first_block
        nodes = dict(zip(formula.names_of(variables), variables, strict=True))
        moves = [move for move in assignments(list(nodes)) if evaluate(dag, move) != universal]
        engine = engine_on(formula, solver)
        for turn in range(5):
            if turn == 3:
                engine.expect_many_calls()
            wish = {name: random.random() < 0.5 for name in random.sample(list(nodes), random.randint(1, len(nodes)))}
            literals = {negate_if(literal_of(nodes[name]), not value): (name, value) for name, value in wish.items()}
            fitting = [move for move in moves if wish.items() <= move.items()]
            assert engine.solve(list(literals)) == bool(fitting)
            if fitting:
                assert dict(zip(nodes, engine.move(variables).values(), strict=True)) in fitting
                engine.add(engine.builder.and_(literals) ^ 1)
                moves = [move for move in moves if move not in fitting]
            else:
                core = {literals[literal] for literal in engine.core()}
                assert not any(core <= move.items() for move in moves)
                smaller_cores += len(core) < len(wish)
    assert (smaller_cores > 20) == (solver not in ("bdd", "dll"))


def test_the_search_goes_on_where_its_budget_ended():
    x, y = qcirtool.bits("x", 6), qcirtool.bits("y", 6)
    engine, calls = engine_on(qcirtool.forall(x, qcirtool.exists(y, x + y == 5))._qbf, "cegar"), 0
    while calls < 1000:
        calls += 1
        try:
            assert not engine.solve((), Budget(30_000))
            break
        except OverBudget:
            pass
    assert 2 < calls < 1000
