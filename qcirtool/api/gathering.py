"""One answer from those that solvers gave for the cubes."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from qcirtool.api.checks import check_question, checked_settings
from qcirtool.api.files import Folder, loaded
from qcirtool.api.formula import Formula, document_of
from qcirtool.api.values import last_within, unranked_move
from qcirtool.circuit.analyses.digests import digest_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import InputError, QcirtoolError, printable, require_choice, some_of
from qcirtool.formats.answers import Printed, read_answer
from qcirtool.formats.manifest import FILE_NAME, CubeFile, read_manifest
from qcirtool.options import MAX_INPUT, Listener, Settings
from qcirtool.solving.confirming import consistent_values, value_by_short_search, winning_move
from qcirtool.solving.cubes import cover_all
from qcirtool.verdict import Verdict


def gather(
    formula: Formula,
    folder: Folder,
    solver: str = "auto",
    *,
    witness: str = "first",
    timeout: float | None = None,
    jobs: int | None = None,
    max_input: int = MAX_INPUT,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Verdict:
    """What `solve` would say, from what solvers printed for the cubes: `cube-1.out` for `cube-1.qcir`, and so on.

    It is undecided while it needs an answer that is missing. `solver` confirms the first move. The verdict's `basis`
    says how much of it was checked.
    """
    check_question(solver, "exists", timeout, jobs)
    require_choice("witness", witness, ("first", "none"))
    document = document_of(formula)
    qbf = document.formula
    settings = checked_settings(trace=trace, notify=notify)
    report = loaded(Path(folder, FILE_NAME), max_input)
    manifest = read_manifest(report)
    closed = qbf.closed(manifest.free == "forall")
    universal = closed.first_block.universal
    mentioned = {name for cube in manifest.cubes for name in [*cube.values, *cube.names.values()]}
    if manifest.digest != digest_of(qbf) or not mentioned.issubset(closed.names_of(closed.first_block.variables)):
        raise report.fatal("manifest", "these are the cubes of another formula")

    def verdicts() -> Iterator[Verdict]:
        open_cubes = defaultdict[str, list[str]](list)  # by what is known of them
        for cube in manifest.cubes:
            path = Path(folder, f"{os.path.splitext(cube.file)[0]}.out")
            printed = _answer_in(path, max_input, settings)
            if printed is None:
                open_cubes["were stopped, or are still running" if path.exists() else "have not run"].append(cube.file)
            elif printed.result is None:
                open_cubes["ran out of time, or gave up"].append(cube.file)
            elif printed.result != universal:
                settings.log(f"{printable(cube.file)} decides")
                if witness == "first" and document.legend.objectives:
                    raise unranked_move()
                yield from _searched_briefly(closed, printed.result, f"the answer for {printable(cube.file)} is wrong")
                if witness == "first":
                    yield Verdict(printed.result, _move_in(closed, cube, printed, solver, settings, jobs), basis="move")
                return
        if open_cubes:
            for state, files in open_cubes.items():
                settings.tell(f"note: {len(files):,} of {len(manifest.cubes):,} cubes {state}: {some_of(files, 5)}")
        elif not cover_all([*manifest.lost, *(cube.values for cube in manifest.cubes)]):
            raise report.fatal("manifest", "a cube is missing here, as some moves are in none")
        else:
            yield from _searched_briefly(closed, universal, "the answer for some cube is wrong")

    return last_within(timeout, verdicts(), document, settings)


def _answer_in(path: Path, max_input: int, settings: Settings) -> Printed | None:
    """A job that was killed leaves no file, an empty one, or half of one."""
    if not path.is_file() or not path.stat().st_size:
        return None
    try:
        return read_answer(loaded(path, max_input))
    except InputError as error:
        settings.warn(f"{printable(path.name)} counts as undecided: {error.diagnostics[0].message}")
        return None


def _searched_briefly(closed: Qbf, result: bool, blame: str) -> Iterator[Verdict]:
    """The solvers' verdict, and then again if a short search bears it out."""
    yield Verdict(result, {}, basis="trust")
    value = value_by_short_search(closed)
    if value == result:
        yield Verdict(result, {}, basis="solving")
    elif value is not None:
        raise QcirtoolError(f"{blame}: the formula is {str(value).lower()}")


def _move_in(
    closed: Qbf, cube: CubeFile, printed: Printed, solver: str, settings: Settings, jobs: int | None
) -> dict[str, bool]:
    """A first move in the cube that is shown to win."""
    pairs = [*printed.numbered, *((number, bool(value)) for number, value in printed.named.items())]
    given, contradictory = consistent_values((cube.names[key], value) for key, value in pairs if key in cube.names)
    if contradictory:
        settings.warn(f"the answer gives both values to {some_of(contradictory, 5)}, so neither is used")
    given |= cube.values
    whole = {name: given.get(name, False) for name in closed.names_of(closed.first_block.variables)}
    move = winning_move(closed, [whole, given], cube.values, solver, settings, jobs)
    if move is None:
        raise QcirtoolError(f"the answer for {printable(cube.file)} is wrong: no first move in that cube wins")
    return move
