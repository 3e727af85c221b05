"""To and from z3 and SymPy, neither of which is needed for anything else here."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from importlib.util import find_spec
from itertools import pairwise
from operator import xor
from typing import Any

from qcirtool.api.files import parse
from qcirtool.api.formula import Formula, all_of, any_of, constant, variable
from qcirtool.api.vectors import ite
from qcirtool.api.writing import without_objectives
from qcirtool.deferred import deferred_imports
from qcirtool.errors import QcirtoolError
from qcirtool.system.trampoline import Call, run

with deferred_imports():
    import z3

    from qcirtool.formats.z3_solvers import requirements
    from qcirtool.formats.z3_terms import Z3Terms

_SYMPY_OPERATORS: dict[str, Callable[[list[Formula]], Formula]] = {
    "BooleanTrue": lambda _: constant(True),
    "BooleanFalse": lambda _: constant(False),
    "Not": lambda operands: ~operands[0],
    "And": all_of,
    "Or": any_of,
    "Nand": lambda operands: ~all_of(operands),
    "Nor": lambda operands: ~any_of(operands),
    "Xor": lambda operands: reduce(xor, operands, constant(False)),
    "Xnor": lambda operands: reduce(xor, operands, constant(True)),
    "Implies": lambda operands: operands[0].implies(operands[1]),
    "Equivalent": lambda operands: all_of(left.iff(right) for left, right in pairwise(operands)),
    "ITE": lambda operands: ite(*operands),
}


def _is_from(package: str, value: object) -> bool:
    return any(kind.__module__.partition(".")[0] == package for kind in type(value).__mro__)


def from_z3(expression: Any) -> Formula:
    """From a Boolean term over Booleans and bit-vectors, or from all that a solver requires."""
    if not _is_from("z3", expression) or not isinstance(expression, z3.Solver | z3.BoolRef):
        raise TypeError(f"expected a Boolean term or a solver of z3, not {type(expression).__name__}")
    solver = z3.Solver(ctx=expression.ctx)
    solver.add(requirements(expression) if isinstance(expression, z3.Solver) else expression)
    return parse(solver.sexpr() + "(check-sat)\n", "smt2")


def to_z3(formula: Formula) -> Any:
    """A Boolean term, with its quantifiers where they are."""
    qbf = without_objectives(formula, "a term of z3").formula
    if find_spec("z3") is None:
        raise QcirtoolError("z3 is not installed; install z3-solver")
    return Z3Terms(qbf, lambda node: z3.Bool(qbf.circuit.name_of(node)), z3.main_ctx()).under(qbf.prefix)


def from_sympy(expression: Any) -> Formula:
    """From an expression of `sympy.logic`."""
    if isinstance(expression, bool):
        return constant(expression)
    if not _is_from("sympy", expression):
        raise TypeError(f"expected a Boolean expression of SymPy, not {type(expression).__name__}")
    done: dict[int, tuple[Any, Formula]] = {}  # by identity, as hashing an expression recurses
    symbols: dict[str, Any] = {}

    def convert(term: Any) -> Call[Formula]:
        if term.is_Symbol:
            if symbols.setdefault(str(term), term) != term:
                raise ValueError(f"two different symbols are named {str(term)!r}")
            return variable(str(term))
        if type(term).__name__ not in _SYMPY_OPERATORS:
            raise TypeError(f"SymPy's {type(term).__name__} is not a Boolean operator")
        operands = []
        for argument in term.args:
            if id(argument) not in done:
                done[id(argument)] = (argument, (yield convert(argument)))
            operands.append(done[id(argument)][1])
        return _SYMPY_OPERATORS[type(term).__name__](operands)

    return run(convert(expression))
