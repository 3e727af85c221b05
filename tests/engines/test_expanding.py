"""The engines that expand and learn, on formulas with enough alternations and moves to make them."""

import pytest

import qcirtool
from qcirtool.engines.cegar.learning import Learner
from qcirtool.system.budget import Budget, OverBudget
from tests.support.dags import Dag, Gate, prenex_table, seeded
from tests.support.product import engine_on, set_limit


def random_match(random):
    """Each player must answer the other's moves, so games are long."""
    names = [f"v{index}" for index in range(random.randint(10, 15))]
    cuts = [0, *sorted(random.sample(range(1, len(names)), random.randint(1, 4))), len(names)]
    first, gates = random.randrange(2), {}
    prefix = [
        (("exists", "forall")[(first + i) % 2], tuple(names[cuts[i] : cuts[i + 1]])) for i in range(len(cuts) - 1)
    ]

    def add(kind, *inputs):
        gates[f"g{len(gates)}"] = Gate(kind, inputs)
        return random.choice(("", "-")) + f"g{len(gates) - 1}"

    output = add("xor", *random.sample(names, 2))
    for kind, block in reversed(prefix):
        for name in block:
            pool = names[: max(names.index(name), 2)] if random.random() < 0.85 else names
            answer = add("xor", name, add(random.choice(("and", "xor")), *random.sample(pool, 2)))
            output = add("and" if kind == "exists" else "or", answer, output).lstrip("-")
    return Dag((), tuple(prefix), output, gates)


MATCHES = seeded(random_match, 150)


@pytest.mark.parametrize("solver", ["cegar", "cegar-minisat", "instances"])
def test_verdicts_and_first_moves(solver, monkeypatch):
    set_limit(monkeypatch, "cegar.samples", 1)
    set_limit(monkeypatch, "cegar.batch", 1)
    set_limit(monkeypatch, "cegar.expansion-delay", 1)
    calls = []

    class Counting:
        def __init__(self, *arguments):
            self._learner = Learner(*arguments)
            self.observe = self._learner.observe

        def guess(self):
            calls.append("guess")
            return self._learner.guess()

    monkeypatch.setattr("qcirtool.engines.cegar.level.Learner", Counting)
    won = expanded = 0
    for dag in MATCHES:
        formula = qcirtool.parse(dag.text)._qbf
        universal, first = formula.first_block
        table, engine = prenex_table(dag, formula.names_of(first)), engine_on(formula, solver)
        assert engine.solve() == ((not universal) in table), dag
        expanded += len(engine.builder.circuit.variables()) > len(formula.circuit.variables())
        if (not universal) in table:
            won += 1
            assert table[int("".join("01"[value] for value in engine.move(first).values()), 2)] != universal, dag
    assert 20 <= won <= len(MATCHES) - 20
    assert solver == "instances" or min(len(calls), expanded) >= 30


def test_an_inner_level_gets_no_copy_of_the_matrix_in_a_position_that_ends_soon(monkeypatch):
    def copies(delay):
        set_limit(monkeypatch, "cegar.expansion-delay", delay)
        engines = [engine_on(formula, "cegar") for formula in deep]
        verdicts = [engine.solve() for engine in engines]
        sizes = [len(engine.builder.circuit.variables()) for engine in engines]
        return verdicts, sum(sizes) - sum(len(formula.circuit.variables()) for formula in deep)

    deep = [formula for dag in MATCHES if len((formula := qcirtool.parse(dag.text)._qbf).prefix) > 3]
    verdicts, at_once = copies(1)
    assert at_once > 0 and copies(1000) == (verdicts, 0)


def test_learned_functions_are_part_of_the_strategy():
    x, y = qcirtool.bits("x", 30), qcirtool.bits("y", 30)
    strategy = qcirtool.winning_strategy(qcirtool.forall(x, qcirtool.exists(y, x == ~y)), "cegar", simplify=False)
    assert strategy.reply({x: 123456789})[y] == 2**30 - 1 - 123456789


def test_learning_finds_a_copy_that_constant_moves_cannot(monkeypatch):
    x, y = qcirtool.bits("x", 30), qcirtool.bits("y", 30)
    formula = qcirtool.prenex(qcirtool.forall(x, qcirtool.exists(y, x == y)), simplify=False)._qbf
    assert not engine_on(formula, "cegar").solve((), Budget(40_000_000))
    set_limit(monkeypatch, "cegar.batch", 10**9)
    with pytest.raises(OverBudget):
        engine_on(formula, "cegar").solve((), Budget(40_000_000))
