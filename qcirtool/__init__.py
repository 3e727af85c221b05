"""Prenex, preprocess, convert and solve quantified Boolean circuits.

The names that are imported here are the public interface. Each is loaded on first use.
"""

from typing import TYPE_CHECKING

from qcirtool.deferred import StandIn, deferred_imports, resolved
from qcirtool.version import __version__ as __version__

# `as` tells type checkers that a name is exported.
with deferred_imports():
    from qcirtool.api.answers import equiv as equiv, model as model, solve as solve, write_model as write_model
    from qcirtool.api.arrays import Array as Array, array as array
    from qcirtool.api.cubes import write_cubes as write_cubes
    from qcirtool.api.explanations import Explanation as Explanation, explain as explain
    from qcirtool.api.files import check as check, parse as parse, read as read, read_outputs as read_outputs
    from qcirtool.api.formula import (
        Formula as Formula,
        all_of as all_of,
        any_of as any_of,
        constant as constant,
        exists as exists,
        forall as forall,
        truth_table as truth_table,
        variable as variable,
        variables as variables,
    )
    from qcirtool.api.gathering import gather as gather
    from qcirtool.api.libraries import from_sympy as from_sympy, from_z3 as from_z3, to_z3 as to_z3
    from qcirtool.api.outlines import Requirement as Requirement
    from qcirtool.api.outputs import write_outputs as write_outputs
    from qcirtool.api.solutions import count as count, solutions as solutions
    from qcirtool.api.solver import Solver as Solver
    from qcirtool.api.strategies import (
        Strategy as Strategy,
        Verification as Verification,
        verify as verify,
        winning_strategy as winning_strategy,
    )
    from qcirtool.api.sums import weighted_sum as weighted_sum
    from qcirtool.api.synthesis import Synthesis as Synthesis, synthesize as synthesize
    from qcirtool.api.trails import lift as lift, lift_strategy as lift_strategy
    from qcirtool.api.transformations import (
        close as close,
        eliminate as eliminate,
        expand as expand,
        miniscope as miniscope,
        prenex as prenex,
        preprocess as preprocess,
        rectify as rectify,
        substitute as substitute,
    )
    from qcirtool.api.tuning import tuned as tuned
    from qcirtool.api.vectors import (
        Bits as Bits,
        at_least as at_least,
        at_most as at_most,
        bits as bits,
        exactly as exactly,
        ite as ite,
    )
    from qcirtool.api.views import (
        draw as draw,
        from_aiger as from_aiger,
        from_networkx as from_networkx,
        stats as stats,
        to_aiger as to_aiger,
        to_networkx as to_networkx,
    )
    from qcirtool.api.writing import to_text as to_text, write as write
    from qcirtool.circuit.analyses.metrics import Stats as Stats
    from qcirtool.errors import (
        Diagnostic as Diagnostic,
        InputError as InputError,
        LimitError as LimitError,
        QcirtoolError as QcirtoolError,
        SolverError as SolverError,
        UndecidedError as UndecidedError,
    )
    from qcirtool.generating.problems import Problem as Problem, generate as generate
    from qcirtool.verdict import Verdict as Verdict

if not TYPE_CHECKING:
    # Users get the real classes and functions, and never their stand-ins.
    _STAND_INS = {name: globals().pop(name) for name, value in dict(globals()).items() if isinstance(value, StandIn)}
    __all__ = sorted(_STAND_INS)

    def __getattr__(name: str) -> object:
        if name not in _STAND_INS:
            raise AttributeError(f"module 'qcirtool' has no attribute {name!r}")
        return globals().setdefault(name, resolved(_STAND_INS[name]))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
