"""`generate`: write problems with known answers."""

from __future__ import annotations

import os
from argparse import Namespace

import qcirtool
from qcirtool.api.suffixes import FORMULA_SUFFIXES, refuse_foreign_suffix
from qcirtool.cli import idle, option_types as types, options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, Section, UsageError, argument, option, switch
from qcirtool.cli.layout import names_a_folder
from qcirtool.cli.single import target_of
from qcirtool.deferred import deferred_imports
from qcirtool.errors import printable
from qcirtool.formats.table import DEFAULT_FORMAT, FORMATS

with deferred_imports():
    from qcirtool.cli.progress import Progress
    from qcirtool.comparing.expected import AnswerTable, answer_word
    from qcirtool.generating import table
    from qcirtool.generating.problems import check_size


def _run(arguments: Namespace) -> int:
    if arguments.list:
        return _list_families(arguments)
    if arguments.size is None:
        raise UsageError("name a FAMILY and a SIZE; --list shows the families")
    if arguments.family not in table.FAMILIES:
        raise UsageError(f"unknown family {arguments.family!r}; choose from {', '.join(table.FAMILIES)}")
    check_size(arguments.family, arguments.size, arguments.max_size)
    console = Console(arguments.quiet, False)
    if arguments.count or names_a_folder(arguments.output):
        _fill_folder(arguments, console)
    else:
        _write_one(arguments, console)
    return 0


def _list_families(arguments: Namespace) -> int:
    if arguments.family or arguments.written:
        raise UsageError("--list goes with no other argument")
    for name, family in table.FAMILIES.items():
        known = f" Answers are known up to size {family.answers_up_to}." if family.answers_up_to else ""
        print(f"{name:16}{family.question}{known}")
    return 0


def _write_one(arguments: Namespace, console: Console) -> None:
    if arguments.compress:
        raise UsageError(f"--compress is for -o FOLDER; for one file, end its name in .{arguments.compress}")
    refuse_foreign_suffix(None if arguments.to else arguments.output, "a formula", FORMULA_SUFFIXES)
    answer = _write(arguments, arguments.seed, arguments.output, console)
    console.say(f"note: the answer is {answer_word(answer)}")


def _fill_folder(arguments: Namespace, console: Console) -> None:
    folder = arguments.output
    if folder in (None, "-") or os.path.isfile(folder):
        raise UsageError("-n needs a folder: -o FOLDER")
    suffix = FORMATS[arguments.to or DEFAULT_FORMAT].suffixes[0]
    if arguments.compress:
        suffix += f".{arguments.compress}"
    answers = AnswerTable(os.path.join(folder, "expected.tsv"))
    os.makedirs(folder, exist_ok=True)
    count = arguments.count or 1
    try:
        with Progress(count, arguments.quiet, of_files=True) as progress:
            for seed in range(arguments.seed, arguments.seed + count):
                name = f"{arguments.family}-{arguments.size}-{seed}{suffix}"
                answers.put(name, _write(arguments, seed, os.path.join(folder, name), console))
                progress.advance()
    finally:
        answers.save()
    console.say(f"{count} of {count} files written; their answers are in {printable(answers.path)}")


def _write(arguments: Namespace, seed: int, path: str | None, console: Console) -> bool | None:
    problem = qcirtool.generate(arguments.family, arguments.size, seed, max_size=arguments.max_size)
    problem.write(target_of(path), arguments.to, keep_names=arguments.keep_names, notify=console.say_once)
    return problem.answer


GENERATE = Command(
    _run,
    "Write problems with known answers, to test or measure a solver.",
    "qcirtool generate --list\nqcirtool generate ctl 8 -n 10 -o ctl-set",
    [
        argument("family", "FAMILY", "the kind of problem", nargs="?"),
        argument("size", "SIZE", "how large it is; --list says what that means", nargs="?", type=types.positive),
        switch("--list", "show the families"),
        option("--seed", "which problem of that size (default: 0)", type=types.count, default=0, metavar="N"),
        option(
            "-n --count",
            "write N problems into a folder, with seeds from --seed on",
            details="A folder gets an `expected.tsv`, as `compare --expected` reads it. Its earlier rows stay.",
            type=types.positive,
            metavar="N",
        ),
        options.OUTPUT,
        options.TO,
        switch(
            "--keep-names",
            "write QCIR with the problem's own names, and not with numbers",
            Section.WRITING,
            idle=[idle.on_clauses],
        ),
        options.COMPRESS,
        options.QUIET,
        options.MAX_SIZE,
    ],
)
