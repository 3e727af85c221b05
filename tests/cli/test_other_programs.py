"""Solvers that misbehave, played by shell scripts."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import families
import pytest

from tests.support.product import COMMAND, ENVIRONMENT, run

FORMULA = b"?a ?b #x (a & (b ^ x | x | b))"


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


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux", reason="watches processes through /proc")
@pytest.mark.parametrize("ending", ["timeout", signal.SIGTERM, signal.SIGKILL])
def test_no_solver_outlives_the_command(ending, tmp_path, wait_for):
    sleeper = "echo $$ > {0}; exec sleep 600" if ending == signal.SIGKILL else "sleep 600 & echo $! > {0}; wait"
    path = install(tmp_path, "depqbf", sleeper.format(tmp_path / "pid"))
    (tmp_path / "in.boole").write_bytes(FORMULA)
    words = ["solve", tmp_path / "in.boole", "--solver", "depqbf", *["--timeout", "3"] * (ending == "timeout")]
    process = subprocess.Popen(
        [*COMMAND, *words], stdout=subprocess.PIPE, env={**ENVIRONMENT, **path, "TMPDIR": str(tmp_path)}
    )
    solver = int(wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text()))
    if ending == "timeout":
        assert (process.communicate()[0], process.returncode) == (b"undecided\n", 0)
    else:
        process.send_signal(ending)
        assert process.communicate()[0] == b""
    wait_for(lambda: not is_running(solver))


@pytest.mark.parametrize("solver", ["z3", "dll", "splitting"])
def test_solvers_in_process_stop_at_the_timeout(solver):
    words = ["--solver", solver, "--timeout", "1", "--json", "--method", "paper"]
    finished = run("solve", *words, input=families.ctl(12, 1).encode())
    assert (finished.returncode, json.loads(finished.out)) == (0, {"result": None, "witness": {}})


def test_an_undecided_equiv_does_not_exit_0(tmp_path):
    (tmp_path / "a.qcir").write_text(families.ctl(14, 1))
    finished = run("equiv", tmp_path / "a.qcir", "-", "--timeout", "0.001", input=b"a | !a")
    assert (finished.returncode, finished.out) == (4, "undecided\n")
