import fcntl
import gzip
import json
import os
import pty
import signal
import struct
import subprocess
import sys
import termios
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.product import CASES, COMMAND, ENVIRONMENT, run

GOOD = (CASES / "meaning" / "nested-xor.qcir").read_bytes()


def fill(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def listing(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_keeps_its_shape_and_one_bad_file_stops_nothing(jobs, tmp_path):
    files = {
        "a.qcir": GOOD,
        "sub/b.qcir.gz": gzip.compress(GOOD),
        "bad.qcir": b"output(",
        "plain": GOOD,
        "README": b"Hello",
    }
    source = fill(tmp_path / "in", files)
    finished = run(
        "prenex", source, "-o", tmp_path / "out", "--to", "qdimacs", "--jobs", jobs, "--map", tmp_path / "maps"
    )
    assert finished.returncode == 1 and "3 of 4 files written; 1 failed" in finished.err
    assert "bad.qcir:1:8: error" in finished.err and "skipped" in finished.err and "\r" not in finished.err
    assert listing(tmp_path / "out") == ["a.qdimacs", "plain.qdimacs", "sub/b.qdimacs"]
    assert listing(tmp_path / "maps") == ["a.json", "plain.json", "sub/b.json"]
    assert (tmp_path / "out/sub/b.qdimacs").read_bytes() == run("prenex", "--to", "qdimacs", input=GOOD).stdout


def test_inputs_with_one_stem_get_different_outputs(tmp_path):
    names = ["x/a.qcir", "x/a.boole", "x/a.qcir.gz", "x/a.qcir.qcir", "y/a.qcir"]
    source = fill(tmp_path / "in", {name: f"v{index}".encode() + b" & w" for index, name in enumerate(names)})
    finished = run("convert", *(source / name for name in names), "-o", tmp_path / "out", "--compress", "gz")
    assert finished.returncode == 0
    assert len({path.read_bytes() for path in (tmp_path / "out").rglob("*.qcir.gz")}) == len(names)


def test_an_output_folder_inside_the_input_is_not_read(tmp_path):
    fill(tmp_path, {"a.qcir": GOOD, "b.qcir": GOOD})
    for _ in range(2):
        assert run("prenex", tmp_path, "-o", tmp_path / "out").returncode == 0
    assert listing(tmp_path / "out") == ["a.qcir", "b.qcir"]


@pytest.mark.skipif(sys.platform != "linux", reason="finds the worker through /proc")
def test_a_killed_worker_costs_one_file(tmp_path, long_file, wait_for):
    source = fill(tmp_path / "in", {"a.qcir": long_file.read_bytes(), "b.qcir": GOOD})
    words = ["convert", source, "-o", tmp_path / "out", "--compress", "xz"]
    process = subprocess.Popen([*COMMAND, *words], stderr=subprocess.PIPE, env=ENVIRONMENT)
    (draft,) = wait_for(lambda: list(tmp_path.glob("out/.a.*.tmp")))
    worker = int(draft.name.split(".")[-3])
    assert Path(f"/proc/{worker}/stat").read_text().rpartition(")")[2].split()[1] == str(process.pid)
    os.kill(worker, signal.SIGKILL)
    errors = process.communicate()[1].decode()
    assert process.returncode == 1 and "a.qcir: error: its process was killed by signal 9" in errors
    assert listing(tmp_path / "out") == ["b.qcir.xz"]


def on_a_terminal(*words):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 100, 0, 0))
    shown = b""
    with subprocess.Popen([*COMMAND, *words], stderr=theirs, env=ENVIRONMENT):
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown.decode()


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(tmp_path, long_file):
    source = fill(tmp_path / "in", {"a.qcir": GOOD, "b.qcir": GOOD})
    assert "0/2" in on_a_terminal("prenex", source, "-o", tmp_path / "out")
    assert on_a_terminal("prenex", source, "-o", tmp_path / "out", "-q") == ""
    assert " of 3 [" in on_a_terminal("convert", long_file, "-o", tmp_path / "long.qcir.xz")


def test_stats_and_check_on_many_files(tmp_path):
    source = fill(tmp_path, {"a.qcir": GOOD, "b.boole": b"a & b\n", "c.qcir": b"output("})
    header, *rows = run("stats", source).out.splitlines()
    assert header.split()[:3] == ["file", "gates", "wires"] and rows[1].split()[1:3] == ["1", "2"]
    assert [row["prenex"] for row in json.loads(run("stats", "--json", source).out)] == [False, True]
    finished = run("check", "--json", source, tmp_path / "missing.qcir")
    assert finished.returncode == 1 and [report["ok"] for report in json.loads(finished.out)] == [
        True,
        True,
        False,
        False,
    ]
