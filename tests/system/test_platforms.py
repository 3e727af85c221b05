"""What differs on Windows, by simulation."""

import os
import subprocess
import sys

import psutil
import pytest

from qcirtool.engines.commands import parse_command
from qcirtool.system import process


@pytest.mark.parametrize(
    ("system", "command", "words"),
    [
        ("nt", r"C:\tools\caqe.exe --qdo {}", (r"C:\tools\caqe.exe", "--qdo", "{}")),
        ("nt", r'"C:\Program Files\caqe.exe" \\host\#1', (r"C:\Program Files\caqe.exe", r"\\host\#1")),
        ("posix", r"my\ solver 'a b' #1", ("my solver", "a b", "#1")),
    ],
)
def test_a_backslash_escapes_only_where_it_is_no_part_of_a_path(system, command, words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "name", system)
        parsed = parse_command(f"mine={command}", writes=False)
    assert parsed.words == words


def test_without_process_groups_a_workers_solver_ends_with_it(monkeypatch):
    monkeypatch.setattr(process, "_needs_guard", False)
    solver = "[sys.executable, '-c', 'import threading; threading.Event().wait()']"
    worker = (
        f"import subprocess, sys; solver = subprocess.Popen({solver}); print(solver.pid, flush=True); solver.wait()"
    )
    child = process.Child([sys.executable, "-c", worker], stdout=subprocess.PIPE)
    with child.process.stdout as shared_pipe:
        started = psutil.Process(int(shared_pipe.readline()))
        child.stop()
        try:
            started.wait(60)
        except psutil.TimeoutExpired:
            is_dead = started.status() == psutil.STATUS_ZOMBIE
            started.kill()
            assert is_dead
        assert shared_pipe.read() == b""
