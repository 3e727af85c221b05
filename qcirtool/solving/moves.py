"""The winning moves of the first block, or of a part of it, one after the other."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from functools import partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.projection import counted_variables, once_free
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.bdd.attempts import within_budget
from qcirtool.engines.bdd.moves import WinningMoves
from qcirtool.engines.interface import Engine
from qcirtool.engines.table import engine_on
from qcirtool.errors import QcirtoolError, printable, quoted, some_of
from qcirtool.options import Settings
from qcirtool.solving.listing import each_minimal_move, each_move
from qcirtool.solving.nesting import glance
from qcirtool.solving.questions import assuming, decide
from qcirtool.solving.routes import Question, route_for
from qcirtool.tuning import limit


def question_about_moves(formula: Qbf, universal: bool, assume: Mapping[str, bool], settings: Settings) -> Question:
    """Its variables are those that a count is about. The rest of their block only has to be there."""
    if formula.legend.uncountable:
        raise QcirtoolError(f"the file's projection or weights cannot be read: {formula.legend.uncountable}")
    if formula.legend.projection_fault:
        fault = printable(formula.legend.projection_fault)
        raise QcirtoolError(f"it is not known which variables count, as {fault}; name them with --project")
    closed, projection = assuming(formula, assume).closed(universal), formula.legend.projection
    counted, first = counted_variables(closed, bool(once_free(formula))), closed.first_block
    names = closed.names_of(counted)
    if projection is not None:
        player = formula.closed(universal).first_block
        for name in sorted(set(projection).difference(formula.names_of(player.variables))):
            raise QcirtoolError(f"cannot project on {quoted(name)}: it is not free, nor in the first block")
        if not counted:
            stated = None if projection or formula.free else formula.legend.player
            return Question(closed, player.universal if stated is None else stated, ())
    elif (free := once_free(closed)) and (bound := [v for v in counted if v not in free]):
        shown = some_of(closed.names_of(bound), 3)
        settings.tell(f"note: the prefix's {shown} count together with the free variables; see --project")
    if not counted:
        return Question(closed, False, ())
    return Question(closed, first.universal, names)


def for_bdds(question: Question, settings: Settings) -> Qbf:
    """Its first block has the question's variables, in their order. The rest of it becomes a quantifier gate."""
    result = route_for("bdd", settings).prepared(question, settings).formula
    (universal, first), asked = result.first_block, dict.fromkeys(result.nodes_named(question.names))
    if first == tuple(asked):
        return result
    builder = Builder(result)
    rest = builder.under([(universal, [v for v in first if v not in asked]), *result.prefix[1:]], result.output)
    return builder.finish(rest, [(universal, asked)])


def continuing(question: Question, solver: str, settings: Settings) -> tuple[Engine, Question]:
    """An engine to ask many times, and the question as it has it."""
    if solver == "auto" and (outcome := glance(question, settings).outcome):
        engine, _, question = outcome
    else:
        settings = settings._replace(without=settings.without | {"nested", "search"})
        route = route_for("cegar" if solver == "auto" else solver, settings)
        question = route.prepared(question, settings)
        engine = engine_on(question.formula, route.solver)
    if solver == "auto":
        engine.expect_many_calls()
    return engine, question


def one_by_one(question: Question, solver: str, settings: Settings) -> Iterator[dict[str, bool]]:
    if not question.names:
        *_, verdict = decide(question, solver, settings, 1)
        yield from [] if verdict.result == question.universal else [{}]
        return
    engine, question = continuing(question, solver, settings)
    yield from each_move(engine, question.variables)


def all_moves(question: Question, solver: str, settings: Settings) -> Iterator[dict[str, bool]]:
    if solver in ("auto", "bdd") and question.names:
        reduced = for_bdds(question, settings)
        moves = within_budget(reduced, [reduced.output], partial(WinningMoves, reduced), limit("bdd.short"))
        if moves is not None and moves.is_complete:
            settings.log("solver: bdd")
            variables = dict(zip(question.names, reduced.first_block.variables, strict=True))
            yield from ({name: move[variable] for name, variable in variables.items()} for move in moves)
            return
    yield from one_by_one(question, solver, settings)


def minimal_moves(
    question: Question, solver: str, settings: Settings, minimal: Collection[str], shown: Collection[str]
) -> Iterator[dict[str, bool]]:
    """Those whose true variables among `minimal` include no other move's, as far as they differ on `shown`."""
    if not question.names:
        yield from one_by_one(question, solver, settings)
        return
    engine, question = continuing(question, solver, settings)
    variables = question.variables
    visible, members = (
        {name: v for name, v in variables.items() if name in some} for some in (set(shown), set(minimal))
    )
    yield from each_minimal_move(engine, visible, members)
