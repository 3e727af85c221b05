"""The commands, and which options each takes."""

from __future__ import annotations

import argparse
from functools import partial
from typing import Any

from qcirtool import __version__
from qcirtool.cli.flags import OPTIONS
from qcirtool.system.build import IS_COMPILED, REMEDY

_HELP_WIDTH = 100
_READING = "select from max-input max-size allow-truncated strict quiet verbose"
_BINDING = f"exists forall drop-objectives {_READING}"
_WRITING = f"files output to compress encoding keep-names map jobs {_BINDING}"
_KEEPING = f"free-kept numbered {_WRITING}"
_PRENEXING = "method placement simplify effort-if-any without trail-out"
_MORE_ANSWERS = "witness certificate-out all limit project minimal minimize maximize smallest largest print"
_COMMANDS = {
    "prenex": ("write a prenex formula that solvers read", f"for {_PRENEXING} form free-for-prenex {_WRITING}"),
    "preprocess": (
        "prenex, and remove what slows a solver",
        f"for keep effort without method placement free-for-prenex trail-out {_WRITING}",
    ),
    "convert": ("change the format, and only what the new one forces", f"{_PRENEXING} {_KEEPING}"),
    "solve": (
        "decide the formula; exits 10 for true, 20 for false, 0 for undecided",
        f"file solver free-closed assume {_MORE_ANSWERS} timeout cores race-memory json "
        f"method placement no-simplify effort without {_BINDING}",
    ),
    "lift": (
        "take a solver's answer back to the input; exits as solve does",
        f"game trail answer solver witness certificate-out print timeout cores json drop-objectives {_READING}",
    ),
    "cubes": (
        "split a hard formula into many, for many cores or machines",
        f"file cube-count cube-folder cube-format for free-closed effort without {_BINDING}",
    ),
    "gather": (
        "give one answer from those of the cubes; exits as solve does",
        f"game folder solver first-or-none print timeout cores json {_BINDING}",
    ),
    "smt": (
        "answer SMT-LIB commands as they arrive; exits 1 if any was refused",
        "file limit-per-check cores effort without max-size quiet verbose",
    ),
    "verify": (
        "check a strategy; exits 0 if it wins, 3 if it is wrong, 4 for undecided",
        f"game certificate export free-closed timeout json {_BINDING}",
    ),
    "synthesize": (
        "give outputs as functions of the inputs; exits 4 if time runs out",
        f"file outputs circuit-out circuit-to export timeout cores json effort without {_BINDING}",
    ),
    "count": (
        "count the first block's winning moves; exits 4 for undecided",
        f"file solver free-closed assume project timeout cores race-memory json effort without {_BINDING}",
    ),
    "equiv": (
        "compare two formulas; exits 0 for equivalent, 3 for different, 4 for undecided",
        f"pair trail-in solver timeout cores json {_BINDING}",
    ),
    "compare": (
        "run solvers on a set, with and without preprocessing",
        "files solvers own-solver via preprocessor options limit-per-run clock memory results expected jobs "
        "list run share quiet",
    ),
    "stats": ("print sizes, depths and sharing", f"files json jobs {_BINDING}"),
    "check": ("report each error and each departure from the standard", f"files json jobs {_READING}"),
    "draw": ("picture the circuit", f"file output picture depth {_BINDING}"),
    "eliminate": ("remove all quantifiers", f"give-up effort without {_KEEPING}"),
    "expand": ("remove all universal quantifiers", _KEEPING),
    "miniscope": ("move the prefix inward, onto the parts that need it", f"keep {_KEEPING}"),
    "rectify": ("rename so that no variable is bound twice, or both bound and free", _KEEPING),
    "model": ("write a monotone model of a Horn formula as a circuit", f"file output {_BINDING}"),
}


class _Store(argparse.Action):
    """Also keeps each value that the user wrote, so that none is dropped in silence."""

    def __call__(self, parser: object, namespace: argparse.Namespace, values: Any, flag: str | None = None) -> None:
        setattr(namespace, self.dest, values)
        if flag:
            namespace.written.setdefault(self.dest, []).append((flag, values))


def _command_parser(command: str) -> argparse.ArgumentParser:
    summary, names = _COMMANDS[command]
    # No abbreviations: a new option must not break a script that shortened an old one.
    parser = argparse.ArgumentParser(
        f"qcirtool {command}",
        description=summary,
        allow_abbrev=False,
        # To learn the terminal's width, argparse would import three compression libraries.
        formatter_class=partial(argparse.HelpFormatter, width=_HELP_WIDTH),
    )
    parser.register("action", None, _Store)
    parser.set_defaults(written={}, target=None, numbered=False, trail=None, bindings=[], drop_objectives=False)
    for name in names.split():
        flags, settings = OPTIONS[name]
        parser.add_argument(*flags, **settings)
    return parser


def _main_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {command:12}{summary.partition(';')[0]}" for command, (summary, _) in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        "qcirtool",
        usage="qcirtool COMMAND [options] FILE...",
        description=f"Prenex, preprocess, convert and solve quantified Boolean circuits.\n\ncommands:\n{listing}",
        epilog="'qcirtool COMMAND --help' lists a command's options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--version", action="version", version=f"qcirtool {__version__}" + ("" if IS_COMPILED else f"\n{REMEDY}")
    )
    parser.add_argument("command", choices=_COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    return parser


class UsageError(Exception):
    """Options that do not go together."""


def parse_arguments(words: list[str]) -> argparse.Namespace:
    """Exits for --help, --version and bad usage. Options may stand before, between and after the files."""
    leading = next((i for i, word in enumerate(words) if word not in ("-q", "-v", "--quiet", "--verbose")), 0)
    command = words[leading] if words and words[leading] in _COMMANDS else _main_parser().parse_args(words).command
    words = words[:leading] + words[leading + 1 :]
    parser = _command_parser(command)
    arguments = parser.parse_args(words) if "--" in words else parser.parse_intermixed_args(words)
    arguments.command, arguments.words = command, words
    if len(dict(assumed := getattr(arguments, "assume", ()))) < len(set(assumed)):
        parser.error("--assume gives one variable both values")
    return arguments


def given(arguments: argparse.Namespace, names: str) -> dict[str, Any]:
    """Options that the library takes under the same names."""
    return {name: getattr(arguments, name) for name in names.split()}
