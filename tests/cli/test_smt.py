"""`qcirtool smt` beside z3 and under real clients, and objectives on the command line."""

import os
import re
import subprocess
import sys
from collections import Counter
from itertools import pairwise
from random import Random

import pytest
import z3

import qcirtool
from qcirtool.api.commands import smt_dialogue
from tests.support.product import COMMAND, ENVIRONMENT, FAULTS, ROOT, require, run
from tests.support.scripts import random_script

MANUAL = (ROOT / "docs" / "reference" / "smt.md").read_text("utf-8")


def replies(*chunks):
    return list(smt_dialogue(jobs=1).replies(chunks))


def random_dialogue(random):
    """The declarations of one random script, and its assertions and those of others that fit, in random scopes."""
    head, _, rest = random_script(random).removesuffix("(check-sat)\n").partition("(assert ")
    terms = [text.strip().removesuffix(")") for text in rest.split("(assert ")]
    vectors = re.findall(r"declare-fun (\S+|\|a b\|) \(\) \((?:_ BitVec (.)|Same)", head)
    name, width = max(vectors, key=lambda pair: pair[1])
    terms += [f"({relation} {name} (_ bv{random.randrange(8)} {width}))" for relation in ("bvult", "bvugt", "distinct")]
    commands, depth = [], 0
    for _ in range(14):
        term, count = random.choice(("{}", "(not {})")).format(random.choice(terms)), random.randint(0, 2)
        command = random.choice(("assert", "push", "pop", "check-sat", "check-sat-assuming"))
        count = min(count, depth) if command == "pop" else count
        depth += {"push": count, "pop": -count}.get(command, 0)
        rest = {"assert": term, "push": count, "pop": count, "check-sat": "", "check-sat-assuming": f"({term})"}
        commands.append(f"({command} {rest[command]})")
    return head, commands


def test_random_dialogues_agree_with_z3():
    answers = Counter()
    for seed in range(40):
        random = Random(seed)
        head, commands = random_dialogue(random)
        text, context = head + "\n".join(commands), z3.Context()
        cuts = [0, *sorted(random.sample(range(len(text)), 20)), len(text)]
        ours = replies(*(text[start:end] for start, end in pairwise(cuts)))
        # z3 takes only literals as assumptions.
        plain = [
            re.sub(r"(?s)^\(check-sat-assuming \((.*)\)\)$", r"(push)(assert \1)(check-sat)(pop)", c) for c in commands
        ]
        assert ours == z3.Z3_eval_smtlib2_string(context.ref(), head + "\n".join(plain)).split(), text
        answers.update(ours)
    assert min(answers["sat"], answers["unsat"]) >= 40


def test_values_satisfy_the_assertions():
    checked = 0
    for seed in range(30):
        script = random_script(Random(seed))
        answer, values = replies(script, "(get-value (x y |a b| z))")
        if answer == "sat":
            pinned = "".join(f"(assert (= {pair}))" for pair in re.findall(r"\(([^()]*)\)", values))
            text = script.replace("(check-sat)", pinned + "(check-sat)")
            assert z3.Z3_eval_smtlib2_string((context := z3.Context()).ref(), text).strip() == "sat" and context
            checked += 1
    assert checked >= 10


WORDS = "(declare-const x (_ BitVec 4))(declare-const |p q| Bool)"


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (
            "(assert (= x #x5))(check-sat)(get-model)",
            "sat ( (define-fun x () (_ BitVec 4) #b0101) (define-fun |p q| () Bool false) )",
        ),
        (
            "(assert (= x #x6))(check-sat)(get-value ((exists ((y (_ BitVec 4))) (= (bvadd y y) x))))",
            "sat (((exists ((y (_ BitVec 4))) (= (bvadd y y) x)) true))",
        ),
        ("(assert (bvugt x #x6))(minimize x)(check-sat)(get-objectives)", "sat (objectives (x 7) )"),
        (
            "(push)(maximize (bvadd x x))(minimize x)(check-sat)(get-objectives)(pop)(check-sat)(get-objectives)",
            "sat (objectives ((bvadd x x) 14) (x 7) ) sat (objectives )",
        ),
        (
            "(assert-soft |p q| :weight 2 :id g)(assert-soft (not |p q|) :weight 3 :id g)(check-sat)(get-objectives)",
            "sat (objectives (g 2) )",
        ),
        (
            "(set-option :produce-unsat-cores true)(assert (! (bvugt x #x6) :named a))"
            "(assert (! |p q| :named b))(assert (! (bvult x #x2) :named c))(check-sat)(get-unsat-core)",
            "unsat (a c)",
        ),
        (
            "(assert (=> |p q| (= x #x1)))(check-sat-assuming (|p q| (bvult x #x9) (= x #x2)))(get-unsat-assumptions)",
            "unsat (|p q| (= x #x2))",
        ),
        (
            "(assert false)(reset-assertions)(check-sat)(declare-const x Bool)(assert false)(reset)(check-sat)",
            "sat sat",
        ),
        (
            "(set-option :print-success true)(push 2)(get-info :assertion-stack-levels)(exit)(check-sat)",
            "success success (:assertion-stack-levels 2) success",
        ),
        (
            '(echo "a ""b"" ;)")(get-info :name)(set-option :other 1)(get-proof)',
            '"a ""b"" ;)" (:name "qcirtool") unsupported unsupported',
        ),
    ],
)
def test_replies(script, expected):
    assert " ".join(" ".join(replies(*(WORDS + script))).split()) == expected


