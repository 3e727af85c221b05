"""What a solver is asked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Qbf

if TYPE_CHECKING:
    from qcirtool.engines.interface import Engine


class Words(NamedTuple):
    """SMT-LIB text that is satisfiable exactly if a formula is true."""

    text: bytes
    constants: Mapping[str, str]  # by the formula's names: those that it declares, and their bits


class Question(NamedTuple):
    """Is a closed formula true? And if its first player wins, what are the values of these variables?"""

    formula: Qbf
    universal: bool
    names: Sequence[str]  # in the first block; they are frozen
    script: Words | None = None
    needs_one_move: bool = False  # and is asked no more

    @property
    def variables(self) -> dict[str, Node]:
        return dict(zip(self.names, self.formula.nodes_named(self.names), strict=True))

    def move_of(self, engine: Engine) -> dict[str, bool]:
        variables = self.variables
        return dict(zip(variables, engine.move(list(variables.values())).values(), strict=True))


def question_of(formula: Qbf, wants_witness: bool = True, script: Words | None = None) -> Question:
    universal, variables = formula.first_block
    return Question(formula, universal, formula.names_of(variables) if wants_witness else (), script)
