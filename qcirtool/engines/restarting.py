"""An engine from a solver that keeps nothing from one call to the next."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property, partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Functions
from qcirtool.circuit.literals import TRUE, Literal, Node, is_constant, negate_if
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.substitution import fixed
from qcirtool.engines.declaration import Problem
from qcirtool.engines.interface import Engine, OneShot
from qcirtool.errors import SolverError
from qcirtool.system.budget import Budget


def afresh(solver: OneShot, is_exact: bool = False) -> Callable[[Problem], Engine]:
    """The factory for such a solver. If it `is_exact`, its first move is whole and right, and needs no replay."""
    return partial(_restarting, solver, is_exact)


def _restarting(solver: OneShot, is_exact: bool, problem: Problem) -> Engine:
    return Restarting(problem.formula, solver, is_exact)


class Restarting(Engine):
    def __init__(self, formula: Qbf, solver: OneShot, is_exact: bool) -> None:
        self._formula = formula
        self._solver = solver
        self._is_exact = is_exact
        self._added: list[Literal] = []

    @cached_property
    def builder(self) -> Builder:
        return Builder(self._formula)

    def add(self, literal: Literal) -> None:
        self._added.append(literal)

    def solve(self, assumptions: Sequence[Literal] = (), budget: Budget | None = None) -> bool:
        self._asked = self._formula
        self._assumptions = list(assumptions)
        self._budget = budget or Budget()
        universal = self._formula.first_block.universal
        if self._added or assumptions:
            goal = self.builder.and_([negate_if(self._formula.output, universal), *self._added, *assumptions])
            self._asked = self.builder.finish(negate_if(goal, universal))
        self._answer = self._solver(self._asked, self._budget)
        return self._answer.is_true != universal

    def move(self, variables: Sequence[Node]) -> dict[Node, bool]:
        """Solvers leave out values, and some print wrong ones. Each wrong value costs logarithmically many calls."""

        def loses_with(part: Mapping[Node, bool]) -> bool:
            rest = fixed(self._asked, part)
            value = rest.output == TRUE if is_constant(rest.output) else self._solver(rest, self._budget).is_true
            return value != result

        def loses(count: int) -> bool:
            """With only the first `count` values fixed."""
            return loses_with({variable: move[variable] for variable in order[:count]})

        result, values, _ = self._answer
        move = {variable: values.get(variable, False) for variable in variables}
        # With the rest of the block left open, the solver would have to find that part again.
        whole = {v: values[v] for v in self._asked.first_block.variables if v in values} | move
        if move and len(whole) > len(move) and not self._is_exact and not loses_with(whole):
            return move
        order = sorted(variables, key=lambda variable: variable not in values)
        settled = 0
        while order and not self._is_exact and loses(len(order)):
            if settled == len(order):
                raise SolverError("the solver contradicts itself: no values of the first block bear out its verdict")
            settled = bisect_left(range(len(order)), True, settled + 1, key=loses)
            move[order[settled - 1]] = not move[order[settled - 1]]
        return move

    def core(self) -> list[Literal]:
        return self._assumptions

    def functions(self, wanted: Collection[int]) -> Functions:
        assert self._answer.functions
        return self._answer.functions(wanted)
