"""`compare`: run solvers on a set of files, and report."""

from __future__ import annotations

import os
import shlex
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import qcirtool
from qcirtool.cli import option_types as types, options
from qcirtool.cli.comparison import conclude
from qcirtool.cli.console import Console, describe
from qcirtool.cli.declaration import Command, Section, UsageError, choice, option, switch
from qcirtool.cli.layout import gather
from qcirtool.cli.progress import Progress
from qcirtool.comparing import evidence
from qcirtool.comparing.expected import expected_answers
from qcirtool.comparing.records import Run, load_result, record_path, save_result
from qcirtool.comparing.runs import (
    BLOQQER,
    OWN_STEPS,
    by_preparation,
    command_of,
    fits,
    parse_command,
    perform,
    programs_on_path,
)
from qcirtool.engines.commands import Command as ProgramCall
from qcirtool.errors import EXPECTED_ERRORS, SolverError, printable
from qcirtool.options import PREPARATIONS, TARGETS
from qcirtool.system.process import guard_children, split_words
from qcirtool.system.worker import End
from qcirtool.system.workers import Pool, results_of


def _run(arguments: Namespace) -> int:
    if "-" in arguments.files:
        raise UsageError("name the files or folders to compare on")
    console = Console(arguments.quiet, False)
    folder = arguments.output
    if arguments.list + bool(arguments.run) + bool(arguments.share) > 1:
        raise UsageError("--list, --run and --share do not go together")
    files = gather(arguments.files, folder).files
    runs = list(_runs(files, arguments, console))
    expected = {} if arguments.expected is None else expected_answers(arguments.expected, files)
    _check_scatter(arguments.scatter, runs)
    os.makedirs(os.path.join(folder, "runs"), exist_ok=True)
    if arguments.run is not None:
        if arguments.run > len(runs):
            raise UsageError(f"there are only {len(runs)} runs")
        run = runs[arguments.run - 1]
        list(_perform([(run, record_path(run, folder))], expected))
        return 0
    if arguments.share:
        runs = [run for group in by_preparation(runs)[arguments.share[0] - 1 :: arguments.share[1]] for run in group]
    paths = {run: record_path(run, folder) for run in runs}
    pending = [run for run in runs if load_result(paths[run]) is None]
    if arguments.list:
        words = [sys.executable, "-m", "qcirtool", "compare", *(word for word in arguments.words if word != "--list")]
        numbers = {run: number for number, run in enumerate(runs, 1)}
        sys.stdout.writelines(
            f"{shlex.join(words[:4])} --run {numbers[run]} {shlex.join(words[4:])}\n" for run in pending
        )
        return 0
    if not arguments.share:
        _pass_on_warnings(files, arguments, console)
    if len(pending) < len(runs):
        console.say(f"{len(runs) - len(pending)} of {len(runs)} runs are in {printable(folder)} already")
    tasks = {
        group[0]: partial(_perform, [(run, paths[run]) for run in group], {group[0].file: expected.get(group[0].file)})
        for group in by_preparation(pending)
    }
    with Progress(len(pending), arguments.quiet, of_files=True) as progress, Pool(tasks, arguments.jobs) as pool:
        for _, message in pool:
            if not isinstance(message, End):
                progress.advance()
            elif message.error:
                raise message.error
    if arguments.share:
        return 0
    return conclude({run: result for run in runs if (result := load_result(paths[run]))}, expected, arguments, console)


def _pass_on_warnings(files: Sequence[str], arguments: Namespace, console: Console) -> None:
    """The runs are quiet. A solver may still read a file that we refuse, so that stops nothing here."""
    found = {} if arguments.quiet else results_of(_warnings_of, files, arguments.jobs)
    for file in files:
        for line in found.get(file, ()):
            console.say(line)


def _warnings_of(file: str) -> list[str]:
    lines: list[str] = []
    try:
        qcirtool.read(file, notify=lines.append)
    except EXPECTED_ERRORS as error:
        lines.append(f"warning: qcirtool cannot read this file: {describe(error, file)}")
    return lines


def _perform(group: Sequence[tuple[Run, str]], expected: Mapping[str, bool | None]) -> Iterator[str]:
    """The path of each record, once it is saved."""
    guard_children(True)  # a run that times out must not outlast its turn
    if paths := {run: path for run, path in group if load_result(path) is None}:
        for (run, path), (result, last) in zip(paths.items(), perform(list(paths)), strict=True):
            is_wrong = {result.verdict, expected.get(run.file)} == {True, False}
            if last and (result.failure or is_wrong):
                evidence.keep(last, evidence.folder_for(path))
            save_result(run, result, path)
            yield path


def _check_scatter(labels: Sequence[str] | None, runs: Sequence[Run]) -> None:
    known = list(dict.fromkeys(run.label for run in runs))
    if labels and len(set(labels).intersection(known)) < 2:
        raise UsageError(f"--scatter needs two of these rows: {', '.join(map(repr, known))}")


def _commands(flag: str, texts: Sequence[str], taken: Sequence[str]) -> dict[str, ProgramCall]:
    commands: dict[str, ProgramCall] = {}
    for text in texts:
        try:
            command = parse_command(text, writes=flag == "--preprocessor")
        except ValueError as error:
            raise UsageError(f"{flag}: {error}") from None
        if command.name in (*commands, *taken):
            raise UsageError(f"{flag}: the name {command.name} is taken")
        commands[command.name] = command
    return commands


