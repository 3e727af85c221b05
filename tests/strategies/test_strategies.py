"""Strategies, played out against every opponent."""

import ast
import io
import shutil
from collections import Counter
from random import Random

import pytest

import qcirtool
from qcirtool import pipeline
from qcirtool.circuit.played import Arena
from qcirtool.preprocessing import rules
from tests.support.clauses import random_clauses
from tests.support.dags import evaluate, random_dag, random_forest, random_horn, seeded
from tests.support.games import Circuit, Game, random_game, wins
from tests.support.product import ROOT, run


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
PRENEX_GAMES = [Game(dag.closed("forall"), {}) for dag in seeded(random_clauses, 120)]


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
def test_the_strategy_wins_against_every_opponent(solver, options):
    for game in [*GAMES, *PRENEX_GAMES[:40]]:
        assert wins(game, certificate_of(game, solver, **options)), game.dag


@pytest.mark.parametrize("rule", [*rules.RULES, "BDDs", "sweeping", "search"])
def test_each_preprocessing_rule_is_undone(rule, monkeypatch):
    monkeypatch.setattr(rules, "RULES", {name: apply for name, apply in rules.RULES.items() if name == rule})
    costly = {"BDDs": "inner_blocks.eliminate_inner_blocks", "search": "short_search.search_briefly"}
    for name in costly.keys() - {rule}:
        monkeypatch.setattr(f"qcirtool.preprocessing.{costly[name]}", lambda *_: None)
    lines = []
    for game in PRENEX_GAMES:
        assert wins(game, certificate_of(game, "cegar", effort=0.02, trace=lines.append)), game.dag
    assert sum(line.startswith(f"{rule}:") for line in lines) >= 5


@pytest.mark.parametrize("by_bdd", [False, True])
def test_each_simplification_is_undone(by_bdd, monkeypatch):
    monkeypatch.setattr(pipeline, "_SMALL", 0)
    lines = []
    for game in GAMES:
        assert wins(game, certificate_of(game, "cegar", effort=0.02 * by_bdd, trace=lines.append)), game.dag
    fired = Counter(line.partition(":")[0] for line in lines)
    assert all(fired[name] >= 5 for name in (["BDDs"] if by_bdd else ["rename", "one point", "small gates"])), fired


def test_horn_formulas():
    games = [Game(dag.closed("exists"), {}) for dag in seeded(random_horn, 400)]
    certificates = [certificate_of(game, "horn") for game in games]
    assert all(map(wins, games, certificates))
    assert sum(bool(circuit.gates) for circuit in certificates) >= 3


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize("solver", ["cegar", "bdd"])
def test_any_circuit_gets_a_strategy_that_passes_the_check(solver, simplify):
    for dag in [*seeded(random_dag, 150), *seeded(random_forest, 15)]:
        formula = qcirtool.parse(dag.text)
        strategy = qcirtool.winning_strategy(formula, solver, free="forall", simplify=simplify)
        assert strategy.result == evaluate(dag.closed("forall"), {})
        assert qcirtool.verify(formula, strategy, free="forall")


def tampered(circuit, random):
    outputs, gates = list(circuit.outputs), [list(row) for row in circuit.gates]
    way = random.choice(["result", *["flip", "peek", "peek"] * (len(outputs) > 1), *["gate"] * 2 * bool(gates)])
    index = -1 if way == "result" else random.randrange(len(outputs) - 1)
    if way == "gate":
        random.choice(gates)[random.choice((1, 2))] ^= 1
    elif way == "peek" and circuit.inputs:
        outputs[index] = (outputs[index][0], random.choice(list(circuit.inputs.values())) + random.randint(0, 1))
    else:
        outputs[index] = (outputs[index][0], outputs[index][1] ^ 1)
    return circuit._replace(outputs=outputs, gates=gates)


def test_verify_rejects_each_tampered_certificate_that_is_wrong():
    random, reasons = Random(0), Counter()
    for game in [*GAMES, *PRENEX_GAMES[:40]]:
        formula, honest = qcirtool.parse(game.dag.text), certificate_of(game, "cegar", simplify=False)
        for circuit in [tampered(honest, random) for _ in range(4)]:
            verification = qcirtool.verify(formula, io.BytesIO(circuit.text.encode()))
            # A look that changes no value is refused too, though it does no harm.
            assert verification.result == wins(game, circuit) or "played later" in verification.reason, game.dag
            reasons[verification.reason.rpartition(" ")[2]] += 1
            if verification.play and "no function" not in verification.reason:
                play = {**circuit.run(verification.play), **verification.play}
                assert game.outcome(play) != bool(circuit.outputs[-1][1])
    assert min(reasons["later"], reasons["play"], reasons[""]) >= 20, reasons


