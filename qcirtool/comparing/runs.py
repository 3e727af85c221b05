"""One solver on one file, prepared one way. Whole processes are timed, and each result is a file of its own."""

from __future__ import annotations

import hashlib
import json
import math
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import NamedTuple

from qcirtool import __version__
from qcirtool.engines.programs import adapt
from qcirtool.engines.table import SOLVERS, Program, is_present
from qcirtool.errors import QcirtoolError, SolverError, printable
from qcirtool.formats.detection import format_by_signature
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.files import open_output
from qcirtool.system.process import Finished, run_program

RESULT_VERSION = 1
_QCIRTOOL = (sys.executable, "-m", "qcirtool")
_VERDICTS = {10: True, 20: False}


class Run(NamedTuple):
    file: str
    solver: str
    via: str  # one of options.PREPARATIONS
    timeout: float
    options: tuple[str, ...] = ()  # for our own step

    @property
    def label(self) -> str:
        return self.solver if self.via == "plain" else f"{self.via} + {self.solver}"


class Result(NamedTuple):
    verdict: bool | None
    seconds: float
    failure: str = ""  # why there is no verdict, unless time ran out


def digest_of(file: str) -> str:
    with open(file, "rb") as stream:
        return hashlib.sha256(stream.read()).hexdigest()


def record_path(run: Run, digest: str, folder: str) -> str:
    """Whatever could change the result changes the name, so a stale one is never taken up."""
    key = hashlib.sha256(json.dumps([digest, __version__, *run[1:]]).encode()).hexdigest()[:12]
    return os.path.join(folder, "runs", f"{os.path.basename(run.file)[:100]}.{run.via}.{run.solver}.{key}.json")


def load_result(path: str) -> Result | None:
    try:
        with open(path, "rb") as stream:
            record = json.load(stream)
        if record["version"] > RESULT_VERSION:
            raise QcirtoolError(
                f"the run record {printable(path)} is from a later release of qcirtool; upgrade to read it"
            )
        result = Result(*(record[field] for field in Result._fields))
        if all(map(isinstance, result, (bool | None, int | float, str))) and 0 <= result.seconds < math.inf:
            return result
    except FileNotFoundError:
        return None
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise QcirtoolError(f"the run record {printable(path)} is damaged; delete it to repeat that run")


def perform(run: Run, path: str) -> Result:
    with tempfile.TemporaryDirectory(prefix="qcirtool-") as folder:
        try:
            result = _measure(run, folder)
        except OutOfTime:
            result = Result(None, run.timeout)
        except SolverError as error:
            result = Result(None, 0.0, str(error))
    with open_output(path) as stream:
        stream.write(json.dumps({"version": RESULT_VERSION, **run._asdict(), **result._asdict()}).encode() + b"\n")
    return result


def _measure(run: Run, folder: str) -> Result:
    source, program = (os.path.abspath(run.file), SOLVERS[run.solver].program if run.solver in SOLVERS else None)
    if program and run.via in ("plain", "bloqqer"):
        source = _converted(source, "qdimacs" if run.via == "bloqqer" else program.format, folder, run.timeout)
    started = time.perf_counter()
    with time_limit(run.timeout):
        finished = _run_external(run, program, source, folder) if program else _run_built_in(run, source)
    seconds = round(time.perf_counter() - started, 3)
    if finished.status not in _VERDICTS:
        return Result(None, seconds, _failure(run.solver, finished))
    return Result(_VERDICTS[finished.status], seconds)


def _converted(source: str, format: str, folder: str, timeout: float) -> str:
    """A mere change of format is not held against a rival."""
    with open(source, "rb") as stream:
        if format == "qdimacs" == format_by_signature(stream.read(1 << 16)):
            return source
    with time_limit(10 * timeout + 60):
        return _prepared(["prenex", "--no-simplify"], source, format, folder)


def _prepared(command: Sequence[str], source: str, format: str, folder: str) -> str:
    target = os.path.join(folder, f"prepared.{format}")
    finished = run_program([*_QCIRTOOL, *command, "-q", source, "-o", target])
    if finished.status:
        raise SolverError(_failure(command[0], finished))
    return target


def _run_built_in(run: Run, source: str) -> Finished:
    untouched = ["--no-simplify"] if run.via == "plain" else run.options
    return run_program([*_QCIRTOOL, "solve", "-q", "--witness=none", "--solver", run.solver, *untouched, source])


def _run_external(run: Run, program: Program, source: str, folder: str) -> Finished:
    if run.via in ("prenex", "preprocess"):
        source = _prepared([run.via, *run.options], source, program.format, folder)
    elif run.via == "bloqqer":
        target = os.path.join(folder, "reduced.qdimacs")
        finished = run_program([shutil.which("bloqqer") or "bloqqer", source, target])
        if finished.status:
            return finished
        source = target
    if program.needs_free_line:
        with open(source, "r+b") as stream:
            text = adapt(program, stream.read())
            stream.seek(0)
            stream.write(text)
    return run_program([shutil.which(run.solver) or run.solver, source])


def _failure(what: str, finished: Finished) -> str:
    ending = f"was killed by signal {-finished.status}" if finished.status < 0 else f"exited with {finished.status}"
    return f"{what} {ending}: {printable(finished.last_words)}".removesuffix(": ")


def installed(name: str) -> bool:
    return name == "auto" or is_present(name)


def programs_on_path() -> list[str]:
    return [name for name, solver in SOLVERS.items() if solver.program and is_present(name)]


def fits(solver: str, via: str) -> bool:
    if via == "bloqqer":
        return solver != "auto" and SOLVERS[solver].is_clausal
    return via != "prenex" or (solver != "auto" and SOLVERS[solver].program is not None)
