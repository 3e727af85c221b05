"""Incremental SAT on a growing circuit, through python-sat's CaDiCaL."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qcirtool.circuit.literals import TRUE, Literal, Node
from qcirtool.circuit.store import Circuit
from qcirtool.circuit.tseitin import Definer
from qcirtool.system.deadline import check_time

_CONFLICTS_PER_LOOK = 2000  # CaDiCaL cannot be interrupted, so it searches in slices


class Sat:
    """Gates are defined when they are first used, and only in the directions that are."""

    def __init__(self, circuit: Circuit, both_directions: bool = False) -> None:
        from pysat.solvers import Cadical195

        self._solver = Cadical195()
        self._definer = Definer(circuit, both_directions)
        self._model: list[int] = []
        self.add([TRUE])

    def _numbers(self, literals: Iterable[Literal]) -> list[int]:
        numbers = self._definer.numbers_for(list(literals))
        for clause in self._definer.take_clauses():
            self._solver.add_clause(clause)
        return numbers

    def add(self, clause: Iterable[Literal]) -> None:
        self._solver.add_clause(self._numbers(clause))

    def solve(self, assumptions: Iterable[Literal] = (), conflicts: int | None = None) -> bool | None:
        """None only if that many conflicts did not decide it."""
        numbers, result = self._numbers(assumptions), None
        while result is None:
            check_time()
            self._solver.conf_budget(conflicts or _CONFLICTS_PER_LOOK)
            try:
                result = self._solver.solve_limited(numbers)
            except Exception as error:
                raise KeyboardInterrupt if "keyboard interrupt" in str(error) else error from None
            if conflicts:
                break
        self._model = []
        return None if result is None else bool(result)

    def values(self, variables: Sequence[Node]) -> list[bool]:
        """In the last model. A variable that no clause holds is false."""
        self._model = self._model or self._solver.get_model()
        return self._definer.values_in(self._model, variables)

    def core(self, assumptions: Iterable[Literal]) -> list[Literal]:
        """Those of the last assumptions that sufficed for the refutation."""
        failed, literals = set(self._solver.get_core() or ()), list(assumptions)
        return [
            literal
            for literal, number in zip(literals, self._numbers(literals), strict=True)
            if number in failed
        ]

    @property
    def size(self) -> int:
        return self._definer.count

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])
