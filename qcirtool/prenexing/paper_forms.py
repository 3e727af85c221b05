"""The other results of the paper that `paper.py` cites: T_∃, T_∀ (Definition 5) and R (Definition 7).

Each has quantifier depth at most μ (Theorem 9).
"""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, node_of
from qcirtool.circuit.outermost import extract, outermost_binders, replace_outermost
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.circuit.walker import Copier
from qcirtool.errors import too_large
from qcirtool.prenexing.choice import regions_for
from qcirtool.prenexing.paper import BY_PAPER, prenex_by_paper


def in_form(formula: Qbf, form: str, max_size: int) -> Qbf:
    """The form is "sat", "valid" or "combination"."""
    result = combination(formula, max_size) if form == "combination" else open_form(formula, form == "valid", max_size)
    return tidy(result)


def _without_prefix(formula: Qbf) -> Qbf:
    """The paper has no prefix, only quantified subformulas."""
    builder = Builder(formula)
    return builder.finish(builder.under(formula.prefix, formula.output), ())


def _by_paper(formula: Qbf, max_size: int, q_is_forall: bool = False) -> Qbf:
    return prenex_by_paper(regions_for(BY_PAPER, formula, max_size), q_is_forall).formula


def open_form(formula: Qbf, universal: bool, max_size: int) -> Qbf:
    """T_∀ or T_∃: the prenex form with its first block, N(φ), left free."""
    result = _by_paper(_without_prefix(formula), max_size, universal)
    if not result.prefix:
        return result
    return result.requantified(result.prefix[1:], [*result.free, *result.prefix[0].variables])


def combination(formula: Qbf, max_size: int) -> Qbf:
    """R: each outermost quantified subformula is prenexed where it stands."""
    formula = _without_prefix(formula)
    builder = Builder(formula)
    replacements = {}
    for binder in outermost_binders(formula):
        part = _by_paper(extract(formula, binder), max_size)
        replacements[binder] = _put_back(builder, part)
        if len(builder.circuit.inputs) - len(formula.circuit.inputs) > max_size:
            raise too_large("the combination", max_size)
    return builder.finish(replace_outermost(formula, builder, replacements))


def _put_back(builder: Builder, part: Qbf) -> Literal:
    """The part's own variables become fresh ones, as their names may be in use elsewhere."""
    names = part.variable_names
    images = {v: builder.variable(names[v]) for v in part.outer_variables if v not in part.origins}
    images.update((v, builder.fresh(names[v], part.origins[v])) for v in part.prefix_variables if v not in images)
    matrix = Copier(builder, part.circuit, images.__getitem__).copy(part.output)
    return builder.under([(kind, [node_of(images[v]) for v in block]) for kind, block in part.prefix], matrix)