@pytest.mark.parametrize(
    "bad",
    [
        "(define-fun m () Bool (and (! false :named n) (forall ((y Bool)) missing)))",
        "(declare-const x Bool)",
        "(define-fun n ((y Bool)) Bool (exists ((x Bool)) 5))",
        "(pop 2)",
        "(get-model)",
        "(get-unsat-core)",
        "(check-sat-assuming (x))",
        "(declare-sort S 0)",
        ")",
        "word",
    ],
)
def test_a_bad_command_changes_nothing(bad):
    rest = "(declare-const n Bool)(declare-const y Bool)(assert (and n y))(check-sat)(get-model)(pop)(check-sat)"
    error, *later = replies(WORDS, "(push)(assert (= x #x3))\n", bad, " ", rest)
    assert error.startswith('(error "line 2 column ') and later == replies(WORDS, "(push)(assert (= x #x3))", rest)


def test_it_answers_before_the_input_ends():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "smt"], env=ENVIRONMENT, bufsize=0, **pipes) as process:
        for command, reply in ((b"(check-sat)", b"sat\n"), (b"(assert false)(check-sat)", b"unsat\n")):
            process.stdin.write(command)
            assert process.stdout.readline() == reply
        process.stdin.write(b"(assert")
        process.stdin.close()
        assert b"ends inside this command" in process.stdout.read() and process.wait() == 1


@pytest.fixture
def installed(tmp_path):
    (tmp_path / "qcirtool").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m qcirtool "$@"\n')
    (tmp_path / "qcirtool").chmod(0o755)
    return {
        "env": {**ENVIRONMENT, "PYSMT_CYTHON": "false", "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"},
        "cwd": tmp_path,
        "timeout": 100,
    }


def test_pysmt_as_the_manual_shows_it(installed):
    (program,) = re.findall(r"(?s)```python\n(.*?)```", MANUAL)
    assert subprocess.run([sys.executable, "-c", program], stdout=subprocess.PIPE, **installed).stdout == b"171_8\n"


@pytest.mark.parametrize(("bound", "status"), [(5, "PASSED"), (3, "FAILED")])
def test_yosys_as_the_manual_shows_it(bound, status, installed):
    require("yosys-smtbmc")
    (installed["cwd"] / "counter.sv").write_text(
        "module top(input clk, input go); reg [3:0] n = 0; always @(posedge clk) if (go) n <= n == 4 ? 0 : n + 1;\n"
        f"always @* assert(n < {bound}); endmodule"
    )
    (recipe,) = re.findall(r"(?s)```sh\n(.*?)```", MANUAL)
    assert f"Status: {status}" in subprocess.run(recipe, shell=True, capture_output=True, text=True, **installed).stdout


def test_solve_honours_the_objectives_of_a_script():
    script = WORDS + "(assert (forall ((y (_ BitVec 4))) (=> (bvugt y x) (bvugt y #x5))))"
    script += "(assert (= |p q| (bvugt x #x8)))(assert-soft |p q|)(minimize x)(check-sat)"
    assert qcirtool.solve(qcirtool.parse(script)).witness.grouped() == {"x": 9, "p q": True}
    assert qcirtool.Solver(qcirtool.parse(script)).solve().witness["x"] == 9
    assert "objectives cannot be met" in run("solve", "--free", "forall", input=script.encode()).err
    assert run("solve", "--free", "forall", "--witness", "none", input=script.encode()).out == "false\n"
    assert "cannot honour" in run("synthesize", "--outputs", "x", input=script.encode()).err
    assert "objectives would be lost" in run("convert", input=script.encode()).err
    assert qcirtool.solve(qcirtool.read(FAULTS / "yosys-minimize.smt2")).witness["s0"] >> 1 & 15 == 6
    assert "#b0110" in run("smt", FAULTS / "yosys-minimize.smt2").out


