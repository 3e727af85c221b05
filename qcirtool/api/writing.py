"""Writing a formula, so that it asks the same question of whoever reads it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from qcirtool.api.checks import as_limit
from qcirtool.api.files import File, path_of, save
from qcirtool.api.formula import Formula, document_of
from qcirtool.api.suffixes import FORMULA_SUFFIXES, refuse_foreign_suffix
from qcirtool.circuit.derivation import Step
from qcirtool.circuit.names import decode
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError, lost_objectives, quoted, require_choice, too_large
from qcirtool.formats.counted import FEW_UNLISTED, counted_like, with_unlisted_variables
from qcirtool.formats.interface import Style
from qcirtool.formats.legend import Document, Preparation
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
from qcirtool.prenexing.conversion import Conversion, to_prenex
from qcirtool.version import __version__

with deferred_imports():
    from qcirtool.formats.name_map import render_name_map
    from qcirtool.formats.trail.writer import render_trail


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
    document = document_of(formula)
    preparation = _preparation_of(document)
    reader = preparation.settings.target
    if trail is not None and preparation.source is None:
        raise QcirtoolError(
            "this formula has no trail; close it first, and give keep_trail=True to prenex or preprocess"
        )
    format = format or format_for(path_of(target), partial(warn, notify=notify), reader)
    require_choice("format", format, FORMATS)
    require_choice("encoding", encoding, ENCODINGS)
    refuse_foreign_suffix(None if name_map is None else path_of(name_map), "a name map", [".json"])
    style = Style(
        encoding=encoding,
        max_size=as_limit("max_size", max_size),
        prefers_dimacs=suffix_of(path_of(target) or "") in (".cnf", ".dimacs") and not TARGETS[reader].formats,
        remark=_remark(preparation, format, encoding),
    )
    document, style, steps = _fitted(document, format, style, keep_names, trail is not None, notify)
    rendering = FORMATS[format].render(document, style)
    beside: list[tuple[File, Iterable[bytes]]] = []
    if name_map is not None:
        beside.append((name_map, [render_name_map(document, rendering.ids())]))
    if trail is not None:
        assert preparation.source
        source = _with_constants(preparation.source) if document.legend.objectives else preparation.source
        beside.append((trail, render_trail(source, [*preparation.steps, *steps], document.formula, format, rendering)))
    save(*beside, (target, rendering.chunks))


def to_text(formula: Formula, format: str = "qcir", *, keep_names: bool | None = None) -> str:
    """`write` into a string, for all formats but binary AIGER. It has no comment with our version."""
    require_choice("text format", format, [name for name in FORMATS if not FORMATS[name].binary])
    document, style, _ = _fitted(document_of(formula), format, Style(), keep_names, False, None)
    return decode(b"".join(FORMATS[format].render(document, style).chunks))


def _preparation_of(document: Document) -> Preparation:
    """If it has none, only what a format forces is done."""
    return document.legend.preparation or Preparation("", Settings(simplify=False), source=document.formula)


def _fitted(
    document: Document, format: str, style: Style, keep_names: bool | None, is_recording: bool, notify: Listener | None
) -> tuple[Document, Style, list[Step]]:
    """The formula as the format and its readers need it, the style that suits it, and the steps that this took."""
    settings = _preparation_of(document).settings
    reader = TARGETS[settings.target]
    is_for_solver = format in reader.formats
    if is_for_solver:
        refuse_unreadable(settings.target, bool(keep_names), bool(document.formula.free) and settings.form == "prenex")
    elif reader.formats:
        warn(f"the formula was prepared for {settings.target}, which does not read {format}", notify)
    steps: list[Step] = []
    if (FORMATS[format].prenex_only or is_for_solver) and not document.formula.is_prenex:
        prenex, steps = forced_prenex(document, style.max_size, is_recording)
        document = counted_like(document.formula, document.with_formula(prenex))
    # Solvers take free variables as existential, if they take them at all, and QDIMACS says that they must.
    if (is_for_solver and settings.form != "prenex") or (FORMATS[format].clausal and settings.form == "valid"):
        document = document.with_formula(document.formula.closed(settings.form == "valid"))
    counting = document.legend.counting
    can_spell_unlisted = document.formula.free and counting.projection is None and format not in ("qdimacs", "infix")
    if can_spell_unlisted and 0 < counting.unlisted <= FEW_UNLISTED:
        document = with_unlisted_variables(document)
    if document.legend.objectives:
        document = _ready_for_objectives(document, format)
    formula = document.formula
    if not formula.fits(style.max_size) and formula.wires > style.max_size:
        raise too_large("the result", style.max_size)
    is_prepared = document.legend.preparation is not None
    if keep_names is None:
        keep_names = not (is_prepared and formula.is_prenex)
    return (
        document,
        style._replace(keep_names=keep_names, for_solvers=is_prepared, target=reader, is_for_user=True),
        steps,
    )


def forced_prenex(document: Document, max_size: int, is_recording: bool = False) -> Conversion:
    """What a format without quantifier gates forces. Of the prepared formulas, only the paper's form R has any."""
    preparation = document.legend.preparation
    settings = preparation.settings._replace(method="paper") if preparation else Settings()
    return to_prenex(document.formula, settings._replace(max_size=max_size), is_recording)


