"""A subset-minimal set of requirements that already lose. Each trial leaves some out, and solves what is left."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import cache, partial
from itertools import chain

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Node, literal_of, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.formats.outline import TOP
from qcirtool.limits import Limit
from qcirtool.solving.cores import shrunk_core
from qcirtool.solving.explaining.judge import Judge, Values, with_values
from qcirtool.solving.explaining.requirements import Edge, Spine
from qcirtool.solving.moves import running_engine
from qcirtool.solving.question import Question
from qcirtool.system.deadline import OutOfTime, check_time, time_limit

_FEW = Limit("explain.few", 100, "requirements; with more, one search answers all trials and says which it has used")

Refuter = Callable[[list[Edge]], Collection[Edge] | None]


def losing_subset(spine: Spine, judge: Judge, assumed: Values) -> tuple[list[Edge], bool]:
    """And whether it is minimal, which it is unless time runs out."""
    is_minimal = True
    refuter = cache(partial(_refuter, spine, judge, assumed))  # making it takes time too

    def refute(some: list[Edge]) -> Collection[Edge] | None:
        nonlocal is_minimal
        try:
            return refuter()(some) if some else None
        except OutOfTime:
            is_minimal = False
            raise

    # The first in this list are the first to go. A requirement that the loser cannot influence is the likeliest
    # mistake, above all if it is written first, as premises are.
    influenced = _influenced_by_loser(spine)
    ordered = [edge for edge in spine.requirements if influenced[node_of(edge.literal)]]
    ordered += [edge for edge in reversed(spine.requirements) if not influenced[node_of(edge.literal)]]
    subset = set(shrunk_core(ordered, refute, OutOfTime))
    return [edge for edge in spine.requirements if edge in subset], is_minimal


def _influenced_by_loser(spine: Spine) -> bytearray:
    """By node, whether it reads a variable of ∃."""
    circuit = spine.circuit
    blocks = [block for universal, block in spine.formula.prefix if not universal]
    for gate in spine.first_edge:
        if spine.is_quantifier(gate) and not sign_of(gate):
            blocks.append(tuple(circuit.variables_of(node_of(gate))))
    influenced = bytearray(len(circuit))
    for variable in chain.from_iterable(blocks):
        influenced[variable] = True
    for gate in spine.formula.gates:
        influenced[gate] = any(influenced[node_of(each)] for each in circuit.operands_of(gate))
    return influenced


def _refuter(spine: Spine, judge: Judge, assumed: Values) -> Refuter:
    if len(spine.requirements) > _FEW.value and spine.formula.is_prenex:
        return _by_switches(spine, judge, assumed)
    return lambda some: None if judge.is_true(spine.with_only(some), assumed) else some


def _by_switches(spine: Spine, judge: Judge, assumed: Values) -> Refuter:
    """Each requirement gets a new variable that turns it on. Those come before all others, and are assumed."""
    builder = Builder(spine.formula)
    switches = {edge: builder.fresh(f"on{index}") for index, edge in enumerate(spine.requirements)}
    guarded = {edge: builder.implies(switch, edge.literal) for edge, switch in switches.items()}
    variables = [node_of(switch) for switch in switches.values()]
    formula = builder.finish(spine.images(builder, guarded)[TOP], [(False, variables), *spine.formula.prefix])
    question = Question(with_values(formula, assumed), False, formula.names_of(variables))
    engine, question = running_engine(question, judge.solver, judge.settings)
    literals = dict(zip(switches, map(literal_of, question.variables.values()), strict=True))

    def refute(some: list[Edge]) -> Collection[Edge] | None:
        check_time()
        if engine.solve([literals[edge] for edge in some]):
            return None
        used = set(engine.core())
        return [edge for edge in some if literals[edge] in used]

    return refute


def losing_assumptions(closed: Qbf, assumed: Values, judge: Judge, seconds: float | None) -> list[str]:
    """The formula is false with these values. The subset is minimal, unless time runs out."""

    def refute(some: list[Node]) -> list[Node] | None:
        return None if judge.is_true(closed, {variable: assumed[variable] for variable in some}) else some

    # ∀ could make its assumed moves anyway.
    universal = set(closed.universal_variables)
    with time_limit(seconds):
        return closed.names_of(shrunk_core([each for each in assumed if each not in universal], refute, OutOfTime))
