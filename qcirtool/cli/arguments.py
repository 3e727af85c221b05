"""The commands and their options."""

from __future__ import annotations

import argparse
import math
import re
from typing import Any

from qcirtool import __version__, options
from qcirtool.formats.table import FORMATS
from qcirtool.solving.table import SOLVER_CHOICES
from qcirtool.system.build import IS_COMPILED, REMEDY


def _count(text: str) -> int:
    match = re.fullmatch(r"([0-9][0-9_]{0,30})([kmg]?)", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"expected a whole number such as 5000 or 20M, not {text!r}")
    return int(match[1].replace("_", "") + "000" * " kmg".index(match[2] or " "))


def _positive(text: str) -> int:
    if not _count(text):
        raise argparse.ArgumentTypeError("expected at least 1")
    return _count(text)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < 1e8:
        raise argparse.ArgumentTypeError(f"expected a positive number of seconds, not {text!r}")
    return seconds


def _effort(text: str) -> float:
    if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or float(text) > options.MOST_EFFORT:
        raise argparse.ArgumentTypeError(f"expected a number from 0 to {options.MOST_EFFORT}, not {text!r}")
    return float(text)


def _assumptions(text: str) -> list[tuple[str, bool]]:
    pairs = []
    for item in filter(str.strip, text.split(",")):
        name, _, value = (part.strip() for part in item.rpartition("="))
        if not name or value.lower() not in ("0", "1", "false", "true"):
            raise argparse.ArgumentTypeError(f"expected NAME=0 or NAME=1, not {item!r}")
        pairs.append((name, value.lower() in ("1", "true")))
    return pairs


def _option(*flags: str, **settings: Any) -> tuple[tuple[str, ...], dict[str, Any]]:
    return flags, settings


def _switch(*flags: str, help: str) -> tuple[tuple[str, ...], dict[str, Any]]:
    return _option(*flags, action="store_true", help=help)


_FREE_HELP = "close the free variables outermost (default: %(default)s)"
_OPTIONS = {
    "files": _option(
        "files",
        metavar="FILE",
        nargs="*",
        default=["-"],
        help="files or folders; - or none reads standard input",
    ),
    "file": _option("file", metavar="FILE", nargs="?", default="-", help="- or none reads standard input"),
    "pair": _option("files", metavar="FILE", nargs=2, help="the two formulas"),
    "output": _option(
        "-o", "--output", metavar="PATH", help="where to write; the suffix picks format and compression"
    ),
    "to": _option("--to", choices=FORMATS, help="the output format (default: by suffix, else qcir)"),
    "compress": _option(
        "--compress", choices=("gz", "bz2", "xz"), help="compress the files written into a folder"
    ),
    "picture": _option(
        "--to", choices=options.PICTURE_FORMATS, help="the format (default: by suffix, else dot)"
    ),
    "depth": _option("--depth", type=_count, metavar="N", help="draw N layers (default: about 150 nodes)"),
    "method": _option(
        "--method", choices=options.METHODS, default="auto", help="how to prenex (default: auto)"
    ),
    "strategy": _option(
        "--strategy",
        choices=options.STRATEGIES,
        default=options.DEFAULT_STRATEGY,
        help="where quantifiers go that have a choice of block (default: %(default)s)",
    ),
    "no-simplify": _option(
        "--no-simplify", dest="simplify", action="store_false", help="keep every bound variable"
    ),
    "form": _option(
        "--form", choices=options.FORMS, default="prenex", help="another result of the prenexing paper"
    ),
    "encoding": _option(
        "--encoding",
        choices=options.ENCODINGS,
        default=options.DEFAULT_ENCODING,
        help="the clauses for each gate in QDIMACS (default: %(default)s)",
    ),
    "free-for-prenex": _option(
        "--free", choices=options.CLOSURES, help="close the free variables outermost (default: exists)"
    ),
    "free-kept": _option("--free", choices=options.CLOSURES, default="keep", help=_FREE_HELP),
    "free-closed": _option("--free", choices=("exists", "forall"), default="exists", help=_FREE_HELP),
    "keep-names": _switch(
        "--keep-names", help="write QCIR with your names, which prenex would otherwise number"
    ),
    "map": _option("--map", metavar="PATH", help="write JSON that says what each variable stands for"),
    "jobs": _option(
        "-j", "--jobs", type=_positive, default=1, metavar="N", help="how many to work on at once"
    ),
    "cores": _option(
        "-j",
        "--jobs",
        type=_positive,
        metavar="N",
        help="how many solvers to run at once (default: all cores)",
    ),
    "witness": _option("--witness", choices=options.WITNESSES, default="first", help="which values to print (default: first)"),
    "keep": _option("--keep", choices=options.KEEPS, default="first", help="the first block's winning moves (the default), or only the truth value"),
    "effort": _option("--effort", type=_effort, default=1.0, metavar="X", help="scale the budgets of BDDs and SAT (default: 1)"),
    "solvers": _option(
        "--solvers",
        nargs="+",
        choices=SOLVER_CHOICES,
        metavar="NAME",
        help="the solvers (default: all on PATH)",
    ),
    "via": _option(
        "--via",
        nargs="+",
        choices=options.PREPARATIONS,
        default=["plain", "preprocess"],
        help="how files are prepared (default: plain preprocess)",
    ),
    "options": _option(
        "--options", default="", metavar="WORDS", help="for our own step, as in --options='--keep none'"
    ),
    "limit-per-run": _option(
        "--timeout", type=_seconds, default=60.0, metavar="S", help="for each run (default: 60)"
    ),
    "results": _option(
        "-o", "--output", default="results", metavar="FOLDER", help="for the results (default: results)"
    ),
    "expected": _option(
        "--expected", metavar="TSV", help="known answers, in the columns 'file' and 'expected'"
    ),
    "list": _switch("--list", help="print one command for each run that is still to do"),
    "run": _option("--run", type=_positive, metavar="N", help="do only the N-th run"),
    "json": _switch("--json", help="print JSON"),
    "solver": _option(
        "--solver",
        choices=SOLVER_CHOICES,
        default="auto",
        metavar="NAME",
        help=f"one of {', '.join(SOLVER_CHOICES)}",
    ),
    "assume": _option(
        "--assume",
        type=_assumptions,
        action="extend",
        default=[],
        metavar="x=1,y=0",
        help="fix free variables, or those of the prefix",
    ),
    "timeout": _option("--timeout", type=_seconds, metavar="S", help="answer 'undecided' after S seconds"),
    "max-size": _option(
        "--max-size",
        type=_count,
        default=options.MAX_SIZE,
        metavar="N",
        help="the most wires in a result (default: 100M)",
    ),
    "from": _option(
        "--from", dest="source_format", choices=FORMATS, help="the input format (default: by content)"
    ),
    "max-input": _option(
        "--max-input",
        type=_count,
        default=options.MAX_INPUT,
        metavar="BYTES",
        help="the most bytes in an input, once decompressed (default: 2 GiB)",
    ),
    "strict": _switch("--strict", help="treat warnings as errors"),
    "quiet": _switch("-q", "--quiet", help="print no warnings, notes or progress"),
    "verbose": _switch("-v", "--verbose", help="print each pass's sizes and time"),
}

