"""One solver on one file, prepared one way. Whole processes are timed."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Hashable, Iterator, Sequence
from copy import copy

from qcirtool.comparing.evidence import Evidence
from qcirtool.comparing.metering import Meter, wall_limit
from qcirtool.comparing.readiness import is_plain_qcir, is_qdimacs
from qcirtool.comparing.records import Result, Run
from qcirtool.engines.commands import INPUT, OUTPUT, Command as Command, parse_command as parse_command
from qcirtool.engines.table import ENGINES, engine_named
from qcirtool.errors import SolverError, printable
from qcirtool.formats.table import FORMATS
from qcirtool.options import TARGETS
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.process import Finished, run_program

BLOQQER = Command("bloqqer", "qdimacs", ("bloqqer", "{}", "{out}"))
OWN_STEPS = ("prenex", "preprocess")
_QCIRTOOL = (sys.executable, "-m", "qcirtool")
_VERDICT_ONLY = ("-q", "--drop-objectives")
VERDICTS = {10: True, 20: False}
_Outcome = bool | OutOfTime | SolverError


class _Caller(Meter):
    """It remembers the last program of a run, which is the one to blame."""

    last: Evidence | None = None

    def call(self, program: Command, source: str, target: str = "") -> Finished:
        self.last = Evidence(program, source, None)
        finished = self.run(program.filled(source, target))
        self.last = Evidence(program, source, finished)
        return finished


def by_preparation(runs: Sequence[Run]) -> list[list[Run]]:
    """The runs of a group need their preprocessor only once."""
    groups: dict[Hashable, list[Run]] = {}
    for run in runs:
        preparation = (run.file, run.preprocessor, _prepared_format(run)) if run.preprocessor else run
        groups.setdefault(preparation, []).append(run)
    return list(groups.values())


def perform(runs: Sequence[Run]) -> Iterator[tuple[Result, Evidence | None]]:
    """They have one preparation, whose time counts in each. The input in the evidence lasts until the next result."""
    with tempfile.TemporaryDirectory(prefix="qcirtool-") as folder:
        meter = _Caller(runs[0].timeout, runs[0].clock, runs[0].memory_limit)
        try:
            prepared: str | _Outcome = _prepared(runs[0], folder, meter)
        except (OutOfTime, SolverError) as error:
            prepared = error
        for run in runs:
            own = copy(meter)
            try:
                outcome = _verdict(run, prepared, folder, own) if isinstance(prepared, str) else prepared
            except (OutOfTime, SolverError) as error:
                outcome = error
            yield _result(outcome, run, own), own.last


def _result(outcome: _Outcome, run: Run, meter: Meter) -> Result:
    seconds = run.timeout if isinstance(outcome, OutOfTime) else min(round(meter.seconds, 3), run.timeout)
    verdict = outcome if isinstance(outcome, bool) else None
    failure = str(outcome) if isinstance(outcome, SolverError) else ""
    return Result(verdict, seconds, failure, round(meter.cpu_seconds, 3), meter.memory)


def _prepared_format(run: Run) -> str:
    named = (command.format for command in (run.preprocessor, run.command) if command and command.format)
    return next(named, None) or ("qdimacs" if is_qdimacs(run.file) else "qcir")


def _readable(source: str, reader: Command | None, run: Run, folder: str) -> str:
    """A mere change of format is not held against a rival."""
    if not reader or not reader.format or (reader.format == "qdimacs" and is_qdimacs(source)):
        return source
    dialect = ["--for", reader.name] if reader.name in TARGETS and TARGETS[reader.name].needs_free_line else []
    if reader.format == "qcir" and not dialect and is_plain_qcir(source):
        return source
    target = os.path.join(folder, f"for-{reader.name}{FORMATS[reader.format].suffixes[0]}")
    with time_limit(wall_limit(run.timeout)):
        finished = run_program([*_QCIRTOOL, "prenex", *dialect, *_VERDICT_ONLY, source, "-o", target])
    if finished.status:
        raise _failure("prenex", finished)
    return target


def _prepared(run: Run, folder: str, meter: _Caller) -> str | bool:
    """The file for the solver, or the preprocessor's verdict."""
    source = os.path.abspath(run.file)
    target = os.path.join(folder, "prepared" + FORMATS[_prepared_format(run)].suffixes[0])
    if run.preprocessor:
        finished = meter.call(run.preprocessor, _readable(source, run.preprocessor, run, folder), target)
        return _said_by(run.via, finished) if finished.status else target
    if run.via not in OWN_STEPS or not run.command:
        return _readable(source, run.command, run, folder)
    fitted = ["--for", run.solver] if run.solver in TARGETS else []
    words = (*_QCIRTOOL, run.via, *fitted, *run.options, *_VERDICT_ONLY, INPUT, "-o", OUTPUT)
    finished = meter.call(Command(run.via, None, words), source, target)
    if finished.status:
        raise _failure(run.via, finished)
    return target


def _verdict(run: Run, source: str, folder: str, meter: _Caller) -> bool:
    if run.command:
        if run.preprocessor and run.command.format != _prepared_format(run):
            source = _readable(source, run.command, run, folder)
        return _said_by(run.solver, meter.call(run.command, source))
    options = run.options if run.via in OWN_STEPS else ["--no-simplify"]
    words = (*_QCIRTOOL, "solve", "-q", "--witness=none", "--solver", run.solver, *options, INPUT)
    return _said_by(run.solver, meter.call(Command(run.solver, None, words), source))


def _said_by(what: str, finished: Finished) -> bool:
    if finished.status not in VERDICTS:
        raise _failure(what, finished)
    return VERDICTS[finished.status]


def ending_of(finished: Finished) -> str:
    return f"was killed by signal {-finished.status}" if finished.status < 0 else f"exited with {finished.status}"


def _failure(what: str, finished: Finished) -> SolverError:
    return SolverError(f"{what} {ending_of(finished)}: {printable(finished.last_words)}".removesuffix(": "))


def command_of(solver: str) -> Command | None:
    """Of one that `--solvers` names."""
    if solver == "auto":
        return None
    engine = engine_named(solver)
    if not engine.is_present:
        raise SolverError(f"solver '{solver}' is not installed")
    return engine.program and Command(solver, engine.program.format, (solver,))


def programs_on_path() -> list[str]:
    return [engine.name for engine in ENGINES if engine.program and engine.is_present]


def fits(solver: Command | None, via: str) -> bool:
    """A solver inside qcirtool prenexes for itself."""
    return solver is not None or via != "prenex"
