"""`Solver`, beside an oracle that keeps only truth tables and starts afresh each time."""

import pickle
from collections import Counter
from itertools import product
from random import Random

import pytest

import qcirtool
from tests.support.dags import assignments, evaluate, random_dag, seeded
from tests.support.product import SAMPLES, out_of_time_after, passes_in, set_limit

NAMES = list("abcde")
ROWS = assignments(NAMES)
DAGS = [
    *seeded(random_dag, 80),
    *seeded(lambda random: random_dag(random, 3, ("or", "or", "xor")), 40),
]
TABLES = [[evaluate(dag, {name: row[name] for name in dag.free}) for row in ROWS] for dag in DAGS]
LOOSE = [index for index, table in enumerate(TABLES) if 12 <= sum(table) < 32]
KEEP_QUANTIFIERS = "rename one-point small-gates gate-bdds definitions one-sided xors pure"


class Pair:
    """The solver and the oracle, told the same."""

    def __init__(self, random, **options):
        self.random, self.solver, self.scopes = random, qcirtool.Solver(**options), [[]]
        self.solver.add(*(variable | ~variable for variable in qcirtool.variables(NAMES)))

    def pick(self):
        index = self.random.choice(LOOSE)
        return qcirtool.parse(DAGS[index].text), TABLES[index]

    def entries(self, kind):
        return [rest for scope in self.scopes for its_kind, *rest in scope if its_kind == kind]

    def models(self, assumed, tables=None):
        tables = self.entries("table") if tables is None else tables
        fitting = (index for index, row in enumerate(ROWS) if assumed.items() <= row.items())
        return [index for index in fitting if all(table[index] for (table,) in tables)]

    def cost(self, index):
        totals = {}
        for key, costs in self.entries("cost"):
            totals[key] = totals.get(key, 0) + costs[index]
        return list(totals.values())

    def assumptions(self):
        return {name: self.random.random() < 0.5 for name in self.random.sample(NAMES, self.random.randint(0, 4))}

    def add(self):
        formula, table = self.pick()
        self.solver.add(formula)
        self.scopes[-1].append(("table", table))

    def push(self):
        self.solver.push()
        self.scopes.append([])

    def pop(self):
        if len(self.scopes) > 1:
            self.solver.pop()
            self.scopes.pop()

    def rank(self):
        formulas, tables = zip(*(self.pick() for _ in range(3)), strict=True)
        vector, top, sign = qcirtool.Bits(formulas), self.random.choice((4, -4)), self.random.choice((1, -1))
        (self.solver.minimize if sign > 0 else self.solver.maximize)(vector.signed if top < 0 else vector)
        self.scopes[-1].append(
            ("cost", object(), [sign * (a + 2 * b + top * c) for a, b, c in zip(*tables, strict=True)])
        )

    def prefer(self):
        (formula, table), weight = self.pick(), self.random.choice((1, 1, 1, 2.5, -3))
        self.solver.prefer(formula, weight)
        self.scopes[-1].append(("cost", "soft", [weight * (not value) for value in table]))

    def solve(self):
        assumed, tables = self.assumptions(), self.entries("table")
        verdict, models = self.solver.solve(assumed), self.models(assumed)
        assert verdict.result == bool(models)
        if models:
            assert ROWS.index(verdict.witness) in models
            assert self.cost(ROWS.index(verdict.witness)) == min(map(self.cost, models))
            return "best" if len(set(map(str, map(self.cost, models)))) > 1 else "true"
        if self.random.random() < 0.3:  # the core is found late, but is about the question that was asked
            self.pop()
        core = {name: assumed[name] for name in verdict.core}
        assert not self.models(core, tables)
        assert all(self.models({n: v for n, v in core.items() if n != name}, tables) for name in core)
        return "core" if 0 < len(core) < len(assumed) else "false"

    def list(self):
        shown, minimal = (self.random.sample(NAMES, self.random.randint(1, 4)) for _ in range(2))
        minimal, assumed = self.random.choice((minimal, None)), self.random.choice(({}, self.assumptions()))
        rows = [ROWS[index] for index in self.models(assumed)]
        sets = [{name for name in minimal or () if row[name]} for row in rows]
        kept = [row for row, own in zip(rows, sets, strict=True) if not any(other < own for other in sets)]
        found = [tuple(map(row.get, shown)) for row in self.solver.solutions(shown, minimal, assume=assumed)]
        assert sorted(found) == sorted({tuple(map(row.get, shown)) for row in kept})
        return "minimal" if len(kept) < len(rows) else None


STEPS = ["add", "add", "push", "push", "pop", "pop", "pop", "rank", "prefer", "solve", "solve", "solve", "list"]


def play(seeds, **options):
    lines, seen = [], Counter()
    for seed in range(seeds):
        pair = Pair(Random(seed), trace=lines.append, **options)
        seen.update(getattr(pair, pair.random.choice(STEPS))() for _ in range(30))
    return lines, seen


@pytest.mark.parametrize("without", ["", KEEP_QUANTIFIERS], ids=["simplified", "quantified"])
def test_random_calls(without, monkeypatch):
    set_limit(monkeypatch, "session.dead-nodes", 10)
    lines, seen = play(40, without=without, effort=0)
    assert min(seen[kind] for kind in ("best", "core", "minimal")) >= 15, seen
    assert passes_in(lines)["continuing"] > 3 * passes_in(lines)["starting"]
    inherited = [line for line in lines if line.startswith("starting") and " 0 conditions" not in line]
    assert not without or len(inherited) >= 10


def test_questions_that_are_too_hard_for_the_search(monkeypatch):
    set_limit(monkeypatch, "session.search", 0)
    lines, _ = play(8, without=KEEP_QUANTIFIERS, effort=0)
    assert passes_in(lines)["afresh"] >= 20


