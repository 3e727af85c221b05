"""Prenex, convert and solve quantified Boolean circuits.

The names in `__all__` are the public interface. Each is loaded on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.1.0"

if TYPE_CHECKING:
    from qcirtool.api.answers import equiv, model, solve, write_model
    from qcirtool.api.files import check, parse, read, to_text, write
    from qcirtool.api.formula import (
        Formula,
        all_of,
        any_of,
        constant,
        exists,
        forall,
        ite,
        truth_table,
        variable,
        variables,
    )
    from qcirtool.api.transformations import close, expand, prenex, preprocess, rectify, substitute
    from qcirtool.api.views import draw, from_aiger, from_networkx, stats, to_aiger, to_networkx
    from qcirtool.circuit.metrics import Stats
    from qcirtool.errors import Diagnostic, InputError, LimitError, QcirtoolError, SolverError
    from qcirtool.solving.verdict import Verdict

__all__ = [
    "Diagnostic", "Formula", "InputError", "LimitError", "QcirtoolError", "SolverError", "Stats", "Verdict",
    "all_of", "any_of", "check", "close", "constant", "draw", "equiv", "exists", "expand", "forall",
    "from_aiger", "from_networkx", "ite", "model", "parse", "prenex", "preprocess", "read", "rectify", "solve", "stats",
    "substitute", "to_aiger", "to_networkx", "to_text", "truth_table", "variable", "variables", "write",
    "write_model",
]  # fmt: skip

# Searched in this order, lightest first.
_MODULES = ("errors", "api.formula", "api.files", "api.transformations", "api.views", "api.answers")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module in _MODULES if name in __all__ else ():
            members = vars(import_module(f"qcirtool.{module}"))
            if name in members:
                globals()[name] = members[name]
                return members[name]
        raise AttributeError(f"module 'qcirtool' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
