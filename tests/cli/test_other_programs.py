"""Solvers that misbehave, played by shell scripts."""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import qcirtool
from tests.support.product import COMMAND, ENVIRONMENT, FAULTS, generated_text, out_of_time_after, require, run

FORMULA = b"?a ?b #x (a & (b ^ x | x | b))"
# Cubing permutes the odd numbers, which none of the built-in routes can show.
HARD = b"""(assert (forall ((x (_ BitVec 48))) (exists ((y (_ BitVec 48)))
    (= (bvmul y y y) (bvor x (_ bv1 48))))))(check-sat)"""


def install(folder, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)
    return {"PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}


def test_a_missing_solver():
    finished = run("solve", "--solver", "qfun", input=FORMULA, env={"PATH": ""})
    assert (finished.returncode, finished.out) == (1, "") and "'qfun' is not on PATH" in finished.err


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("kill -SEGV $$", "killed by signal 11"),
        ("echo nonsense", "exited with 0, which is no verdict: nonsense"),
        ("echo nonsense; exit 10", "did not print that verdict"),
        ("echo s cnf 0 1 1; exit 10", "did not print that verdict"),
        ("echo s cnf 1 1 1; echo s cnf 0 1 1; exit 20", "did not print that verdict"),
        ("echo s cnf 1 1 1; echo bad input >&2; exit 1", "exited with 1, which is no verdict: bad input"),
    ],
)
def test_a_broken_solver_gives_an_error_and_no_verdict(script, complaint, tmp_path):
    finished = run("solve", "--solver", "depqbf", input=FORMULA, env=install(tmp_path, "depqbf", script))
    assert (finished.returncode, finished.out) == (1, "") and complaint in finished.err


@pytest.mark.parametrize("values", ["", "echo V -1 0; echo V 99 0; echo V x 0"])
def test_missing_and_wrong_values_are_mended(values, tmp_path):
    path = install(tmp_path, "caqe", f'[ "$1" = --qdo ] || exit 1; echo s cnf 1 3 2; {values}\nexit 10')
    finished = run("solve", "--solver", "caqe", "--json", input=b"?a ?b (a & b | a & !b & b)", env=path)
    assert json.loads(finished.out) == {"result": True, "witness": {"a": True, "b": True}}


def test_a_verdict_that_no_move_bears_out_is_an_error(tmp_path):
    path = install(tmp_path, "depqbf", "echo s cnf 1 1 1; exit 10")
    finished = run("solve", "--solver", "depqbf", input=b"?a ?b ((a ^ b) & a & b)", env=path)
    assert (finished.returncode, finished.out) == (1, "") and "contradicts itself" in finished.err


def test_only_cqesto_gets_an_empty_free_block(tmp_path):
    for name, expected in (("cqesto", "free()"), ("qfun", "forall(1)")):
        path = install(tmp_path, name, f'cp "$1" {tmp_path}/seen; echo s cnf 1; exit 10')
        assert run("solve", "--solver", name, input=b"#x ?y (x ^ y)", env=path).returncode == 10
        assert (tmp_path / "seen").read_text().splitlines()[1] == expected


