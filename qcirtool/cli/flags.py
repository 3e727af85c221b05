"""Every option of the command line, by a short key."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from qcirtool import options
from qcirtool.api.checks import check_question
from qcirtool.api.commands import FORMATS, INPUT_FORMATS
from qcirtool.options import SOLVER_CHOICES
from qcirtool.tuning import PASSES

Option = tuple[tuple[str, ...], dict[str, Any]]  # its flags, and what else argparse takes


def _count(text: str) -> int:
    match = re.fullmatch(r"([0-9][0-9_]{0,30})([kmg]?)", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"expected a whole number such as 5000 or 20M, not {text!r}")
    return int(match[1].replace("_", "") + "000" * " kmg".index(match[2] or " "))


def _positive(text: str) -> int:
    if not _count(text):
        raise argparse.ArgumentTypeError("expected at least 1")
    return _count(text)


def _share(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"expected a share from 1/N to N/N, such as 7/1000, not {text!r}")
    return int(match[1]), int(match[2])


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


def _assumptions(text: str) -> list[tuple[str, int]]:
    pairs = []
    for item in filter(str.strip, text.split(",")):
        name, _, value = (part.strip() for part in item.rpartition("="))
        digits = {"false": "0", "true": "1"}.get(value.lower(), value.lower())
        if not name or not re.fullmatch("0|[1-9][0-9]{0,3999}|0x[0-9a-f]+|0b[01]+", digits):
            raise argparse.ArgumentTypeError(f"expected NAME=0, NAME=1 or a vector's value, not {item!r}")
        pairs.append((name, int(digits, 0)))
    return pairs


def _passes(text: str) -> list[str]:
    for name in text.split(","):
        if name not in PASSES:
            raise argparse.ArgumentTypeError(f"unknown pass {name!r}; choose from {', '.join(PASSES)}")
    return text.split(",")


def _solver(text: str) -> str:
    if "=" not in text and text not in SOLVER_CHOICES:
        raise argparse.ArgumentTypeError(f"invalid choice: {text!r}; choose from {', '.join(SOLVER_CHOICES)}")
    try:
        check_question(text, "exists", None)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    return text


def _tagged(tag: str, value: str) -> tuple[str, str]:
    return tag, value


def _option(*flags: str, **settings: Any) -> Option:
    return flags, settings


def _ordered(tag: str, dest: str, metavar: str, help: str) -> Option:
    """Options with one `dest` keep their order among each other, and each value comes with its tag."""
    return _option(
        f"--{tag}", dest=dest, type=partial(_tagged, tag), action="append", default=[], metavar=metavar, help=help
    )


def _switch(*flags: str, help: str) -> Option:
    return _option(*flags, action="store_true", help=help)


def _choice(flag: str, choices: Sequence[str], help: str) -> Option:
    """The first is the default."""
    return _option(flag, choices=choices, default=choices[0], help=f"{help} (default: {choices[0]})")


def _limit(flag: str, default: int, metavar: str, help: str) -> Option:
    return _option(flag, type=_count, default=default, metavar=metavar, help=help)


_FREE_HELP = "close the free variables outermost"
OPTIONS = {
    "files": _option(
        "files", metavar="FILE", nargs="*", default=["-"], help="files or folders; - or none reads standard input"
    ),
    "file": _option("file", metavar="FILE", nargs="?", default="-", help="- or none reads standard input"),
    "pair": _option("files", metavar="FILE", nargs=2, help="the two formulas, or two folders"),
    "output": _option("-o", "--output", metavar="PATH", help="where to write; the suffix picks format and compression"),
    "to": _option("--to", choices=FORMATS, help="the output format (default: by suffix, else qcir)"),
    "compress": _option("--compress", choices=("gz", "bz2", "xz"), help="compress the files written into a folder"),
    "picture": _option("--to", choices=options.PICTURE_FORMATS, help="the format (default: by suffix, else dot)"),
    "depth": _option("--depth", type=_count, metavar="N", help="draw N layers (default: about 150 nodes)"),
    "method": _choice("--method", options.METHODS, "how to prenex"),
    "without": _option("--without", type=_passes, action="extend", default=[], metavar="PASS", help="turn a pass off"),
    "placement": _choice("--placement", options.PLACEMENTS, "where quantifiers go that have a choice"),
    "no-simplify": _option("--no-simplify", dest="simplify", action="store_false", help="keep every bound variable"),
    "simplify": _option(
        "--simplify",
        action=argparse.BooleanOptionalAction,
        help="first remove the bound variables that rules or BDDs can (default: only with --effort)",
    ),
    "effort-if-any": _option("--effort", type=_effort, metavar="X", help="simplify, and scale the budgets of BDDs"),
    "trail-out": _option("--trail", metavar="PATH", help="write the steps, for lift and equiv; a folder for a batch"),
    "trail-in": _option("--trail", metavar="PATH", help="prove a conversion by its trail; a folder for two folders"),
    "trail": _option("trail", metavar="TRAIL", help="what --trail wrote when the formula was converted"),
    "answer": _option("answer", metavar="ANSWER", help="what the solver printed, or its certificate"),
    "form": _choice("--form", options.FORMS, "another result of the prenexing paper"),
    "encoding": _choice("--encoding", options.ENCODINGS, "the clauses for each gate in QDIMACS"),
    "free-for-prenex": _option("--free", choices=options.CLOSURES, help=f"{_FREE_HELP} (default: exists)"),
    "free-kept": _choice("--free", ("keep", "exists", "forall"), _FREE_HELP),
    "free-closed": _choice("--free", ("exists", "forall"), _FREE_HELP),
    "keep-names": _switch("--keep-names", help="write QCIR with your names, which prenex would otherwise number"),
    "numbered": _switch("--numbered", help="write QCIR with numbers for names, as QuAbS needs"),
    "allow-truncated": _switch("--allow-truncated", help="read a file even if it shows that its end is missing"),
    "drop-objectives": _switch("--drop-objectives", help="read the formula without the file's objectives"),
    "map": _option("--map", metavar="PATH", help="write JSON that says what each variable stands for"),
    "jobs": _option("-j", "--jobs", type=_positive, default=1, metavar="N", help="how many to work on at once"),
    "cores": _option(
        "-j", "--jobs", type=_positive, metavar="N", help="how many solvers to run at once (default: all cores)"
    ),
    "race-memory": _option(
        "--memory",
        type=_positive,
        metavar="BYTES",
        help="for all solvers together, as in 8G (default: 80%% of what is free)",
    ),
    "cube-count": _option("-n", "--number", type=_positive, required=True, metavar="N", help="how many cubes"),
    "cube-folder": _option("-o", "--output", required=True, metavar="FOLDER", help="a new or empty folder"),
    "cube-format": _option(
        "--to", choices=options.CUBE_FORMATS, help="the format (default: the solver's; qdimacs for clauses, else qcir)"
    ),
    "folder": _option("folder", metavar="FOLDER", help="what cubes wrote, with each answer as cube-N.out"),
    "first-or-none": _choice("--witness", ("first", "none"), "which values to print"),
    "witness": _choice("--witness", options.WITNESSES, "which values to print"),
    "keep": _choice("--keep", options.KEEPS, "the first block's winning moves, or only the truth value"),
    "effort": _option(
        "--effort", type=_effort, default=1.0, metavar="X", help="scale the budgets of BDDs and SAT (default: 1)"
    ),
    "solvers": _option(
        "--solvers", nargs="+", choices=SOLVER_CHOICES, metavar="NAME", help="the solvers (default: all on PATH)"
    ),
    "own-solver": _option(
        "--solver",
        dest="own_solvers",
        action="append",
        default=[],
        metavar="NAME[:FORMAT]=COMMAND",
        help="any solver that exits 10 or 20; {} is the file",
    ),
    "preprocessor": _option(
        "--preprocessor",
        dest="preprocessors",
        action="append",
        default=[],
        metavar="NAME[:FORMAT]=COMMAND",
        help="any preprocessor; {} is its input and {out} its output",
    ),
    "clock": _choice("--clock", ("wall", "cpu"), "which time is limited and reported"),
    "memory": _option("--memory", type=_positive, metavar="BYTES", help="for each run, as in 8G (default: no limit)"),
    "share": _option("--share", type=_share, metavar="I/N", help="do only the I-th of N shares of the runs"),
    "for": _option("--for", dest="target", choices=options.TARGET_SOLVERS, help="suit the result to this solver"),
    "via": _option(
        "--via",
        nargs="*",
        choices=options.PREPARATIONS,
        default=["plain", "preprocess"],
        help="how files are prepared (default: plain preprocess)",
    ),
    "options": _option(
        "--options", default="", metavar="WORDS", help="for our own step, as in --options='--keep none'"
    ),
    "limit-per-run": _option("--timeout", type=_seconds, default=60.0, metavar="S", help="for each run (default: 60)"),
    "results": _option(
        "-o", "--output", default="results", metavar="FOLDER", help="for the results (default: results)"
    ),
    "expected": _option("--expected", metavar="TSV", help="known answers, in the columns 'file' and 'expected'"),
    "list": _switch("--list", help="print one command for each run that is still to do"),
    "run": _option("--run", type=_positive, metavar="N", help="do only the N-th run"),
    "json": _switch("--json", help="print JSON"),
    "solver": _option(
        "--solver",
        type=_solver,
        default="auto",
        metavar="NAME",
        help=f"{', '.join(SOLVER_CHOICES)}; or NAME:FORMAT=COMMAND for your own (default: auto)",
    ),
    "assume": _option(
        "--assume",
        type=_assumptions,
        action="extend",
        default=[],
        metavar="x=1,y=0",
        help="fix free variables, or those of the prefix",
    ),
    "certificate-out": _option(
        "--certificate", metavar="PATH", help="write the winner's checked strategy, as AIGER or .v"
    ),
    "game": _option("file", metavar="FILE", help="the formula"),
    "certificate": _option("certificate", metavar="CERTIFICATE", help="the strategy, as AIGER or as our Verilog"),
    "outputs": _option("--outputs", metavar="PATTERN", help="which variables (default: the first existential block)"),
    "circuit-out": _option("-o", "--output", metavar="PATH", help="where to write: .aag, .aig or .v"),
    "circuit-to": _option("--to", choices=options.CIRCUIT_FORMATS, help="the format (default: by suffix, else aag)"),
    "export": _option("--export", metavar="PATH", help="write the check for another solver, as .cnf or .smt2"),
    "all": _switch("--all", help="list every winning move of the first block"),
    "limit": _option("--limit", type=_positive, metavar="N", help="with --all, stop after N moves"),
    "project": _option("--project", metavar="PATTERN", help="count or list only the values of these variables"),
    "print": _choice("--print", ("text", "qdimacs"), "qdimacs gives the standard's 's cnf' and 'V' lines"),
    "minimize": _option("--minimize", metavar="NAMES", help="find a move with the least sum of these"),
    "maximize": _option("--maximize", metavar="NAMES", help="find a move with the greatest sum of these"),
    "minimal": _option("--minimal", metavar="PATTERN", help="with --all, list the subset-minimal sets of these"),
    **{
        wish: _ordered(
            wish,
            "extremes",
            "VECTOR",
            f"find a move with the {wish} unsigned value; the first option given ranks highest",
        )
        for wish in ("smallest", "largest")
    },
    "limit-per-check": _option(
        "--timeout", type=_seconds, metavar="S", help="answer a check 'unknown' after S seconds"
    ),
    "select": _option("--select", metavar="NAME", help="one of an AIGER file's outputs, by symbol or position"),
    **{
        quantifier: _ordered(
            quantifier, "bindings", "PATTERN", "bind these free variables; the first option given is outermost"
        )
        for quantifier in ("exists", "forall")
    },
    "give-up": _option("--timeout", type=_seconds, metavar="S", help="give up on a file after S seconds"),
    "timeout": _option("--timeout", type=_seconds, metavar="S", help="answer 'undecided' after S seconds"),
    "max-size": _limit("--max-size", options.MAX_SIZE, "N", "the most wires in a result (default: 100M)"),
    "from": _option(
        "--from", dest="source_format", choices=INPUT_FORMATS, help="the input format (default: by content)"
    ),
    "max-input": _limit("--max-input", options.MAX_INPUT, "BYTES", "the most bytes once decompressed (default: 2 GiB)"),
    "strict": _switch("--strict", help="treat warnings as errors"),
    "quiet": _switch("-q", "--quiet", help="print no warnings, notes or progress"),
    "verbose": _switch("-v", "--verbose", help="print each pass's sizes and time"),
}
