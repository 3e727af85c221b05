"""`solve`: a verdict, with a winning move, all of them, the best one, or a whole strategy."""

from __future__ import annotations

from argparse import Namespace
from functools import partial

import qcirtool
from qcirtool.api.commands import value_weights
from qcirtool.cli import answering, idle, option_types as types, options
from qcirtool.cli.answering import Reply
from qcirtool.cli.calling import with_options
from qcirtool.cli.console import Console
from qcirtool.cli.declaration import Command, Section, UsageError, option, switch
from qcirtool.cli.layout import Job
from qcirtool.cli.single import is_single, reporting
from qcirtool.cli.values import assumed, bounds_field, check_assumptions
from qcirtool.deferred import deferred_imports

with deferred_imports():
    from qcirtool.cli.explaining import print_explanation
    from qcirtool.cli.listing import list_all
    from qcirtool.cli.verdict_batch import solve_files


def _run(arguments: Namespace) -> int:
    _check_options(arguments)
    if not is_single(arguments.files):
        return solve_files(_solve, arguments)
    (arguments.file,) = arguments.files
    if arguments.all:
        return list_all(arguments)
    if arguments.explain:
        return print_explanation(arguments)
    with reporting(Job(arguments.file, arguments.certificate), arguments):
        return answering.ask_for_verdict(partial(_solve, arguments), arguments, Reply())


def _solve(arguments: Namespace, formula: qcirtool.Formula, console: Console) -> Reply:
    console.on_step("solving")
    if arguments.certificate is not None:
        strategy = with_options(qcirtool.winning_strategy, arguments, console)(formula)
        return answering.write_certificate(strategy, arguments, console)
    solve = partial(with_options(qcirtool.solve, arguments, console), formula, assume=assumed(arguments, formula))
    if not arguments.extremes:
        verdict = solve()
    elif arguments.extremes[0][0] == "smallest":
        verdict = solve(minimize=value_weights(formula, arguments.extremes))
    else:
        verdict = solve(maximize=value_weights(formula, arguments.extremes))
    return Reply(verdict.result, verdict.witness, fields=bounds_field(verdict))


def _check_options(arguments: Namespace) -> None:
    check_assumptions(arguments)
    wishes = {
        "--all": arguments.all,
        "--explain": arguments.explain,
        "--certificate": arguments.certificate is not None,
        "--minimize": arguments.minimize is not None,
        "--maximize": arguments.maximize is not None,
        "--smallest or --largest": bool(arguments.extremes),
        "--witness": arguments.witness != "first" and arguments.certificate is None,
    }
    if sum(wishes.values()) > 1:
        raise UsageError(f"{' and '.join(flag for flag in wishes if wishes[flag])} do not go together")
    for each in (_LIMIT, options.PROJECT, _MINIMAL):
        if getattr(arguments, each.name) is not None and not arguments.all:
            raise UsageError(f"{each.flags[0]} is for --all")
    for flag in ("--all", "--explain"):
        if arguments.print == "qdimacs" and wishes[flag]:
            raise UsageError(f"--print qdimacs and {flag} do not go together")
        if arguments.report is not None and wishes[flag]:
            raise UsageError(f"--report and {flag} do not go together")
    answering.check_print(arguments)
    if arguments.certificate is not None and arguments.assumed:
        raise UsageError("a certificate is for the whole file, so --assume cannot apply")
    answering.check_certificate_path(arguments.certificate, arguments.files)


def _if_one_file_has_one_solver(arguments: Namespace) -> str | None:
    return _if_one_solver_runs(arguments) if is_single(arguments.files) else None


def _if_one_solver_runs(arguments: Namespace) -> str | None:
    wishes = [name for name in ("all", "minimize", "maximize") if getattr(arguments, name)]
    wishes += [wish for wish, _ in arguments.extremes]
    return f"with --{wishes[0]}, which runs one solver" if wishes else None


def _if_strategy_needs_no_race(arguments: Namespace) -> str | None:
    return idle.if_solver_runs_in_no_race(arguments) if arguments.certificate else None


_LIMIT = option("--limit", "with --all, stop after N moves", type=types.positive, metavar="N")
_MINIMAL = option("--minimal", "with --all, list the subset-minimal sets of these variables", metavar="PATTERN")
_EXTREMES = [
    option(
        f"--{wish}",
        f"find a move with the {wish} unsigned value; the first option given ranks highest",
        name="extremes",
        type=partial(types.tagged, wish),
        action="append",
        default=[],
        metavar="VECTOR",
    )
    for wish in ("smallest", "largest")
]
_NOT_PRENEXED = [idle.if_solver_gets_the_input, idle.if_solver_needs_no_prenexing]

SOLVE = Command(
    _run,
    "Say whether a formula is true, and give a winning move.",
    "qcirtool solve samples/factoring.smt2\necho 'forall x. exists y. x <-> y' | qcirtool solve",
    [
        options.FILES,
        switch("--explain", "say why the loser loses, in your own names"),
        options.TIMEOUT._replace(help="answer 'undecided' after S seconds, for each file"),
        options.ASSUME,
        options.WITNESS,
        options.CERTIFICATE,
        switch("--all", "list every winning move of the first block"),
        _LIMIT,
        options.PROJECT,
        _MINIMAL,
        option("--minimize", "find a move with the least sum of these variables or vectors", metavar="NAMES"),
        option("--maximize", "find a move with the greatest sum of these variables or vectors", metavar="NAMES"),
        *_EXTREMES,
        options.SOLVER,
        options.CORES._replace(
            details="For several files, it is the number of files at once, and each gets one core.",
            idle=[_if_one_file_has_one_solver],
        ),
        options.JSON,
        options.PRINT,
        options.REPORT,
        options.MEMORY._replace(idle=[_if_one_solver_runs, _if_strategy_needs_no_race]),
        options.METHOD.idle_also(idle.if_solver_needs_no_prenexing),
        options.PLACEMENT._replace(idle=[idle.with_fixed_levels, *_NOT_PRENEXED]),
        option("--no-simplify", "do no preprocessing", Section.EXPERTS, name="simplify", action="store_false"),
        options.EFFORT._replace(idle=[idle.if_nothing_is_simplified, idle.if_solver_needs_no_prenexing]),
        options.WITHOUT.idle_also(idle.if_nothing_is_simplified),
        options.FREE_CLOSED,
        *options.READING,
    ],
    f"{answering.SOLVE_EXITS} For several files it exits 0, unless one fails.",
)
