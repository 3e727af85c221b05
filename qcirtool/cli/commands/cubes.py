"""`cubes` splits a formula into many, and `gather` makes one answer of theirs."""

from __future__ import annotations

import shlex
from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.cli import answering, option_types as types, options
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, argument, choice, option
from qcirtool.cli.single import console_for_questions, load
from qcirtool.options import CUBE_FORMATS


def _run_cubes(arguments: Namespace) -> int:
    with console_for_questions(arguments, 2) as (console, _):
        formula = load(arguments.file, arguments, console)
        console.on_step("splitting")
        write_cubes = with_options(qcirtool.write_cubes, arguments, console)
        files = write_cubes(formula, arguments.output, arguments.number, arguments.to)
        if files:
            console.say(_how_to_run(files[0].suffix, formula, arguments))
    return 0


def _how_to_run(suffix: str, formula: qcirtool.Formula, arguments: Namespace) -> str:
    first_quantifier, _ = qcirtool.close(formula, arguments.free).prefix[0]
    deciding_status = 10 if first_quantifier == "exists" else 20
    job = f"qcirtool solve -q --jobs 1 {{}} > {{.}}.out; test $? = {deciding_status}"
    gather = ["qcirtool", "gather", arguments.file, arguments.output]
    for quantifier, pattern in arguments.bindings:
        gather += [f"--{quantifier}", pattern]
    for name in ("source_format", "select"):
        for flag, value in arguments.written.get(name, ()):
            gather += [flag, value]
    for switch in (options.DROP_OBJECTIVES, options.ALLOW_TRUNCATED):
        if getattr(arguments, switch.name):
            gather.append(switch.flags[0])
    return (
        "note: to solve the cubes with GNU parallel, and to get the answer, run\n"
        f"  parallel --halt now,success=1 {shlex.quote(job)} ::: {shlex.quote(arguments.output)}/*{suffix}\n"
        f"  {shlex.join(gather)}"
    )


def _run_gather(arguments: Namespace) -> int:
    answering.check_print(arguments)
    return answering.ask_for_verdict(partial(_gather, arguments), arguments)


def _gather(arguments: Namespace, formula: qcirtool.Formula, console: Console) -> answering.Reply:
    console.on_step("gathering")
    return answering.with_basis(with_options(qcirtool.gather, arguments, console)(formula, arguments.folder))


_SPLITTING = "qcirtool cubes samples/factoring.smt2 -n 4 --effort 0 -o parts"

CUBES = Command(
    _run_cubes,
    "Split a hard formula into many, for many cores or machines.",
    _SPLITTING,
    [
        options.FILE,
        option("-n --number", "how many cubes", type=types.positive, required=True, metavar="N"),
        option("-o --output", "a new or empty folder", required=True, metavar="FOLDER"),
        option("--to", "the format (default: the solver's; qdimacs for clauses, else qcir)", choices=CUBE_FORMATS),
        options.FOR,
        options.EFFORT,
        options.WITHOUT,
        options.FREE_CLOSED,
        *options.READING,
    ],
)
GATHER = Command(
    _run_gather,
    "Give one answer from the answers of the cubes.",
    f"{_SPLITTING}\n"
    'for cube in parts/*.qcir; do qcirtool solve "$cube" --print qdimacs > "${cube%.qcir}.out"; done\n'
    "qcirtool gather samples/factoring.smt2 parts",
    [
        options.REQUIRED_FILE,
        argument("folder", "FOLDER", "what cubes wrote, with each answer as cube-N.out"),
        options.TIMEOUT,
        choice("--witness", ("first", "none"), "which values to print"),
        options.SOLVER,
        options.CORES,
        options.JSON,
        options.PRINT,
        *options.READING,
    ],
    answering.SOLVE_EXITS,
)
