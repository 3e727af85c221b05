import fcntl
import os
import pty
import re
import signal
import struct
import subprocess
import termios

import pytest

from tests.support.product import COMMAND, ENVIRONMENT, heed_ctrl_c, run
from tests.support.symmetric import triangle_free_graph


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "graph.qcir").write_text(triangle_free_graph(21, 4).text)
    return tmp_path / "graph.qcir"


@pytest.mark.parametrize(
    ("words", "beat", "tried"),
    [
        (["solve", "--jobs=1"], r"cegar on the .* for \d+ s \(cegar, [0-9,]+ ", r"cegar +[0-9.]+ s\n"),
        (["solve", "--all", "--solver=cegar", "--effort=0"], r"cegar, [0-9,]+ refinements", "cegar"),
    ],
)
@pytest.mark.slow
def test_the_log_has_a_beat_and_ctrl_c_says_what_was_tried(endless, words, beat, tried):
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    command = [*COMMAND, *words, "-v", "--timeout=100", endless]
    with subprocess.Popen(command, env=ENVIRONMENT, preexec_fn=heed_ctrl_c, **pipes) as process:
        assert any(re.match(rf"still working after \d+ s, [0-9.]+ [MG]iB: .*{beat}", line) for line in process.stderr)
        process.send_signal(signal.SIGINT)
        note = rf"note: interrupted after [0-9.]+ s, while these solvers ran:\n(  .*\n)*  {tried}(.*\n)*  Next, "
        assert re.search(note, process.stderr.read())
    assert process.returncode == 130


@pytest.mark.parametrize("columns", [60, 200])
@pytest.mark.slow
def test_a_terminal_keeps_one_line_fresh(endless, columns):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
    with subprocess.Popen([*COMMAND, "solve", "--timeout=100", endless], env=ENVIRONMENT, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while len(re.findall(rb"\r\d+ s, [0-9.]+ [MG]iB: ", shown)) < 2:
            shown += os.read(ours, 1000)
        process.terminate()
    os.close(ours)
    assert b"\n" not in shown and max(map(len, shown.decode(errors="ignore").split("\r"))) <= min(columns, 80)


def test_a_quick_question_has_none():
    assert "still working" not in run("solve", "-v", input=b"a & b").err