def test_the_checker_imports_no_pass():
    seen, pending = set(), ["qcirtool.verifying.checker"]
    while pending:
        module = pending.pop()
        path = ROOT / f"{module.replace('.', '/')}.py"
        if module not in seen and path.exists():
            seen.add(module)
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.ImportFrom):
                    pending += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    passes = ("pipeline", "prenexing", "simplifying", "preprocessing", "rewriting", "strategies", "cegar")
    assert "qcirtool.sat" in seen
    assert [module for module in seen if module.split(".")[1] in passes or module == "qcirtool.bdd.gates"] == []


def test_a_strategy_gives_formulas_and_replies_move_by_move():
    strategy = qcirtool.winning_strategy(qcirtool.parse("#a ?x #b ?y ((x <-> !a) & (y <-> (a ^ b)))"))
    assert list(strategy) == ["x", "y"] and qcirtool.equiv(strategy["y"], qcirtool.parse("a ^ b"))
    assert strategy.reply({"a": True}) == {"x": False}
    assert strategy.reply({"a": True, "b": True}) == {"x": False, "y": False}
    with pytest.raises(qcirtool.QcirtoolError, match="'x' is not one of the opponent's"):
        strategy.reply({"x": True})
    assert not qcirtool.winning_strategy(qcirtool.parse("?x #a (x <-> a)"))


@pytest.mark.parametrize(
    ("certificate", "status", "words"),
    [
        ("aag 1 1 0 2 0\n2\n2\n1\ni0 a\no0 x\no1 result\n", 0, "winning"),
        ("aag 1 1 0 2 0\n2\n3\n1\ni0 a\no0 x\no1 result\n", 3, "exists loses this play\na = "),
        ("aag 1 1 0 2 0\n2\n2\n1\ni0 b\no0 x\no1 result\n", 3, "'x' reads 'b', which is played later"),
        ("aag 1 1 0 2 0\n2\n2\n1\ni0 q\no0 x\no1 result\n", 3, "reads 'q', which is no played variable"),
        ("aag 1 1 0 2 0\n2\n2\n0\ni0 a\no0 x\no1 result\n", 3, "plays the opponent's 'x'"),
        ("aag 0 0 0 1 0\n1\no0 result\n", 3, "no function for 'x'"),
        ("aag 1 1 0 1 0\n2\n2\ni0 a\no0 result\n", 1, ":3:1: error: the output 'result' must be constant"),
        ("aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n", 1, ":5:1: error: the last output must be named 'result'"),
        ("aag 1 1 0 2 0\n2\n2\n1\ni0 a\no1 result\n", 1, ":3:1: error: output 0 has no symbol"),
        ("aag 1 1 0 2 0\n2\n2\n", 1, "error: the file ends before"),
        ("a & b\n", 1, ":1:1: error: expected the header"),
    ],
)
def test_the_command_says_why(certificate, status, words, tmp_path):
    (tmp_path / "c.aag").write_text(certificate)
    finished = run("verify", "-", tmp_path / "c.aag", input=b"#a ?x #b ((x <-> a) | (b & x & !a))")
    assert finished.returncode == status and words in finished.out + finished.err


@pytest.mark.parametrize("name", ["c.aag", "c.aig", "c.aag.gz"])
def test_solve_writes_what_verify_reads(name, tmp_path):
    text = b"#a ((?x (x ^ a)) & (?x (x <-> a)))"
    assert run("solve", "--certificate", tmp_path / name, input=text).returncode == 10
    assert run("verify", "-", tmp_path / name, input=text).out == "winning\n"
    refused = run("solve", "--certificate", tmp_path / "other", "--solver", "dll", input=text)
    assert refused.returncode == 1 and "gives no strategy" in refused.err and not (tmp_path / "other").exists()


def test_a_wrong_strategy_is_never_given(monkeypatch):
    monkeypatch.setattr("qcirtool.strategies.lifting_back.Moves.restore", lambda *_: None)
    with pytest.raises(qcirtool.SolverError, match="fails its check"):
        qcirtool.winning_strategy(qcirtool.parse("#a ?x (x ^ a)"), "cegar")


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
