"""`prenex`, `preprocess` and `convert`: the commands that prepare a formula for a solver."""

from __future__ import annotations

from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.api.commands import is_quantified_cnf
from qcirtool.cli import idle, option_types as types, options
from qcirtool.cli.calling import with_options
from qcirtool.cli.declaration import Command, Section, UsageError, choice, option
from qcirtool.cli.single import shown_name
from qcirtool.cli.transforming import Transforming, transform_files
from qcirtool.formats.table import FORMATS
from qcirtool.options import FORMS


def _run_prenex(arguments: Namespace) -> int:
    if arguments.form != "prenex":
        _check_form(arguments)
    return transform_files(_prenex, arguments)


def _check_form(arguments: Namespace) -> None:
    if arguments.method not in ("auto", "paper"):
        raise UsageError(f"--form {arguments.form} exists only for --method paper")
    if arguments.trail:
        raise UsageError(f"--form {arguments.form} has no trail")
    closure = "forall" if arguments.form == "valid" else "exists"
    is_closed = arguments.target or (closure == "forall" and FORMATS[idle.output_format(arguments)].clausal)
    if arguments.free not in (None, closure if is_closed else "keep"):
        effect = f"closes free variables with {closure} for a solver" if is_closed else "keeps variables free"
        raise UsageError(f"--form {arguments.form} {effect}, so --free {arguments.free} cannot apply")


def _prenex(formula: qcirtool.Formula, file: Transforming) -> qcirtool.Formula:
    _note_hidden_gates(formula, file)
    prenex = with_options(qcirtool.prenex, file.arguments, file.console)
    result = prenex(formula, target=_target_of(file), keep_trail=bool(file.arguments.trail))
    if not result.is_prenex and (FORMATS[file.format].prenex_only or file.arguments.target):
        file.console.say(
            f"note: {file.arguments.target or file.format} takes no quantifier gates, "
            "so the combination is prenexed in turn, by the paper's method"
        )
    return result


def _preprocess(formula: qcirtool.Formula, file: Transforming) -> qcirtool.Formula:
    preprocess = with_options(qcirtool.preprocess, file.arguments, file.console)
    return preprocess(formula, target=_target_of(file), keep_trail=bool(file.arguments.trail))


def _convert(formula: qcirtool.Formula, file: Transforming) -> qcirtool.Formula:
    if FORMATS[file.format].prenex_only:
        return _prenex(formula, file)
    _note_hidden_gates(formula, file)
    return formula


def _target_of(file: Transforming) -> str:
    return file.arguments.target or ("clauses" if FORMATS[file.format].clausal else "circuit")


def _note_hidden_gates(formula: qcirtool.Formula, file: Transforming) -> None:
    if file.format in ("qcir", "aag", "aig") and is_quantified_cnf(formula):
        file.console.say(
            f"{shown_name(file.source)}: note: the clauses stay clauses; "
            "'qcirtool preprocess' recovers their gates, which circuit solvers need"
        )


_FORM = choice(
    "--form",
    FORMS,
    "another result of the prenexing paper",
    Section.EXPERTS,
    details="`sat` is the paper's T_∃, `valid` its T_∀, and `combination` its R. These three use `--method paper`, "
    "and keep the free variables free. With `--for`, those are bound: with ∀ for `valid`, and else with ∃. `valid` "
    "binds them in QDIMACS too, as a free variable is existential there. For a solver or a format without quantifier "
    "gates, R is prenexed in turn, with a note.",
)
_EFFORT = option(
    "--effort",
    "simplify, and scale the budgets of the BDDs, from 0 to 100",
    Section.EXPERTS,
    idle=[idle.if_nothing_is_simplified],
    type=types.effort,
    metavar="X",
)
_WITHOUT = options.WITHOUT._replace(idle=[idle.if_nothing_is_simplified, idle.unless_simplifying])
_TUNING = [options.PLACEMENT, _EFFORT, _WITHOUT]

PRENEX = Command(
    _run_prenex,
    "Move all quantifiers to the front, as solvers need.",
    "qcirtool prenex samples/ctl.qcir -o prenex.qcir\nqcirtool prenex samples/ctl.qcir --for depqbf -o ctl.qdimacs",
    [
        options.FOR,
        options.SIMPLIFY,
        options.METHOD,
        *(each.idle_also(idle.with_other_form) for each in _TUNING),
        _FORM,
        options.FREE_WITH_NOTE,
        *options.WRITING,
        options.TRAIL,
        options.REPORT,
    ],
)
PREPROCESS = Command(
    partial(transform_files, _preprocess),
    "Prenex, and also remove what slows a solver down.",
    "qcirtool preprocess samples/arbiter.boole --for depqbf -o arbiter.qdimacs",
    [
        options.FOR._replace(help="suit the passes, the format and the dialect to this solver"),
        options.KEEP,
        options.METHOD,
        options.PLACEMENT,
        options.EFFORT,
        options.WITHOUT,
        options.FREE_WITH_NOTE,
        *options.WRITING,
        options.TRAIL,
        options.REPORT,
    ],
)
CONVERT = Command(
    partial(transform_files, _convert),
    "Change the format, and only what the new format forces.",
    "qcirtool convert samples/arbiter.boole -o arbiter.qcir",
    [
        *options.REWRITING,
        *(each.idle_also(idle.if_format_takes_gates) for each in (options.SIMPLIFY, options.METHOD, *_TUNING)),
        options.TRAIL,
        options.REPORT,
    ],
)
