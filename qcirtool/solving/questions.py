"""The two questions that users ask of open formulas: is it true, and are these the same."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import with_leading_gates
from qcirtool.circuit.literals import FALSE, TRUE, Node, negate_if, node_of
from qcirtool.circuit.outermost import extract, outermost_binders, replace_outermost
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.substitution import fixed
from qcirtool.circuit.walker import embed
from qcirtool.deferred import deferred_imports
from qcirtool.engines.table import engine_named
from qcirtool.errors import QcirtoolError, quoted
from qcirtool.options import Settings
from qcirtool.solving.question import Words, question_of
from qcirtool.solving.verdicts import decide, decide_as_it_stands
from qcirtool.verdict import Verdict

with deferred_imports():
    from qcirtool.passes.played import Arena, unbound
    from qcirtool.system.workers import results_of


def assuming(formula: Qbf, assume: Mapping[str, bool], own_names: Mapping[str, str] = {}) -> Qbf:
    """With some free variables, or some of the prefix, fixed. `own_names` has further names for them."""
    if not assume:
        return formula
    return with_leading_gates(fixed(formula, by_node(formula, assume, own_names)))


def by_node(formula: Qbf, assume: Mapping[str, bool], own_names: Mapping[str, str]) -> dict[Node, bool]:
    nodes = formula.nodes_by_name()
    nodes.update((alias, nodes[name]) for alias, name in own_names.items() if name in nodes)
    values: dict[Node, bool] = {}
    for name, value in assume.items():
        if name not in nodes:
            raise QcirtoolError(
                f"cannot assume a value for {quoted(name)}: it is not a free variable, nor in the prefix"
            )
        if values.setdefault(nodes[name], value) != value:
            raise QcirtoolError(f"cannot assume both values for {quoted(name)}")
    return values


def held_to(closed: Qbf, move: Mapping[str, bool]) -> Qbf:
    """The player of the first block loses by any move that has other values."""
    builder = Builder(closed)
    is_made = builder.and_([negate_if(builder.variable(name), not value) for name, value in move.items()])
    join = builder.implies if closed.first_block.universal else builder.both
    return builder.finish(join(is_made, closed.output))


def solve(
    closed: Qbf,
    solver: str,
    settings: Settings,
    jobs: int | None,
    witness: str,
    by_parts: bool,
    script: Words | None = None,
) -> Iterator[Verdict]:
    if witness == "all" and closed.binders:
        yield from _with_openings(closed, solver, settings, jobs)
    elif by_parts and closed.binders and not closed.prefix and not script:
        yield Verdict(_check_model(closed, solver, settings, jobs), {})
    else:
        yield from decide(question_of(closed, witness != "none", script), solver, settings, jobs)


def _with_openings(closed: Qbf, solver: str, settings: Settings, jobs: int | None) -> Iterator[Verdict]:
    """What a player can choose without waiting becomes the first block, for each player in turn."""
    arena = Arena(closed)
    verdict = None
    for universal in (closed.first_block.universal, not closed.first_block.universal):
        opening = arena.opening(universal)
        if verdict is not None and (verdict.result == universal or not opening):
            return
        shown = dict(zip(arena.formula.names_of(opening), map(arena.names.__getitem__, opening), strict=True))
        builder, matrix = unbound(arena.formula, shown)
        rest = [block for block in arena.formula.prefix if builder.circuit.name_of(block.variables[0]) not in shown]
        formula = builder.finish(matrix, [(universal, opening), *rest])
        for verdict in decide(question_of(formula, bool(opening)), solver, settings, jobs):
            yield Verdict(verdict.result, {shown[name]: value for name, value in verdict.witness.items()})


def _value_of(solver: str, settings: Settings, jobs: int | None, part: Qbf) -> bool:
    return bool(list(decide(question_of(part, wants_witness=False), solver, settings, jobs))[-1])


def _check_model(formula: Qbf, solver: str, settings: Settings, jobs: int | None) -> bool:
    """Corollary 11 of the prenexing paper: with no prefix, each outermost quantified subformula is one call."""
    parts = {extract(formula, binder): binder for binder in outermost_binders(formula)}
    if jobs in (None, 1) or len(parts) == 1:
        values = {part: _value_of(solver, settings, jobs, part) for part in parts}
    else:
        values = results_of(partial(_value_of, solver, settings.silent(), 1), list(parts), jobs or 1)
    constants = {parts[part]: TRUE if value else FALSE for part, value in values.items()}
    return replace_outermost(formula, Builder(formula), constants) == TRUE


def equivalent(left: Qbf, right: Qbf, solver: str, settings: Settings, jobs: int | None) -> Iterator[Verdict]:
    builder = Builder()
    free = [
        node_of(builder.variable(name))
        for name in dict.fromkeys([*left.names_of(left.free), *right.names_of(right.free)])
    ]
    same = builder.iff(embed(builder, left), embed(builder, right))
    question = question_of(builder.finish(same, [(True, free)]))
    if same == TRUE:  # equal circuits are one node
        yield Verdict(True, {})
    elif solver != "auto" and engine_named(solver).takes_gates:
        yield from decide_as_it_stands(question, engine_named(solver), settings)
    else:
        yield from decide(question, solver, settings, jobs)
