"""The checker rejects what is wrong, wherever the fault comes from."""

import io
import subprocess
import sys
from collections import Counter
from random import Random

import pytest

import qcirtool
from qcirtool.checking import game as checkers, plays
from qcirtool.checking.lemmas import add_equivalences
from qcirtool.circuit.functions import Functions
from qcirtool.engines.sat import Sat
from qcirtool.passes.context import Context
from qcirtool.passes.played import Arena
from qcirtool.passes.replay import _Replay
from qcirtool.solving import strategies
from qcirtool.system.sat_solvers import Cadical
from tests.solving.test_strategies import GAMES, PRENEX_GAMES, certificate_of
from tests.support.dags import evaluate, random_dag, random_forest, seeded
from tests.support.games import Circuit, wins
from tests.support.product import ENVIRONMENT, SAMPLES, all_passes_but, out_of_time_after, run, set_limit


def test_it_reads_the_game_as_the_generator_meant_it():
    for game in GAMES:
        turns = checkers.Game(qcirtool.parse(game.dag.text)._qbf).turns
        moves = {name: (("exists", "forall")[t.universal], set(t.follows)) for t in turns for name in t.names}
        assert moves == game.moves()


def test_it_plays_the_same_variables_as_the_passes():
    for dag in [*seeded(random_dag, 400), *seeded(random_forest, 30)]:
        closed = qcirtool.parse(dag.closed("exists").text)._qbf
        assert list(checkers.Game(closed).names.values()) == list(Arena(closed).names.values()), dag


class WrongXor(Cadical):
    """As if the solvers' encoder had one wrong clause for each choice."""

    def __init__(self):
        super().__init__()
        add = self.add
        self.add = lambda clause: add([*clause[:2], -clause[2]] if len(clause) == 3 and clause[1] < 0 else clause)


def wrong_pure_rule(formula, context):
    """It gives each variable the value that its owner does not want."""
    from qcirtool.passes.prefix.pure import Builder, Rebuilder

    polarities, rebuilder = formula.polarities, Rebuilder(Builder(formula), formula.circuit)
    values = {
        variable: int(polarities.parity[variable] != universal)
        for universal, block in formula.prefix
        for variable in block
        if polarities.is_read(variable) and not polarities.has_both(variable)
    }
    for variable, value in values.items():
        rebuilder.replace(2 * variable, value)
    rebuilder.rebuild_changed(formula.gates)
    Context.define(context, formula.circuit, values.items())
    prefix = [(universal, [v for v in block if v not in values]) for universal, block in formula.prefix]
    return rebuilder.builder.finish(rebuilder.image(formula.output), prefix) if values else None


def forgetful_undo(replay, event, undo=_Replay.undo):
    undo(replay, event._replace(definitions=event.definitions[1:]) if isinstance(event, Functions) else event)


FAULTS = {
    "encoder": ("qcirtool.engines.cegar.level.Sat", lambda circuit, backend: Sat(circuit, backend=WrongXor), []),
    "rule": ("qcirtool.passes.prefix.pure.PURE.run", wrong_pure_rule, ["pure"]),
    "replay": ("qcirtool.passes.replay._Replay.undo", forgetful_undo, ["definitions", "pure"]),
}


@pytest.mark.parametrize("place", FAULTS)
@pytest.mark.slow
def test_a_planted_fault_never_gets_past_it(place, monkeypatch):
    monkeypatch.setattr("qcirtool.solving.strategies.with_lemmas", lambda _, certificate, __: certificate)
    target, fault, passes = FAULTS[place]
    monkeypatch.setattr(target, fault)
    rejected = wrong_verdicts = 0
    for game in [*GAMES[:60], *PRENEX_GAMES]:
        formula, stream = qcirtool.parse(game.dag.text), io.BytesIO()
        options = {"solver": "cegar", "without": all_passes_but(*passes)}
        try:
            with monkeypatch.context() as unchecked, out_of_time_after(1000):
                unchecked.setattr(strategies, "find_flaw", lambda *_: None)
                strategy = qcirtool.winning_strategy(formula, **options)
        except qcirtool.UndecidedError:  # a wrong encoder can make the search go in circles
            continue
        strategy.write(stream)
        is_right = wins(game, Circuit.of(stream.getvalue().decode()))
        assert qcirtool.verify(formula, strategy).result == is_right, game.dag
        rejected += not is_right
        wrong_verdicts += strategy.result != evaluate(game.dag, {})
        if not is_right:
            with pytest.raises(qcirtool.SolverError, match="fails its check"):
                qcirtool.winning_strategy(formula, **options)
    assert rejected >= 5 and (wrong_verdicts > 0) == (place != "replay")


def test_it_imports_no_pass_engine_or_solver(tmp_path):
    run("solve", SAMPLES / "matches.smt2", "--certificate", tmp_path / "c.aag")
    script = "import sys; from qcirtool.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    words = [sys.executable, "-c", script, "verify", SAMPLES / "matches.smt2", tmp_path / "c.aag"]
    answer, *modules = subprocess.run(words, capture_output=True, env=ENVIRONMENT, text=True).stdout.split()
    others = (
        "qcirtool.passes",
        "qcirtool.engines",
        "qcirtool.solving",
        "qcirtool.circuit.logic.tseitin",
        "oxidd",
        "z3",
    )
    assert answer == "winning" and "qcirtool.checking.encoder" in modules
    assert [module for module in modules if module.startswith(others)] == []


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


@pytest.mark.slow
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


def test_lemmas_carry_a_check_through_two_multipliers(monkeypatch):
    """Rewriting changes the strategy's copy, and without equivalences a SAT solver is lost between the two."""
    set_limit(monkeypatch, "check.conflicts", 100)
    calls = []
    monkeypatch.setattr(plays, "add_equivalences", lambda *given: calls.append(add_equivalences(*given)))
    a, b, x = (qcirtool.bits(name, 12) for name in "abx")
    lowered = qcirtool.parse(qcirtool.to_text(x == a * b, "aag"))
    game = qcirtool.forall([a, b], qcirtool.exists(x, lowered))
    stream = io.BytesIO()
    qcirtool.winning_strategy(game, timeout=100).write(stream)
    right = Circuit.of(stream.getvalue().decode())
    (name, literal), verdict = right.outputs[-2:]
    wrong = right._replace(outputs=[*right.outputs[:-2], (name, literal ^ 1), verdict])
    assert calls and qcirtool.verify(game, io.BytesIO(wrong.text.encode())).result is False
