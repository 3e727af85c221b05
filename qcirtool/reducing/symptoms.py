"""What a smaller file must still do."""

from __future__ import annotations

import os

import qcirtool
from qcirtool.comparing.runs import VERDICTS, ending_of
from qcirtool.engines.commands import Command
from qcirtool.errors import QcirtoolError, SolverError, printable
from qcirtool.formats.table import INPUT_FORMATS
from qcirtool.system.deadline import OutOfTime, time_limit
from qcirtool.system.process import Finished, run_program


class NoSymptom(QcirtoolError):
    """Its text says what happened instead."""


class Examiner:
    """Runs the user's programs on versions of one file."""

    def __init__(self, format: str, solver: Command | None, test: Command | None, timeout: float, folder: str) -> None:
        self._format = format
        self._solver = solver
        self._test = test
        self._timeout = timeout
        self._folder = folder
        self.trials = 0

    def symptom_of(self, data: bytes, formula: qcirtool.Formula) -> str:
        """Raises NoSymptom. Equal texts mean the same symptom, so a crash must keep its exit status."""
        self.trials += 1
        path = self._path_for(self._format)
        with open(path, "wb") as stream:
            stream.write(data)
        symptoms = []
        if self._test:
            finished = self._run(self._test, path)
            if finished.status:
                raise NoSymptom(f"the test {ending_of(finished)}, where 0 means that the file has the property")
            symptoms.append("the test passes")
        if self._solver:
            symptoms.append(self._fault_of(self._solver, path, formula))
        return ", and ".join(symptoms)

    def _path_for(self, format: str) -> str:
        return os.path.join(self._folder, "formula" + INPUT_FORMATS[format].suffixes[0])

    def _fault_of(self, solver: Command, path: str, formula: qcirtool.Formula) -> str:
        if solver.format not in (None, self._format):
            path = self._path_for(solver.format)
            qcirtool.write(qcirtool.prenex(qcirtool.close(formula)), path, notify=lambda _: None)
        finished = self._run(solver, path)
        if finished.status not in VERDICTS:
            return f"{solver.name} {ending_of(finished)}"
        ours = qcirtool.solve(formula, witness="none", timeout=self._timeout, jobs=1, notify=lambda _: None).result
        if ours is None:
            raise NoSymptom(f"qcirtool finds no verdict within {self._timeout:g} s; see --timeout and --test")
        if ours == VERDICTS[finished.status]:
            raise NoSymptom(f"{solver.name} says {str(ours).lower()}, and so does qcirtool")
        return f"{solver.name} disagrees with qcirtool"

    def _run(self, program: Command, path: str) -> Finished:
        try:
            with time_limit(self._timeout):
                return run_program(program.filled(path))
        except OutOfTime:
            raise NoSymptom(f"{program.name} takes more than {self._timeout:g} s; see --timeout") from None
        except OSError as error:
            raise SolverError(f"{printable(program.words[0])} could not be started: {error.strerror}") from None
