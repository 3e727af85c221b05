"""z3 and Bitwuzla on SMT-LIB text, each in a process of its own."""

from __future__ import annotations

from importlib.util import find_spec

from qcirtool.circuit.provenance import bit_names
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh
from qcirtool.engines.z3_loading import failure, import_z3, require_z3
from qcirtool.errors import SolverError
from qcirtool.formats.interface import Style
from qcirtool.formats.legend import Document
from qcirtool.formats.smtlib.words import statements_of
from qcirtool.system.budget import Budget

with deferred_imports():
    from qcirtool.formats.smtlib.writer import render
    from qcirtool.system.workers import isolated

Values = dict[str, bool]  # by the name of a constant or of a bit; one that is missing does not matter


def model_by_z3(statements: str) -> Values | None:
    """None if there is none. Raises SolverError if the solver cannot read them, or gives up."""
    require_z3()
    return isolated(_by_z3, statements)


def model_by_bitwuzla(statements: str) -> Values | None:
    """Likewise."""
    if find_spec("bitwuzla") is None:
        raise SolverError("bitwuzla is not installed; install qcirtool with its extra 'words', or bitwuzla itself")
    return isolated(_by_bitwuzla, statements)


def solve(formula: Qbf, budget: Budget) -> Answer:
    """Bitwuzla on bits."""
    universal, first = formula.first_block
    goal = formula.negated() if universal else formula
    chunks, names, _, _ = render(Document(goal.requantified(goal.prefix[1:], first)), Style())
    statements = statements_of(b"".join(chunks))
    if statements is None:
        raise SolverError("Bitwuzla takes only names in ASCII")
    model = model_by_bitwuzla(statements)
    name_of = names()
    if model is None:
        return Answer(universal, {})
    return Answer(not universal, {variable: model.get(str(name_of[variable]), False) for variable in first})


def _bits(name: str, digits: str) -> Values:
    return {bit: digit == "1" for bit, digit in zip(bit_names(name, len(digits)), reversed(digits), strict=True)}


def _by_z3(statements: str) -> Values | None:
    z3 = import_z3()
    try:
        solver = z3.Solver()
        solver.from_string(statements)
        outcome = solver.check()
    except z3.Z3Exception as error:
        raise failure(str(error)) from None
    if outcome == z3.unknown:
        raise failure(solver.reason_unknown())
    if outcome == z3.unsat:
        return None
    model = solver.model()
    values = Values()
    for constant in [each for each in model.decls() if not each.arity()]:
        value = model.eval(constant(), True)
        if z3.is_bv_value(value):
            values |= _bits(constant.name(), value.as_binary_string().zfill(value.size()))
        elif z3.is_true(value) or z3.is_false(value):
            values[constant.name()] = z3.is_true(value)
        else:
            raise failure("its model has no plain value for a constant")
    return values


def _by_bitwuzla(statements: str) -> Values | None:
    import bitwuzla

    options = bitwuzla.Options()
    values = Values()
    options.set(bitwuzla.Option.PRODUCE_MODELS, True)
    try:
        parser = bitwuzla.Parser(bitwuzla.TermManager(), options)
        parser.parse(f"(set-logic BV)\n{statements}\n", True, False)
        solver = parser.bitwuzla()
        outcome = solver.check_sat()
        for constant in parser.get_declared_funs() if outcome == bitwuzla.Result.SAT else ():
            name = constant.symbol().strip("|")
            value = solver.get_value(constant).value(2)
            values |= {name: value} if isinstance(value, bool) else _bits(name, value)
    except bitwuzla.BitwuzlaException as error:
        raise SolverError(f"Bitwuzla gave up: {error}") from None
    if outcome == bitwuzla.Result.UNKNOWN:
        raise SolverError("Bitwuzla gave up")
    return values if outcome == bitwuzla.Result.SAT else None


BITWUZLA = EngineKind(
    "bitwuzla", afresh(solve), takes_gates=True, model_of_script=model_by_bitwuzla, package="bitwuzla"
)
