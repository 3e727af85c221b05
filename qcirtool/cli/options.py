"""The options that several commands share. One that a single command has stands in that command's file."""

from __future__ import annotations

from argparse import BooleanOptionalAction
from functools import partial

from qcirtool import options as choices
from qcirtool.cli import idle, option_types as types
from qcirtool.cli.declaration import Section, argument, choice, option, switch
from qcirtool.formats.table import FORMATS, INPUT_FORMATS

FILES = argument("files", "FILE", "files or folders; - or none reads standard input", nargs="*", default=["-"])
FILE = argument("file", "FILE", "the formula; - or none reads standard input", nargs="?", default="-")
REQUIRED_FILE = argument("file", "FILE", "the formula")

QUIET = switch("-q --quiet", "print no warnings, notes or progress", Section.MESSAGES)
VERBOSE = switch(
    "-v --verbose",
    "print each step, with its sizes and its time",
    Section.MESSAGES,
    details="It also says why `auto` chose as it did, and which solver gave the answer.",
)
JSON = switch(
    "--json",
    "print the answer as JSON",
    Section.MESSAGES,
    details="If there are warnings, the key `warnings` lists them, also under `--quiet`.",
)

FROM = option(
    "--from", "the input format (default: by content)", Section.READING, name="source_format", choices=INPUT_FORMATS
)
SELECT = option("--select", "one of an AIGER file's outputs, by symbol or position", Section.READING, metavar="NAME")
STRICT = switch(
    "--strict",
    "treat warnings about a file as errors",
    Section.READING,
    details="For `check`, departures from the standard are errors too.",
)
ALLOW_TRUNCATED = switch("--allow-truncated", "read a file even if it shows that its end is missing", Section.EXPERTS)
DROP_OBJECTIVES = switch("--drop-objectives", "read the formula without the file's objectives", Section.READING)
EXISTS, FORALL = (
    option(
        f"--{quantifier}",
        f"bind these free variables with {quantifier}; the first option given is outermost",
        Section.READING,
        name="bindings",
        type=partial(types.tagged, quantifier),
        action="append",
        default=[],
        metavar="PATTERN",
    )
    for quantifier in ("exists", "forall")
)
MAX_SIZE = option(
    "--max-size",
    "the most wires in a result (default: 100M)",
    Section.EXPERTS,
    type=types.count,
    default=choices.MAX_SIZE,
    metavar="N",
)
MAX_INPUT = option(
    "--max-input",
    "the most bytes in a file, once it is decompressed (default: 2 GiB)",
    Section.EXPERTS,
    type=types.count,
    default=choices.MAX_INPUT,
    metavar="BYTES",
)
SET = option(
    "--set",
    "give a limit on work another value, for an experiment",
    Section.EXPERTS,
    name="limits",
    details="[The limits](limits.md) are listed with their reasons. Their names may change with any release.",
    type=types.limit,
    action="append",
    default=[],
    metavar="NAME=VALUE",
)
CHECKING = [FROM, SELECT, STRICT, QUIET, MAX_SIZE, MAX_INPUT, ALLOW_TRUNCATED, SET]
READING_AS_IT_IS = [*CHECKING, DROP_OBJECTIVES, VERBOSE]
READING = [EXISTS, FORALL, *READING_AS_IT_IS]

