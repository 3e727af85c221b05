"""Abstraction refinement on the circuit, with one incremental SAT solver per block.

After Tentrup (Non-prenex QBF solving using abstraction, 2016) and Janota (Circuit-based search space pruning in
QBF, 2018). Each player moves as if all later variables were its own. One who finds no move has lost to the move
before, and the solver's core says under which condition. Two levels up, that condition is ruled out.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from qcirtool.circuit.analyses.cone import nodes_below
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Functions
from qcirtool.circuit.literals import TRUE, Literal, Node, negate
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.circuit.walker import replacing
from qcirtool.engines.cegar.cases import Case, decision_list, enough_cases
from qcirtool.engines.cegar.level import Level
from qcirtool.engines.cegar.position import Position
from qcirtool.engines.declaration import EngineKind, Problem
from qcirtool.engines.interface import Engine
from qcirtool.limits import Limit
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import Budget
from qcirtool.system.sat_solvers import Backend, Cadical, Minisat

_EXPANSION_GATES = Limit(
    "cegar.expansion-gates", 300_000, "in all copies of the matrix; more would slow each SAT call too much"
)
_EXPANSION_DELAY = Limit(
    "cegar.expansion-delay", 10, "moves that an inner level must lose in one position before the matrix is copied"
)
_PRUNING = Limit("cegar.pruning", 4_000_000, "to drop the cases that a strategy does not need; each slows its check")


class Lessons(NamedTuple):
    """What a search has learned, in a form that can go to another process."""

    circuit: Circuit
    cases: Sequence[Sequence[Case]]  # by level


class Search(Engine):
    """An engine for a closed prenex formula. What it learns holds under any assumptions, so it keeps all of it.

    A variable that is made later in its builder belongs to the first block.
    """

    def __init__(self, formula: Qbf, with_functions: bool = False, backend: Backend = Cadical) -> None:
        self._position = Position(formula)
        self._formula = formula
        self._room_to_expand = 0 if with_functions else _EXPANSION_GATES.value
        blocks = formula.prefix or [formula.first_block]
        self._levels = [
            Level(index, block, self._position, formula.output, backend) for index, block in enumerate(blocks)
        ]

    @property
    def builder(self) -> Builder:
        return self._position.builder

    def add(self, literal: Literal) -> None:
        self._levels[0].require(literal)

    def expect_many_calls(self) -> None:
        self._levels[0].expect_many_calls()

    def move(self, variables: Sequence[Node]) -> dict[Node, bool]:
        return dict(zip(variables, self._levels[0].sat.values(variables), strict=True))

    @property
    def losing_conditions(self) -> list[Literal]:
        """Over the first block: a move that meets one loses."""
        return [case.condition for level in self._levels[1:2] for case in level.cases]

    @property
    def requirements(self) -> list[Literal]:
        """For each winning first move, some values of the other variables in them make all these true."""
        return self._levels[0].goals.roots.tolist()

    @property
    def lessons(self) -> Lessons:
        return Lessons(self.builder.circuit, [level.cases for level in self._levels])

    def resume(self, lessons: Lessons) -> None:
        """Where an undecided search of the same formula stopped."""
        copy = replacing(self.builder, lessons.circuit, {}).copy
        for loser, winner, cases in zip(self._levels, self._levels[1:], lessons.cases[1:], strict=False):
            for condition, terms in cases:
                case = Case(copy(condition), list(map(copy, terms)))
                self._position.set_terms(winner.variables, case.terms)
                self._learn(loser, winner, case)

    def core(self) -> list[Literal]:
        return self._levels[0].sat.core()

    def solve(self, assumptions: Sequence[Literal] = (), budget: Budget | None = None) -> bool:
        position = self._position
        levels = self._levels
        index = 0
        position.budget = budget or Budget()
        while True:
            reasons = levels[index].play(assumptions) if index < len(levels) else [levels[-1].goal]
            if reasons is None:
                index += 1
                if index < len(levels):
                    levels[index].lost_moves = 0
                continue
            if index == 0:
                return False
            winner = levels[index - 1]
            terms = [position.terms[variable] for variable in winner.block.variables]
            if index == 1:
                winner.cases = [Case(TRUE, terms)]
                return True
            index -= 2
            self._refine(levels[index], winner, reasons, terms)
            if len(winner.cases) > 1 and winner.learner.observe():
                self._refine(levels[index], winner, reasons, winner.learner.guess())

    def _refine(self, loser: Level, winner: Level, reasons: list[Literal], terms: list[Literal]) -> None:
        self._position.set_terms(winner.variables, terms)
        self._learn(loser, winner, Case(self._position.condition(reasons, winner.goals.level, {}), terms))

    def _learn(self, loser: Level, winner: Level, case: Case) -> None:
        """The position has the case's terms."""
        position = self._position
        level = winner.goals.level
        ACTIVITY.count("refinements")
        winner.cases.append(case)
        loser.require(negate(case.condition))
        loser.lost_moves += 1
        if self._is_worth_expanding(loser):
            before = len(position.circuit)
            loser.require(position.expanded(loser.goal, level, self._matrix))
            self._room_to_expand -= len(position.circuit) - before

    def _is_worth_expanding(self, loser: Level) -> bool:
        """If only the loser moves after the winner, a copy of the matrix says exactly how to answer the winner's move.

        But each copy slows all later calls of the loser's solver. An inner level meets very many positions, and most
        take only a few moves. So it gets copies only in a position that takes long.
        """
        level = loser.goals.level
        if level != len(self._levels) - 3 or self._room_to_expand <= 0:
            return False
        return level == 0 or loser.lost_moves >= _EXPANSION_DELAY.value

    @cached_property
    def _matrix(self) -> IntList:
        return nodes_below(self._formula.circuit, self._formula.output)

    def functions(self, wanted: Collection[int]) -> Functions:
        """The cases of each level, as a decision list."""
        builder = self.builder
        definitions = []
        for level in self._levels:
            if any(builder.circuit.identity(variable) in wanted for variable in level.block.variables):
                cases = level.cases
                opponent = self._levels[0]
                if level.goals.level == 1 and len(cases) > 1:  # they have left the first player no move
                    budget = Budget(_PRUNING.value)
                    cases = enough_cases(builder.circuit, opponent.goal, cases, budget, thorough=True)
                definitions += decision_list(builder, level.block.variables, cases)
        return Functions(builder.circuit, definitions)


def _search_over(backend: Backend, problem: Problem) -> Search:
    return Search(problem.formula, problem.with_functions, backend)


CEGAR = EngineKind("cegar", partial(_search_over, Cadical), is_incremental=True, has_functions=True)
CEGAR_MINISAT = CEGAR._replace(name="cegar-minisat", factory=partial(_search_over, Minisat))
