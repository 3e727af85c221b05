"""Try every value of a few variables, many rows at a time. SAT solvers are slow on circuits that are mostly tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qcirtool.checking.encoder import Encoder
from qcirtool.checking.simulation import simulate, value_of
from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.literals import Literal, Node, literal_of, negate_if, sign_of
from qcirtool.circuit.store import Circuit
from qcirtool.system.sat_solvers import Cadical

_AT_ONCE = 12  # variables; a number has a bit for each row of their values


def common_row(circuit: Circuit, variables: Sequence[Node], root: Literal, premise: Literal) -> dict[Node, bool] | None:
    """Values that make the root true, which reads only them, and under which the premise can be true."""
    solver = Cadical()
    number_of = Encoder(circuit, solver.add).number_of
    solver.add([number_of(premise)])
    for rows, columns in _true_rows(circuit, variables, root):
        while rows:
            row = rows & -rows
            literals = {v: negate_if(literal_of(v), not column & row) for v, column in columns.items()}
            if solver.solve(list(map(number_of, literals.values()))):
                return {variable: not sign_of(literal) for variable, literal in literals.items()}
            refuted = rows
            core = set(solver.core())
            for variable, literal in literals.items():
                if number_of(literal) in core:
                    refuted &= columns[variable] ^ -sign_of(literal)
            rows &= ~refuted
    return None


def _true_rows(circuit: Circuit, variables: Sequence[Node], root: Literal) -> Iterator[tuple[int, dict[Node, int]]]:
    """Block by block, each with its variables' columns."""
    inner = variables[:_AT_ONCE]
    outer = variables[_AT_ONCE:]
    rows = range(1 << len(inner))
    columns = {v: sum(1 << row for row in rows if row >> index & 1) for index, v in enumerate(inner)}
    gates = gates_below(circuit, [root]).tolist()
    for block in range(1 << len(outer)):
        columns.update((variable, -(block >> index & 1)) for index, variable in enumerate(outer))
        yield value_of(root, simulate(circuit, gates, columns)) & (1 << len(rows)) - 1, columns
