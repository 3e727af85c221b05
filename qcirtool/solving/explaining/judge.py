"""The many small questions that an explanation asks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcirtool.circuit.closing import with_leading_gates
from qcirtool.circuit.literals import TRUE, Node, is_constant
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import compact
from qcirtool.circuit.substitution import fixed
from qcirtool.options import Settings
from qcirtool.solving.question import question_of
from qcirtool.solving.verdicts import decide
from qcirtool.system.deadline import check_time

Values = Mapping[Node, bool]


class Judge(NamedTuple):
    """Each formula is closed, once the given values are put in."""

    solver: str
    settings: Settings
    jobs: int | None

    def is_true(self, formula: Qbf, values: Values) -> bool:
        check_time()
        rest = with_leading_gates(with_values(formula, values))
        if is_constant(rest.output):
            return rest.output == TRUE
        *_, verdict = decide(question_of(rest, wants_witness=False), self.solver, self.settings, self.jobs)
        return bool(verdict)

    def winning_move(self, formula: Qbf, values: Values, variables: Sequence[Node]) -> dict[Node, bool]:
        """They are in the first block, whose player is known to win."""
        check_time()
        question = question_of(with_values(formula, values))._replace(names=formula.names_of(variables))
        *_, verdict = decide(question, self.solver, self.settings, self.jobs)
        assert verdict.result != question.universal
        return {variable: verdict.witness[formula.circuit.name_of(variable)] for variable in variables}


def with_values(formula: Qbf, values: Values) -> Qbf:
    return compact(fixed(formula, values) if values else formula)
