"""z3's `qsat` tactic, in process. It takes quantifier gates too, and so can check the passes."""

from __future__ import annotations

from functools import partial
from typing import Any

from qcirtool.circuit.qbf import Qbf
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh
from qcirtool.engines.word_solvers import model_by_z3
from qcirtool.engines.z3_loading import failure, import_z3
from qcirtool.formats.z3_terms import Z3Terms
from qcirtool.system.budget import Budget
from qcirtool.system.stacks import MOST_STACK_BYTES, with_stack


def solve(formula: Qbf, _: Budget) -> Answer:
    z3 = import_z3()
    context = z3.Context()
    try:
        return with_stack(MOST_STACK_BYTES, partial(_solve, z3, context, formula), context.interrupt)
    except z3.Z3Exception as error:
        raise failure(str(error)) from None


def _solve(z3: Any, context: Any, formula: Qbf) -> Answer:
    terms = Z3Terms(formula, lambda variable: z3.Bool(f"v{variable}", context), context)
    universal, variables = formula.first_block
    rest = terms.under(formula.prefix[1:])
    solver = z3.Tactic("qsat", context).solver()
    solver.set("ctrl_c", False)
    solver.add(z3.Not(rest) if universal else rest)
    outcome = solver.check()
    if outcome == z3.unsat:
        return Answer(universal, {})
    if outcome != z3.sat:
        raise failure(solver.reason_unknown())
    model = solver.model()
    return Answer(not universal, {v: z3.is_true(model.eval(terms.of_variable(v), True)) for v in variables})


Z3 = EngineKind("z3", afresh(solve), takes_gates=True, model_of_script=model_by_z3, package="z3")
