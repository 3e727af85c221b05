"""DLL for QBF: splitting on clauses, with unit propagation, pure literals and universal reduction."""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.circuit.literals import TRUE, is_constant, literal_of, negate, node_of, sign_of
from qcirtool.circuit.logic.tseitin import Encoding
from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh
from qcirtool.system.budget import Budget


def solve(formula: Qbf, budget: Budget) -> Answer:
    if is_constant(formula.output):
        return Answer(formula.output == TRUE, {})
    encoding = Encoding(formula.circuit, formula.output, False)
    return _Search(
        [*formula.prefix, (False, encoding.gates.tolist())], encoding.all_clauses(), len(formula.circuit)
    ).run(budget)


class _Search:
    def __init__(
        self, prefix: Sequence[tuple[bool, Sequence[int]]], clauses: Sequence[Sequence[int]], nodes: int
    ) -> None:
        self._order = [variable for _, block in prefix for variable in block]
        self._position = {variable: index for index, variable in enumerate(self._order)}
        self._universal = {variable for universal, block in prefix if universal for variable in block}
        # Innermost literal first, which is the order that universal reduction needs.
        self._clauses = [sorted(clause, key=lambda i: -self._position[node_of(i)]) for clause in clauses]
        self._containing: list[list[int]] = [[] for _ in range(2 * nodes)]
        for index, clause in enumerate(self._clauses):
            for literal in clause:
                self._containing[literal].append(index)
        self._open_uses = list(map(len, self._containing))  # by literal, in clauses not yet satisfied
        self._true_literals = [0] * len(clauses)
        self._open_clauses = len(clauses)
        self._assigned = bytearray(nodes)
        self._trail: list[int] = []
        self._shortened = list(range(len(clauses)))
        self._maybe_pure = list(self._order)

    def run(self, budget: Budget) -> Answer:
        untried: list[tuple[int, int]] = []  # the trail's length at a choice, and the other literal
        while True:
            budget.spend(len(self._order))
            conflict = self._propagate()
            if conflict is None and self._open_clauses:
                literal = self._choose()
                untried.append((len(self._trail), negate(literal)))
                self._assign(literal)
                continue
            result = conflict is None
            # A player who has won a branch does not need the other one.
            while untried and (node_of(untried[-1][1]) in self._universal) != result:
                untried.pop()
            if not untried:
                move = [*(negate(literal) for literal in conflict or ()), *self._trail]
                return Answer(result, {node_of(literal): not sign_of(literal) for literal in move})
            length, literal = untried.pop()
            self._undo_to(length)
            self._assign(literal)

    def _choose(self) -> int:
        uses = self._open_uses
        variable = next(v for v in self._order if not self._assigned[v] and (uses[literal_of(v)] or uses[2 * v + 1]))
        commoner = 2 * variable + (uses[2 * variable + 1] > uses[literal_of(variable)])
        return commoner ^ (variable in self._universal)

    def _propagate(self) -> Sequence[int] | None:
        """Apply the rules until none does. Returns a clause that has become false, if one has."""
        while self._shortened or self._maybe_pure:
            if self._shortened:
                index = self._shortened.pop()
                if not self._true_literals[index]:
                    remaining = self._reduced(self._clauses[index])
                    if not remaining:
                        return self._clauses[index]
                    if len(remaining) == 1:
                        self._assign(remaining[0])
                continue
            variable = self._maybe_pure.pop()
            positive, negative = self._open_uses[literal_of(variable) : 2 * variable + 2]
            if not self._assigned[variable] and bool(positive) != bool(negative):
                self._assign((2 * variable + bool(negative)) ^ (variable in self._universal))
        return None

    def _reduced(self, clause: Sequence[int]) -> list[int]:
        """The first two open literals, less the universal ones that no existential follows."""
        remaining: list[int] = []
        for literal in clause:
            if not self._assigned[node_of(literal)] and (remaining or node_of(literal) not in self._universal):
                remaining.append(literal)
                if len(remaining) == 2:
                    break
        return remaining

    def _assign(self, literal: int) -> None:
        self._assigned[node_of(literal)] = True
        self._trail.append(literal)
        self._shortened += self._containing[negate(literal)]
        for index in self._containing[literal]:
            self._true_literals[index] += 1
            if self._true_literals[index] == 1:
                self._open_clauses -= 1
                for other in self._clauses[index]:
                    self._open_uses[other] -= 1
                    if not self._open_uses[other]:
                        self._maybe_pure.append(node_of(other))

    def _undo_to(self, length: int) -> None:
        self._shortened.clear()
        self._maybe_pure.clear()
        while len(self._trail) > length:
            literal = self._trail.pop()
            self._assigned[node_of(literal)] = False
            for index in self._containing[literal]:
                self._true_literals[index] -= 1
                if not self._true_literals[index]:
                    self._open_clauses += 1
                    for other in self._clauses[index]:
                        self._open_uses[other] += 1


DLL = EngineKind("dll", afresh(solve))
