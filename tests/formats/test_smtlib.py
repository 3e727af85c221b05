"""SMT-LIB in and out, beside z3 on the same text."""

import gzip
import io
import json
import operator
from itertools import product

import large_files
import pytest
import z3
from hypothesis import given, strategies as st

import qcirtool
from tests.support.dags import assignments, dags, forests, seeded, truth_table
from tests.support.product import FAULTS, run, table_of
from tests.support.scripts import BINARY, RELATIONS, random_script


def by_z3(text, values=None):
    solver = z3.Solver()
    solver.from_string(text)
    for name, value in (values or {}).items():
        solver.add(
            (z3.Bool(name) if isinstance(value, bool) else z3.BitVec(name, value[1]))
            == (value if isinstance(value, bool) else value[0])
        )
    return {"sat": True, "unsat": False}[str(solver.check())]


@pytest.mark.slow
def test_random_scripts_mean_what_z3_says():
    results = []
    for text in seeded(random_script, 250):
        formula = qcirtool.parse(text, strict=True)
        result, witness = qcirtool.solve(formula)
        results.append((result, formula.is_prenex))
        assert result == by_z3(text) == by_z3(qcirtool.to_text(formula, "smt2")), text
        assert result == by_z3(qcirtool.to_text(qcirtool.prenex(formula, "split", simplify=False), "smt2")), text
        if result:
            widths = witness.naming.vectors
            values = {
                name: (witness[name], widths[name]) if name in widths else witness[name]
                for name in ["x", "y", "z", "a b"]
            }
            assert by_z3(text, values), text
    assert min(map(results.count, product((False, True), repeat=2))) >= 10


@pytest.mark.parametrize("name", [*BINARY, *RELATIONS])
def test_each_operator_on_all_values(name):
    for width in range(1, 5):
        sort = f"(_ BitVec {width})"
        term = f"({name} x y)" if name in BINARY else f"(ite ({name} x y) (_ bv1 {width}) (_ bv0 {width}))"
        text = "".join(f"(declare-const {v} {sort})" for v in "xyz") + f"(assert (= z {term}))(check-sat)"
        x, y, _ = z3.BitVecs("x y z", width)
        meaning = z3.parse_smt2_string(text)[0].arg(1)
        expected = {
            (
                a,
                b,
                z3.simplify(z3.substitute(meaning, (x, z3.BitVecVal(a, width)), (y, z3.BitVecVal(b, width)))).as_long(),
            )
            for a, b in product(range(2**width), repeat=2)
        }
        assert {(row["x"], row["y"], row["z"]) for row in qcirtool.solutions(qcirtool.parse(text))} == expected


@given(dags | forests, st.booleans())
def test_what_we_write_has_the_truth_table_for_z3_and_for_us(dag, rectified):
    formula = qcirtool.parse(dag.text)
    text = qcirtool.to_text(qcirtool.rectify(formula) if rectified else formula, "smt2")
    assert table_of(qcirtool.parse(text, strict=True), dag.free) == truth_table(dag)
    assert by_z3(text, assignments(dag.free)[-1]) == truth_table(dag)[-1]


@pytest.mark.parametrize("shape", [large_files.shared_tower, large_files.doubling, large_files.xor_nest])
def test_the_text_stays_shared(shape):
    formula = qcirtool.parse(shape(60))
    assert len(qcirtool.to_text(formula, "smt2")) < 100_000


def test_names_stay_text():
    names = ["1", "a b", "größe", "and", "true", "bvadd", "x|y", "?3", "let", "assert", "-1", "@x", "(", "x[0]"]
    formula = qcirtool.all_of(qcirtool.variables(names))
    text = qcirtool.to_text(qcirtool.prenex(formula), "smt2")
    back = qcirtool.parse(text).free_variables
    assert by_z3(text) and len(back) == len(names) and {"1", "a b", "größe", "assert", "-1", "(", "x[0]"} <= set(back)


@pytest.mark.parametrize(
    "body",
    [
        "(let ((old x)) (exists ((x Bool)) (xor x old)))",
        "(forall ((x Bool)) (let ((old x)) (exists ((x Bool)) (xor x old))))",
        "(exists ((x Bool)) (xor x (same false)))",
        "(forall ((y Bool)) (other y))",
    ],
)
def test_nothing_is_captured(body):
    text = f"""(declare-const x Bool) (define-fun same ((y Bool)) Bool (xor x y))
        (define-fun other ((z Bool)) Bool (exists ((y Bool)) (xor y z))) (assert {body})"""
    assert table_of(qcirtool.parse(text), "x") == [True, True]


