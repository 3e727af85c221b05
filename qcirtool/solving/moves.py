"""More than one winning move of the first block: all of them, their number, or the best."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from qcirtool import pipeline
from qcirtool.bdd.moves import Moves, count_attempt
from qcirtool.bdd.search import SHORT_BUDGET, first_result, to_the_end, within_budget
from qcirtool.cegar.search import Search
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.counting import sorted_bits
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import LimitError
from qcirtool.options import Settings
from qcirtool.solving.questions import decide
from qcirtool.solving.routes import question_of, route_for, take_steps
from qcirtool.solving.verdict import Verdict
from qcirtool.system.process import cores

_MOST_UNLISTED = 10**6


class _Asker:
    """`Search` for a solver that keeps nothing from one call to the next."""

    def __init__(self, formula: Qbf, solver: str, settings: Settings) -> None:
        self.builder, self._formula, self._solver, self._settings = (Builder(formula), formula, solver, settings)
        self._goal = [negate_if(formula.output, formula.first_block.universal)]

    def require(self, literal: Literal) -> None:
        self._goal.append(literal)

    def winning_move(self) -> dict[Node, bool] | None:
        universal, variables = self._formula.first_block
        formula = self.builder.finish(negate_if(self.builder.and_(self._goal), universal))
        *_, verdict = decide(question_of(formula), self._solver, self._settings, 1)
        return None if verdict.result == universal else dict(zip(variables, verdict.witness.values(), strict=True))


def _for_bdds(formula: Qbf, settings: Settings) -> Qbf:
    """With the same first block. What has joined that block becomes a quantifier gate."""
    result = take_steps(pipeline.Run(formula, settings), route_for("bdd", settings)).formula
    kept, (universal, first) = len(formula.first_block.variables), result.first_block
    if len(first) == kept:
        return result
    builder = Builder(result)
    rest = builder.under([(universal, first[kept:]), *result.prefix[1:]], result.output)
    return builder.finish(rest, [(universal, first[:kept])])


def _searcher(formula: Qbf, solver: str, settings: Settings) -> tuple[Search | _Asker, Sequence[Node]]:
    """And the variables of the user's first block, as it numbers them."""
    if solver not in ("auto", "cegar") or not formula.prefix:
        return _Asker(formula, solver, settings), formula.first_block.variables
    result = take_steps(pipeline.Run(formula, settings), route_for("cegar", settings)).formula
    return Search(result), result.first_block.variables[: len(formula.first_block.variables)]


def _named(formula: Qbf, values: Mapping[Node, bool], variables: Sequence[Node]) -> dict[str, bool]:
    return dict(zip(formula.names_of(formula.first_block.variables), map(values.__getitem__, variables), strict=True))


def _one_by_one(formula: Qbf, solver: str, settings: Settings) -> Iterator[dict[str, bool]]:
    search, variables = _searcher(formula, solver, settings)
    while (move := search.winning_move()) is not None:
        yield _named(formula, move, variables)
        search.require(search.builder.or_([negate_if(literal_of(v), move[v]) for v in variables]))


def all_moves(formula: Qbf, solver: str, settings: Settings) -> Iterator[dict[str, bool]]:
    if solver in ("auto", "bdd"):
        reduced = _for_bdds(formula, settings)
        moves = within_budget(reduced, [reduced.output], partial(Moves, reduced), SHORT_BUDGET)
        if moves is not None and moves.is_complete:
            settings.log("solver: bdd")
            return (_named(formula, move, reduced.first_block.variables) for move in moves)
    return _one_by_one(formula, solver, settings)


def _count_one_by_one(formula: Qbf, solver: str, settings: Settings) -> int:
    """A variable that nothing reads only doubles the count."""
    universal, variables = formula.first_block
    read = list(filter(formula.signs.is_read, variables)) or list(variables[:1])
    smaller = formula.requantified([(universal, read), *formula.prefix[1:]], ())
    return sum(1 for _ in _one_by_one(smaller, solver, settings)) << len(variables) - len(read)


def count_moves(formula: Qbf, solver: str, settings: Settings, jobs: int | None, unlisted: int) -> int:
    """`unlisted` more variables belong to the first block, though nothing mentions them."""
    count = _count(formula, solver, settings, jobs)
    if count and unlisted > _MOST_UNLISTED:
        raise LimitError(f"the header counts {unlisted:,} unused variables, so the count is too long to write")
    return count << unlisted if count else 0


def _count(formula: Qbf, solver: str, settings: Settings, jobs: int | None) -> int:
    if solver not in ("auto", "bdd"):
        return _count_one_by_one(formula, solver, settings)
    reduced = _for_bdds(formula, settings)
    job = partial(count_attempt, reduced)
    if solver == "bdd":
        return to_the_end(reduced, [reduced.output], job)
    count = first_result(reduced, [reduced.output], job, [SHORT_BUDGET])
    if count is not None:
        return count
    from qcirtool.system import racing

    calls = {
        "listing": partial(_count_one_by_one, formula, solver, settings.silent()),
        "BDDs": partial(to_the_end, reduced, [reduced.output], job),
    }
    return racing.first_result(calls, jobs or cores(), settings.log)[1]


def best_move(formula: Qbf, solver: str, settings: Settings, names: Sequence[str], most: bool) -> Iterator[Verdict]:
    """Ever better moves. Each is undecided, until the last comes again with the result."""
    universal, counted = formula.first_block.universal, set(names)
    search, variables = _searcher(formula, solver, settings)
    pairs = zip(formula.names_of(formula.first_block.variables), variables, strict=True)
    costly = [variable for name, variable in pairs if name in counted]
    best: dict[str, bool] | None = None
    exceeds: list[Literal] = []
    while (move := search.winning_move()) is not None:
        best, cost = _named(formula, move, variables), sum(move[variable] != most for variable in costly)
        settings.log(f"found a move with {len(costly) - cost if most else cost} of {len(costly)} true")
        yield Verdict(None, best)
        if not cost:
            break
        exceeds = exceeds or sorted_bits(search.builder, [negate_if(literal_of(v), most) for v in costly], cost)
        search.require(negate(exceeds[cost - 1]))
    yield Verdict((best is None) == universal, best or {})
