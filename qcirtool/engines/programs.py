"""Solvers on PATH, each given the dialect that it reads."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from typing import TYPE_CHECKING

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate, Definition, Functions
from qcirtool.circuit.literals import Node, literal_of
from qcirtool.circuit.qbf import Legend, Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.engines.interface import Answer
from qcirtool.errors import GaveUpError, SolverError, printable
from qcirtool.formats.answers import certificate_in, has_given_up, values_in
from qcirtool.formats.interface import Style
from qcirtool.formats.report import Report
from qcirtool.formats.table import FORMATS
from qcirtool.options import TARGETS
from qcirtool.system.budget import Budget
from qcirtool.system.process import Finished, run_program

if TYPE_CHECKING:
    from qcirtool.engines.table import Program


def path_of(name: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise SolverError(f"solver '{name}' is not on PATH; install it, or choose another with --solver")
    return path


class ExternalSolver:
    def __init__(self, name: str, program: Program, with_functions: bool) -> None:
        path, name = (
            (path_of(program.command.words[0]), program.command.name) if program.command else (path_of(name), name)
        )
        self._name, self._path, self._program, self._with_functions = name, path, program, with_functions
        self._flags = list(program.strategy_flags if with_functions else program.flags)

    def __call__(self, formula: Qbf, _: Budget) -> Answer:
        style = Style(target=TARGETS["circuit" if self._program.command else self._name])
        rendering = FORMATS[self._program.format].render(formula.with_legend(Legend()), style)
        with tempfile.TemporaryDirectory(prefix="qcirtool-") as folder:
            path = os.path.join(folder, f"formula.{self._program.format}")
            with open(path, "wb") as stream:
                stream.write(b"".join(rendering.chunks))
            finished = self._run(path)
        nodes = {str(number): variable for variable, number in rendering.ids().items()}
        if self._with_functions:
            return self._certified(finished, formula, nodes)
        result = self._verdict(finished)
        return Answer(result, {nodes[name]: value for name, value in values_in(finished.output) if name in nodes})

    def _certified(self, finished: Finished, formula: Qbf, nodes: Mapping[str, Node]) -> Answer:
        report = Report(f"the certificate of {self._name}")
        report.data = finished.output.encode()
        if not isinstance(certificate := certificate_in(report), Certificate):
            raise SolverError(f"solver '{self._name}' exited with {finished.status}, and printed no certificate")
        result, circuit, inputs, functions, _ = certificate
        if not nodes.keys() >= {*map(circuit.name_of, inputs)}:
            raise SolverError(f"the certificate of solver '{self._name}' reads a variable that it was not given")
        builder = Builder(formula)
        copier = Copier(builder, circuit, lambda input_: literal_of(nodes[circuit.name_of(input_)]))
        definitions = [Definition(nodes[n], copier.copy(term)) for n, term in functions.items() if n in nodes]
        return Answer(result, {}, lambda _: Functions(builder.circuit, definitions))

    def _run(self, path: str) -> Finished:
        try:
            command = self._program.command
            finished = run_program([self._path, *(command.filled(path)[1:] if command else [*self._flags, path])])
        except OSError as error:
            raise SolverError(f"solver '{self._name}' could not be started: {error.strerror}") from None
        demanded = [
            flag for flag in self._program.flags_on_demand if flag in finished.errors and flag not in self._flags
        ]
        self._flags += demanded
        return self._run(path) if demanded else finished

    def _verdict(self, finished: Finished) -> bool:
        """Only an exit status and a printed verdict that agree count. Of the user's own program, the status does."""
        matches = (re.fullmatch(self._program.verdict, line.strip()) for line in finished.output.splitlines())
        printed = {any(match.groups()) for match in matches if match}
        if finished.status in (10, 20) and (self._program.command or printed == {finished.status == 10}):
            return finished.status == 10
        if finished.status not in (10, 20) and finished.status >= 0 and has_given_up(finished.output):
            raise GaveUpError(f"solver '{self._name}' gave up")
        if finished.status < 0:
            what = f"was killed by signal {-finished.status}"
        elif finished.status in (10, 20):
            what = f"exited with {finished.status}, but did not print that verdict"
        else:
            what = f"exited with {finished.status}, which is no verdict"
        last_words = f": {printable(finished.last_words)}" if finished.last_words else ""
        raise SolverError(f"solver '{self._name}' {what}{last_words}")
