import bz2
import gzip
import json
import lzma

import pytest

import qcirtool
from tests.support.product import CASES, generated_text, run
from tests.support.written import named_table, parse_qcir, parse_qdimacs, parse_solver_qcir

NESTED = CASES / "meaning" / "nested-xor.qcir"
OPEN = b"free(z)\noutput(g)\nb = and(x, z)\nq = exists(x; b)\ng = or(q, -z, w)\nfree(w)\n"


def test_version_and_help():
    assert run("--version").out.startswith(f"qcirtool {qcirtool.__version__}\n")
    assert "prenex" in run("--help").out and "--keep-names" in run("prenex", "--help").out


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["frob"],
        ["prenex", "--method", "fast"],
        ["prenex", NESTED, NESTED],
        ["prenex", "--jobs", "0"],
        ["prenex", "--form", "sat", "--method", "mux"],
        ["solve", "--assume", "x"],
        ["solve", "--timeout", "-1"],
        ["equiv", NESTED],
        ["equiv", "-", "-"],
        ["solve", "--assume", "x=1,x=0"],
        ["prenex", "--compress", "gz"],
    ],
)
def test_bad_usage_exits_2(words):
    finished = run(*words)
    assert (finished.returncode, finished.out) == (2, "") and "error" in finished.err


def test_bad_input_exits_1_and_leaves_the_output_alone(tmp_path):
    (tmp_path / "out.qcir").write_text("old")
    finished = run("prenex", CASES / "errors" / "cycle.qcir", "-o", tmp_path / "out.qcir", "--map", tmp_path / "map")
    assert finished.returncode == 1 and "cycle.qcir:7:9: error: gate 'g1' uses itself" in finished.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
    assert run("stats", "missing.qcir").err == "missing.qcir: error: No such file or directory\n"


def test_free_variables_are_closed_with_a_note_unless_told_otherwise():
    default, quiet = run("prenex", input=OPEN), run("prenex", "-q", "-", input=OPEN)
    assert "closed with exists: 'z', 'w'" in default.err and (quiet.err, quiet.out) == ("", default.out)
    assert parse_solver_qcir(default.out).prefix[0] == ("exists", ("1", "2", "3"))
    assert (
        parse_solver_qcir(run("prenex", "--free", "forall", "--keep-names", input=OPEN).out, False).prefix[0][0]
        == "forall"
    )
    assert parse_solver_qcir(run("prenex", "--free", "keep", input=OPEN).out).free == ("1", "2")


@pytest.mark.parametrize("words", [["convert"], ["rectify"], ["expand"], ["prenex", "--form", "combination"]])
def test_the_commands_that_keep_names_and_free_variables(words):
    finished = run(*words, "--keep-names", input=b"a ^ (#x (x | b))")
    assert parse_qcir(finished.out).free == ("a", "b") and named_table(finished.out, "ab") == [False, True, True, False]


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_compression_in_and_out(suffix, module, tmp_path):
    target = tmp_path / f"out.cnf.{suffix}"
    run("prenex", "-o", target, input=module.compress(NESTED.read_bytes()))
    assert module.decompress(target.read_bytes()) == run("prenex", NESTED, "--to", "qdimacs").stdout
    assert parse_qdimacs(module.decompress(target.read_bytes()).decode())


@pytest.mark.parametrize("method", ["auto", "split", "paper", "selector"])
def test_the_same_bytes_on_every_run(method, tmp_path):
    def once(seed):
        words = ["--method", method, "--keep-names", "-o", tmp_path / f"{seed}.qcir.gz", "--map", "-"]
        finished = run("prenex", *words, input=generated_text("ctl", 3, 1).encode(), env={"PYTHONHASHSEED": seed})
        return json.loads(finished.out), (tmp_path / f"{seed}.qcir.gz").read_bytes()

    assert once("1") == once("2")


def test_verbose_says_why_auto_chose():
    assert "auto takes split" in run("prenex", "-v", "--no-simplify", NESTED).err


def test_the_limits_name_their_options():
    bomb = gzip.compress(b" " * 20_000_000)
    for words, data in ((["--max-input", "1M"], bomb), (["--max-size", "3", "--no-simplify"], NESTED.read_bytes())):
        finished = run("prenex", *words, input=data)
        assert (finished.returncode, finished.out) == (1, "") and words[0] in finished.err


def test_stats():
    assert json.loads(run("stats", "--json", NESTED).out)["both_sign_gates"] == 3
    assert "quantifier depth           4\n" in run("stats", NESTED).out


def test_check():
    forward = CASES / "dialect" / "forward.qcir"
    assert [run("check", *flags, forward).returncode for flags in ([], ["--strict"])] == [0, 1]
    assert "departure: gate 'g1' is used before its definition" in run("check", forward).out
    assert run("check", "--strict", NESTED).returncode == 0
    finished = run("check", "--json", CASES / "errors" / "ite-arity.qcir")
    report = json.loads(finished.out)
    (error,) = [found for found in report["diagnostics"] if found["severity"] == "error"]
    assert (finished.returncode, report["ok"], error["line"], error["code"]) == (1, False, 7, "arity")


def test_solve():
    def answer(*words):
        finished = run("solve", *words, input=b"lamp & !switch & (#x (x | lamp))")
        return finished.returncode, finished.out

    assert answer() == (10, "true\nlamp = 1\nswitch = 0\n")
    assert answer("--json") == (10, '{"result": true, "witness": {"lamp": true, "switch": false}}\n')
    assert answer("--free", "forall", "--assume", "lamp=1") == (20, "false\nswitch = 1\n")
    assert answer("--assume", "lamp=0,switch=0") == (20, "false\n")


def test_equiv(tmp_path):
    (tmp_path / "a.boole").write_text("a ^ (?x (x & b))")
    same, different = (run("equiv", tmp_path / "a.boole", "-", input=text) for text in (b"b ^ a", b"b | a"))
    assert (same.returncode, same.out) == (0, "equivalent\n")
    assert (different.returncode, different.out) == (3, "different\na = 1\nb = 1\n")


def test_model_and_draw():
    assert run("model", input=b"#x ?y (x -> y)").out == "aag 1 1 0 1 0\n2\n2\ni0 x\no0 y\n"
    assert run("model", input=b"#x ?y (x | y)").returncode == 1
    finished = run("draw", NESTED, "--depth", "1")
    assert finished.out.startswith("digraph") and "cut" in finished.err
