from importlib.util import find_spec

import pytest

import qcirtool
from qcirtool.engines import word_solvers
from qcirtool.solving import forms
from tests.support.dags import evaluate, random_dag, seeded
from tests.support.product import FAULTS, set_limit
from tests.support.races import race_only

SOLVERS = ["z3", pytest.param("bitwuzla", marks=pytest.mark.skipif(not find_spec("bitwuzla"), reason="no wheel"))]
HALVES = """(declare-const |a b| (_ BitVec 8)) (declare-const p Bool) (declare-const unread (_ BitVec 2))
(assert (xor p (exists ((x (_ BitVec 8))) (= (bvadd x x) |a b|)))) ; |a b| is odd
(assert (and p (bvult #xfd |a b|))) (check-sat)"""


def solved(text, solver, **options):
    lines = []
    verdict = qcirtool.solve(qcirtool.parse(text, "smt2"), solver, trace=lines.append, **options)
    return verdict, f"solver: {solver} on the words" in lines


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_witness_has_the_scripts_names(solver):
    verdict, on_words = solved(HALVES, solver)
    assert (on_words, verdict.result, verdict.witness["a b"], verdict.witness["p"]) == (True, True, 255, True)
    assert verdict.witness["unread"] in range(4)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (HALVES, {"assume": {"p": False}}, False),
        (HALVES, {"free": "forall"}, False),
        (HALVES.replace("(check-sat)", "(check-sat-assuming ((not p)))"), {}, False),
        (HALVES.replace("(check-sat)", "(push) (assert false) (pop) (check-sat)"), {}, True),
        ("(assert (exists ((x (_ BitVec 2))) (= x #b10))) (check-sat)", {}, True),
    ],
)
def test_another_question_than_the_scripts_gets_bits(solver, text, options, expected):
    verdict, on_words = solved(text, solver, **options)
    assert (verdict.result, on_words) == (expected, False)


@pytest.mark.parametrize("solver", SOLVERS)
def test_what_follows_the_check_is_left_out(solver):
    verdict, on_words = solved(f"{HALVES} (assert false)", solver)
    assert verdict.result and on_words


@pytest.mark.skipif(not find_spec("bitwuzla"), reason="no wheel")
def test_bitwuzla_gets_bits_for_operators_of_z3_and_for_other_formats(monkeypatch):
    monkeypatch.setattr(word_solvers, "isolated", lambda function, text: function(text))
    text = (FAULTS / "z3-pseudoboolean.smt2").read_text()
    verdict, on_words = solved(text, "bitwuzla")
    assert (verdict.result, on_words) == (solved(text, "cegar")[0].result, False)
    for dag in seeded(random_dag, 40):
        verdict = qcirtool.solve(qcirtool.parse(dag.text), "bitwuzla", simplify=False)
        assert verdict.result == evaluate(dag.closed("exists"), {})


@pytest.mark.slow
def test_a_race_is_won_on_the_words(monkeypatch):
    for name in ("auto.large-formula", "nested.work", "nested.per-wire", "nested.per-relation"):
        set_limit(monkeypatch, name, 0)
    race_only(monkeypatch, ("z3", forms.WORDS), ("splitting", forms.CHEAP))
    text, lines = (FAULTS / "word-identity.smt2").read_text(), []
    assert qcirtool.solve(qcirtool.parse(text), trace=lines.append, timeout=100).result is False
    assert lines[-1].endswith("on the words")
