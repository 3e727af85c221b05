"""The winning moves of the first block, or of a part of it, one after the other."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from qcirtool import pipeline
from qcirtool.bdd.moves import Moves
from qcirtool.bdd.search import SHORT_BUDGET, within_budget
from qcirtool.cegar.search import Search
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate_if
from qcirtool.circuit.projection import counted_variables, once_free
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import QcirtoolError, quoted, some_of
from qcirtool.options import Settings
from qcirtool.solving.questions import assuming, decide
from qcirtool.solving.routes import Question, question_of, route_for, take_steps


def question_about_moves(formula: Qbf, universal: bool, assume: Mapping[str, bool], settings: Settings) -> Question:
    """Its variables are those that a count is about. The rest of their block only has to be there."""
    if formula.legend.uncountable:
        raise QcirtoolError(f"the file's projection or weights cannot be read: {formula.legend.uncountable}")
    closed, projection = assuming(formula, assume).closed(universal), formula.legend.projection
    counted, first = counted_variables(closed, bool(once_free(formula))), closed.first_block
    names = closed.names_of(counted)
    if projection is not None:
        player = formula.closed(universal).first_block
        for name in sorted(set(projection).difference(formula.names_of(player.variables))):
            raise QcirtoolError(f"cannot project on {quoted(name)}: it is not free, nor in the first block")
        if not counted:
            return Question(closed, player.universal, ())
    elif (free := once_free(closed)) and (bound := [v for v in counted if v not in free]):
        shown = some_of(closed.names_of(bound), 3)
        settings.tell(f"note: the prefix's {shown} count together with the free variables; see --project")
    if not counted:
        return Question(closed, False, ())
    chosen = set(counted)
    block = [*counted, *(variable for variable in first.variables if variable not in chosen)]
    return Question(closed.requantified([(first.universal, block), *closed.prefix[1:]], ()), first.universal, names)


class _Asker:
    """`Search` for a solver that keeps nothing from one call to the next."""

    def __init__(self, formula: Qbf, solver: str, settings: Settings) -> None:
        self.builder, self._formula, self._solver, self._settings = (Builder(formula), formula, solver, settings)
        self._goal = [negate_if(formula.output, formula.first_block.universal)]

    def require(self, literal: Literal) -> None:
        self._goal.append(literal)

    def winning_move(self, assumed: Sequence[Literal] = ()) -> dict[Node, bool] | None:
        universal, variables = self._formula.first_block
        formula = self.builder.finish(negate_if(self.builder.and_([*self._goal, *assumed]), universal))
        *_, verdict = decide(question_of(formula), self._solver, self._settings, 1)
        return None if verdict.result == universal else dict(zip(variables, verdict.witness.values(), strict=True))


def for_bdds(question: Question, settings: Settings) -> Qbf:
    """Its first block is the question's. The rest of that block becomes a quantifier gate."""
    kept = len(question.first_block)
    result = take_steps(pipeline.Run(question.formula, settings, kept=kept), route_for("bdd", settings)).formula
    universal, first = result.first_block
    if len(first) == kept:
        return result
    builder = Builder(result)
    rest = builder.under([(universal, first[kept:]), *result.prefix[1:]], result.output)
    return builder.finish(rest, [(universal, first[:kept])])


def searcher(question: Question, solver: str, settings: Settings) -> tuple[Search | _Asker, dict[str, Node]]:
    """And the question's variables, as it numbers them."""
    formula, names = question.formula, question.first_block
    if solver not in ("auto", "cegar") or not formula.prefix:
        return _Asker(formula, solver, settings), dict(zip(names, formula.first_block.variables, strict=False))
    result = take_steps(pipeline.Run(formula, settings, kept=len(names)), route_for("cegar", settings)).formula
    return Search(result), dict(zip(names, result.first_block.variables, strict=False))


def one_by_one(question: Question, solver: str, settings: Settings) -> Iterator[dict[str, bool]]:
    if not question.first_block:
        *_, verdict = decide(question, solver, settings, 1)
        yield from [] if verdict.result == question.universal else [{}]
        return
    search, variables = searcher(question, solver, settings)
    while (move := search.winning_move()) is not None:
        yield {name: move[variable] for name, variable in variables.items()}
        search.require(search.builder.or_([negate_if(literal_of(v), move[v]) for v in variables.values()]))


def all_moves(question: Question, solver: str, settings: Settings) -> Iterator[dict[str, bool]]:
    if solver in ("auto", "bdd") and question.first_block:
        reduced = for_bdds(question, settings)
        moves = within_budget(reduced, [reduced.output], partial(Moves, reduced), SHORT_BUDGET)
        if moves is not None and moves.is_complete:
            settings.log("solver: bdd")
            variables = dict(zip(question.first_block, reduced.first_block.variables, strict=True))
            yield from ({name: move[variable] for name, variable in variables.items()} for move in moves)
            return
    yield from one_by_one(question, solver, settings)