def _runs(files: Sequence[str], arguments: Namespace, console: Console) -> Iterator[Run]:
    own = _commands("--solver", arguments.own_solvers, (*types.solver_choices(), *TARGETS))
    known = arguments.solvers or ([] if own else programs_on_path() or ["cegar"])
    solvers = {name: command_of(name) for name in known} | own
    vias = {via: BLOQQER if via == "bloqqer" else None for via in arguments.via}
    vias.update(_commands("--preprocessor", arguments.preprocessors, PREPARATIONS))
    for command in filter(None, (*solvers.values(), *vias.values())):
        if not shutil.which(command.words[0]):
            raise SolverError(f"{printable(command.words[0])} is not on PATH, or is no program")
    routes = [(solver, via) for solver in solvers for via in vias if fits(solvers[solver], via)]
    if not routes:
        raise UsageError("there is nothing to run; name a way with --via or --preprocessor, and a program for prenex")
    for unused in sorted({*solvers, *vias}.difference(*routes)):
        console.say(f"warning: {unused} goes with none of the other choices, so it is left out")
    try:
        own_options = tuple(split_words(arguments.options))
    except ValueError as error:
        raise UsageError(f"--options: {str(error).lower()}") from None
    for file in files:
        for solver, via in routes:
            limits = arguments.timeout, own_options if via in OWN_STEPS else (), arguments.clock, arguments.memory
            yield Run(file, solver, via, *limits, solvers[solver], vias[via])


def _unless_we_prepare(arguments: Namespace) -> str | None:
    return None if set(OWN_STEPS) & set(arguments.via) else "unless --via has prenex or preprocess"


COMPARE = Command(
    _run,
    "Run solvers on a set of files, with and without preprocessing.",
    "qcirtool compare samples/ctl.qcir samples/horn.qcir --solvers cegar bdd --timeout 10 -o results",
    [
        options.FILES._replace(help="files or folders"),
        option(
            "--solvers",
            "solvers that 'solve --solver' knows (default: the programs on PATH)",
            nargs="+",
            type=types.known_solver,
            metavar="NAME",
        ),
        option(
            "--solver",
            "any program that exits 10 for true and 20 for false; {} is the file",
            name="own_solvers",
            details="Without `{}`, the file goes last. Without a format, the program gets the file as it is. After a "
            "preprocessor it then gets QDIMACS for QDIMACS, and QCIR for all else.",
            action="append",
            default=[],
            metavar="NAME[:FORMAT]=COMMAND",
        ),
        option(
            "--via",
            "how the files are prepared (default: plain preprocess)",
            details="With no word, only the programs of `--preprocessor` run.",
            nargs="*",
            choices=PREPARATIONS,
            default=["plain", "preprocess"],
        ),
        option(
            "--preprocessor",
            "one more way to prepare the files; it reads {} and writes {out}",
            name="preprocessors",
            details="It may also settle a file, by exiting 10 or 20. With a format, it reads and writes that one, and "
            "a solver of another format gets a conversion. Without one, it gets the file as it is, and the suffix of "
            "`{out}` names the solver's format.",
            action="append",
            default=[],
            metavar="NAME[:FORMAT]=COMMAND",
        ),
        option("--timeout", "the limit for each run (default: 60)", type=types.seconds, default=60.0, metavar="S"),
        option("-o --output", "where the results go (default: results)", default="results", metavar="FOLDER"),
        option(
            "--expected",
            "known answers, in the columns 'file' and 'expected'",
            details="An answer is `true`, `sat` or `10`; `false`, `unsat` or `20`; or `unknown`. Case does not matter. "
            "Paths start from the table's folder.",
            metavar="TSV",
        ),
        option(
            "--scatter",
            "the two rows of the table for the scatter plot (default: the best two)",
            details="Give them as the table does, as in `--scatter qfun 'preprocess + qfun'`.",
            nargs=2,
            metavar="ROW",
        ),
        options.JOBS._replace(help="how many runs to do at once"),
        options.QUIET,
        option(
            "--options",
            "options for our own step, as in --options='--keep none'",
            Section.EXPERTS,
            idle=[_unless_we_prepare],
            default="",
            metavar="WORDS",
        ),
        choice(
            "--clock",
            ("wall", "cpu"),
            "which time is limited and reported",
            Section.EXPERTS,
            details="Processor time adds up all processes of a run.",
        ),
        option(
            "--memory",
            "a run fails once its processes hold more, as in 8G (default: no limit)",
            Section.EXPERTS,
            details="Memory is sampled ten times a second, and a new process counts within a second.",
            type=types.positive,
            metavar="BYTES",
        ),
        switch("--list", "print one command for each run that is still to do", Section.EXPERTS),
        option("--run", "do only the N-th run", Section.EXPERTS, type=types.positive, metavar="N"),
        option(
            "--share",
            "do only a part of the runs; 2/10 is the second of ten parts",
            Section.EXPERTS,
            details="Runs that use the same preprocessed file are kept in one part.",
            type=types.share,
            metavar="I/N",
        ),
    ],
)
