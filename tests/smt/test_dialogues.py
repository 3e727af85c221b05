"""Dialogues in single-assignment form: their equations, their growing models, and the solvers of words."""

import re
from collections import Counter
from itertools import permutations
from random import Random

import pytest
import z3

import qcirtool
from qcirtool.api.commands import smt_dialogue
from qcirtool.engines.sat import Sat
from qcirtool.formats.smtlib import reader
from qcirtool.smt.last_model import Extension
from tests.support.dags import seeded
from tests.support.product import FAULTS, set_limit


def replies(text, **options):
    return list(smt_dialogue(jobs=1, **options).replies([text]))


def by_z3(text):
    return z3.Z3_eval_smtlib2_string(z3.main_ctx().ref(), f"(reset){text}").split()


def random_steps(random):
    """Each command, with the assertions that are in force after it."""
    names, levels, steps = [f"v{n}" for n in range(8)], [[]], []

    def term(among):
        leaves = [random.choice([*among, *among, f"(_ bv{random.randrange(8)} 3)"]) for _ in range(2)]
        return random.choice((leaves[0], f"({random.choice(('bvadd', 'bvmul', 'bvxor'))} {' '.join(leaves)})"))

    for step in range(30):
        known = names[: 2 + step // 4]
        equation = f"(= {random.choice((known[-1], random.choice(known)))} {term(known)})"
        quantified = f"(exists (({known[0]} (_ BitVec 3))) (bvult {term(known)} {known[0]}))"
        claim = random.choice((equation, equation, f"(not {equation})", f"(bvule {term(known)} {term(known)})"))
        claim = quantified if random.random() < 0.03 else claim
        kind = random.choice(("assert", "assert", "named", "push", "push", "pop", "pop", "check", "check", "assume"))
        if kind == "push":
            levels.append([])
        elif kind == "pop" and len(levels) > 1:
            levels.pop()
        elif kind in ("assert", "named"):
            levels[-1].append(claim)
        elif kind == "pop":
            continue
        commands = {
            "assert": f"(assert {claim})",
            "named": f"(assert (! {claim} :named n{step}))",
            "check": "(check-sat)",
        }
        command = {**commands, "assume": f"(check-sat-assuming ({claim}))"}.get(kind, f"({kind} 1)")
        steps.append((command, [each for level in levels for each in level] + [claim] * (kind == "assume")))
    return "".join(f"(declare-const {name} (_ BitVec 3))" for name in names), names, steps


@pytest.mark.slow
def test_answers_and_models_agree_with_z3(monkeypatch):
    seen, extend = Counter(), Extension.to

    def counted(*given):
        seen["extended" if (model := extend(*given)) else "not extended"] += 1
        return model

    monkeypatch.setattr(Extension, "to", counted)
    for seed in range(60):
        head, names, steps = random_steps(Random(seed))
        dialogue = smt_dialogue(jobs=1)
        assert list(dialogue.replies(["(set-option :produce-unsat-cores true)", head])) == []
        for command, claims in steps:
            whole = head + "".join(f"(assert {claim})" for claim in claims)
            for answer in list(dialogue.replies([command])):
                assert [answer] == by_z3(f"{whole}(check-sat)"), (seed, command)
                assert qcirtool.solve(qcirtool.parse(f"{whole}(assert true)(check-sat)")).result == (answer == "sat")
                seen[answer] += 1
                for values in dialogue.replies([f"(get-value ({' '.join(names)}))"] * (answer == "sat")):
                    pinned = "".join(f"(assert (= {pair}))" for pair in re.findall(r"\(([^()]*)\)", values))
                    assert by_z3(f"{whole}{pinned}(check-sat)") == ["sat"], (seed, command)
    assert min(seen[kind] for kind in ("sat", "unsat", "extended", "not extended")) > 30, seen


@pytest.mark.parametrize(
    "equation", ["(= argument width)", "(= width argument)", "(and (bvult width height) (and (= argument width)))"]
)
def test_equal_operands_give_equal_gates(equation):
    script = (FAULTS / "copied-operand.smt2").read_text().replace("(= argument width)", equation)
    assert qcirtool.stats(qcirtool.parse(script)).gates == 0


def test_a_file_may_give_its_equations_in_any_order():
    head = "".join(f"(declare-const {name} (_ BitVec 16))" for name in "abchwp")
    claims = ["(distinct (bvmul w h) p)", "(= p (bvmul h c))", "(= c (bvnot b))", "(= (bvnot a) b)", "(= a w)"]
    for order in permutations(claims):
        script = head + "".join(f"(assert {claim})" for claim in order) + "(check-sat)"
        assert qcirtool.stats(qcirtool.parse(script)).gates == 0, order


@pytest.mark.parametrize("window", [60, 1_000_000])
def test_files_agree_with_z3_whatever_moves(window, monkeypatch):
    set_limit(monkeypatch, "equations.window", window)
    moved, reorder = [], reader.equations_first
    monkeypatch.setattr(
        reader, "equations_first", lambda t, held: moved.append(reorder(t, held) != held) or reorder(t, held)
    )
    for head, names, steps in seeded(random_steps, 100):
        body = "".join(f"(assert {claim})" for claim in reversed(max((claims for _, claims in steps), key=len)))
        written = qcirtool.to_text(qcirtool.parse(f"{head}{body}(check-sat)"), "smt2")
        solver = z3.Solver()
        solver.add([z3.Bool(f"{v}[{i}]") == (z3.Extract(i, i, z3.BitVec(v, 3)) == 1) for v in names for i in range(3)])
        solver.add(z3.And(*z3.parse_smt2_string(head + body)) != z3.And(*z3.parse_smt2_string(written)))
        assert solver.check() == z3.unsat, body
    assert sum(moved) > 10


def test_a_name_is_given_before_an_equation_uses_it():
    script = (
        "(declare-const a Bool)(declare-const b Bool)(assert (! (or a b) :named n))(assert (= a (not n)))(check-sat)"
    )
    assert qcirtool.solve(qcirtool.parse(script)).witness == {"a": False, "b": True}


def test_a_dialogue_needs_no_search_for_them():
    lines = []
    assert replies((FAULTS / "copied-operand.smt2").read_text(), trace=lines.append) == ["unsat"]
    assert lines == ["starting: a new search inherits 0 conditions", "solver: cegar on the input"]


@pytest.mark.parametrize(
    ("option", "ending", "expected"),
    [
        ("", "(pop)(assert (distinct a w))(check-sat)", ["sat"]),
        ("(set-option :global-declarations true)", "(pop)(assert (distinct copy w))(check-sat)", ["sat"]),
        ("", "(reset-assertions)(declare-const a Bool)(declare-const w Bool)(assert (xor a w))(check-sat)", ["sat"]),
        ("", "(assert (distinct copy w))(check-sat)", ["unsat"]),
        (
            "",
            "(assert (exists ((a Bool)) (and (xor a w) (forall ((w Bool)) (or w (xor a copy))))))(check-sat)",
            ["sat"],
        ),
    ],
)
def test_an_equation_holds_only_in_its_scope(option, ending, expected):
    start = "(declare-const a Bool)(declare-const w Bool)(push)(assert (= a w))(define-const copy Bool a)"
    assert replies(option + start + ending) == expected
    assert "before the assertions" in replies(f"{start}(set-option :global-declarations true)")[0]


def test_a_named_equation_is_in_the_core():
    script = (
        "(set-option :produce-unsat-cores true)(declare-const a (_ BitVec 3))(declare-const w (_ BitVec 3))"
        "(assert (! (= a w) :named same))(assert (! (bvult a w) :named less))(check-sat)(get-unsat-core)"
    )
    assert replies(script) == ["unsat", "(same less)"]


@pytest.mark.parametrize("limits", [["session.words"], ["session.sat", "auto.first-search", "auto.easy-search"]])
@pytest.mark.slow
def test_a_dialogue_races_the_solvers_of_words(limits, monkeypatch):
    monkeypatch.setattr("qcirtool.smt.transcript._BRIEF_SECONDS", 100)
    for name in limits:
        set_limit(monkeypatch, name, 0)
    head, lines = (FAULTS / "word-identity.smt2").read_text().rpartition("(assert")[0], []
    script = f"{head}(push)(assert false)(pop)(check-sat-assuming ((distinct rest (bvurem rest size))))"
    assert replies(script, trace=lines.append) == ["unsat"] and re.fullmatch("solver: .* on the words", lines[-1])


def test_a_model_from_the_words_has_the_values(monkeypatch):
    monkeypatch.setattr("qcirtool.smt.transcript._BRIEF_SECONDS", 100)
    set_limit(monkeypatch, "session.words", 0)
    lines, script = [], "(declare-const x (_ BitVec 8))(assert (= (bvmul x #x03) #x01))(check-sat)(get-value (x))"
    assert replies(script, trace=lines.append) == ["sat", "((x #b10101011))"] and "on the words" in lines[-1]


def test_a_growing_dialogue_gives_the_sat_solver_only_what_is_new(monkeypatch):
    sizes, solve = [], Sat.solve
    monkeypatch.setattr(Sat, "solve", lambda sat, *given: sizes.append(sat.size) or solve(sat, *given))
    step = "(declare-const p{0} Bool)(declare-const q{0} Bool)(assert (or p{0} q{0} (not p{1})))(check-sat)"
    assert replies("(declare-const p0 Bool)" + "".join(step.format(n + 1, n) for n in range(300))) == ["sat"] * 300
    assert len(sizes) == 300 and max(sizes) < 20
