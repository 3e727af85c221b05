"""One solver on one file, prepared one way. Whole processes are timed."""

from __future__ import annotations

import os
import sys
import tempfile

from qcirtool.comparing.commands import Command
from qcirtool.comparing.metering import Meter, wall_limit
from qcirtool.comparing.records import Result, Run
from qcirtool.engines.table import SOLVERS, is_present
from qcirtool.errors import SolverError, printable
from qcirtool.formats.detection import format_by_signature
from qcirtool.formats.table import FORMATS
from qcirtool.options import TARGETS
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.process import Finished, run_program

BLOQQER = Command("bloqqer", "qdimacs", ("bloqqer", "{}", "{out}"))
OWN_STEPS = ("prenex", "preprocess")
_QCIRTOOL = (sys.executable, "-m", "qcirtool")
_VERDICTS = {10: True, 20: False}


def perform(run: Run) -> Result:
    meter, verdict, failure = None, None, ""
    with tempfile.TemporaryDirectory(prefix="qcirtool-") as folder:
        try:
            source = _converted(run, folder)
            meter = Meter(run.timeout, run.clock, run.memory_limit)
            verdict = _verdict(run, source, folder, meter)
            seconds = min(round(meter.seconds, 3), run.timeout)
        except OutOfTime:
            seconds = run.timeout
        except SolverError as error:
            seconds, failure = round(meter.seconds, 3) if meter else 0.0, str(error)
    if meter is None:
        return Result(verdict, seconds, failure)
    return Result(verdict, seconds, failure, round(meter.cpu_seconds, 3), meter.memory)


def _is_qdimacs(file: str) -> bool:
    with open(file, "rb") as stream:
        return format_by_signature(stream.read(1 << 16)) == "qdimacs"


def _scratch(run: Run, folder: str, stem: str, format: str | None = None) -> str:
    """Its suffix names the format, which is by default the solver's."""
    format = format or (run.command and run.command.format) or ("qdimacs" if _is_qdimacs(run.file) else "qcir")
    return os.path.join(folder, stem + FORMATS[format].suffixes[0])


def _converted(run: Run, folder: str) -> str:
    """A mere change of format is not held against a rival."""
    source, first = os.path.abspath(run.file), run.preprocessor or run.command
    if run.via in OWN_STEPS or not first or not first.format or (first.format == "qdimacs" and _is_qdimacs(source)):
        return source
    target = _scratch(run, folder, "converted", first.format)
    dialect = ["--for", first.name] if first.name in TARGETS and TARGETS[first.name].needs_free_line else []
    with time_limit(wall_limit(run.timeout)):
        finished = run_program([*_QCIRTOOL, "prenex", "--no-simplify", *dialect, "-q", source, "-o", target])
    if finished.status:
        raise _failure("prenex", finished)
    return target


def _verdict(run: Run, source: str, folder: str, meter: Meter) -> bool:
    target = _scratch(run, folder, "prepared")
    if run.preprocessor:
        finished = meter.run(run.preprocessor.filled(source, target))
        if finished.status:
            return _said_by(run.via, finished)
        source = target
    elif run.via in OWN_STEPS and run.command:
        fitted = ["--for", run.solver] if run.solver in TARGETS else []
        finished = meter.run([*_QCIRTOOL, run.via, *fitted, *run.options, "-q", source, "-o", target])
        if finished.status:
            raise _failure(run.via, finished)
        source = target
    if run.command:
        return _said_by(run.solver, meter.run(run.command.filled(source)))
    options = run.options if run.via in OWN_STEPS else ["--no-simplify"]
    solve = [*_QCIRTOOL, "solve", "-q", "--witness=none", "--solver", run.solver, *options, source]
    return _said_by(run.solver, meter.run(solve))


def _said_by(what: str, finished: Finished) -> bool:
    if finished.status not in _VERDICTS:
        raise _failure(what, finished)
    return _VERDICTS[finished.status]


def _failure(what: str, finished: Finished) -> SolverError:
    ending = f"was killed by signal {-finished.status}" if finished.status < 0 else f"exited with {finished.status}"
    return SolverError(f"{what} {ending}: {printable(finished.last_words)}".removesuffix(": "))


def command_of(solver: str) -> Command | None:
    """Of one that `--solvers` names."""
    if solver != "auto" and not is_present(solver):
        raise SolverError(f"solver '{solver}' is not installed")
    program = SOLVERS[solver].program if solver != "auto" else None
    return program and Command(solver, program.format, (solver,))


def programs_on_path() -> list[str]:
    return [name for name, solver in SOLVERS.items() if solver.program and is_present(name)]


def fits(solver: Command | None, via: str, preprocessor: Command | None) -> bool:
    """A preprocessor that names a format writes that format."""
    if solver is None:
        return via not in ("prenex", "bloqqer")
    return not (preprocessor and preprocessor.format and solver.format) or preprocessor.format == solver.format
