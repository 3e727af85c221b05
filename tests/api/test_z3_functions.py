"""z3py's Boolean and bit-vector functions, by each way in, against z3's own values."""

import operator
from functools import partial
from itertools import product

import pytest
import z3

import qcirtool

P, Q, R = z3.Bools("p q r")
OF_BOOLEANS = {
    **{name: getattr(z3, name)(P, Q) for name in ("And", "Or", "Xor", "Implies", "Distinct")},
    "Not": z3.Not(P),
    "If": z3.If(P, Q, R),
    "iff": P == Q,
    "one distinct": z3.Distinct(P),
    "AtMost": z3.AtMost(P, Q, R, 1),
    "AtLeast": z3.AtLeast(P, Q, R, 2),
    "ForAll": z3.ForAll([P], z3.Or(P, Q), weight=3, qid="name", skid="other"),
    "Exists": z3.Exists([P], z3.And(P, Q)),
    **{
        f"{name} {weights} {bound}": getattr(z3, name)(list(zip((P, Q, R), weights, strict=True)), bound)
        for name in ("PbLe", "PbGe", "PbEq")
        for weights in ((1, 2, 3), (5, -3, 0), (7, 7, 7))
        for bound in (-3, 0, 3, 14, 99)
    },
}
PYTHON_OPERATORS = "add sub mul truediv mod and_ or_ xor lshift rshift lt le gt ge eq ne"
Z3_FUNCTIONS = (
    "ULE ULT UGE UGT UDiv URem SRem LShR RotateLeft RotateRight Concat Sum Product Distinct "
    "BVAddNoUnderflow BVSubNoOverflow BVSDivNoOverflow BVMulNoUnderflow"
)
OF_VECTORS = {
    **{name: getattr(operator, name) for name in PYTHON_OPERATORS.split()},
    **{name: getattr(z3, name) for name in Z3_FUNCTIONS.split()},
    **{
        f"{name} {signed}": partial(getattr(z3, name), signed=signed)
        for name in ("BVAddNoOverflow", "BVSubNoUnderflow", "BVMulNoOverflow")
        for signed in (False, True)
    },
    **{name: lambda x, _, name=name: getattr(z3, name)(x) for name in ("BVRedAnd", "BVRedOr", "BVSNegNoOverflow")},
    **{name: lambda x, _, name=name: getattr(z3, name)(2, x) for name in ("SignExt", "ZeroExt", "RepeatBitVec")},
    "neg": lambda x, _: -x,
    "invert": lambda x, _: ~x,
    "Extract": lambda x, _: z3.Extract(x.size() - 1, x.size() // 2, x),
    "rotate by a number": lambda x, _: z3.RotateLeft(x, 1),
    "bit2bool": lambda x, _: z3.BoolRef(z3.Z3_mk_bit2bool(x.ctx_ref(), x.size() - 1, x.as_ast()), x.ctx),
}


def by_each_way(term):
    for form in (term, z3.simplify(term)):
        solver = z3.Solver()
        solver.add(form)
        yield from (qcirtool.from_z3(form), qcirtool.parse(solver.to_smt2()), qcirtool.parse(solver.sexpr(), "smt2"))


def assert_holds(formula, values, expected):
    assert qcirtool.solve(qcirtool.substitute(formula, values), "splitting").result == expected


@pytest.mark.parametrize("name", OF_BOOLEANS)
@pytest.mark.slow
def test_booleans(name):
    for formula in by_each_way(OF_BOOLEANS[name]):
        for row in product((False, True), repeat=3):
            cases = [variable == value for variable, value in zip((P, Q, R), row, strict=True)]
            expected = z3.Solver().check(OF_BOOLEANS[name], *cases) == z3.sat
            assert_holds(formula, dict(zip("pqr", row, strict=True)), expected)


@pytest.mark.parametrize("name", OF_VECTORS)
@pytest.mark.slow
def test_vectors(name):
    for width in (1, 3, 4):
        x, y = z3.BitVecs("x y", width)
        term = OF_VECTORS[name](x, y)
        term = z3.If(term, z3.BitVecVal(1, 1), 0) if z3.is_bool(term) else term
        ours = [qcirtool.bits("x", width), qcirtool.bits("y", width), qcirtool.bits("z", term.size())]
        expected = {
            (a, b, z3.simplify(z3.substitute(term, (x, z3.BitVecVal(a, width)), (y, z3.BitVecVal(b, width)))).as_long())
            for a, b in product(range(2**width), repeat=2)
        }
        mention_all = qcirtool.all_of(bit | ~bit for vector in ours for bit in vector)
        for formula in by_each_way(z3.BitVec("z", term.size()) == term):
            assert {
                tuple(row[vector] for vector in ours) for row in qcirtool.solutions(formula & mention_all)
            } == expected


@pytest.mark.parametrize("divide", [z3.UDiv, z3.URem, z3.SRem, operator.truediv, operator.mod])
def test_z3s_open_division_by_zero_is_refused(divide):
    x, y, z = z3.BitVecs("x y z", 3)
    with pytest.raises(qcirtool.InputError, match="z3 leaves the value of 'bv.*0' open"):  # noqa: RUF043
        qcirtool.from_z3(z3.simplify(divide(x, y) == z, hi_div0=False))


def test_names_survive():
    names = ["a|b", "a\\b", "a\\", "|", "a\\|b", "größe", "a b", "#b1", "(", ";"]
    assert set(qcirtool.from_z3(z3.And([z3.Bool(name) for name in names])).free_variables) == set(names)


@pytest.mark.parametrize("logic", [None, "simple", "QF_BV", "BV", "QF_FD"])
@pytest.mark.parametrize("contradicts", [False, True])
@pytest.mark.slow
def test_a_solver_brings_its_tracked_constraints(logic, contradicts):
    solver = z3.Solver() if logic is None else z3.SimpleSolver() if logic == "simple" else z3.SolverFor(logic)
    solver.add(z3.Implies(R, Q), z3.Not(Q))
    solver.assert_and_track(P, "first")
    solver.assert_and_track(z3.Not(P) if contradicts else z3.Or(P, Q), "second")
    if logic == "QF_FD" and z3.get_version() < (5,):  # its copies forget their labels
        with pytest.raises(qcirtool.QcirtoolError, match="hides whether"):
            qcirtool.from_z3(solver)
        return
    verdict = qcirtool.solve(qcirtool.from_z3(solver))
    assert verdict.result == (solver.check() == z3.sat) != contradicts
    if not contradicts:
        assert verdict.witness == {"p": True, "q": False, "r": False, "first": True, "second": True}
        qcirtool.from_z3(solver)
        assert logic == "QF_FD" or z3.is_true(solver.model()[P])  # that one forgets it when asked for its assertions


@pytest.mark.parametrize("tactic", [z3.Tactic("smt"), z3.Then("simplify", "smt")])
def test_a_solver_that_hides_its_labels_is_refused(tactic):
    solver = tactic.solver()
    solver.add(z3.Not(P))
    assert qcirtool.solve(qcirtool.from_z3(solver)).witness == {"p": False}
    solver.assert_and_track(P, "label")
    with pytest.raises(qcirtool.QcirtoolError, match="whether 'label' is a label of assert_and_track"):
        qcirtool.from_z3(solver)


def test_what_z3_notes_for_its_model_is_no_part_of_the_question():
    x, y = z3.BitVecs("x y", 4)
    solver = z3.Then("simplify", "solve-eqs", "bit-blast", "sat").solver()
    solver.add(x + y == 3, z3.ULT(x, 2))
    solver.check()
    assert "model-add" in solver.sexpr() and qcirtool.count(qcirtool.parse(solver.sexpr())) == 2
    assert "eliminated 'k'" in qcirtool.parse("(assert true)(model-add k () Bool true)(check-sat)").warnings[0].message
