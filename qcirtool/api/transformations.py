"""From formulas to formulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from qcirtool.api.checks import Passes, as_limit, check_question, checked_settings, decided_within, require_type
from qcirtool.api.formula import Compiler, Formula, Variables, as_formula, chosen_names, document_of, formula_of, qbf_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_under
from qcirtool.circuit.walker import Copier
from qcirtool.deferred import deferred_imports
from qcirtool.errors import lost_objectives, require_choice, too_large
from qcirtool.formats.counted import (
    counted_if_still_there,
    counted_like,
    counted_variables,
    form_counted_like,
    uncounted,
)
from qcirtool.formats.legend import Document, Preparation, Source
from qcirtool.limits import changed_limits
from qcirtool.options import DEFAULT_PLACEMENT, KEEPS, MAX_SIZE, Listener
from qcirtool.prenexing.conversion import Conversion, to_prenex

if TYPE_CHECKING:
    from qcirtool.api.values import Key
    from qcirtool.api.vectors import Bits
    from qcirtool.circuit.derivation import Step
    from qcirtool.circuit.qbf import Qbf
    from qcirtool.options import Settings

with deferred_imports():
    from qcirtool.api.values import by_variable, vectors_of
    from qcirtool.circuit import substitution
    from qcirtool.passes import elimination, expansion, schedule
    from qcirtool.passes.miniscoping import miniscoped
    from qcirtool.passes.workbench import Workbench
    from qcirtool.prenexing import rectify as renaming
    from qcirtool.prenexing.paper_forms import in_form
    from qcirtool.system.budget import Budget


def prenex(
    formula: Formula,
    method: str = "auto",
    *,
    target: str = "circuit",
    form: str = "prenex",
    placement: str = DEFAULT_PLACEMENT,
    simplify: bool | None = None,
    effort: float | None = None,
    without: Passes = (),
    keep_trail: bool = False,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
) -> Formula:
    """An equivalent prenex formula; free variables stay free. `trace` is called with a line after each pass.

    The forms "sat", "valid" and "combination" are the prenexing paper's T_∃, T_∀ and R. A solver's name as
    `target` makes `write` use the format and the dialect that suit it. An `effort` turns on `simplify`.
    With `keep_trail`, `write` can give the result's trail.
    """
    if simplify is None:
        simplify = effort is not None
    effort = 1.0 if effort is None else effort
    settings = checked_settings(
        method=method,
        target=target,
        form=form,
        placement=placement,
        simplify=simplify,
        effort=effort,
        without=without,
        max_size=max_size,
        trace=trace,
    )
    if form != "prenex" and method not in ("auto", "paper"):
        raise ValueError(f"the form {form!r} exists only for the method 'paper'")
    if keep_trail and form != "prenex":
        raise ValueError(f"the form {form!r} has no trail")
    document = document_of(formula)
    given = document.formula
    if form != "prenex":
        result = document.derived(in_form(given, form, settings.max_size), _preparation("prenex", settings))
        settings.log(f"{form}: {result.formula.summary}")
        return Formula(form_counted_like(given, result, form))
    if settings.may_simplify:
        work = Workbench(given, settings, is_recording=keep_trail)
        schedule.prenex(work)
        conversion = Conversion(work.formula, work.steps)
    else:
        conversion = to_prenex(given, settings, is_recording=keep_trail)
    preparation = _preparation("prenex", settings, given if keep_trail else None, conversion.steps)
    return Formula(counted_like(given, document.derived(conversion.formula, preparation)))


def _preparation(
    command: str, settings: Settings, source: Qbf | None = None, steps: Sequence[Step] = ()
) -> Preparation:
    """The source and the steps are for a trail."""
    return Preparation(command, settings.silent(), changed_limits(), source=source, steps=steps if source else ())


def preprocess(
    formula: Formula,
    target: str = "circuit",
    *,
    keep: str = "first",
    effort: float = 1.0,
    without: Passes = (),
    method: str = "auto",
    placement: str = DEFAULT_PLACEMENT,
    keep_trail: bool = False,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
) -> Formula:
    """`prenex`, and then all that helps a solver of a "circuit" or of "clauses", or the solver of that name.

    Free variables stay free. With `keep` "first", the first block keeps its variables and its winning
    moves. With "none" it may not.
    """
    require_choice("keep", keep, KEEPS)
    settings = checked_settings(
        target=target,
        effort=effort,
        without=without,
        method=method,
        placement=placement,
        max_size=max_size,
        trace=trace,
    )
    document = document_of(formula)
    given = document.formula
    free = set(given.names_of(given.free))
    if keep == "none" and any(objective.variables_read() - free for objective in document.legend.objectives):
        raise lost_objectives("--keep none does not keep the variables of the objectives")
    frozen = given.first_block.variables if keep == "first" else ()
    work = Workbench(given, settings, frozen, is_recording=keep_trail)
    schedule.preprocess(work)
    preparation = _preparation("preprocess", settings, given if keep_trail else None, work.steps)._replace(keep=keep)
    result = document.derived(work.formula, preparation)
    return Formula(counted_like(given, result) if keep == "first" or work.formula.free else uncounted(result))


def miniscope(formula: Formula, *, keep: str = "first") -> Formula:
    """An equivalent formula whose prefix has moved inward, onto the independent parts: the inverse of `prenex`.

    With `keep` "first", the variables that a count is about stay in the first block. With "none" they move too.
    """
    require_choice("keep", keep, KEEPS)
    document = document_of(formula)
    given = document.formula
    kept = counted_variables(given, document.legend.counting, bool(given.once_free)) if keep == "first" else ()
    result = document.derived(miniscoped(given, kept, Budget()))
    return Formula(counted_if_still_there(given, result, f"'miniscope --keep {keep}'"))


def close(formula: Formula, quantifier: str = "exists", only: Variables | None = None) -> Formula:
    """Quantify the free variables outermost, with "exists" or "forall". A string for `only` may hold wildcards."""
    require_choice("quantifier", quantifier, ("exists", "forall"))
    formula = as_formula(formula)
    qbf, legend = document_of(formula)
    chosen = None
    if only is not None:
        nodes = dict(zip(formula.free_variables, qbf.free, strict=True))
        names = chosen_names(only, list(nodes), formula, "the free variables")
        chosen = [nodes[name] for name in names]
    # A trail is for the formula as it was prepared.
    preparation = legend.preparation and legend.preparation._replace(source=None, steps=())
    legend = legend._replace(source=Source(legend.source.format), preparation=preparation)
    return Formula(Document(qbf.closed(quantifier == "forall", chosen), legend))


def eliminate(
    formula: Formula,
    *,
    timeout: float | None = None,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
) -> Formula:
    """An equivalent formula with no quantifier, over the same free variables."""
    check_question("auto", "exists", timeout)
    settings = checked_settings(effort=effort, without=without, max_size=max_size, trace=trace)
    with decided_within(timeout, "before all quantifiers were gone"):
        return Formula(document_of(formula).derived(elimination.eliminate(qbf_of(formula), settings)))


def rectify(formula: Formula, *, max_size: int = MAX_SIZE) -> Formula:
    """Rename so that no variable is bound twice, or both bound and free."""
    result = renaming.rectify(qbf_of(formula), as_limit("max_size", max_size))
    if result is None:
        raise too_large("the rectified formula", max_size, "'prenex --method selector' needs no rectifying; or ")
    return Formula(document_of(formula).derived(result))


def expand(formula: Formula, *, max_size: int = MAX_SIZE) -> Formula:
    """An equivalent prenex formula with no universal quantifier. Polynomial for Horn formulas."""
    document = document_of(formula)
    result = expansion.expand(document.formula, checked_settings(max_size=max_size))
    return Formula(counted_like(document.formula, document.derived(result)))


def substitute(
    formula: Formula, values: Mapping[Key, Formula | Bits | bool | int], *, max_size: int = MAX_SIZE
) -> Formula:
    """Replace free variables, all at once. Bound variables are renamed where they would capture."""
    require_type("values", values, Mapping, "a mapping from variables to formulas")
    compiler = Compiler()
    pairs = dict(by_variable(values, vectors_of(document_of(formula))))
    output = compiler.result_of(document_of(formula))
    replaced = compiler.variables(pairs)
    literals = [compiler.literal_of(value) for value in pairs.values()]
    result = substitution.substitute(
        compiler.builder.finish(output), dict(zip(replaced, literals, strict=True)), as_limit("max_size", max_size)
    )
    # A last copy merges what the replacements have in common with the formula, and drops the rest.
    builder = Builder()
    return formula_of(finish_under(builder, (), Copier(builder, result.circuit).copy(result.output)))
