"""One hard formula as a folder of cubes, and one answer from theirs."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from qcirtool import __version__
from qcirtool.api.checks import Passes, check_question, checked_settings, require_type, warn
from qcirtool.api.files import loaded, save
from qcirtool.api.formula import Formula, qbf_of
from qcirtool.api.values import last_within
from qcirtool.circuit.analyses.clauses import is_cnf
from qcirtool.circuit.analyses.digests import digest_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.substitution import fixed
from qcirtool.errors import InputError, LimitError, QcirtoolError, printable, require_choice, some_of
from qcirtool.formats.answers import Printed, read_answer
from qcirtool.formats.interface import Style
from qcirtool.formats.manifest import FILE_NAME, CubeFile, Manifest, read_manifest, render_manifest
from qcirtool.formats.table import FORMATS
from qcirtool.options import CUBE_FORMATS, MAX_INPUT, MAX_SIZE, MOST_CUBES, Listener, Settings
from qcirtool.passes.schedule import Schedule
from qcirtool.solving.cubes import cover_all, split
from qcirtool.solving.lifting import confirmed_move
from qcirtool.verdict import Verdict

Folder = str | os.PathLike[str]


def write_cubes(
    formula: Formula,
    folder: Folder,
    count: int,
    format: str | None = None,
    *,
    free: str = "exists",
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> list[Path]:
    """Split the first block's moves into `count` formulas, in a new or empty folder. Returns their files.

    The first player wins exactly if it wins one of them. `gather` makes one answer of theirs.
    """
    check_question("auto", free, None)
    require_type("count", count, int, "a whole number")
    if not 1 <= count <= MOST_CUBES:
        raise LimitError(f"the number of cubes must be from 1 to {MOST_CUBES:,}")
    settings = checked_settings(effort=effort, without=without, max_size=max_size, trace=trace, notify=notify)
    qbf, folder = qbf_of(formula), Path(folder)
    format = format or ("qdimacs" if is_cnf(qbf) and formula._format == "qdimacs" else "qcir")
    require_choice("format", format, CUBE_FORMATS)
    closed = qbf.closed(free == "forall")
    if not closed.prefix:
        raise QcirtoolError("the formula has no first block to split: no free variable, and no leading quantifier")
    if folder.exists() and any(folder.iterdir()):
        raise QcirtoolError(
            f"{printable(str(folder))} is not empty; old answers there could pass for those of new cubes"
        )
    if qbf.legend.objectives:
        warn("the script's objectives are not written", notify)
    folder.mkdir(parents=True, exist_ok=True)
    base, cubes, lost = split(closed, count, settings)
    if FORMATS[format].prenex_only:
        base = Schedule(base, settings).prenex().formula
    first, files = set(closed.names_of(closed.first_block.variables)), []
    bare = Qbf(base.circuit, base.output, base.prefix)
    nodes = bare.nodes_by_name()
    for number, cube in enumerate(cubes, 1):
        part = fixed(bare, {nodes[name]: value for name, value in cube.items()})
        remark = f"written by qcirtool {__version__} cubes, {number} of {len(cubes)}"
        rendering = FORMATS[format].render(part, Style(for_solvers=part.is_prenex, max_size=max_size, remark=remark))
        save((folder / f"cube-{number}.{format}", rendering.chunks))
        numbers, name_of = rendering.ids(), part.circuit.name_of
        names = {
            str(numbers[v]): name_of(v) for v in part.first_block.variables if v in numbers and name_of(v) in first
        }
        files.append(CubeFile(f"cube-{number}.{format}", cube, names))
    status = 20 if closed.first_block.universal else 10
    save((folder / FILE_NAME, [render_manifest(Manifest(digest_of(qbf), free, status, lost, files))]))
    if not cubes:
        settings.tell("note: no first move wins, so no cube is left to solve; 'gather' gives the verdict")
        return []
    if len(cubes) < count:
        settings.tell(f"note: the number of cubes is only {len(cubes):,}, as no more first moves may win")
    settings.tell(
        f"note: one cube that is {str(status == 10).lower()} decides the formula; a solver then exits {status}"
    )
    return [folder / cube.file for cube in files]


def _answer_in(path: Path, max_input: int, settings: Settings) -> Printed | None:
    """A job that was killed leaves no file, an empty one, or half of one."""
    if not path.is_file() or not path.stat().st_size:
        return None
    try:
        return read_answer(loaded(path, max_input))
    except InputError as error:
        warn(f"{printable(path.name)} counts as undecided: {error.diagnostics[0].message}", settings.notify)
        return None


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

    It is undecided while it needs an answer that is missing. `solver` confirms the first move.
    """
    check_question(solver, "exists", timeout, jobs)
    require_choice("witness", witness, ("first", "none"))
    qbf, settings = qbf_of(formula), checked_settings(trace=trace, notify=notify)
    report = loaded(Path(folder, FILE_NAME), max_input)
    manifest = read_manifest(report)
    closed = qbf.closed(manifest.free == "forall")
    universal, names = closed.first_block.universal, closed.names_of(closed.first_block.variables)
    mentioned = {name for cube in manifest.cubes for name in [*cube.values, *cube.names.values()]}
    if manifest.digest != digest_of(qbf) or not mentioned.issubset(names):
        raise report.fatal("manifest", "these are the cubes of another formula")

    def verdicts() -> Iterator[Verdict]:
        open_cubes = []
        for cube in manifest.cubes:
            printed = _answer_in(Path(folder, f"{os.path.splitext(cube.file)[0]}.out"), max_input, settings)
            if printed is None or printed.result is None:
                open_cubes.append(cube.file)
            elif printed.result != universal:
                settings.log(f"{printable(cube.file)} decides")
                yield Verdict(printed.result, {})
                if witness == "none":
                    return
                given = {name: printed.values[key] for key, name in cube.names.items() if key in printed.values}
                given |= cube.values
                whole = {name: given.get(name, False) for name in names}
                if (move := confirmed_move(closed, whole, given, solver, settings, jobs)) is None:
                    raise QcirtoolError(f"the answer for {printable(cube.file)} is wrong: its first move does not win")
                yield Verdict(printed.result, move)
                return
        if open_cubes:
            count = f"{len(open_cubes):,} of {len(manifest.cubes):,}"
            settings.tell(f"note: {count} cubes have no verdict yet: {some_of(open_cubes, 5)}")
        elif not cover_all([*manifest.lost, *(cube.values for cube in manifest.cubes)]):
            raise report.fatal("manifest", "a cube is missing here, as some moves are in none")
        else:
            yield Verdict(universal, {})

    return last_within(timeout, verdicts(), qbf.legend)
