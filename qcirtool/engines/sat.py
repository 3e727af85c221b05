"""Incremental SAT on a growing circuit, through python-sat."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qcirtool.circuit.literals import TRUE, Literal, Node, literal_of
from qcirtool.circuit.logic.tseitin import Definer
from qcirtool.circuit.store import Circuit
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.system.deadline import check_time
from qcirtool.system.sat_solvers import Backend, Cadical, Minisat

_WORK_PER_CALL = 2000  # in nodes visited
_WORK_PER_CONFLICT = 1000


class Sat:
    """Gates are defined when they are first used, and only in the directions that are."""

    def __init__(self, circuit: Circuit, both_directions: bool = False, backend: Backend = Cadical) -> None:
        self._solver = backend()
        self.definer = Definer(circuit, both_directions)
        self._model: list[int] = []
        self._assumed: dict[int, Literal] = {}
        self.add([TRUE])

    def _defined(self, literals: list[Literal]) -> list[int]:
        self.definer.define(literals)
        add = self._solver.add
        while clauses := self.definer.take_clauses():
            check_time()
            for clause in clauses:
                add(clause)
        return self.definer.numbers_for(literals)

    def add(self, clause: Iterable[Literal]) -> None:
        self._solver.add(self._defined(list(clause)))

    def solve(
        self, assumptions: Iterable[Literal] = (), conflicts: int | None = None, as_given: bool = False
    ) -> bool | None:
        """None only if that many conflicts did not decide it. Assumptions `as_given` need no justifying."""
        literals = list(assumptions)
        numbers = self.definer.numbers_for(literals) if as_given else self._defined(literals)
        self._model = []
        self._assumed = dict(zip(numbers, literals, strict=True))
        return self._solver.solve(numbers, conflicts)

    def solve_within(self, budget: Budget, assumptions: Iterable[Literal] = (), as_given: bool = False) -> bool:
        """Raises OverBudget."""
        budget.spend(_WORK_PER_CALL + self.size)
        conflicts = budget.left // _WORK_PER_CONFLICT if budget.is_limited() else None
        before = self.conflicts if conflicts else 0
        found = self.solve(assumptions, conflicts, as_given)
        budget.charge(_WORK_PER_CONFLICT * (self.conflicts - before) if conflicts else 0)
        if found is None:
            raise OverBudget
        return found

    def values(self, variables: Sequence[Node]) -> list[bool]:
        """In the last model. A variable that no clause holds is false."""
        self._model = self._model or self._solver.model()
        return self.definer.values_in(self._model, variables)

    def core(self) -> list[Literal]:
        """Those of the last assumptions that sufficed for the refutation."""
        return [self._assumed[number] for number in self._solver.core()]

    @property
    def size(self) -> int:
        return self.definer.count

    @property
    def conflicts(self) -> int:
        return self._solver.conflicts


class Propagator(Sat):
    _solver: Minisat

    def __init__(self, circuit: Circuit) -> None:
        super().__init__(circuit, backend=Minisat)

    def implied(self, literals: list[Literal]) -> int | None:
        """How many gates and variables get a value from these by unit propagation. None on a conflict."""
        check_time()
        implied = self._solver.implied(self._defined(literals))
        return None if implied is None else len(implied)

    def unassigned(self, literals: list[Literal], variables: list[Node]) -> list[Node]:
        """Those that get no value from these literals by unit propagation."""
        assigned = set(map(abs, self._solver.implied(self._defined(literals)) or ()))
        numbers = self.definer.numbers_for(list(map(literal_of, variables)))
        return [variable for variable, number in zip(variables, numbers, strict=True) if number not in assigned]