def test_a_formula_is_preprocessed_once():
    lines, (x, y) = [], (qcirtool.bits(name, 6) for name in "xy")
    solver = qcirtool.Solver(trace=lines.append, effort=0, without="small-gates")
    solver.add(~qcirtool.exists(y, y * y == x) ^ x[0])
    for value in range(64):
        assert solver.solve({x: value}).result == (all(root * root % 64 != value for root in range(64)) ^ value % 2)
    assert passes_in(lines)["prenex"] == passes_in(lines)["starting"] == 1


def test_any_move_of_a_game_can_be_assumed():
    random, lines, witnesses = Random(0), [], Counter()
    for dag in [dag for dag in seeded(random_dag, 200) if len(dag.prefix) > 1][:50]:
        game = qcirtool.parse(dag.text)
        dag, solver = dag.closed("exists"), qcirtool.Solver(game, trace=lines.append, effort=0)
        names = [name for _, block in dag.prefix for name in block]
        for count in (0, *random.choices(range(len(names) + 1), k=3), 0):
            moves = {
                name: random.random() < 0.5 for name in random.choice((names[:count], random.sample(names, count)))
            }
            verdict = solver.solve(moves)
            assert verdict.result == evaluate(dag, moves) == evaluate(dag, {**moves, **verdict.witness}), dag
            witnesses[verdict.result] += bool(verdict.witness.keys() - moves.keys())
            if not verdict:
                core = {name: moves[name] for name in verdict.core}
                assert not evaluate(dag, core)
                assert all(evaluate(dag, {n: v for n, v in core.items() if n != name}) for name in core)
    assert min(witnesses[True], witnesses[False]) >= 15


def test_a_variable_that_a_pass_removed_comes_back():
    lines, (a, x, y) = [], qcirtool.variables("a x y")
    solver = qcirtool.Solver(qcirtool.parse("?a #x ?y ((y <-> x) & (a | x | !y))"), trace=lines.append)
    assert solver.solve() and any("removed" in line for line in lines)
    assert [solver.solve({x: one, y: other}).result for one, other in product((0, 1), repeat=2)] == [1, 0, 0, 1]
    solver.add(~a)
    assert solver.solve().witness == {"a": False}
    with pytest.raises(qcirtool.QcirtoolError, match="'y' is a later move"):
        solver.add(y)


def hard_factoring():
    x, y = qcirtool.bits("x", 40), qcirtool.bits("y", 40)
    return x, y, (x.extend(80) * y.extend(80) == 999999000001 * 900000000013) & (x > 1) & (y > 1)


@pytest.mark.slow
def test_a_timeout_gives_the_best_so_far_and_leaves_it_usable(monkeypatch):
    monkeypatch.setattr("qcirtool.system.sat_solvers.Cadical._conflicts_per_slice", 10)
    (x, _, hard), easy, solver = hard_factoring(), qcirtool.variable("easy"), qcirtool.Solver()
    solver.add(easy | hard)
    with solver.scope():
        solver.add(easy.implies(x == 5))
        solver.prefer(~easy)
        with out_of_time_after(600):
            result, witness = solver.solve(timeout=600)
        assert result is None and witness[easy] and witness[x] == 5
    assert solver.solve({easy: True, x: 7}).witness[x] == 7


def test_an_interrupt_leaves_it_usable():
    (x, _, hard), solver = hard_factoring(), qcirtool.Solver()
    solver.add(x > 9)
    for looks in (1, 5, 25):
        with solver.scope():
            solver.add(hard)
            with pytest.raises(KeyboardInterrupt), out_of_time_after(looks, KeyboardInterrupt):
                solver.solve(timeout=600)
        assert solver.solve({x: 10}) and not solver.solve({x: 9})


def test_what_has_gone_is_not_kept(monkeypatch):
    set_limit(monkeypatch, "session.dead-nodes", 200)
    x, solver, sizes = qcirtool.bits("x", 16), qcirtool.Solver(), []
    for value in range(300):
        with solver.scope():
            solver.add(x == value)
            assert solver.solve().witness[x] == value
        sizes.append(len(solver._session._searchers[-1]._search.builder.circuit))
    assert max(sizes) < 300


def test_mistakes_and_habits():
    solver = qcirtool.Solver(qcirtool.read(SAMPLES / "matches.smt2"))
    with pytest.raises(qcirtool.QcirtoolError, match="no scope to pop"):
        solver.pop()
    with pytest.raises(qcirtool.QcirtoolError, match="no formula has that variable"):
        solver.solve({"slip": True})
    with pytest.raises(TypeError, match="must be a vector"):
        solver.minimize(qcirtool.variable("a"))
    verdict = pickle.loads(pickle.dumps(solver.solve({"take_two_1": True})))
    result, witness = verdict
    assert (result, witness, verdict.core) == (False, witness, ("take_two_1",))


def test_minimal_moves_of_one_call():
    shrunk = 0
    for index in LOOSE:
        dag, random = DAGS[index], Random(index)
        if len(dag.free) > 1:
            minimal, shown = (random.sample(dag.free, random.randint(1, len(dag.free))) for _ in range(2))
            rows = [row for row, holds in zip(ROWS, TABLES[index], strict=True) if holds]
            sets = [{name for name in minimal if row[name]} for row in rows]
            kept = [row for row, own in zip(rows, sets, strict=True) if not any(other < own for other in sets)]
            found = qcirtool.solutions(qcirtool.parse(dag.text), project=shown, minimal=minimal)
            assert sorted(tuple(map(row.get, shown)) for row in found) == sorted(
                {tuple(map(r.get, shown)) for r in kept}
            )
            shrunk += len(kept) < len(rows)
    assert shrunk >= 15
