"""Why a formula has its truth value, in the user's own names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from qcirtool.api.checks import Passes, check_question, checked_settings, require_type
from qcirtool.api.formula import Formula, document_of
from qcirtool.api.outlines import Requirement, described, outline_of
from qcirtool.api.values import Key, assignment, last_in_time, vectors_of
from qcirtool.api.witness import Naming, naming_of, witness_of
from qcirtool.circuit.literals import Node, is_constant
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.vector_names import BIT
from qcirtool.formats.outline import TOP, Outline
from qcirtool.options import DEFAULT_PLACEMENT, MAX_SIZE, Listener
from qcirtool.solving import questions
from qcirtool.solving.explaining.judge import Judge, Values
from qcirtool.solving.explaining.minimal import losing_subset
from qcirtool.solving.explaining.play import Play
from qcirtool.solving.explaining.premises import impossible_premises
from qcirtool.solving.explaining.requirements import Edge, Spine
from qcirtool.system.deadline import no_time_limit


class Turn(NamedTuple):
    player: str  # "exists" or "forall"
    move: dict[str, bool]  # of the variables that the losing requirements read


class Explanation(NamedTuple):
    """Why a player loses. If time runs out, the later fields are still empty."""

    result: bool | None = None
    closed_variables: tuple[str, ...] = ()  # those that were free, with each whole vector as one name
    requirements: tuple[Requirement, ...] = ()  # of the loser; together they already lose
    requirement_count: int = 0  # how many the loser has in all
    is_minimal: bool = False  # the loser would win without any one of them
    play: tuple[Turn, ...] = ()
    failed: Requirement | None = None  # in that play, once it is over
    is_up_to_winner: bool = False  # that requirement loses by itself, and reads no move of the loser
    impossible_premises: tuple[tuple[Requirement, ...], ...] = ()
    is_complete: bool = False

    @property
    def loser(self) -> str | None:
        return None if self.result is None else _player(self.result)


def explain(
    formula: Formula,
    solver: str = "auto",
    *,
    names: Mapping[str, Formula] | None = None,
    free: str = "exists",
    assume: Mapping[Key, bool | int] | None = None,
    timeout: float | None = None,
    jobs: int | None = None,
    memory: int | None = None,
    method: str = "auto",
    placement: str = DEFAULT_PLACEMENT,
    simplify: bool = True,
    effort: float = 1.0,
    without: Passes = (),
    max_size: int = MAX_SIZE,
    trace: Listener | None = None,
    notify: Listener | None = None,
) -> Explanation:
    """Decide the formula, and give a minimal set of the loser's requirements that already lose, with one play.

    `names` gives names to parts of the formula. Such a part counts as one requirement.
    """
    check_question(solver, free, timeout, jobs)
    require_type("names", names, Mapping | None, "a mapping from names to formulas")
    settings = checked_settings(
        memory=memory,
        method=method,
        placement=placement,
        simplify=simplify,
        effort=effort,
        without=without,
        max_size=max_size,
        trace=trace,
        notify=notify,
    )
    document = document_of(formula)
    own_names = document.legend.names.own_names
    given = assignment("assume", assume, vectors_of(document))

    def explanations() -> Iterator[Explanation]:
        rest = questions.assuming(document.formula, given, own_names)
        outline = outline_of(document, names or {}, settings.max_size)
        outline = outline._replace(formula=outline.formula.closed(free == "forall"))
        assumed = questions.by_node(outline.formula, given, own_names)
        judge = Judge(solver, settings, jobs)
        result = judge.is_true(rest.closed(free == "forall"), {})
        naming = naming_of(document)
        closed = witness_of(dict.fromkeys(rest.names_of(rest.free), False), naming)
        verdict = Explanation(result, tuple(closed.grouped()))
        yield verdict
        yield from _deepened(verdict, outline, judge, assumed, naming)

    return last_in_time(timeout, explanations(), Explanation(), settings)


def _deepened(
    known: Explanation, outline: Outline, judge: Judge, assumed: Values, naming: Naming
) -> Iterator[Explanation]:
    """Each says more than the one before."""
    spine = Spine(outline, is_negated=bool(known.result))
    losing, is_minimal = losing_subset(spine, judge, assumed)
    with no_time_limit():
        requirements = tuple(described(spine, edge) for edge in losing)
    known = known._replace(requirements=requirements, requirement_count=len(spine.requirements), is_minimal=is_minimal)
    yield known
    if not is_minimal:
        return
    for turn in _turns(spine, losing, judge, assumed, bool(known.result), naming):
        known = known._replace(play=(*known.play, turn))
        yield known
    is_one_of_several = len(losing) == 1 < len(spine.requirements)
    has_only_winners_moves = not assumed and {turn.player for turn in known.play} == {_player(not known.result)}
    known = known._replace(failed=requirements[-1], is_up_to_winner=is_one_of_several and has_only_winners_moves)
    yield known
    as_written = Spine(outline, is_negated=False)
    for premise in impossible_premises(as_written, judge, assumed):
        conditions = tuple(described(as_written, edge, is_premise=True) for edge in premise)
        known = known._replace(impossible_premises=(*known.impossible_premises, conditions))
        yield known
    yield known._replace(is_complete=True)


def _turns(
    spine: Spine, losing: Sequence[Edge], judge: Judge, assumed: Values, result: bool, naming: Naming
) -> Iterator[Turn]:
    shown = _relevant_names(spine.with_only(losing))
    circuit = spine.circuit
    for is_winners, gate, move in Play(spine, losing, losing[-1], judge, assumed).turns():
        values = {
            circuit.name_of(variable) if gate == TOP else str(circuit.origin_of(gate, variable).name): value
            for variable, value in move.items()
            if _vector_of(circuit.name_of(variable)) in shown
        }
        if values:
            yield Turn(_player(is_winners != result), witness_of(values, naming))


def _relevant_names(formula: Qbf) -> set[str]:
    """A vector is shown whole if any of its bits is read."""
    if is_constant(formula.output):
        return set()
    read: list[Node] = [v for v in formula.circuit.variables() if formula.polarities.is_read(v)]
    return set(map(_vector_of, formula.names_of(read)))


def _vector_of(name: str) -> str:
    bit = BIT.fullmatch(name)
    return bit[1] if bit else name


def _player(universal: bool) -> str:
    return "forall" if universal else "exists"