def test_the_smallest_and_the_largest():
    assert "x = 3\n" in run("solve", FAULTS / "optimum-vector.smt2", "--smallest", "x").out
    script = b"(declare-const x (_ BitVec 4))(declare-const y (_ BitVec 4))(assert (bvult y x))(check-sat)"
    assert run("solve", "--largest", "y", "--smallest", "x", input=script).out == "true\nx = 15\ny = 14\n"
    assert run("solve", "--smallest", "x", "--largest", "y", input=script).out == "true\nx = 1\ny = 0\n"
    assert "'z' is no vector" in run("solve", "--smallest", "z", input=script).err


def test_a_comment_ends_at_either_line_break():
    assert replies("; a\r(check-sat); b\n(assert false)(check-sat)") == ["sat", "unsat"]


@pytest.mark.parametrize("bad", ["(assert missing)", "(minimize |p q|)", "(assert-soft x)", "(asert false)"])
def test_while_a_refusal_is_in_scope_nothing_is_sat(bad):
    inner = "(push)(assert false)(check-sat)(pop)(check-sat)(get-info :reason-unknown)(get-model)"
    _, *later, no_model, popped = replies(WORDS, "(push 2)", bad, inner, "(pop)(check-sat)")
    assert later == ["unsat", "unknown", "(:reason-unknown incomplete)"] and "no model" in no_model and popped == "sat"
    assert replies(WORDS, bad, "(check-sat)(reset-assertions)(check-sat)")[1:] == ["unknown", "sat"]


@pytest.mark.parametrize(
    ("name", "last_words"),
    [
        ("dropped-assertion", "unknown\n"),
        ("fractional-weight", "sat\n((x #b0101))\n"),
        ("priority", "sat\n(objectives\n  (v 9)\n  (v 41)\n)\n"),
        ("refused-words", "sat\n((rain true) (sun false))\ntrue\n"),
        ("reset-acknowledgement", "success\nsuccess\nsuccess\n"),
        ("string-attribute", "unsat\n"),
        ("open-quotient", "unknown\n"),
        ("client-options", "sat\n"),
    ],
)
def test_what_clients_send(name, last_words):
    said = run("smt", FAULTS / f"{name}.smt2").out
    assert said.endswith(f")\n{last_words}") if last_words == "unknown\n" else said == last_words


def test_weights_may_be_decimals():
    script = "(declare-const a Bool)(assert-soft a :weight 0.75)(assert-soft (not a) :weight 0.5)(check-sat)"
    assert replies(script, "(get-objectives)")[1] == "(objectives\n  ( (/ 1.0 2.0))\n)"
    assert qcirtool.solve(qcirtool.parse(script)).witness == {"a": True}


def test_no_other_priority_stands_in_for_the_one_that_was_set():
    script = (FAULTS / "priority.smt2").read_text()
    assert replies(script.replace("box", "pareto"))[:2] == ["unsupported", "unknown"]
    for ask in (qcirtool.solve, qcirtool.Solver, qcirtool.winning_strategy):
        with pytest.raises(qcirtool.QcirtoolError, match="priority is 'box'"):
            ask(qcirtool.parse(script))


def test_an_option_that_changes_the_meaning_is_not_accepted():
    assert replies("(set-option :rewriter.hi_div0 false)(set-option :smt.random_seed 3)") == ["unsupported"]
    with pytest.raises(qcirtool.InputError, match="division by zero"):
        qcirtool.parse("(set-option :rewriter.hi_div0 false)(assert true)(check-sat)")


def test_bitwuzlas_operators():
    terms = "(bvrol #b0011 #b0101) (bvror #b0011 #b0001) (bvredxor #b0111) (bvredxor #b0101)"
    assert re.findall(r"(#b[01]+)\)(?:\n|\)$)", replies(f"(check-sat)(get-value ({terms}))")[1]) == [
        *("#b0110", "#b1001", "#b1", "#b0")
    ]


@pytest.mark.parametrize("words", [["--witness", "all"], ["--certificate", "c.aag"]])
def test_the_optimum_holds_beside_other_options(words, tmp_path):
    script = "(declare-const x (_ BitVec 4))(assert (and (bvugt x #x2) (exists ((y Bool)) (= y (= x #x3)))))"
    for text in ((FAULTS / "objective.smt2").read_text(), f"{script}(minimize x)(check-sat)"):
        assert run("solve", *words, input=text.encode(), cwd=tmp_path).out.startswith("true\nx = 3\n")
        if "--certificate" in words:
            assert run("verify", "-", "c.aag", input=text.encode(), cwd=tmp_path).out == "winning\n"