def test_depth_has_no_limit():
    depth = 20_000
    lets = "(let ((a (xor a b))) " * depth + "(not " * depth + "a" + "))" * depth
    text = f"(declare-const a Bool)(declare-const b Bool)(assert {lets})(check-sat)"
    assert qcirtool.stats(qcirtool.parse(qcirtool.to_text(qcirtool.parse(text), "smt2"))).gates == depth


def test_vectors_are_printed_and_assumed_whole():
    text = b"(declare-const x (_ BitVec 8))(declare-const y (_ BitVec 8))(assert (! (= (bvmul x #x03) y) :named it))"
    text += b"(assert it)(check-sat)(get-model)(exit)"
    assert run("solve", "--assume", "y=0x15", input=text).out == "true\nx = 7\n"
    assert json.loads(run("solve", "--assume", "x=2", "--json", input=text).out)["witness"] == {"y": 6}
    assert run("solve", "--assume", "y=256", input=text).returncode == 2
    assert run("solve", "--forall", "y", "--exists", "x", input=text).out == "true\n"


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("(declare-const n Int)", 18, "integers are not supported"),
        ("(assert (< 1 2))", 10, "integers are not supported"),
        ("(declare-const m (Array Bool Bool))", 18, "arrays are not supported"),
        ("(declare-fun f (Bool) Bool)", 14, "functions are not supported"),
        ("(check-sat)(check-sat)", 12, "a second check-sat"),
        ("(push 1)(assert a)(pop 2)", 19, "more levels than were pushed"),
        ("(push)(declare-const b Bool)(pop)(assert b)", 42, "'b' is not declared"),
        ("(assert (! a (not a)))", 14, "expected an attribute"),
        ("(assert (! a :named))", 14, "expected a name"),
        ("(assert (forall ((z Bool)) (! z :named n)))(assert n)", 52, "reads a bound name"),
        ("(assert ((_ bit2bool 4) v))", 9, "do not fit"),
        ("(assert ((_ pble 1 2 3) a))", 9, "takes 2 indices"),
        ("(assert ((as bvnot Bool) v))", 9, "expected Bool"),
        ("(define-fun f ((b Bool)) Bool (f b))", 32, "unknown function 'f'"),
        ("(assert (and a größe))", 16, "'größe' is not declared"),
        ("(assert (= a v))", 9, "two or more terms of one sort, not Bool (_ BitVec 4)"),
        ("(assert v)", 9, "expected Bool, not (_ BitVec 4)"),
        ("(assert (= v ((_ extract 4 1) v)))", 14, "do not fit"),
        ("(declare-const a Bool)", 16, "already declared"),
        ("(assert (and a", 1, "the file ends inside"),
        ("(assert |a))", 9, "never closed"),
        ("(declare-const w (_ BitVec 99999999999))", 18, "--max-size"),
        ("(assert (= (_ bv1 99999999999) v))", 12, "--max-size"),
        ("(assert (let ((w ((_ repeat 2000) v))) (= w (bvmul w w))))", 45, "--max-size"),
    ],
)
def test_refusals_name_the_place_and_the_cause(line, column, words):
    with pytest.raises(qcirtool.InputError) as caught:
        qcirtool.parse(f"(declare-const a Bool) (declare-const v (_ BitVec 4))\n{line}\n")
    (found,) = caught.value.diagnostics
    assert (found.line, found.column) == (2, column) and words in found.message


