"""One player's turn: a SAT solver for a block, to which the earlier blocks' gates are inputs."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from qcirtool.circuit.arrays import int_list
from qcirtool.circuit.literals import Literal, negate_if
from qcirtool.circuit.qbf import Block
from qcirtool.engines.cegar.cases import Case
from qcirtool.engines.cegar.learning import Learner
from qcirtool.engines.cegar.position import Goals, Position
from qcirtool.engines.sat import Sat
from qcirtool.system.sat_solvers import Backend, Cadical, Relay


class Level:
    def __init__(
        self, index: int, block: Block, position: Position, matrix: Literal, backend: Backend = Cadical
    ) -> None:
        self.block = block
        self.variables = int_list(block.variables)
        self.goal = negate_if(matrix, block.universal)
        self.cases: list[Case] = []
        self.goals = Goals(index)
        self.lost_moves = 0  # since the earlier levels last moved
        self._position = position
        self._matrix_nodes = len(position.circuit)
        self._backend = backend

    @cached_property
    def sat(self) -> Sat:
        sat = Sat(self._position.circuit, backend=self._backend)
        self._add(sat, self.goal)
        return sat

    def expect_many_calls(self) -> None:
        """For the first level. Its solver starts again, with all that has been required."""
        if self._backend is not Relay and self.goals.roots.size:
            self.sat = Sat(self._position.circuit, backend=Relay)
            for root in self.goals.roots.tolist():
                self.sat.add([root])
        self._backend = Relay

    @cached_property
    def learner(self) -> Learner:
        return Learner(self._position, self.variables, self.goals.level, self._matrix_nodes)

    def require(self, literal: Literal) -> None:
        self._add(self.sat, literal)

    def _add(self, sat: Sat, literal: Literal) -> None:
        self._position.add_goals(self.goals, [literal], sat.definer)
        sat.add([literal])

    def play(self, assumptions: Sequence[Literal]) -> list[Literal] | None:
        """Make a move, or return the literals that are to blame. Only the first level has assumptions."""
        position = self._position
        sat = self.sat
        is_first = self.goals.level == 0
        obstacles = assumptions if is_first else position.obstacles(self.goals)
        if not sat.solve_within(position.budget, obstacles, as_given=not is_first):
            return sat.core()
        position.play(self.variables, sat.values(self.block.variables))
        return None
