"""One hard formula as a folder of cubes."""

from __future__ import annotations

from pathlib import Path

from qcirtool.api.checks import Passes, check_question, checked_settings, require_type
from qcirtool.api.files import Folder, save
from qcirtool.api.formula import Formula, document_of
from qcirtool.circuit.analyses.digests import digest_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.substitution import fixed
from qcirtool.errors import LimitError, QcirtoolError, lost_objectives, printable, require_choice
from qcirtool.formats.interface import Style
from qcirtool.formats.legend import Document
from qcirtool.formats.manifest import FILE_NAME, CubeFile, Manifest, render_manifest
from qcirtool.formats.table import FORMATS
from qcirtool.options import CUBE_FORMATS, MAX_SIZE, MOST_CUBES, TARGETS, Listener, Settings
from qcirtool.passes import schedule
from qcirtool.solving.cubes import Cube, split
from qcirtool.version import __version__


def write_cubes(
    formula: Formula,
    folder: Folder,
    count: int,
    format: str | None = None,
    *,
    target: str = "circuit",
    free: str = "exists",
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> list[Path]:
    """Split the first block's moves into `count` formulas, in a new or empty folder. Returns their files.

    The first player wins exactly if it wins one of them. `gather` makes one answer of theirs. A solver's name as
    `target` picks the format and the dialect that it reads.
    """
    check_question("auto", free, None)
    require_type("count", count, int, "a whole number")
    if not 1 <= count <= MOST_CUBES:
        raise LimitError(f"the number of cubes must be from 1 to {MOST_CUBES:,}")
    settings = checked_settings(
        target=target, effort=effort, without=without, max_size=max_size, trace=trace, notify=notify
    )
    qbf, legend = document_of(formula)
    folder = Path(folder)
    format = _format_of_cubes(legend.source.format, format, target)
    closed = qbf.closed(free == "forall")
    if not closed.prefix:
        raise QcirtoolError("the formula has no first block to split: no free variable, and no leading quantifier")
    if legend.objectives:
        raise lost_objectives("cubes cannot hold objectives")
    if folder.exists() and any(folder.iterdir()):
        raise QcirtoolError(
            f"{printable(str(folder))} is not empty; old answers there could pass for those of new cubes"
        )
    folder.mkdir(parents=True, exist_ok=True)
    base, cubes, lost, is_exhausted = split(closed, count, settings)
    if FORMATS[format].prenex_only or TARGETS[target].formats:
        base = schedule.prenexed(base, settings)
    first = set(closed.names_of(closed.first_block.variables))
    files = _write_each(base, cubes, first, folder, format, settings)
    status = 20 if closed.first_block.universal else 10
    save((folder / FILE_NAME, [render_manifest(Manifest(digest_of(qbf), free, status, lost, files))]))
    if not cubes:
        settings.tell("note: no first move wins, so no cube is left to solve; 'gather' gives the verdict")
        return []
    if len(cubes) < count:
        cause = "most variables are forced; see --effort" if is_exhausted else "no more first moves may win"
        settings.tell(f"note: the number of cubes is only {len(cubes):,}, as {cause}")
    settings.tell(
        f"note: one cube that is {str(status == 10).lower()} decides the formula; a solver then exits {status}"
    )
    return [folder / cube.file for cube in files]


def _format_of_cubes(source_format: str | None, format: str | None, target: str) -> str:
    readable = TARGETS[target].formats or CUBE_FORMATS
    if format is None:
        is_clauses = source_format in ("qdimacs", "wcnf")
        return "qdimacs" if is_clauses and "qdimacs" in readable else readable[0]
    require_choice("format", format, CUBE_FORMATS)
    if format not in readable:
        raise QcirtoolError(f"{target} does not read {format}; it reads {readable[0]}")
    return format


def _write_each(
    base: Qbf, cubes: list[Cube], first: set[str], folder: Path, format: str, settings: Settings
) -> list[CubeFile]:
    """`first` has the names in the input's first block."""
    nodes = base.nodes_by_name()
    reader = TARGETS[settings.target]
    style = Style(max_size=settings.max_size, target=reader, prefers_dimacs=not reader.formats)
    files = []
    for number, cube in enumerate(cubes, 1):
        part = fixed(base, {nodes[name]: value for name, value in cube.items()})
        remark = f"written by qcirtool {__version__} cubes, {number} of {len(cubes)}"
        rendering = FORMATS[format].render(Document(part), style._replace(for_solvers=part.is_prenex, remark=remark))
        file = f"cube-{number}.{format}"
        save((folder / file, rendering.chunks))
        numbers = rendering.ids()
        name_of = part.circuit.name_of
        shown = [v for v in part.first_block.variables if v in numbers and name_of(v) in first]
        files.append(CubeFile(file, cube, {str(numbers[v]): name_of(v) for v in shown}))
    return files
