"""Synthesis by refinement: while some input has an answer and no case so far covers it, that answer is a new case.

The formula is prenex. Its free variables are the inputs, and its one block has the outputs.
A case's terms are constants, or functions that were learned from the answers so far.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.cone import nodes_below
from qcirtool.circuit.arrays import int_list
from qcirtool.circuit.functions import Functions
from qcirtool.circuit.literals import FALSE, Literal, literal_of, negate
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import Copier
from qcirtool.engines.cegar.cases import Case, decision_list, enough_cases
from qcirtool.engines.cegar.learning import Learner
from qcirtool.engines.cegar.position import Position
from qcirtool.engines.sat import Sat
from qcirtool.system.budget import Budget

_WORK_PER_GATE = 250  # that the SAT solver gets


class Covering:
    def __init__(self, relation: Qbf) -> None:
        self._relation = relation
        self._position = Position(relation.closed(True))
        self._inputs = int_list(relation.free)
        self._outputs = int_list(relation.prefix_variables)
        self._matrix = nodes_below(relation.circuit, relation.output)
        self._level = 1 if relation.free else 0
        self._learner = Learner(self._position, self._outputs, self._level, len(relation.circuit))
        self._sat = Sat(self._position.circuit)
        self._cases = list[Case]()
        self._sat.add([relation.output])
        self._next_guess = 0  # in cases

    def suggest(self, guess: Functions) -> None:
        """Terms over the inputs, from a circuit that extends the relation's."""
        copier = Copier(self._position.builder, guess.circuit, literal_of)
        terms = {variable: copier.copy(term) for variable, term, _ in guess.definitions}
        self._add_case([terms[output] for output in self._outputs])

    def suggest_constants(self) -> None:
        self._add_case([FALSE] * len(self._outputs))

    def functions(self, budget: Budget) -> Functions:
        """After OverBudget, another call goes on where this one stopped."""
        position = self._position
        sat = self._sat
        relation = self._relation
        position.budget = budget
        allowance = budget.left
        while sat.solve_within(budget):
            position.play(self._inputs, sat.values(relation.free))
            position.play(self._outputs, sat.values(relation.prefix_variables))
            self._add_case([position.terms[output] for output in self._outputs])
            if self._learner.observe() and len(self._cases) >= self._next_guess:
                self._add_case(self._learner.guess())
                self._next_guess = len(self._cases) * 3 // 2  # a guess costs a copy of the relation, and most fail
        cases = enough_cases(position.circuit, relation.output, self._cases, Budget(allowance))
        return Functions(position.circuit, decision_list(position.builder, relation.prefix_variables, cases))

    def _add_case(self, terms: list[Literal]) -> None:
        before = len(self._position.circuit)
        self._position.set_terms(self._outputs, terms)
        self._cases.append(Case(self._position.expanded(self._relation.output, self._level, self._matrix), terms))
        self._sat.add([negate(self._cases[-1].condition)])
        self._position.budget.charge(_WORK_PER_GATE * (len(self._position.circuit) - before))
