"""From formulas to formulas."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from qcirtool.api.checks import Passes, as_limit, check_question, checked_settings, decided_within, require_type
from qcirtool.api.formula import Compiler, Formula, Preparation, Variables, as_formula, chosen_names, qbf_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_under
from qcirtool.circuit.projection import (
    counted_if_still_there,
    counted_like,
    counted_variables,
    form_counted_like,
    once_free,
    uncounted,
)
from qcirtool.circuit.walker import Copier
from qcirtool.errors import lost_objectives, require_choice, too_large
from qcirtool.options import DEFAULT_PLACEMENT, KEEPS, MAX_SIZE, Listener

if TYPE_CHECKING:
    from qcirtool.api.values import Key
    from qcirtool.api.vectors import Bits
    from qcirtool.circuit.qbf import Qbf
    from qcirtool.passes.schedule import Schedule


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
    from qcirtool.passes.schedule import Schedule, in_form

    given = qbf_of(formula)
    schedule = Schedule(given, settings, is_recording=keep_trail)
    result = in_form(schedule)
    counted = counted_like(given, result) if form == "prenex" else form_counted_like(given, result, form)
    return Formula(counted, _preparation=_preparation("prenex", given, schedule))


def _preparation(command: str, source: Qbf, schedule: Schedule) -> Preparation:
    preparation = Preparation(command, schedule.settings.silent())
    return preparation._replace(source=source, steps=schedule.steps) if schedule.is_recording else preparation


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
    from qcirtool.passes.schedule import Schedule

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
    given = qbf_of(formula)
    free = set(given.names_of(given.free))
    if keep == "none" and any(objective.variables_read() - free for objective in given.legend.objectives):
        raise lost_objectives("--keep none does not keep the variables of the objectives")
    frozen = given.first_block.variables if keep == "first" else ()
    schedule = Schedule(given, settings, frozen, is_recording=keep_trail).preprocess()
    result = schedule.formula
    preparation = _preparation("preprocess", given, schedule)._replace(keep=keep)
    is_counted = keep == "first" or result.free
    return Formula(counted_like(given, result) if is_counted else uncounted(result), _preparation=preparation)


def miniscope(formula: Formula, *, keep: str = "first") -> Formula:
    """An equivalent formula whose prefix has moved inward, onto the independent parts: the inverse of `prenex`.

    With `keep` "first", the variables that a count is about stay in the first block. With "none" they move too.
    """
    from qcirtool.passes.miniscoping import miniscoped
    from qcirtool.system.budget import Budget

    require_choice("keep", keep, KEEPS)
    given = qbf_of(formula)
    result = miniscoped(given, counted_variables(given, bool(once_free(given))) if keep == "first" else (), Budget())
    return Formula(counted_if_still_there(given, result, f"'miniscope --keep {keep}'"))


def close(formula: Formula, quantifier: str = "exists", only: Variables | None = None) -> Formula:
    """Quantify the free variables outermost, with "exists" or "forall". A string for `only` may hold wildcards."""
    require_choice("quantifier", quantifier, ("exists", "forall"))
    formula, qbf = as_formula(formula), qbf_of(formula)
    chosen = None
    if only is not None:
        nodes = dict(zip(formula.free_variables, qbf.free, strict=True))
        names = chosen_names(only, list(nodes), formula, "the free variables")
        chosen = [nodes[name] for name in names]
    # A trail is for the formula as it was prepared.
    preparation = formula._preparation and formula._preparation._replace(source=None, steps=())
    result = Formula(qbf.closed(quantifier == "forall", chosen), _preparation=preparation)
    result._format = formula._format
    return result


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
    from qcirtool.passes import elimination

    check_question("auto", "exists", timeout)
    settings = checked_settings(effort=effort, without=without, max_size=max_size, trace=trace)
    with decided_within(timeout, "before all quantifiers were gone"):
        return Formula(elimination.eliminate(qbf_of(formula), settings))


def rectify(formula: Formula, *, max_size: int = MAX_SIZE) -> Formula:
    """Rename so that no variable is bound twice, or both bound and free."""
    from qcirtool.passes.prenexing import rectify as renaming

    result = renaming.rectify(qbf_of(formula), as_limit("max_size", max_size))
    if result is None:
        raise too_large("the rectified formula", max_size, "'prenex --method selector' needs no rectifying; or ")
    return Formula(result)


def expand(formula: Formula, *, max_size: int = MAX_SIZE) -> Formula:
    """An equivalent prenex formula with no universal quantifier. Polynomial for Horn formulas."""
    from qcirtool.passes import expansion

    return Formula(
        counted_like(qbf_of(formula), expansion.expand(qbf_of(formula), checked_settings(max_size=max_size)))
    )


def substitute(
    formula: Formula, values: Mapping[Key, Formula | Bits | bool | int], *, max_size: int = MAX_SIZE
) -> Formula:
    """Replace free variables, all at once. Bound variables are renamed where they would capture."""
    from qcirtool.api.values import by_variable
    from qcirtool.circuit import substitution
    from qcirtool.circuit.vector_names import Vectors

    require_type("values", values, Mapping, "a mapping from variables to formulas")
    compiler, pairs = Compiler(), dict(by_variable(values, Vectors.of(qbf_of(formula))))
    output = compiler.result_of(qbf_of(formula))
    replaced = compiler.variables(pairs)
    literals = [compiler.result_of(as_formula(value)._content) for value in pairs.values()]
    result = substitution.substitute(
        compiler.builder.finish(output), dict(zip(replaced, literals, strict=True)), as_limit("max_size", max_size)
    )
    # A last copy merges what the replacements have in common with the formula, and drops the rest.
    builder = Builder()
    return Formula(finish_under(builder, (), Copier(builder, result.circuit).copy(result.output)))