def state_of(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "Z"


def is_running(process):
    return state_of(process) != "Z"


def under_a_memory_limit(megabytes):
    return partial(resource.setrlimit, resource.RLIMIT_AS, (megabytes * 2**20,) * 2)


@pytest.mark.skipif(sys.platform != "linux", reason="watches processes through /proc")
@pytest.mark.parametrize(
    ("words", "is_limited"),
    [("solve --solver", False), ("solve --solver", True), ("compare --via plain --solvers", False)],
)
def test_ctrl_z_stops_the_solvers_too(words, is_limited, tmp_path, wait_for):
    path = install(tmp_path, "depqbf", f"echo $$ > {tmp_path}/pid; exec sleep 600")
    (tmp_path / "in.boole").write_bytes(FORMULA)
    limit = under_a_memory_limit(8000) if is_limited else lambda: None
    process = subprocess.Popen(
        [*COMMAND, *words.split(), "depqbf", "--", "in.boole"],
        cwd=tmp_path,
        env={**ENVIRONMENT, **path, "TMPDIR": str(tmp_path)},
        preexec_fn=lambda: (signal.signal(signal.SIGTSTP, signal.SIG_DFL), limit()),
    )
    try:
        solver = int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
        for _ in range(2):
            process.send_signal(signal.SIGTSTP)
            wait_for(lambda: state_of(solver) == state_of(process.pid) == "T")
            process.send_signal(signal.SIGCONT)
            wait_for(lambda: state_of(solver) == "S")
    finally:
        process.kill()
        process.wait()
    wait_for(lambda: not is_running(solver))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not limit the address space")
@pytest.mark.parametrize(
    ("crash", "error"),
    [
        ("(os.write(2, b'what(): std::bad_alloc'), os.abort())", b"out of memory\n"),
        ("Cadical().add([10**8])", b"(out of memory|the process crashed with SIGSEGV; .* limit on its memory.*)\n"),
    ],
)
def test_a_library_that_aborts_for_lack_of_memory_gives_our_error(crash, error):
    """CaDiCaL reserves room for every variable up to the greatest. It may crash without a word."""
    script = (
        "import os, qcirtool.cli.main as cli; from qcirtool.system.sat_solvers import Cadical;"
        f"cli.main = lambda _: {crash}; cli.run()"
    )
    finished = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, env=ENVIRONMENT, preexec_fn=under_a_memory_limit(400)
    )
    assert finished.returncode == 1 and re.fullmatch(b"qcirtool: error: " + error, finished.stderr)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not limit the address space")
def test_any_other_crash_under_a_limit_keeps_its_text():
    crash = "lambda _: (os.write(2, b'assertion failed\\n'), os.abort())"
    script = f"import os, qcirtool.cli.main as cli; cli.main = {crash}; cli.run()"
    finished = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, env=ENVIRONMENT, preexec_fn=under_a_memory_limit(4000)
    )
    assert finished.returncode == 1 and b"out of memory" not in finished.stderr
    assert finished.stderr.startswith(b"assertion failed\nqcirtool: error: the process crashed with SIGABRT")


def test_a_solver_that_gives_up_leaves_the_formula_undecided(tmp_path):
    finished = run("solve", "--solver", "qute", input=FORMULA, env=install(tmp_path, "qute", "echo UNDEF"))
    assert (finished.returncode, finished.out, finished.err) == (0, "undecided\n", "note: solver 'qute' gave up\n")


def test_quabs_keeps_its_preprocessing_for_a_verdict(tmp_path):
    path = install(tmp_path, "quabs", 'case "$*" in *--preprocessing*) exit 1;; esac; echo r SAT; exit 10')
    assert run("solve", "--solver", "quabs", input=b"#x ?y (x ^ y)", env=path).returncode == 10


