"""Remove the universal quantifiers."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from itertools import dropwhile

from qcirtool.circuit.analyses.clauses import horn_clauses
from qcirtool.circuit.analyses.components import independent_conjuncts
from qcirtool.circuit.analyses.cone import nodes_below, of_kind
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant, literal_of, negate_if, node_of, sign_of
from qcirtool.circuit.provenance import Origin
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.circuit.store import VARIABLE
from qcirtool.circuit.walker import Copier, restricted
from qcirtool.errors import LimitError, too_large
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes import schedule

_SPLIT = Limit(
    "expand.split", 1_000_000, "wires; below that, split beats gadgets, whose variables double the expansion"
)

# Past this size each doubling takes seconds, so steady growth is refused rather than waited for.
_FORECAST_FROM = 300_000


def expand(formula: Qbf, settings: Settings) -> Qbf:
    with suppress(LimitError):
        splitting = settings._replace(method="split", max_size=min(settings.max_size, _SPLIT.value))
        formula = schedule.prenexed(formula, splitting)
    return tidy(_expand_prenex(schedule.prenexed(formula, settings), settings.max_size))


def _expand_prenex(formula: Qbf, max_size: int) -> Qbf:
    """The result is equivalent and has one existential block. For a Horn formula it is Horn."""
    if not any(block.universal for block in formula.prefix):
        return formula
    clauses = horn_clauses(formula)
    return _expand_generally(formula, max_size) if clauses is None else _expand_horn(formula, clauses, max_size)


def _copying(builder: Builder, inner: Collection[int], images: dict[int, int], tag: str) -> Callable[[int], int]:
    """A variable's image in one copy of the matrix. Inner existentials get fresh ones, added to `images`."""

    def image_of(variable: int) -> int:
        if variable not in images and variable in inner:
            known, name = builder.origins.get(variable), builder.circuit.name_of(variable)
            origin = known if known and known.gate else Origin("bound", (known and known.name) or name)
            images[variable] = builder.fresh(f"{origin.name}_{tag}", origin)
        return images.get(variable, literal_of(variable))

    return image_of


def _expand_horn(formula: Qbf, clauses: Sequence[Sequence[int]], max_size: int) -> Qbf:
    """One copy with all universals true, and one per universal with only that one false."""
    universals = formula.universal_variables
    if (len(universals) + 1) * formula.wires > max_size:
        raise too_large("the Horn expansion", max_size)
    builder = Builder(formula)
    all_true = dict.fromkeys(universals, TRUE)
    existentials = [variable for variable in formula.prefix_variables if variable not in all_true]
    inner = set(existentials)
    expanded: list[int] = []

    def add_copy(image_of: Callable[[int], int]) -> None:
        expanded.extend(
            builder.or_([negate_if(image_of(node_of(i)), sign_of(i)) for i in clause]) for clause in clauses
        )

    add_copy(_copying(builder, (), all_true, ""))
    for variable in formula.prefix_variables:
        inner.discard(variable)
        if variable in all_true:
            images = {**all_true, variable: FALSE}
            add_copy(_copying(builder, inner, images, formula.circuit.name_of(variable)))
            existentials += [node_of(literal) for literal in images.values() if not is_constant(literal)]
    return builder.finish(builder.and_(expanded), [(False, existentials)])


def _expand_generally(formula: Qbf, max_size: int) -> Qbf:
    """A universal of one polarity needs only its worse value. The others are expanded where they matter."""
    builder = Builder(formula)
    polarities = formula.polarities
    worse = {
        variable: negate_if(FALSE, polarities.parity[variable])
        for variable in formula.universal_variables
        if polarities.is_read(variable) and not polarities.has_both(variable)
    }
    matrix = restricted(builder, formula.output, worse)
    inner = dropwhile(lambda block: not block.universal, formula.prefix)
    order = {variable: (level, kind) for level, (kind, block) in enumerate(inner) for variable in block}
    existentials = [variable for block in formula.prefix if not block.universal for variable in block.variables]
    parts = []
    wires = 0
    for group in independent_conjuncts(builder.circuit, matrix, order):
        part, copies = _expand_part(builder, builder.and_(group), order, max_size, wires)
        parts.append(part)
        existentials += copies
        wires += builder.circuit.total_wires(nodes_below(builder.circuit, part), True) if copies else 0
    return builder.finish(builder.and_(parts), [(False, sorted(existentials))])


def _expand_part(
    builder: Builder, matrix: Literal, order: Mapping[Node, tuple[int, bool]], max_size: int, others: int
) -> tuple[Literal, list[Node]]:
    """Innermost first: ∀x ∃Y φ becomes ∃Y, Y' (φ[x := 1] ∧ φ[x := 0, Y := Y']). Also returns the Y'."""
    circuit = builder.circuit
    cone = nodes_below(circuit, matrix)
    wires = circuit.total_wires(cone, True)
    present = set(of_kind(circuit, cone, VARIABLE))
    pending = sorted((order[variable], variable) for variable in present if variable in order)
    remaining = sum(universal for (_, universal), _ in pending)
    inner: set[Node] = set()
    for (_, universal), variable in reversed(pending):
        if not universal:
            inner.add(variable)
            continue
        remaining -= 1
        if variable not in present:
            continue
        images = {variable: FALSE}
        when_true = restricted(builder, matrix, {variable: TRUE})
        when_false = Copier(builder, circuit, _copying(builder, inner, images, circuit.name_of(variable))).copy(matrix)
        inner.update(node_of(literal) for literal in images.values() if not is_constant(literal))
        matrix = builder.both(when_true, when_false)
        cone = nodes_below(circuit, matrix)
        before = wires
        wires = circuit.total_wires(cone, True)
        present = set(of_kind(circuit, cone, VARIABLE))
        _check_growth(before + others, wires + others, remaining, max_size)
    return matrix, [variable for variable in inner & present if variable not in order]


def _check_growth(before: int, after: int, remaining: int, max_size: int) -> None:
    if after > max_size:
        raise too_large("the expansion", max_size)
    growth = after / max(before, 1)
    if after > _FORECAST_FROM and growth > 1.25 and growth ** min(remaining, 200) > max_size / after:
        raise LimitError(
            f"the expansion has {after:,} wires and grows {growth:.1f}-fold with each of the {remaining} "
            f"universal variables left, so it would exceed {max_size:,}; raise the limit with --max-size"
        )