def test_what_follows_check_sat_is_no_part_of_the_question():
    formula = qcirtool.parse("(declare-const a Bool)(assert a)(check-sat)(assert (not a))")
    assert qcirtool.solve(formula) and "ignored" in formula.warnings[0].message
    assert "no check-sat" in qcirtool.parse("(declare-const a Bool)(assert a)").warnings[0].message


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (";; queens\n$N = 4\nbigand $i in [1..$N]: q($i) end\n", "TouIST"),
        ("QBF\n3\nq\na 2\ne 3\nd\n2 3\n\n/d\n/q\nQBF\n", "qpro"),
        ("; a counter\n1 sort bitvec 1\n2 input 1 a\n3 bad 2\n", "BTOR2"),
        ("// a gate\nmodule top(input a, output b);\n  assign b = ~a;\nendmodule\n", "Verilog"),
    ],
)
def test_formats_that_we_do_not_read_are_named(text, name):
    with pytest.raises(qcirtool.InputError, match=f"the file is {name}, which qcirtool does not read"):
        qcirtool.parse(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_people_save_them(encoding, newline):
    text = '; größe\n(set-info :source |a (b\n; c|)\n(echo "a "" )")\n'
    text += "(declare-const\xa0größe\tBool)\n(assert größe)(check-sat)"
    formula = qcirtool.read(io.BytesIO(gzip.compress(text.replace("\n", newline).encode(encoding))), strict=True)
    assert qcirtool.solve(formula) == (True, {"größe": True})


@pytest.mark.parametrize(
    ("term", "signed", "exact"),
    [
        *(
            (f"bv{kind}{name}o x y", kind == "s", getattr(operator, name))
            for kind in "us"
            for name in ("add", "sub", "mul")
        ),
        ("bvnego x", True, lambda x, _: -x),
        ("bvsdivo x y", True, lambda x, y: int(x / y) if y else 0),
        ("= (bvredor x) (bvredand y)", False, lambda x, y: -((x != 0) == (y == 7))),
    ],
)
def test_overflow_and_reduction(term, signed, exact):
    text = f"(declare-const x (_ BitVec 3))(declare-const y (_ BitVec 3))(assert ({term}))(check-sat)"
    numbers = range(-4, 4) if signed else range(8)
    expected = {(x % 8, y % 8) for x, y in product(numbers, repeat=2) if exact(x, y) not in numbers}
    assert {(row["x"], row["y"]) for row in qcirtool.solutions(qcirtool.parse(text))} == expected


@pytest.mark.parametrize(
    ("name", "models"),
    [
        ("named-under-binder", 1),
        ("own-function", 3),
        ("one-question", 1),
        ("z3-commands", 1),
        ("z3-muloverflow", sum(x * y > 15 for x, y in product(range(16), repeat=2))),
        ("z3-otherwords", 4),
        ("z3-pseudoboolean", 1),
        ("z3-rotate", 1),
    ],
)
def test_valid_scripts_are_read(name, models):
    assert qcirtool.count(qcirtool.read(FAULTS / f"{name}.smt2", strict=True)) == models


@pytest.mark.parametrize(
    "commands",
    [
        "(push 1)(assert (not a))(pop 1)(assert a)",
        "(assert a)(push 3)(assert (not a))(pop 1)(assert b)(pop 2)",
        "(push)(assert a)(push)(assert (not a))(pop)",
        "(push)(declare-const c (_ BitVec 2))(define-sort S () Bool)(pop)(declare-const c Bool)(assert (xor a c))",
        "(assert false)(reset)(declare-const a Bool)(declare-const b Bool)(assert (or a b))",
        "(define-fun f ((p Bool)) Bool (implies p b))(define-fun g ((p Bool)) Bool (! (f a) :named n))(assert n)",
    ],
)
def test_scopes_and_definitions_mean_what_z3_says(commands):
    text = f"(declare-const a Bool)(declare-const b Bool){commands}(check-sat)"
    formula = qcirtool.parse(text, strict=True)
    rows = assignments(formula.free_variables)
    asked = (
        text.replace("(check-sat)", "".join(f"(assert (= {n} {str(v).lower()}))" for n, v in r.items())) for r in rows
    )
    said = [
        z3.Z3_eval_smtlib2_string(context.ref(), f"{each}(check-sat)") for each in asked if (context := z3.Context())
    ]
    assert table_of(formula, formula.free_variables) == [answer.split()[-1] == "sat" for answer in said]


def test_a_function_keeps_the_meaning_that_it_had_when_defined():
    text = """(declare-const a Bool)(define-fun f ((p Bool)) Bool (implies p false))
        (define-fun implies ((p Bool) (q Bool)) Bool p)(assert (and (f a) (implies (not a) a)))"""
    assert table_of(qcirtool.parse(text), "a") == [True, False]


def test_resetting_the_assertions_may_keep_the_declarations():
    text = "(declare-const a Bool)(assert a)(reset-assertions)(assert (not a))(check-sat)"
    assert table_of(qcirtool.parse(f"(set-option :global-declarations true){text}"), "a") == [True, False]
    with pytest.raises(qcirtool.InputError, match="not declared"):
        qcirtool.parse(text)


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [
        ("annotation", 1, "1:58: error: expected an attribute"),
        ("yosys-bare", 10, "warning: the script asserts nothing"),
        ("yosys-state", 1, "write_smt2 -stbv"),
        ("doubling", 1, "--max-size"),
        ("wide", 1, "--max-size"),
    ],
)
def test_the_command_says_what_is_amiss(name, status, words):
    finished = run("solve", FAULTS / f"{name}.smt2")
    assert finished.returncode == status and words in finished.err


def test_deep_definitions_whose_arguments_coincide_are_read():
    lines = ["(declare-const x Bool)(define-fun f0 ((a Bool)) Bool a)"]
    lines += [f"(define-fun f{n + 1} ((a Bool)) Bool (or (f{n} (not a)) (f{n} (and a a))))" for n in range(60)]
    assert table_of(qcirtool.parse("".join(lines) + "(assert (f60 x))"), "x") == [True, True]
