"""From formulas to formulas."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

from qcirtool import pipeline
from qcirtool.api.checks import as_limit, checked, require_type
from qcirtool.api.formula import Compiler, Formula, as_formula, name_of, qbf_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_under
from qcirtool.circuit.walker import Copier
from qcirtool.errors import require_choice
from qcirtool.options import DEFAULT_STRATEGY, MAX_SIZE, TARGETS, Listener, Settings

_Variable = TypeVar("_Variable", bound=Formula | str)


def prenex(
    formula: Formula,
    method: str = "auto",
    *,
    form: str = "prenex",
    strategy: str = DEFAULT_STRATEGY,
    simplify: bool = True,
    effort: float = 1.0,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
) -> Formula:
    """An equivalent prenex formula; free variables stay free. `trace` is called with a line after each pass.

    The forms "sat", "valid" and "combination" are the prenexing paper's T_∃, T_∀ and R.
    """
    settings = checked(Settings(method, strategy, simplify, form, max_size, effort, trace=trace))
    if form != "prenex" and method not in ("auto", "paper"):
        raise ValueError(f"the form {form!r} exists only for the method 'paper'")
    return Formula(pipeline.prenex(qbf_of(formula), settings), _settings=settings)


def preprocess(
    formula: Formula,
    target: str = "circuit",
    *,
    keep: str = "first",
    effort: float = 1.0,
    method: str = "auto",
    strategy: str = DEFAULT_STRATEGY,
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
) -> Formula:
    """`prenex`, and then all that helps a solver of a "circuit" or of "clauses". Free variables stay free.

    With `keep` "first", the first block keeps its variables and its winning moves. With "none" it may not.
    """
    require_choice("target", target, TARGETS)
    settings = checked(Settings(method, strategy, max_size=max_size, effort=effort, keep=keep, trace=trace))
    return Formula(pipeline.preprocess(qbf_of(formula), settings, target == "clauses"), _settings=settings)


def close(formula: Formula, quantifier: str = "exists") -> Formula:
    """Quantify the free variables outermost, with "exists" or "forall"."""
    require_choice("quantifier", quantifier, ("exists", "forall"))
    return Formula(qbf_of(formula).closed(quantifier == "forall"), _settings=as_formula(formula)._settings)


def rectify(formula: Formula, *, max_size: int = MAX_SIZE) -> Formula:
    """Rename so that no variable is bound twice, or both bound and free."""
    return Formula(pipeline.rectify(qbf_of(formula), checked(Settings(max_size=max_size))))


def expand(formula: Formula, *, max_size: int = MAX_SIZE) -> Formula:
    """An equivalent prenex formula with no universal quantifier. Polynomial for Horn formulas."""
    return Formula(pipeline.expand(qbf_of(formula), checked(Settings(max_size=max_size))))


def substitute(
    formula: Formula, values: Mapping[_Variable, Formula | bool], *, max_size: int = MAX_SIZE
) -> Formula:
    """Replace free variables, all at once. Bound variables are renamed where they would capture."""
    from qcirtool.rewriting import substitution

    require_type("values", values, Mapping, "a mapping from variables to formulas")
    compiler = Compiler()
    output = compiler.result_of(qbf_of(formula))
    replaced = compiler.variables(map(name_of, values))
    literals = [compiler.result_of(as_formula(value)._content) for value in values.values()]
    result = substitution.substitute(
        compiler.builder.finish(output),
        dict(zip(replaced, literals, strict=True)),
        as_limit("max_size", max_size),
    )
    # A last copy merges what the replacements have in common with the formula, and drops the rest.
    builder = Builder()
    return Formula(finish_under(builder, (), Copier(builder, result.circuit).copy(result.output)))
