"""The textbook splitting algorithm: try both values of an outermost variable, and simplify ⊤ and ⊥ away."""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, is_constant
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.circuit.walker import Copier
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh
from qcirtool.system import trampoline
from qcirtool.system.budget import Budget
from qcirtool.system.trampoline import Call


def solve(formula: Qbf, budget: Budget) -> Answer:
    names = formula.variable_names
    order = [(universal, variable) for universal, block in formula.prefix for variable in block]
    position = {names[variable]: index for index, (_, variable) in enumerate(order)}
    values: dict[Node, bool] = {}

    def split(circuit: Circuit, matrix: Literal) -> Call[bool]:
        if is_constant(matrix):
            return matrix == TRUE
        budget.spend(len(circuit))
        universal, variable = order[min(position[circuit.name_of(node)] for node in circuit.variables())]
        for value in (False, True):
            values[variable] = value
            result: bool = yield split(*_assign(circuit, matrix, {names[variable]: TRUE if value else FALSE}))
            if result != universal:
                break
        return result

    return Answer(trampoline.run(split(*_assign(formula.circuit, formula.output, {}))), values)


def _assign(circuit: Circuit, matrix: Literal, values: dict[str, Literal]) -> tuple[Circuit, Literal]:
    """A new circuit for each branch, so that memory follows the depth of the search and not its length."""
    builder = Builder()

    def image_of(variable: Node) -> Literal:
        name = circuit.name_of(variable)
        return values[name] if name in values else builder.variable(name)

    return builder.circuit, Copier(builder, circuit, image_of).copy(matrix)


SPLITTING = EngineKind("splitting", afresh(solve))