OUTPUT = option(
    "-o --output",
    "where to write (default: standard output); the suffix picks format and compression",
    details="An unknown suffix gives the default format, with a warning. The suffix of a format that the command "
    "does not write, such as `.v`, is refused.",
    metavar="PATH",
)
TO = option("--to", "the output format (default: by suffix, else qcir)", choices=FORMATS)
FOR = option(
    "--for",
    "write the format and the dialect that this solver reads",
    name="target",
    choices=choices.TARGET_SOLVERS,
)
KEEP_NAMES = switch(
    "--keep-names",
    "write QCIR with your names, which prenex and preprocess would otherwise number",
    Section.WRITING,
    idle=[idle.on_clauses],
)
NUMBERED = switch(
    "--numbered", "write QCIR with numbers for names, as QuAbS needs", Section.WRITING, idle=[idle.on_names]
)
MAP = option("--map", "write JSON that says what each variable stands for", Section.WRITING, metavar="PATH")
TRAIL = option("--trail", "write the steps, for lift and equiv; a folder for a batch", Section.WRITING, metavar="PATH")
REPORT = option(
    "--report",
    "write a row of CSV for each input, with its status, sizes and time",
    Section.MESSAGES,
    details="[Running commands](running.md#a-report) lists the columns.",
    metavar="PATH",
)
COMPRESS = option(
    "--compress", "compress the files written into a folder", Section.WRITING, choices=("gz", "bz2", "xz")
)
ENCODING = choice(
    "--encoding",
    choices.ENCODINGS,
    "the clauses for each gate in QDIMACS",
    Section.EXPERTS,
    details="`polarity` defines a gate only in the directions that it needs, after Plaisted and Greenbaum. "
    "`tseitin` defines it in both.",
    idle=[idle.off_clauses],
)
JOBS = option("-j --jobs", "how many files to work on at once", type=types.positive, default=1, metavar="N")
WRITING = [FILES, OUTPUT, TO, JOBS, KEEP_NAMES, MAP, COMPRESS, ENCODING, *READING]

_FREE = "how to bind the free variables, outside all other quantifiers"
FREE_CLOSED = choice("--free", ("exists", "forall"), _FREE, Section.READING)
FREE_KEPT = choice("--free", ("keep", "exists", "forall"), _FREE, Section.READING)
FREE_WITH_NOTE = option("--free", f"{_FREE} (default: exists, with a note)", Section.READING, choices=choices.CLOSURES)
REWRITING = [*WRITING, FREE_KEPT, NUMBERED]

METHOD = choice("--method", choices.METHODS, "how to prenex", Section.EXPERTS)
PLACEMENT = choice(
    "--placement",
    choices.PLACEMENTS,
    "where quantifiers go that have a choice",
    Section.EXPERTS,
    idle=[idle.with_fixed_levels],
)
SIMPLIFY = option(
    "--simplify",
    "first remove the bound variables that rules or BDDs can (default: only with --effort)",
    details="That may settle a small formula.",
    action=BooleanOptionalAction,
)
EFFORT = option(
    "--effort",
    "scale the budgets of the costly passes, from 0 to 100 (default: 1)",
    Section.EXPERTS,
    type=types.effort,
    default=1.0,
    metavar="X",
)
WITHOUT = option(
    "--without",
    "turn off these passes, separated by commas",
    Section.EXPERTS,
    details="[The passes](passes.md) are listed by name.",
    type=types.passes,
    action="extend",
    default=[],
    metavar="PASS",
)
KEEP = choice("--keep", choices.KEEPS, "keep the first block's winning moves, or only the truth value")

SOLVER = option(
    "--solver",
    lambda: f"{', '.join(types.solver_choices())}; or NAME:FORMAT=COMMAND for your own (default: auto)",
    type=types.solver,
    default="auto",
    metavar="NAME",
)
TIMEOUT = option("--timeout", "answer 'undecided' after S seconds", name="time_limit", type=types.seconds, metavar="S")
CORES = option("-j --jobs", "how many solvers to run at once (default: all cores)", type=types.positive, metavar="N")
MEMORY = option(
    "--memory",
    "the memory for all solvers together, as in 8G (default: 80% of what is free)",
    Section.EXPERTS,
    type=types.positive,
    metavar="BYTES",
)
ASSUME = option(
    "--assume",
    "fix free variables, or those of the prefix",
    name="assumed",
    type=types.assumptions,
    action="extend",
    default=[],
    metavar="x=1,y=0",
)
WITNESS = choice("--witness", choices.WITNESSES, "which values to print")
CERTIFICATE = option("--certificate", "write the winner's checked strategy, as AIGER or Verilog", metavar="PATH")
PROJECT = option("--project", "count or list only the values of these variables", metavar="PATTERN")
PRINT = choice("--print", ("text", "qdimacs"), "qdimacs gives the standard's 's cnf' and 'V' lines", Section.MESSAGES)
EXPORT = option("--export", "write the check for another solver, as .cnf or .smt2", metavar="PATH")
