"""Prenex, preprocess, convert and solve quantified Boolean circuits.

The names in `__all__` are the public interface. Each is loaded on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.3.0"

if TYPE_CHECKING:
    from qcirtool.api.answers import equiv, model, solve, write_model
    from qcirtool.api.cubes import write_cubes
    from qcirtool.api.files import check, parse, read, read_outputs
    from qcirtool.api.formula import Formula, all_of, any_of, constant, exists, forall, truth_table, variable, variables
    from qcirtool.api.gathering import gather
    from qcirtool.api.libraries import from_sympy, from_z3, to_z3
    from qcirtool.api.outputs import write_outputs
    from qcirtool.api.solutions import count, solutions
    from qcirtool.api.solver import Solver
    from qcirtool.api.strategies import Strategy, Verification, verify, winning_strategy
    from qcirtool.api.synthesis import Synthesis, synthesize
    from qcirtool.api.trails import lift, lift_strategy
    from qcirtool.api.transformations import (
        close,
        eliminate,
        expand,
        miniscope,
        prenex,
        preprocess,
        rectify,
        substitute,
    )
    from qcirtool.api.vectors import Bits, at_least, at_most, bits, exactly, ite
    from qcirtool.api.views import draw, from_aiger, from_networkx, stats, to_aiger, to_networkx
    from qcirtool.api.writing import to_text, write
    from qcirtool.circuit.analyses.metrics import Stats
    from qcirtool.errors import Diagnostic, InputError, LimitError, QcirtoolError, SolverError, UndecidedError
    from qcirtool.verdict import Verdict

__all__ = [
    "Bits", "Diagnostic", "Formula", "InputError", "LimitError", "QcirtoolError", "Solver", "SolverError", "Stats",
    "Strategy", "Synthesis", "UndecidedError", "Verdict", "Verification", "all_of", "any_of", "at_least", "at_most",
    "bits", "check", "close", "constant", "count", "draw", "eliminate", "equiv", "exactly", "exists",
    "expand", "forall", "from_aiger", "from_networkx", "from_sympy", "from_z3", "gather", "ite", "lift",
    "lift_strategy", "miniscope", "model", "parse",
    "prenex", "preprocess", "read", "read_outputs", "rectify", "solutions", "solve", "stats", "substitute",
    "synthesize", "to_aiger", "to_networkx", "to_text", "to_z3", "truth_table", "variable", "variables", "verify",
    "winning_strategy", "write", "write_cubes", "write_model", "write_outputs",
]  # fmt: skip

_NAMES = {
    "errors": "Diagnostic InputError LimitError QcirtoolError SolverError UndecidedError",
    "verdict": "Verdict",
    "api.solver": "Solver",
    "api.answers": "equiv model solve write_model",
    "api.cubes": "write_cubes",
    "api.gathering": "gather",
    "api.files": "check parse read read_outputs",
    "api.writing": "to_text write",
    "api.formula": "Formula all_of any_of constant exists forall truth_table variable variables",
    "api.libraries": "from_sympy from_z3 to_z3",
    "api.outputs": "write_outputs",
    "api.synthesis": "Synthesis synthesize",
    "api.solutions": "count solutions",
    "api.strategies": "Strategy Verification verify winning_strategy",
    "api.transformations": "close eliminate expand miniscope prenex preprocess rectify substitute",
    "api.trails": "lift lift_strategy",
    "api.vectors": "Bits at_least at_most bits exactly ite",
    "api.views": "Stats draw from_aiger from_networkx stats to_aiger to_networkx",
}

if not TYPE_CHECKING:
    _MODULES = {name: module for module, names in _NAMES.items() for name in names.split()}

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'qcirtool' has no attribute {name!r}")
        return globals().setdefault(name, getattr(import_module(f"qcirtool.{_MODULES[name]}"), name))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
