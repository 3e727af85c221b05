"""A move for a relation's bound variables, and terms that may make it win on other arguments too."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.analyses.readers import Readers
from qcirtool.circuit.arrays import int_list
from qcirtool.circuit.literals import Literal, literal_of
from qcirtool.circuit.relations.drafts import Relation
from qcirtool.engines.cegar.level import Level
from qcirtool.engines.cegar.position import Goals, Position
from qcirtool.engines.nested.habits import Habits
from qcirtool.engines.nested.reasons import Reasons, TermFinder


class MoveFinder:
    def __init__(self, relation: Relation, position: Position, level: Level) -> None:
        self._position = position
        self._level = level
        self._body = relation.body
        first_bound = 1 + relation.parameters
        first_call = first_bound + relation.bound
        self._calls = list(range(first_call, first_call + len(relation.calls)))
        roots = [relation.body, *(argument for call in relation.calls for argument in call.arguments)]
        self._everything = Goals(level.goals.level + 2)
        position.enlist(self._everything, [*roots, *map(literal_of, range(1, first_call))])
        gates = gates_below(relation.circuit, roots)
        readers = Readers(relation.circuit, gates)
        self._reasons = Reasons(position, gates, first_call)
        self._terms = TermFinder(position, readers, first_bound, first_call)
        self._habits = Habits(position, relation, gates, readers)

    def play(self, assumptions: Sequence[Literal]) -> list[Literal] | None:
        """The values of calls on which the move rests. None if there is no move."""
        position = self._position
        level = self._level
        if level.play(assumptions) is not None:
            return None
        if usual := self._habits.usual_move():
            self._approach(usual)
        position.play(int_list(self._calls), level.sat.values(self._calls))
        position.evaluate(self._everything)
        self._reasons.find(self._body)
        return self._reasons.calls.tolist()

    def _approach(self, usual: list[Literal]) -> None:
        """Play anew, and give up one of those literals for each core."""
        position = self._position
        level = self._level
        obstacles = position.obstacles(level.goals)
        while not level.sat.solve_within(position.budget, [*obstacles, *usual], as_given=True):
            core = set(level.sat.core())
            usual.remove(next(literal for literal in reversed(usual) if literal in core))
        position.play(level.variables, level.sat.values(level.block.variables))

    def generalisations(self) -> Iterator[list[Literal]]:
        """Terms for the move. The last agree with it on the present arguments."""
        terms = self._terms.terms(self._reasons)
        if self._level.goals.level:
            self._habits.observe()
            if self._level.learner.observe():
                yield self._level.learner.guess()
            if (usual := self._habits.fitted(terms)) != terms:
                yield usual
        yield terms
