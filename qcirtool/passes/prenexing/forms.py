"""The paper's other three results: T_∃, T_∀ and R. Each has quantifier depth at most μ."""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import node_of
from qcirtool.circuit.outermost import extract, outermost_binders, replace_outermost
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.errors import too_large
from qcirtool.options import Settings
from qcirtool.passes.prenexing.assembly import prenex_by_paper
from qcirtool.passes.prenexing.choice import regions_within


def _without_prefix(formula: Qbf) -> Qbf:
    """The paper has no prefix, only quantified subformulas."""
    builder = Builder(formula)
    return builder.finish(builder.under(formula.prefix, formula.output), ())


def _by_paper(formula: Qbf, settings: Settings, first_universal: bool = False) -> Qbf:
    return prenex_by_paper(regions_within(formula, settings), first_universal)


def open_form(formula: Qbf, universal: bool, settings: Settings) -> Qbf:
    """T_∀ or T_∃: the prenex form with its first block, N(φ), left free."""
    result = _by_paper(_without_prefix(formula), settings, universal)
    if not result.prefix:
        return result
    return result.requantified(result.prefix[1:], [*result.free, *result.prefix[0].variables])


def combination(formula: Qbf, settings: Settings) -> Qbf:
    """R: each outermost quantified subformula is prenexed where it stands."""
    formula = _without_prefix(formula)
    builder = Builder(formula)
    replacements = {}
    for binder in outermost_binders(formula):
        part = _by_paper(extract(formula, binder), settings)
        replacements[binder] = _put_back(builder, part)
        if len(builder.circuit.inputs) - len(formula.circuit.inputs) > settings.max_size:
            raise too_large("the combination", settings.max_size)
    return builder.finish(replace_outermost(formula, builder, replacements))


def _put_back(builder: Builder, part: Qbf) -> int:
    """The part's own variables become fresh ones, as their names may be in use elsewhere."""
    names = part.variable_names
    images = {v: builder.variable(names[v]) for v in part.outer_variables if v not in part.origins}
    images.update((v, builder.fresh(names[v], part.origins[v])) for v in part.prefix_variables if v not in images)
    matrix = Copier(builder, part.circuit, images.__getitem__).copy(part.output)
    return builder.under([(kind, [node_of(images[v]) for v in block]) for kind, block in part.prefix], matrix)
