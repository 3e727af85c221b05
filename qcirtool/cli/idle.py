"""Options that can have no effect beside the others. Scripts may hold them, so they only get a warning."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator

from qcirtool.api.commands import FORMATS, format_of_path
from qcirtool.api.writing import usual_format

# The options that take no value, or add theirs up, each with its flag and its default.
_OTHERS = {
    "keep_names": ("--keep-names", False),
    "numbered": ("--numbered", False),
    "verbose": ("--verbose", False),
    "without": ("--without", []),
}


def idle_options(arguments: Namespace) -> Iterator[str]:
    """A message for each."""
    flags = {name: flag for name, (flag, usual) in _OTHERS.items() if getattr(arguments, name, usual) != usual}
    simplify = getattr(arguments, "simplify", None)
    if simplify is False or (simplify and arguments.command != "solve"):
        flags["simplify"] = "--simplify" if simplify else "--no-simplify"
    for name, written in arguments.written.items():
        flags[name], last = written[-1]
        if any(value != last for _, value in written):
            yield f"{flags[name]} is given {len(written)} times, and only the last counts"
    for names, cause in _without_effect(arguments):
        yield from (f"{flags.pop(name)} has no effect {cause}" for name in names.split() if name in flags)


def _without_effect(arguments: Namespace) -> Iterator[tuple[str, str]]:
    command, get = arguments.command, vars(arguments).get
    if "encoding" in arguments:
        format = arguments.to or format_of_path(arguments.output or "") or usual_format(arguments.target)
        is_clausal = FORMATS[format].clausal
        yield ("keep_names", "on qdimacs, which has numbers; see --map") if is_clausal else ("encoding", f"on {format}")
        if format != "qcir" and not is_clausal:
            yield "numbered", f"on {format}, which has names"
        if command == "convert" and not FORMATS[format].prenex_only:
            yield "method placement simplify effort without", f"here, as {format} needs no prenexing"
    if get("form", "prenex") != "prenex":
        yield "placement effort without", f"with --form {arguments.form}"
    if get("method") in ("selector", "paper") and not get("certificate"):
        yield "placement", f"with --method {arguments.method}, whose levels are fixed"
    if get("method") == "paper" and command != "preprocess":
        yield "effort without", "with --method paper, which simplifies nothing"
    if get("simplify") is False:
        yield "effort without", "with --no-simplify"
    if command in ("prenex", "convert") and not arguments.simplify and arguments.effort is None:
        yield "without", "without --simplify"
    if get("solver") in ("bdd", "z3", "nested", "bitwuzla") and get("method") == "auto" and not arguments.simplify:
        yield "placement", f"here, as {arguments.solver} gets the formula as it stands"
    if get("solver") in ("bdd", "nested") and get("simplify", True) and get("method") != "paper":
        yield "method placement effort", f"with --solver {arguments.solver}, which needs no prenexing"
    if command == "equiv" and arguments.solver != "auto":
        yield "jobs", f"with --solver {arguments.solver}"
    for name in filter(get, ("all", "minimize", "maximize")):
        yield "jobs memory", f"with --{name}, which runs one solver"
    if get("extremes"):
        yield "jobs memory", f"with --{arguments.extremes[0][0]}, which runs one solver"
    if (command == "count" or get("certificate")) and get("solver", "auto") != "auto":
        yield "memory", f"here, as --solver {arguments.solver} runs in no race"
    if command == "check":
        yield "verbose", "on check, which runs no pass"
    if command == "compare" and not {"prenex", "preprocess"} & set(arguments.via):
        yield "options", "unless --via has prenex or preprocess"
