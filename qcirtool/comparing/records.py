"""What a run is, and the file that keeps its result."""

from __future__ import annotations

import hashlib
import json
import math
import os
import shutil
from functools import cache
from typing import NamedTuple

from qcirtool.engines.commands import Command
from qcirtool.errors import QcirtoolError, printable
from qcirtool.system.files import open_output
from qcirtool.version import __version__

RESULT_VERSION = 2


class Run(NamedTuple):
    file: str
    solver: str
    via: str  # one of options.PREPARATIONS, or the name of `preprocessor`
    timeout: float
    options: tuple[str, ...] = ()  # for our own step
    clock: str = "wall"
    memory_limit: int | None = None
    command: Command | None = None  # None for a solver inside qcirtool
    preprocessor: Command | None = None

    @property
    def label(self) -> str:
        return self.solver if self.via == "plain" else f"{self.via} + {self.solver}"


class Result(NamedTuple):
    verdict: bool | None
    seconds: float  # by the run's clock
    failure: str = ""  # why there is no verdict, unless time ran out
    cpu_seconds: float | None = None  # version 1 has neither this nor the next
    memory: int | None = None


_KINDS = (bool | None, int | float, str, int | float | None, int | None)


def _digest_of(file: str) -> str:
    status = os.stat(file)
    return _digest_of_version(os.path.abspath(file), status.st_mtime_ns, status.st_size)


@cache
def _digest_of_version(file: str, modified: int, size: int) -> str:
    with open(file, "rb") as stream:
        return hashlib.sha256(stream.read()).hexdigest()


def record_path(run: Run, folder: str) -> str:
    """Whatever could change the result changes the name, so a stale one is never taken up."""
    programs = [shutil.which(command.words[0]) for command in (run.command, run.preprocessor) if command]
    digests = [_digest_of(file) for file in (run.file, *programs) if file]
    key = hashlib.sha256(json.dumps([digests, __version__, *run[1:]]).encode()).hexdigest()[:12]
    return os.path.join(folder, "runs", f"{os.path.basename(run.file)[:100]}.{run.via}.{run.solver}.{key}.json")


def save_result(run: Run, result: Result, path: str) -> None:
    with open_output(path) as stream:
        stream.write(json.dumps({"version": RESULT_VERSION, **run._asdict(), **result._asdict()}).encode() + b"\n")


def load_result(path: str) -> Result | None:
    try:
        with open(path, "rb") as stream:
            record = json.load(stream)
        if record["version"] > RESULT_VERSION:
            raise QcirtoolError(
                f"the run record {printable(path)} is from a later release of qcirtool; upgrade to read it"
            )
        result = Result(*(record[field] for field in Result._fields[: 3 if record["version"] == 1 else None]))
        if all(map(isinstance, result, _KINDS)) and 0 <= result.seconds < math.inf:
            return result
    except FileNotFoundError:
        return None
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise QcirtoolError(f"the run record {printable(path)} is damaged; delete it to repeat that run")
