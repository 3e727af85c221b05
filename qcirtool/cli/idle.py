"""Why an option can have no effect beside the others. Scripts may hold such an option, so it only gets a warning.

Each function is an `IdleCause`, which the options that it concerns list in their records.
"""

from __future__ import annotations

from argparse import Namespace

from qcirtool.api.writing import usual_format
from qcirtool.deferred import deferred_imports
from qcirtool.formats.table import FORMATS, format_of_path

with deferred_imports():
    from qcirtool.engines.declaration import EngineKind, Wants
    from qcirtool.engines.table import engine_named


def output_format(arguments: Namespace) -> str:
    return str(arguments.to or format_of_path(arguments.output or "") or usual_format(arguments.target))


def on_clauses(arguments: Namespace) -> str | None:
    return "on qdimacs, which has numbers; see --map" if FORMATS[output_format(arguments)].clausal else None


def off_clauses(arguments: Namespace) -> str | None:
    format = output_format(arguments)
    return None if FORMATS[format].clausal else f"on {format}"


def on_names(arguments: Namespace) -> str | None:
    format = output_format(arguments)
    return None if format == "qcir" or FORMATS[format].clausal else f"on {format}, which has names"


def if_format_takes_gates(arguments: Namespace) -> str | None:
    format = output_format(arguments)
    return None if FORMATS[format].prenex_only else f"here, as {format} needs no prenexing"


def with_other_form(arguments: Namespace) -> str | None:
    return None if arguments.form == "prenex" else f"with --form {arguments.form}"


def with_fixed_levels(arguments: Namespace) -> str | None:
    """A certificate has levels of its own, for the variables of quantifier gates."""
    is_fixed = arguments.method in ("selector", "paper") and not getattr(arguments, "certificate", None)
    return f"with --method {arguments.method}, whose levels are fixed" if is_fixed else None


def if_nothing_is_simplified(arguments: Namespace) -> str | None:
    if arguments.method == "paper":
        return "with --method paper, which simplifies nothing"
    return "with --no-simplify" if arguments.simplify is False else None


def unless_simplifying(arguments: Namespace) -> str | None:
    return "without --simplify" if arguments.simplify is None and arguments.effort is None else None


def _named_engine(arguments: Namespace) -> EngineKind | None:
    return None if arguments.solver == "auto" else engine_named(arguments.solver)


def if_solver_gets_the_input(arguments: Namespace) -> str | None:
    engine = _named_engine(arguments)
    if engine and engine.takes_gates and arguments.method == "auto" and not arguments.simplify:
        return f"here, as {engine.name} gets the formula as it stands"
    return None


def if_solver_needs_no_prenexing(arguments: Namespace) -> str | None:
    engine = _named_engine(arguments)
    may_simplify = getattr(arguments, "simplify", True) and getattr(arguments, "method", "auto") != "paper"
    if engine and engine.wants in (Wants.RECOVERED_GATES, Wants.MINISCOPING) and may_simplify:
        return f"with --solver {engine.name}, which needs no prenexing"
    return None


def with_named_solver(arguments: Namespace) -> str | None:
    return None if arguments.solver == "auto" else f"with --solver {arguments.solver}"


def if_solver_runs_in_no_race(arguments: Namespace) -> str | None:
    return None if arguments.solver == "auto" else f"here, as --solver {arguments.solver} runs in no race"