_EVERYWHERE = "from max-input strict quiet verbose"
_WRITING = "files output to compress encoding keep-names map jobs max-size"
_PRENEXING = "method strategy no-simplify effort"
_COMMANDS = {
    "prenex": ("write a prenex formula that solvers read", f"{_WRITING} {_PRENEXING} form free-for-prenex"),
    "preprocess": ("prenex, and remove all that slows a solver", f"{_WRITING} keep effort method strategy free-for-prenex"),
    "convert": ("change the format, and only what the new one forces", f"{_WRITING} {_PRENEXING} free-kept"),
    "stats": ("print sizes, depths and sharing", "files json jobs"),
    "check": ("report each error and each departure from the standard", "files json jobs"),
    "solve": (
        "decide the formula; exits 10 for true, 20 for false, 0 for undecided",
        f"file solver free-closed assume witness timeout cores json {_PRENEXING} max-size",
    ),
    "equiv": (
        "compare two formulas; exits 0 for equivalent, 3 for different, 4 for undecided",
        "pair solver timeout cores json max-size",
    ),
    "compare": (
        "run solvers on a set, with and without preprocessing",
        "files solvers via options limit-per-run results expected jobs list run",
    ),
    "rectify": ("rename so that no variable is bound twice, or both bound and free", f"{_WRITING} free-kept"),
    "expand": ("remove all universal quantifiers", f"{_WRITING} free-kept"),
    "model": ("write a monotone model of a Horn formula as ASCII AIGER", "file output max-size"),
    "draw": ("picture the circuit", "file output picture depth"),
}


def _command_parser(command: str) -> argparse.ArgumentParser:
    summary, names = _COMMANDS[command]
    # No abbreviations: a new option must not break a script that shortened an old one.
    parser = argparse.ArgumentParser(f"qcirtool {command}", description=summary, allow_abbrev=False)
    for name in f"{names} {'quiet' if command == 'compare' else _EVERYWHERE}".split():
        flags, settings = _OPTIONS[name]
        parser.add_argument(*flags, **settings)
    return parser


def _main_parser() -> argparse.ArgumentParser:
    listing = "\n".join(
        f"  {command:12}{summary.partition(';')[0]}" for command, (summary, _) in _COMMANDS.items()
    )
    parser = argparse.ArgumentParser(
        "qcirtool",
        usage="qcirtool COMMAND [options] FILE...",
        description=f"Prenex, convert and solve quantified Boolean circuits.\n\ncommands:\n{listing}",
        epilog="'qcirtool COMMAND --help' lists a command's options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--version",
        action="version",
        version=f"qcirtool {__version__}" + ("" if IS_COMPILED else f"\n{REMEDY}"),
    )
    parser.add_argument("command", choices=_COMMANDS, metavar="COMMAND", help=argparse.SUPPRESS)
    return parser


class UsageError(Exception):
    """Options that do not go together."""


def parse_arguments(words: list[str]) -> argparse.Namespace:
    """Exits for --help, --version and bad usage. Options may stand before, between and after the files."""
    leading = next((i for i, word in enumerate(words) if word not in ("-q", "-v", "--quiet", "--verbose")), 0)
    command = (
        words[leading] if words and words[leading] in _COMMANDS else _main_parser().parse_args(words).command
    )
    words = words[:leading] + words[leading + 1 :]
    parser = _command_parser(command)
    arguments = parser.parse_args(words) if "--" in words else parser.parse_intermixed_args(words)
    arguments.command, arguments.words = command, words
    return arguments