@pytest.mark.skipif(sys.platform != "linux", reason="watches processes through /proc")
@pytest.mark.parametrize("ending", [signal.SIGALRM, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("solver", ["depqbf", "auto"])
@pytest.mark.slow
def test_no_solver_outlives_the_command(solver, ending, tmp_path, wait_for):
    sleeper = "sleep 600 & echo $! > {0}; wait"
    path = install(tmp_path, "depqbf", sleeper.format(tmp_path / "pid"))
    (tmp_path / "in.boole").write_bytes(FORMULA if solver == "depqbf" else HARD)
    words = ["solve", tmp_path / "in.boole", "--solver", solver, "--effort=0", "-j6", "--timeout=600"]
    process = subprocess.Popen(
        [*COMMAND, *words], stdout=subprocess.PIPE, env={**ENVIRONMENT, **path, "TMPDIR": str(tmp_path)}
    )
    sleeper = int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
    process.send_signal(ending)
    if ending == signal.SIGALRM:  # that is how the command learns that its time is up
        assert (process.communicate()[0], process.returncode) == (b"undecided\n", 0)
    else:
        assert process.communicate()[0] == b""
    wait_for(lambda: not is_running(sleeper))


@pytest.mark.parametrize("solver", ["z3", "dll", "splitting", "cegar", "bdd"])
@pytest.mark.slow
def test_solvers_in_process_stop_at_the_timeout(solver):
    words = ["--solver", solver, "--timeout", "1", "--json", "--method", "paper"]
    finished = run("solve", *words, input=HARD)
    assert (finished.returncode, json.loads(finished.out)) == (0, {"result": None, "witness": {}})


def test_an_undecided_equiv_does_not_exit_0(tmp_path):
    (tmp_path / "a.qcir").write_text(generated_text("ctl", 14, 1))
    finished = run("equiv", tmp_path / "a.qcir", "-", "--timeout", "0.001", input=HARD)
    assert (finished.returncode, finished.out) == (4, "undecided\n")


def test_depqbf_gets_the_flag_that_its_version_asks_for(tmp_path):
    demand = "echo 'Must configure solver with --no-dynamic-nenofex' >&2; exit 1"
    path = install(tmp_path, "depqbf", f'[ "$2" = --no-dynamic-nenofex ] || {{ {demand}; }}; echo s cnf 1; exit 10')
    assert run("solve", "--solver", "depqbf", "--no-simplify", input=b"#x ?y (x ^ y)", env=path).returncode == 10


def test_caqe_may_leave_out_its_verdict_line(tmp_path):
    path = install(tmp_path, "caqe", "echo c Unsatisfiable; exit 20")
    finished = run("solve", "--solver", "caqe", "--no-simplify", input=b"#a #b (a | b)", env=path)
    assert finished.out == "false\na = 0\nb = 0\n"


def test_a_wrong_value_costs_logarithmically_many_calls(tmp_path):
    require("depqbf")
    real = shutil.which("depqbf")
    script = (
        f'echo >> {tmp_path}/calls; {real} "$@" > {tmp_path}/out; status=$?; grep -v "^V" {tmp_path}/out; exit $status'
    )
    others = " & ".join(f"(!x{index} | y)" for index in range(1, 64))
    text = f"{' '.join(f'?x{index}' for index in range(64))} #y ((x0 | y) & {others})".encode()
    finished = run("solve", "--solver", "depqbf", "--no-simplify", input=text, env=install(tmp_path, "depqbf", script))
    assert finished.out.count("= 1") == 1 and "x0 = 1" in finished.out
    assert len((tmp_path / "calls").read_text()) <= 10


@pytest.mark.slow
def test_in_a_race_a_failure_costs_only_its_route(tmp_path):
    install(tmp_path, "qfun", "kill -KILL $$")
    path = install(tmp_path, "depqbf", f"until [ -e {tmp_path}/go ]; do sleep 0.05; done; echo s cnf 1; exit 10")
    words = [*COMMAND, "solve", "--effort=0", "--jobs=1", "--timeout=100", "-v"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(words, env={**ENVIRONMENT, **path}, **pipes) as process:
        process.stdin.write(HARD)
        process.stdin.close()
        assert any(b"warning: qfun on the cheap form failed" in line for line in process.stderr)
        (tmp_path / "go").touch()
        assert b"solver: depqbf" in process.stderr.read() and process.stdout.read() == b"true\n"


def test_undecided_says_what_was_tried_and_what_would_help(monkeypatch):
    monkeypatch.setenv("PATH", "")
    formula, lines = qcirtool.parse(HARD.decode()), []
    with out_of_time_after(200):
        assert qcirtool.solve(formula, notify=lines.append).result is None
    assert "these solvers ran:\n  cegar\n" in lines[0] and "Next, install qfun" in lines[0]


@pytest.mark.slow
def test_a_script_needs_no_guard_for_a_race(tmp_path):
    script = """import qcirtool
print("start")
a, b, d = (qcirtool.bits(name, 24) for name in "abd")
lines = []
formula = qcirtool.forall([a, b], qcirtool.exists(d, b + d == a))
verdict = qcirtool.solve(formula, effort=0, without="xors", trace=lines.append)
print(verdict.result, "racing" * any("racing" in line for line in lines))"""
    (tmp_path / "script.py").write_text(script)
    finished = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, env=ENVIRONMENT)
    assert (finished.stdout, finished.stderr) == (b"start\nTrue racing\n", b"")


def test_equal_circuits_are_equal_without_a_solver():
    finished = run("equiv", "-v", FAULTS / "nested-12.qcir", FAULTS / "nested-12.qcir")
    assert finished.out == "equivalent\n" and "solver" not in finished.err