def _with_constants(formula: Qbf) -> Qbf:
    """The constants of SMT-LIB mean ∃, so variables that were closed with it can be free again."""
    if formula.free or formula.first_block.universal:
        return formula
    opened = dict.fromkeys(filter(formula.once_free.__contains__, formula.first_block.variables))
    prefix = [(universal, [v for v in block if v not in opened]) for universal, block in formula.prefix]
    return formula.requantified(prefix, opened)


def _ready_for_objectives(document: Document, format: str) -> Document:
    """Objectives can read only free variables."""
    if not FORMATS[format].holds_objectives:
        raise lost_objectives(f"{format} cannot hold them, and only smt2 can")
    formula = _with_constants(document.formula)
    free = set(formula.names_of(formula.free))
    for objective in document.legend.objectives:
        for name in sorted(objective.variables_read() - free):
            raise lost_objectives(f"they read {quoted(name)}, which is no longer free")
    return document.with_formula(formula)


def without_objectives(formula: Formula, holder: str) -> Document:
    """For a conversion into something that cannot hold any."""
    document = document_of(formula)
    if document.legend.objectives:
        raise lost_objectives(f"{holder} cannot hold them")
    return document


def _remark(preparation: Preparation, format: str, encoding: str) -> str:
    """Our version, and the options that shaped the file."""
    settings = preparation.settings
    usual = Settings()
    words = ["written by qcirtool", __version__, preparation.command]
    for name in ("method", "placement", "form", "effort"):
        if getattr(settings, name) != getattr(usual, name):
            words.append(f"--{name} {getattr(settings, name)}")
    if settings.target in TARGET_SOLVERS:
        words.append(f"--for {settings.target}")
    if settings.without:
        words.append(f"--without {','.join(sorted(settings.without))}")
    if preparation.keep != KEEPS[0]:
        words.append(f"--keep {preparation.keep}")
    if FORMATS[format].clausal and encoding != DEFAULT_ENCODING:
        words.append(f"--encoding {encoding}")
    if preparation.command == "prenex" and (settings.simplify or settings.effort != usual.effort):
        words.append("--simplify" if settings.simplify else "--no-simplify")
    words += [f"--set {name}={value}" for name, value in sorted(preparation.limits.items())]
    return " ".join(filter(None, words))


def refuse_unreadable(solver: str, keeps_names: bool, keeps_free: bool) -> None:
    if keeps_names and TARGETS[solver].needs_numbers:
        raise QcirtoolError(f"{solver} reads only numbers, so names cannot be kept; --map says what each stands for")
    if keeps_free and TARGETS[solver].needs_closing:
        raise QcirtoolError(f"{solver} reads no free variables, so they must be closed with exists or forall")


def usual_format(reader: str | None) -> str:
    return (*TARGETS[reader or "circuit"].formats, DEFAULT_FORMAT)[0]


def format_for(path: str | None, warn: Callable[[str], None], reader: str | None = None) -> str:
    refuse_foreign_suffix(path, "a formula", FORMULA_SUFFIXES)
    usual = usual_format(reader)
    if (suffix := suffix_of(path or "")) and not format_of_path(path or ""):
        warn(f"the suffix {quoted(suffix)} names no format that qcirtool writes, so the file is {usual.upper()}")
    return format_of_path(path or "") or usual
