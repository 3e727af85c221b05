"""Strategies, played out against every opponent."""

import io
import pickle
import shutil

import pytest

import qcirtool
from qcirtool.options import PLACEMENTS, Settings
from qcirtool.passes.played import Arena
from qcirtool.passes.schedule import CHEAP_PASSES, GATE_RULES, preprocess
from qcirtool.passes.workbench import Workbench
from qcirtool.solving import forms
from tests.support.clauses import random_clauses, random_equations
from tests.support.dags import evaluate, merged, random_dag, random_forest, random_horn, seeded
from tests.support.games import Circuit, Game, random_game, wins
from tests.support.product import all_passes_but, names_of, passes_in, run, set_limit


def is_as_generated(game):
    """The reader may fold a gate away, or find two equal."""
    arena = Arena(qcirtool.parse(game.dag.text)._qbf)
    moves = {
        arena.names[variable]: (("exists", "forall")[turn.universal], {arena.names[v] for v in turn.follows})
        for turn in arena.turns
        for variable in turn.variables
    }
    return moves == game.moves()


GENERATED = seeded(random_game, 150)
GAMES = list(filter(is_as_generated, GENERATED))
PRENEX_GAMES = [Game(dag.closed("forall"), {}) for dag in [*seeded(random_clauses, 120), *seeded(random_equations, 30)]]


def certificate_of(game, *arguments, **options):
    strategy, stream = qcirtool.winning_strategy(qcirtool.parse(game.dag.text), *arguments, **options), io.BytesIO()
    assert strategy.result == evaluate(game.dag, {})
    strategy.write(stream)
    return Circuit.of(stream.getvalue().decode())


def test_the_played_variables_are_those_that_the_generator_meant():
    assert len(GAMES) > 0.85 * len(GENERATED)
    assert sum(any("@" in name for name in game.moves()) for game in GAMES) > 50
    assert sum(any(g.bound and name not in game.played for name, g in game.dag.gates.items()) for game in GAMES) > 50


@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("auto", {}),
        ("bdd", {}),
        ("cegar", {"effort": 0}),
        *(("cegar", {"simplify": False, "method": method}) for method in ("split", "mux", "selector", "paper")),
        *[("quabs", {"simplify": False})] * bool(shutil.which("quabs")),
    ],
)
@pytest.mark.slow
def test_the_strategy_wins_against_every_opponent(solver, options):
    for game in [*GAMES, *PRENEX_GAMES[:40]]:
        assert wins(game, certificate_of(game, solver, **options)), game.dag


@pytest.mark.parametrize("nodes", [-1, 2, 10**5])
def test_earlier_moves_enter_bdds_by_a_product_or_by_composition(nodes, monkeypatch):
    set_limit(monkeypatch, "bdd.plays", nodes)
    games = [game for game in PRENEX_GAMES if len(merged(game.dag.prefix)) > 3]
    assert len(games) >= 15
    for game in games:
        assert wins(game, certificate_of(game, "bdd", simplify=False)), game.dag


def test_a_race_gives_a_strategy(monkeypatch):
    set_limit(monkeypatch, "strategy.small-formula", -1)
    lines = []
    for game in GAMES[:5]:
        assert wins(game, certificate_of(game, "auto", trace=lines.append))
    assert sum(line.startswith("racing") for line in lines) >= 4


def two_block_games(count, first, second):
    for dag in seeded(random_equations, count):
        names = (*dag.free, *(name for _, block in dag.prefix for name in block))
        cut = 2 if first == "forall" else -1
        yield Game(dag._replace(free=(), prefix=((first, names[:cut]), (second, names[cut:]))), {})


def test_the_placement_applies_to_the_played_variables():
    different = 0
    for game in GAMES[:120]:
        circuits = [certificate_of(game, "cegar", simplify=False, placement=placement) for placement in PLACEMENTS]
        assert all(wins(game, circuit) for circuit in circuits), game.dag
        different += len({circuit.text for circuit in circuits}) > 1
    assert different >= 5


def test_a_played_gate_is_not_merged_with_one_that_is_not():
    """Once the xor folds, the inner gate is used only once, and x := y would read a variable without a function."""
    inner = "(?y ((x <-> y) & (y ^ a ^ b)))"
    formula = qcirtool.parse(f"#a #b (a & b | (?x ({inner} & (?z ((z <-> a) & ((z ^ a) & !{inner} | z ^ !a))))))")
    assert qcirtool.winning_strategy(formula, "cegar", effort=0, without="small-gates").result


def test_the_trail_is_data():
    for game in GAMES[:20]:
        work = Workbench(qcirtool.parse(game.dag.text)._qbf, Settings())
        work.start_game(Arena(work.formula))
        preprocess(work)
        trail = work.changes
        assert list(map(type, pickle.loads(pickle.dumps(trail)))) == list(map(type, trail)) != []


