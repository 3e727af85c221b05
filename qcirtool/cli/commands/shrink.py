"""`shrink`: make a file small that a solver fails on."""

from __future__ import annotations

import tempfile
from argparse import Namespace
from collections.abc import Callable

from qcirtool.api.files import save
from qcirtool.api.suffixes import refuse_foreign_suffix
from qcirtool.cli import option_types as types, options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, UsageError, option
from qcirtool.cli.layout import Job
from qcirtool.cli.single import refuse_overwriting, require_folders
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, printable
from qcirtool.formats.table import INPUT_FORMATS

with deferred_imports():
    from qcirtool.cli.progress import Progress
    from qcirtool.comparing.runs import command_of
    from qcirtool.engines.commands import Command as ProgramCall, parse_command
    from qcirtool.reducing import symptoms
    from qcirtool.reducing.shrinker import Shrinker, content_of


def _run(arguments: Namespace) -> int:
    if "-" in (arguments.file, arguments.output):
        raise UsageError("name files for FILE and -o, as the result is written again after each step")
    solver = _solver(arguments.solver)
    test = None if arguments.test is None else _parsed("--test", f"test={arguments.test}")
    if not solver and not test:
        raise UsageError("say what must stay, with --solver or --test")
    refuse_overwriting(Job(arguments.file, arguments.output))
    require_folders(arguments.output)
    content, format = content_of(arguments.file, arguments.source_format)
    refuse_foreign_suffix(arguments.output, f"a shrunk {format} file", INPUT_FORMATS[format].suffixes)
    console = Console(arguments.quiet, False)
    with tempfile.TemporaryDirectory(prefix="qcirtool-") as folder:
        examiner = symptoms.Examiner(format, solver, test, arguments.timeout, folder)
        try:
            shrinker = Shrinker(content, examiner, console.say)
        except symptoms.NoSymptom as cause:
            raise QcirtoolError(f"there is nothing to keep in {printable(arguments.file)}: {cause}") from None
        console.say(f"keeping this: {shrinker.symptom}")
        _shrink(shrinker, content.data, lambda: examiner.trials, arguments, console)
    return 0


def _shrink(shrinker: Shrinker, data: bytes, trials: Callable[[], int], arguments: Namespace, console: Console) -> None:
    first_size = len(data)
    shown_size = first_size

    def news() -> str:
        return f"{len(data):,} of {first_size:,} bytes are left after {trials():,} trials"

    save((arguments.output, [data]))
    try:
        with Progress(0, arguments.quiet, of_files=False, news=news) as progress:
            for smaller in shrinker.smaller_files():
                save((arguments.output, [smaller]))
                data = smaller
                if 4 * len(data) <= shown_size:
                    shown_size = len(data)
                    with progress.aside():
                        console.say(news())
    except KeyboardInterrupt:
        console.say(f"interrupted: {news()}, in {printable(arguments.output)}")
        raise
    console.say(f"done: {news()}, in {printable(arguments.output)}")


def _solver(text: str | None) -> ProgramCall | None:
    if text is None:
        return None
    if text not in types.solver_choices():
        return _parsed("--solver", text)
    program = command_of(text)
    if program is None:
        raise UsageError(f"--solver: {text} is no program; give NAME=COMMAND")
    return program


def _parsed(flag: str, text: str) -> ProgramCall:
    try:
        return parse_command(text, writes=False)
    except ValueError as error:
        raise UsageError(f"{flag}: {error}") from None


SHRINK = Command(
    _run,
    "Make a file smaller while a solver still crashes on it, or is wrong.",
    "qcirtool shrink samples/ctl.qcir -o small.qcir --test 'grep -q xor {}'",
    [
        options.REQUIRED_FILE,
        option("-o --output", "where the smallest file so far is kept", required=True, metavar="SMALL"),
        option(
            "--solver",
            "keep that this program fails, or disagrees with qcirtool; {} is the file",
            details="It must exit 10 for true and 20 for false. The name of a program that `solve` knows will do too. "
            "It gets the file as it is, unless you name a format other than the file's.",
            metavar="NAME[:FORMAT]=COMMAND",
        ),
        option("--test", "keep that this command exits 0; {} is the file", metavar="COMMAND"),
        option("--timeout", "the limit for each run (default: 10)", type=types.seconds, default=10.0, metavar="S"),
        options.FROM,
        options.QUIET,
    ],
)
