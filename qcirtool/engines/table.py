"""The solvers, and what each wants. Their code is loaded on first use."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from qcirtool.options import TARGETS
from qcirtool.system.activity import ACTIVITY

if TYPE_CHECKING:
    from qcirtool.circuit.qbf import Qbf
    from qcirtool.engines.commands import Command
    from qcirtool.engines.interface import Engine

_DIMACS_VERDICT = r"s cnf (?:(1)|0)\b.*"


class Program(NamedTuple):
    """How to speak to a solver on PATH."""

    format: str
    verdict: str  # a whole line of its output, in which a group matches only for "true"
    flags: tuple[str, ...] = ()  # those that make it print the first block's values
    # Flags that some versions reject. Those that need one ask for it by name.
    flags_on_demand: tuple[str, ...] = ()
    strategy_flags: tuple[str, ...] = ()  # those that make it print a certificate instead of values
    command: Command | None = None  # the user's own, of which only the exit status is known


class Solver(NamedTuple):
    module: str = "programs"  # below `qcirtool.engines`
    program: Program | None = None
    package: str | None = None  # an optional one that it needs
    takes_gates: bool = False  # it needs no prenexing
    takes_words: bool = False  # it can read an SMT-LIB input's own terms
    is_exact: bool = False  # its first move is whole and right, and needs no replay
    has_functions: bool = False


SOLVERS = {
    "nested": Solver("nested.search", takes_gates=True, has_functions=True),
    "cegar": Solver("cegar.search", has_functions=True),
    "cegar-minisat": Solver("cegar.search", has_functions=True),
    "bdd": Solver("bdd.moves", takes_gates=True, is_exact=True, has_functions=True),
    "instances": Solver("instances", is_exact=True),
    "z3": Solver("z3_qsat", package="z3", takes_gates=True, takes_words=True),
    "bitwuzla": Solver("word_solvers", package="bitwuzla", takes_gates=True, takes_words=True),
    "horn": Solver("horn.solver", has_functions=True),
    "dll": Solver("dll"),
    "splitting": Solver("splitting"),
    "cqesto": Solver(program=Program("qcir", _DIMACS_VERDICT)),
    "quabs": Solver(
        program=Program("qcir", r"r (?:(SAT)|UNSAT)", ("--partial-assignment",), strategy_flags=("-c",)),
        has_functions=True,
    ),
    "qfun": Solver(program=Program("qcir", _DIMACS_VERDICT)),
    # CAQE prints no `s cnf` line if universal reduction empties a clause.
    "caqe": Solver(program=Program("qdimacs", rf"{_DIMACS_VERDICT}|c (?:(Satisfiable)|Unsatisfiable)", ("--qdo",))),
    "depqbf": Solver(program=Program("qdimacs", _DIMACS_VERDICT, ("--qdo",), ("--no-dynamic-nenofex",))),
    "qute": Solver(program=Program("qcir", r"(SAT)|UNSAT", ("--partial-certificate",))),
}


def solver_named(name: str) -> Solver:
    """One of the table, or the user's `NAME:FORMAT=COMMAND`. Raises ValueError for anything else."""
    if name in SOLVERS:
        return SOLVERS[name]
    from qcirtool.engines.commands import parse_command

    command = parse_command(name, writes=False)
    return Solver(program=Program(command.format or "qcir", "", command=command))


def target_of(name: str) -> str:
    """What the passes should suit."""
    program = solver_named(name).program
    return name if name in TARGETS else "clauses" if program and program.format == "qdimacs" else "circuit"


def is_present(name: str) -> bool:
    from importlib.util import find_spec
    from shutil import which

    solver = SOLVERS[name]
    return which(name) is not None if solver.program else not solver.package or find_spec(solver.package) is not None


def engine_on(formula: Qbf, name: str, with_functions: bool = False) -> Engine:
    from qcirtool.engines.restarting import Restarting
    from qcirtool.system.sat_solvers import Cadical, Minisat

    solver = solver_named(name)
    ACTIVITY.begin(name if name in SOLVERS else "your program", is_solver=True)
    module = import_module(f"qcirtool.engines.{solver.module}")
    if solver.module == "cegar.search":
        search: Engine = module.Search(formula, with_functions, Minisat if name == "cegar-minisat" else Cadical)
        return search
    if name == "nested":
        nested: Engine = module.search_on(formula, with_functions)
        return nested
    one_shot = module.ExternalSolver(name, solver.program, with_functions) if solver.program else module.solve
    return Restarting(formula, one_shot, solver.is_exact)