@pytest.mark.parametrize("rule", [*names_of(CHEAP_PASSES), "block-bdds", "rewriting", "unique", "sweeping", "search"])
@pytest.mark.slow
def test_each_preprocessing_rule_is_undone(rule):
    lines = []
    for game in PRENEX_GAMES:
        assert wins(
            game, certificate_of(game, "cegar", effort=0.02, without=all_passes_but(rule), trace=lines.append)
        ), game.dag
    assert sum(line.startswith(f"{rule}:") for line in lines) >= 5


@pytest.mark.parametrize("by_bdd", [False, True])
@pytest.mark.slow
def test_each_simplification_is_undone(by_bdd, monkeypatch):
    set_limit(monkeypatch, "simplify.small-formula", 0)
    lines = []
    for game in GAMES:
        assert wins(game, certificate_of(game, "cegar", effort=0.02 * by_bdd, without="nested", trace=lines.append)), (
            game.dag
        )
    fired = passes_in(lines)
    assert all(fired[name] >= 5 for name in (["gate-bdds"] if by_bdd else names_of(GATE_RULES))), fired


def test_horn_formulas():
    games = [Game(dag.closed("exists"), {}) for dag in seeded(random_horn, 400)]
    certificates = [certificate_of(game, "horn") for game in games]
    assert all(map(wins, games, certificates))
    assert sum(bool(circuit.gates) for circuit in certificates) >= 3


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("solver", ["cegar", "bdd"])
@pytest.mark.slow
def test_any_circuit_gets_a_strategy_that_passes_the_check(solver, simplify):
    for dag in [*seeded(random_dag, 150), *seeded(random_forest, 15)]:
        formula = qcirtool.parse(dag.text)
        strategy = qcirtool.winning_strategy(formula, solver, free="forall", simplify=simplify)
        assert strategy.result == evaluate(dag.closed("forall"), {})
        assert qcirtool.verify(formula, strategy, free="forall")


def test_a_strategy_gives_formulas_and_replies_move_by_move():
    strategy = qcirtool.winning_strategy(qcirtool.parse("#a ?x #b ?y ((x <-> !a) & (y <-> (a ^ b)))"))
    assert list(strategy) == ["x", "y"] and qcirtool.equiv(strategy["y"], qcirtool.parse("a ^ b"))
    assert strategy.reply({"a": True}) == {"x": False}
    assert strategy.reply({"a": True, "b": True}) == {"x": False, "y": False}
    with pytest.raises(qcirtool.QcirtoolError, match="'x' is not one of the opponent's"):
        strategy.reply({"x": True})
    assert not qcirtool.winning_strategy(qcirtool.parse("?x #a (x <-> a)"))


@pytest.mark.parametrize("name", ["c.aag", "c.aig", "c.aag.gz", "c.v", "c.v.xz"])
def test_solve_writes_what_verify_reads(name, tmp_path):
    text = b"#a ((?x (x ^ a)) & (?x (x <-> a)))"
    assert run("solve", "--certificate", tmp_path / name, input=text).returncode == 10
    assert run("verify", "-", tmp_path / name, input=text).out == "winning\n"
    refused = run("solve", "--certificate", tmp_path / "other", "--solver", "dll", input=text)
    assert refused.returncode == 1 and "gives no strategy" in refused.err and not (tmp_path / "other").exists()


@pytest.mark.parametrize("simplify", [False, True])
def test_witness_all_gives_the_moves_that_wait_on_nothing(simplify):
    with_gates = 0
    for game in GAMES:
        verdict = qcirtool.solve(qcirtool.parse(game.dag.text), witness="all", simplify=simplify)
        assert verdict.result == evaluate(game.dag, {})
        moves, winner = game.moves(), "exists" if verdict.result else "forall"

        def is_opening(name, moves=moves, winner=winner):
            return moves[name].owner == winner and all(map(is_opening, moves[name].follows))

        assert verdict.witness.keys() == set(filter(is_opening, moves))
        gates = dict(game.dag.gates)
        for name in game.played:
            (variable,) = gates[name].bound
            if (value := verdict.witness.get(game.shown(variable, name))) is not None:
                with_gates += 1
                gates[f"{name}_"] = gates[name]._replace(
                    kind="and", inputs=(*gates[name].inputs, "-" * (not value) + variable), bound=()
                )
                gates[name] = gates[name]._replace(kind="exists", inputs=(f"{name}_",))
        first = {name: value for name, value in verdict.witness.items() if name in "ab"}
        assert evaluate(game.dag._replace(gates=gates), first) == verdict.result
    assert with_gates > 50


def test_synthesis_finds_the_strategy_of_either_player():
    lines, results = [], []
    for game in two_block_games(60, "forall", "exists"):
        circuit = certificate_of(game, "auto", trace=lines.append)
        assert wins(game, circuit), game.dag
        results.append(circuit.outputs[-1][1])
    assert lines.count(f"solver: cegar on {forms.RELATION}") >= 50 and 5 <= sum(results) <= 55
