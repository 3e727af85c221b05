"""z3's `qsat` tactic, in process. Formulas go to it as they stand, quantifier gates included."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import redirect_stdout
from importlib.util import find_spec
from typing import Any

from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import SolverError
from qcirtool.formats.z3_terms import Z3Terms
from qcirtool.solving.engine import Answer
from qcirtool.system.deadline import check_time
from qcirtool.system.memory import require_room

_STACK_BYTES = 256 * 2**20  # z3 recurses on depth
_starting = threading.Lock()


def _import_z3() -> Any:
    if find_spec("z3") is None:
        raise SolverError("z3 is not installed; install qcirtool with its extra 'solve', or z3-solver itself")
    require_room(_STACK_BYTES)
    try:
        with redirect_stdout(None):  # it explains a failure there
            import z3
    except Exception as error:
        raise SolverError(f"z3 could not be loaded, perhaps as we are out of memory: {error}") from None
    return z3


def solve(formula: Qbf) -> Answer:
    z3 = _import_z3()
    context = z3.Context()
    terms = Z3Terms(formula, lambda variable: z3.Bool(f"v{variable}", context), context)
    universal, variables = formula.first_block
    rest = terms.under(formula.prefix[1:])
    solver = z3.Tactic("qsat", context).solver()
    solver.set("ctrl_c", False)
    solver.add(z3.Not(rest) if universal else rest)
    outcome = _on_own_thread(solver.check, context.interrupt)
    if outcome == z3.unsat:
        return Answer(universal, {})
    if outcome != z3.sat:
        reason = str(outcome) if isinstance(outcome, Exception) else solver.reason_unknown()
        raise MemoryError if "memory" in reason else SolverError(f"z3 gave up: {reason}")
    model = solver.model()
    return Answer(not universal, {v: z3.is_true(model.eval(terms.of_variable(v), True)) for v in variables})


def _on_own_thread(work: Callable[[], Any], interrupt: Callable[[], None]) -> Any:
    """Its result or its exception. This thread still sees the deadline and Ctrl-C."""
    outcomes: list[Any] = []
    done = threading.Event()

    def run() -> None:
        try:
            outcomes.append(work())
        except Exception as error:
            outcomes.append(error)
        finally:
            done.set()

    with _starting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=run, daemon=True).start()
        finally:
            threading.stack_size(usual)
    try:
        while not done.wait(0.05):
            check_time()
    finally:
        for _ in range(20):
            if not done.is_set():
                interrupt()
                done.wait(0.05)
    return outcomes[0]
