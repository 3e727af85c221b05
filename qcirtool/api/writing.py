"""Writing a formula, so that it asks the same question of whoever reads it."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable
from functools import partial

from qcirtool import __version__
from qcirtool.api.checks import as_limit
from qcirtool.api.files import File, path_of, save
from qcirtool.api.formula import Formula, Preparation, as_formula, qbf_of
from qcirtool.api.suffixes import FORMULA_SUFFIXES, refuse_foreign_suffix
from qcirtool.circuit.derivation import Step
from qcirtool.circuit.names import decode
from qcirtool.circuit.projection import FEW_UNLISTED, counted_like, once_free, with_unlisted_variables
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import QcirtoolError, lost_objectives, quoted, require_choice, too_large
from qcirtool.formats.interface import Style
from qcirtool.formats.table import DEFAULT_FORMAT, FORMATS, format_of_path, suffix_of
from qcirtool.options import (
    DEFAULT_ENCODING,
    ENCODINGS,
    KEEPS,
    MAX_SIZE,
    TARGET_SOLVERS,
    TARGETS,
    Listener,
    Settings,
    warn,
)


def write(
    formula: Formula,
    target: File,
    format: str | None = None,
    *,
    keep_names: bool | None = None,
    name_map: File | None = None,
    trail: File | None = None,
    encoding: str = DEFAULT_ENCODING,
    max_size: int = MAX_SIZE,
    notify: Listener | None = None,
) -> None:
    """The suffix decides the compression, and the format unless one is given. The default is QCIR, or
    the format of the solver that the formula was prepared for.

    A result of `prenex` is written for solvers, and numbered unless `keep_names`. Any other formula keeps
    its names and gates, and is prenexed only if the format needs it. `trail` gets the way from the input to the file.
    """
    _write(
        as_formula(formula),
        target,
        format,
        keep_names,
        name_map,
        trail,
        encoding,
        as_limit("max_size", max_size),
        notify,
    )


def _write(
    formula: Formula,
    target: File,
    format: str | None,
    keep_names: bool | None,
    name_map: File | None = None,
    trail: File | None = None,
    encoding: str = DEFAULT_ENCODING,
    max_size: int = MAX_SIZE,
    notify: Listener | None = None,
    has_remark: bool = True,
) -> None:
    for_solvers, preparation = formula._preparation is not None, preparation_of(formula)
    settings = preparation.settings._replace(max_size=max_size)
    if trail is not None and preparation.source is None:
        raise QcirtoolError(
            "this formula has no trail; close it first, and give keep_trail=True to prenex or preprocess"
        )
    format = format or format_for(path_of(target), partial(warn, notify=notify), settings.target)
    require_choice("format", format, FORMATS)
    require_choice("encoding", encoding, ENCODINGS)
    refuse_foreign_suffix(None if name_map is None else path_of(name_map), "a name map", [".json"])
    reader = TARGETS[settings.target]
    if format in reader.formats:
        refuse_unreadable(settings.target, bool(keep_names), bool(formula._qbf.free) and settings.form == "prenex")
    elif reader.formats:
        warn(f"the formula was prepared for {settings.target}, which does not read {format}", notify)
    steps = None if trail is None else list(preparation.steps)
    qbf = _as_readers_need(formula._qbf, format, settings, steps)
    source = preparation.source
    if qbf.legend.objectives:
        qbf = _ready_for_objectives(qbf, format)
        source = source and _ready_for_objectives(source, format)
    keep_names = not (for_solvers and qbf.is_prenex) if keep_names is None else keep_names
    if not qbf.fits(max_size) and qbf.wires > max_size:
        raise too_large("the result", max_size)
    prefers_dimacs = suffix_of(path_of(target) or "") in (".cnf", ".dimacs") and not reader.formats
    style = Style(keep_names, for_solvers, encoding, max_size, prefers_dimacs, reader, is_for_user=True)
    rendering = FORMATS[format].render(
        qbf, style._replace(remark=_remark(preparation, format, encoding) if has_remark else "")
    )
    beside: list[tuple[File, Iterable[bytes]]] = []
    if name_map is not None:
        from qcirtool.formats.name_map import render_name_map

        beside.append((name_map, [render_name_map(qbf, rendering.ids())]))
    if trail is not None:
        from qcirtool.formats.trail.writer import render_trail

        assert source and steps is not None
        beside.append((trail, render_trail(source, steps, qbf, format, rendering)))
    save(*beside, (target, rendering.chunks))


def _ready_for_objectives(qbf: Qbf, format: str) -> Qbf:
    """Objectives read declared constants. Those mean ∃, so variables that were closed with it are free again."""
    if format != "smt2":
        raise lost_objectives(f"{format} cannot hold them, and only smt2 can")
    if not qbf.free and not qbf.first_block.universal:
        opened = dict.fromkeys(filter(once_free(qbf).__contains__, qbf.first_block.variables))
        prefix = [(universal, [v for v in block if v not in opened]) for universal, block in qbf.prefix]
        qbf = qbf.requantified(prefix, opened)
    free = set(qbf.names_of(qbf.free))
    for objective in qbf.legend.objectives:
        for name in sorted(objective.variables_read() - free):
            raise lost_objectives(f"they read {quoted(name)}, which is no longer free")
    return qbf


def without_objectives(formula: Formula, holder: str) -> Qbf:
    """For a conversion into something that cannot hold any."""
    qbf = qbf_of(formula)
    if qbf.legend.objectives:
        raise lost_objectives(f"{holder} cannot hold them")
    return qbf


def preparation_of(formula: Formula) -> Preparation:
    """If it has none, only what a format forces is done."""
    return formula._preparation or Preparation("", Settings(simplify=False), source=formula._qbf)


def _remark(preparation: Preparation, format: str, encoding: str) -> str:
    """Our version, and the options that shaped the file."""
    settings, usual = preparation.settings, Settings()
    given = {name: getattr(settings, name) for name in ("method", "placement", "form", "effort")}
    options = {name: value for name, value in given.items() if value != getattr(usual, name)}
    options |= {"for": settings.target} if settings.target in TARGET_SOLVERS else {}
    options |= {"without": ",".join(sorted(settings.without))} if settings.without else {}
    options |= {"keep": preparation.keep} if preparation.keep != KEEPS[0] else {}
    options |= {"encoding": encoding} if FORMATS[format].clausal and encoding != DEFAULT_ENCODING else {}
    words = [preparation.command, *(f"--{name} {value}" for name, value in options.items())]
    if preparation.command == "prenex" and (settings.simplify or "effort" in options):
        words.append("--simplify" if settings.simplify else "--no-simplify")
    return " ".join(filter(None, ["written by qcirtool", __version__, *words]))


def refuse_unreadable(solver: str, keeps_names: bool, keeps_free: bool) -> None:
    if keeps_names and TARGETS[solver].needs_numbers:
        raise QcirtoolError(f"{solver} reads only numbers, so names cannot be kept; --map says what each stands for")
    if keeps_free and TARGETS[solver].needs_closing:
        raise QcirtoolError(f"{solver} reads no free variables, so they must be closed with exists or forall")


def _as_readers_need(qbf: Qbf, format: str, settings: Settings, steps: list[Step] | None) -> Qbf:
    """`steps` gets those that this takes."""
    is_for_solver = format in TARGETS[settings.target].formats
    if (FORMATS[format].prenex_only or is_for_solver) and not qbf.is_prenex:
        from qcirtool.passes.schedule import for_prenex_format

        schedule = for_prenex_format(qbf, settings, is_recording=steps is not None)
        qbf = counted_like(qbf, schedule.formula)
        if steps is not None:
            steps += schedule.steps
    # Solvers take free variables as existential, if they take them at all, and QDIMACS says that they must.
    if (is_for_solver and settings.form != "prenex") or (FORMATS[format].clausal and settings.form == "valid"):
        qbf = qbf.closed(settings.form == "valid")
    spells_unlisted = qbf.free and qbf.legend.projection is None and format not in ("qdimacs", "infix")
    if spells_unlisted and 0 < qbf.legend.unlisted <= FEW_UNLISTED:
        return with_unlisted_variables(qbf)
    return qbf


def usual_format(reader: str | None) -> str:
    return (*TARGETS[reader or "circuit"].formats, DEFAULT_FORMAT)[0]


def format_for(path: str | None, warn: Callable[[str], None], reader: str | None = None) -> str:
    refuse_foreign_suffix(path, "a formula", FORMULA_SUFFIXES)
    usual = usual_format(reader)
    if (suffix := suffix_of(path or "")) and not format_of_path(path or ""):
        warn(f"the suffix {quoted(suffix)} names no format that qcirtool writes, so the file is {usual.upper()}")
    return format_of_path(path or "") or usual


def to_text(formula: Formula, format: str = "qcir", *, keep_names: bool | None = None) -> str:
    """`write` into a string, for all formats but binary AIGER. It has no comment with our version."""
    require_choice("text format", format, [name for name in FORMATS if not FORMATS[name].binary])
    stream = io.BytesIO()
    _write(as_formula(formula), stream, format, keep_names, has_remark=False)
    return decode(stream.getvalue())
