"""Options that can have no effect beside the others. Scripts may hold them, so they only get a warning."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator

from qcirtool.formats.table import DEFAULT_FORMAT, FORMATS, format_of_path
from qcirtool.solving.table import SOLVERS

_PRENEXING = "--method --strategy --no-simplify --effort"
_SWITCHES = {"--no-simplify": ("simplify", False), "--keep-names": ("keep_names", True), "--verbose": ("verbose", True)}


def idle_options(arguments: Namespace) -> Iterator[str]:
    """A message for each."""
    for flag, values in arguments.written.items():
        if any(value != values[-1] for value in values):
            yield f"{flag} is given {len(values)} times, and only the last counts"
    present = {*arguments.written, *(f for f, (key, on) in _SWITCHES.items() if getattr(arguments, key, None) is on)}
    for flags, cause in _without_effect(arguments):
        for flag in [flag for flag in flags.split() if flag in present]:
            present.remove(flag)
            yield f"{flag} has no effect {cause}"


def _without_effect(arguments: Namespace) -> Iterator[tuple[str, str]]:
    command, get = arguments.command, vars(arguments).get
    if "encoding" in arguments:
        format = arguments.to or format_of_path(arguments.output or "") or DEFAULT_FORMAT
        yield (
            ("--keep-names", "on qdimacs, which has numbers; see --map")
            if FORMATS[format].clausal
            else ("--encoding", f"on {format}")
        )
        if command == "convert" and not FORMATS[format].prenex_only:
            yield _PRENEXING, f"here, as {format} needs no prenexing"
    if get("form", "prenex") != "prenex":
        yield "--strategy --effort", f"with --form {arguments.form}"
    if get("method") in ("selector", "paper"):
        yield "--strategy", f"with --method {arguments.method}, whose levels are fixed"
    if get("method") == "paper" and command != "preprocess":
        yield "--effort", "with --method paper, which simplifies nothing"
    if get("simplify") is False:
        yield "--effort", "with --no-simplify"
    solver = get("solver", "auto")
    if solver != "auto" and SOLVERS[solver].takes_gates:
        if command == "equiv":
            yield "--jobs", f"with --solver {solver}"
        elif get("method") == "auto" and not arguments.simplify:
            yield "--strategy", f"here, as {solver} gets the formula as it stands"
        elif solver == "bdd" and get("simplify", True) and get("method") != "paper":
            yield "--method --strategy --effort", "with --solver bdd, which needs no prenexing"
    for flag in ("all", "minimize", "maximize"):
        if get(flag):
            yield "--jobs", f"with --{flag}, which runs one solver"
    if command == "check":
        yield "--verbose", "on check, which runs no pass"
    if command == "compare" and not {"prenex", "preprocess"} & set(arguments.via):
        yield "--options", "unless --via has prenex or preprocess"
