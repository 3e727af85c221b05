import os
import resource
import shlex
import signal
import subprocess

import large_files
import pytest

from tests.support.product import CASES, COMMAND, ENVIRONMENT, heed_ctrl_c, run_process

SMALL = CASES / "meaning" / "nested-xor.qcir"


def test_a_write_that_fails_halfway_leaves_the_old_file(tmp_path):
    target = tmp_path / "out.qdimacs"
    target.write_text("old")
    finished = run_process(
        "prenex", "-o", target,
        input=large_files.numbered_chain(5000).encode(),
        env={"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000)),
    )  # fmt: skip
    assert (finished.returncode, finished.err) == (1, f"{target}: error: File too large\n")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk(tmp_path):
    finished = run_process("prenex", SMALL, "-o", "/dev/full", "--map", tmp_path / "map.json")
    assert (finished.returncode, finished.err) == (1, "/dev/full: error: No space left on device\n")
    assert not list(tmp_path.iterdir())
    with open("/dev/full", "wb") as full:
        finished = subprocess.run([*COMMAND, "stats", SMALL], stdout=full, stderr=subprocess.PIPE, env=ENVIRONMENT)
    assert (finished.returncode, finished.stderr) == (1, b"qcirtool: error: No space left on device\n")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_while_writing_leaves_the_old_file(number, tmp_path, long_file, wait_for):
    target = tmp_path / "out.qcir.xz"
    target.write_text("old")
    process = subprocess.Popen(
        [*COMMAND, "convert", long_file, "-o", target],
        stderr=subprocess.PIPE,
        env=ENVIRONMENT,
        preexec_fn=heed_ctrl_c,
    )
    wait_for(lambda: list(tmp_path.glob(".*.tmp")))
    process.send_signal(number)
    assert (process.communicate()[1], process.returncode) == (b"", 128 + number)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_closed_pipe_ends_quietly(tmp_path):
    (tmp_path / "in.qcir").write_text(large_files.numbered_chain(20_000))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*COMMAND, "prenex", tmp_path / "in.qcir"], env=ENVIRONMENT, **pipes) as process:
        assert process.stdout.readline().startswith(b"#QCIR")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_closed_standard_streams():
    assert run_process("prenex", SMALL, preexec_fn=lambda: os.close(1)).err == "qcirtool: error: Bad file descriptor\n"
    assert run_process("prenex", "-v", SMALL, preexec_fn=lambda: os.close(2)).out == run_process("prenex", SMALL).out


def test_links_devices_and_permissions_survive(tmp_path):
    expected = run_process("prenex", SMALL).stdout
    real, link, log = tmp_path / "real.qcir", tmp_path / "link.qcir", tmp_path / "log"
    real.touch(0o640)
    link.symlink_to(real)
    run_process("prenex", SMALL, "-o", link)
    assert link.is_symlink() and real.read_bytes() == expected and real.stat().st_mode & 0o777 == 0o640
    log.write_bytes(b"before\n")
    with open(log, "ab") as stream:
        subprocess.run([*COMMAND, "prenex", SMALL, "-o", "/dev/stdout"], stdout=stream, env=ENVIRONMENT)
    assert log.read_bytes() == b"before\n" + expected
    assert run_process("prenex", SMALL, "-o", "/dev/stdout").stdout == expected


def test_long_names_that_differ_only_at_the_end(tmp_path):
    stem = tmp_path / ("n" * 240)
    assert run_process("prenex", SMALL, "-o", f"{stem}.qcir", "--map", f"{stem}.json").returncode == 0
    assert sorted(path.read_text()[0] for path in tmp_path.iterdir()) == ["#", "{"]


def test_an_input_is_never_overwritten(tmp_path):
    source = tmp_path / "in.qcir"
    source.write_bytes(SMALL.read_bytes())
    for words in (["-o", source], ["--map", source], ["-o", tmp_path]):
        finished = run_process("prenex", source, *words)
        assert finished.returncode == 1 and "would overwrite the input" in finished.err
    assert source.read_bytes() == SMALL.read_bytes()


def test_nor_is_the_file_on_standard_input(tmp_path):
    source = tmp_path / "in.qcir"
    source.write_bytes(SMALL.read_bytes())
    with open(source, "rb") as stream:
        finished = run_process("prenex", "-", "-o", source, input=None, stdin=stream)
    assert finished.returncode == 1 and source.read_bytes() == SMALL.read_bytes()
    assert (
        run_process("solve", source, "--certificate", source).returncode == 1
        and source.read_bytes() == SMALL.read_bytes()
    )


@pytest.mark.parametrize("megabytes", [60, 120, 250])
@pytest.mark.parametrize("solver", ["auto", "z3", "bdd"])
def test_little_memory_gives_an_answer_or_a_plain_error(solver, megabytes, tmp_path):
    (tmp_path / "a.cnf").write_text("p cnf 3 3\n1 2 0\n-1 3 0\n2 3 0\n")
    limit = (megabytes * 10**6,) * 2
    words = ["equiv", tmp_path / "a.cnf", "-", "--solver", solver]
    finished = run_process(
        *words, input=b"p cnf 3 2\n1 2 0\n-1 3 0\n", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, limit)
    )
    assert finished.out == "equivalent\n" or (finished.returncode == 1 and "out of memory" in finished.err)


def test_a_batch_reads_streams_that_only_this_process_has():
    command = f"{shlex.join(COMMAND)} stats --jobs 2 <(echo a) <(echo 'b & c') {shlex.quote(str(SMALL))}"
    finished = subprocess.run(["bash", "-c", command], capture_output=True, env=ENVIRONMENT)
    assert (finished.returncode, finished.stderr) == (0, b"3 of 3 files read\n")
