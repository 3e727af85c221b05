"""Solvers on PATH, each given the dialect that it reads."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate, Definition, Functions
from qcirtool.circuit.literals import Node, literal_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.engines.commands import Command, parse_command
from qcirtool.engines.declaration import EngineKind, Problem, Program
from qcirtool.engines.interface import Answer, Engine
from qcirtool.engines.restarting import Restarting
from qcirtool.errors import GaveUpError, SolverError, printable
from qcirtool.formats.answers import certificate_in, has_given_up, values_in
from qcirtool.formats.interface import Style
from qcirtool.formats.legend import Document
from qcirtool.formats.report import Report
from qcirtool.formats.table import FORMATS
from qcirtool.options import TARGETS
from qcirtool.system.budget import Budget
from qcirtool.system.process import Finished, run_program

_DIMACS_VERDICT = r"s cnf (?:(1)|0)\b.*"


class Manners(NamedTuple):
    """How to speak to a solver on PATH."""

    verdict: str  # a whole line of its output, in which a group matches only for "true"
    flags: tuple[str, ...] = ()  # those that make it print the first block's values
    flags_on_demand: tuple[str, ...] = ()  # some versions reject these, and those that need one ask for it by name
    strategy_flags: tuple[str, ...] = ()  # those that make it print a certificate instead of values
    command: Command | None = None  # the user's own, of which only the exit status is known


def require_program(name: str) -> str:
    """Its path."""
    path = shutil.which(name)
    if path is None:
        raise SolverError(f"solver '{name}' is not on PATH; install it, or choose another with --solver")
    return path


class ExternalSolver:
    def __init__(self, program: Program, manners: Manners, with_functions: bool) -> None:
        self._name = manners.command.name if manners.command else program.executable
        self._path = require_program(program.executable)
        self._format = program.format
        self._manners = manners
        self._with_functions = with_functions
        self._flags = list(manners.strategy_flags if with_functions else manners.flags)

    def __call__(self, formula: Qbf, _: Budget) -> Answer:
        style = Style(target=TARGETS["circuit" if self._manners.command else self._name])
        rendering = FORMATS[self._format].render(Document(formula), style)
        with tempfile.TemporaryDirectory(prefix="qcirtool-") as folder:
            path = os.path.join(folder, f"formula.{self._format}")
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
            command = self._manners.command
            finished = run_program([self._path, *(command.filled(path)[1:] if command else [*self._flags, path])])
        except OSError as error:
            raise SolverError(f"solver '{self._name}' could not be started: {error.strerror}") from None
        demanded = [
            flag for flag in self._manners.flags_on_demand if flag in finished.errors and flag not in self._flags
        ]
        self._flags += demanded
        return self._run(path) if demanded else finished

    def _verdict(self, finished: Finished) -> bool:
        """Only an exit status and a printed verdict that agree count. Of the user's own program, the status does."""
        matches = (re.fullmatch(self._manners.verdict, line.strip()) for line in finished.output.splitlines())
        printed = {any(match.groups()) for match in matches if match}
        if finished.status in (10, 20) and (self._manners.command or printed == {finished.status == 10}):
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


def _engine_for(program: Program, manners: Manners, problem: Problem) -> Engine:
    return Restarting(problem.formula, ExternalSolver(program, manners, problem.with_functions), is_exact=False)


def _known(name: str, manners: Manners) -> EngineKind:
    """Its format and its dialect are in `options.TARGETS`, as the writers need those too."""
    program = Program(name, TARGETS[name].formats[0])
    factory = partial(_engine_for, program, manners)
    return EngineKind(name, factory, target=name, has_functions=bool(manners.strategy_flags), program=program)


def users_program(text: str) -> EngineKind:
    """From `NAME:FORMAT=COMMAND`. Raises ValueError."""
    command = parse_command(text, writes=False)
    program = Program(command.words[0], command.format or "qcir")
    factory = partial(_engine_for, program, Manners("", command=command))
    target = "clauses" if FORMATS[program.format].clausal else "circuit"
    return EngineKind(command.name, factory, target=target, program=program)


QUABS = _known("quabs", Manners(r"r (?:(SAT)|UNSAT)", ("--partial-assignment",), strategy_flags=("-c",)))
QFUN = _known("qfun", Manners(_DIMACS_VERDICT))
CQESTO = _known("cqesto", Manners(_DIMACS_VERDICT))
QUTE = _known("qute", Manners(r"(SAT)|UNSAT", ("--partial-certificate",)))
DEPQBF = _known("depqbf", Manners(_DIMACS_VERDICT, ("--qdo",), flags_on_demand=("--no-dynamic-nenofex",)))
# CAQE prints no `s cnf` line if universal reduction empties a clause.
CAQE = _known("caqe", Manners(rf"{_DIMACS_VERDICT}|c (?:(Satisfiable)|Unsatisfiable)", ("--qdo",)))
