"""z3, SymPy, prompts and notebooks."""

import large_files
import pytest
import sympy
import z3
from hypothesis import given, settings

import qcirtool
from tests.support.dags import assignments, dags, truth_table
from tests.support.product import require, table_of


@given(dags)
@settings(max_examples=40)
def test_to_z3_and_back(dag):
    term = qcirtool.to_z3(qcirtool.parse(dag.text))
    cases = ([z3.Bool(name) == value for name, value in row.items()] for row in assignments(dag.free))
    assert [z3.Solver().check(term, *case) == z3.sat for case in cases] == truth_table(dag)
    assert table_of(qcirtool.from_z3(term), dag.free) == truth_table(dag)


def test_from_z3_takes_vectors_and_solvers_and_names_what_it_cannot():
    x, y = z3.BitVecs("x y", 6)
    solver = z3.Solver()
    solver.add(z3.ForAll(y, z3.ULE(y & 7, x)), z3.simplify(z3.UDiv(40, x) == 5), x != 8, z3.And([]))
    solver.add(z3.AtMost(z3.Bool("p"), z3.Bool("q"), 1))
    assert qcirtool.solve(qcirtool.from_z3(solver)).witness["x"] == 7
    with pytest.raises(qcirtool.InputError, match="integers"):
        qcirtool.from_z3(z3.Int("n") > 0)
    for wrong in (x, "a"):
        with pytest.raises(TypeError, match="expected a Boolean term"):
            qcirtool.from_z3(wrong)


def test_from_z3_keeps_sharing():
    term = z3.Bool("a")
    for index in range(200):
        term = z3.If(z3.Bool(f"c{index}"), z3.And(term, z3.Bool("b")), z3.Or(term, z3.Bool("d")))
    assert qcirtool.stats(qcirtool.from_z3(term)).gates == 600


@pytest.mark.parametrize("name", ["And", "Or", "Xor", "Nand", "Nor", "Equivalent", "ITE"])
def test_from_sympy(name):
    a, b, c = sympy.symbols("a b c")
    expression = getattr(sympy, name)(a, ~b, sympy.Implies(c, a))
    expected = [bool(expression.subs(row)) for row in assignments([a, b, c])]
    assert table_of(qcirtool.from_sympy(expression), "abc") == expected


def test_from_sympy_refuses_arithmetic_and_namesakes():
    with pytest.raises(TypeError, match="StrictGreaterThan"):
        qcirtool.from_sympy(sympy.Symbol("n") > 0)
    with pytest.raises(ValueError, match="two different symbols"):
        qcirtool.from_sympy(sympy.Dummy("a") & ~sympy.Dummy("a"))


def test_small_formulas_show_themselves_and_large_ones_stay_a_summary(monkeypatch):
    require("dot")
    a, b = qcirtool.variables("a b")
    assert [repr(a), str(qcirtool.exists(a, a & ~b))] == ["a", "?a (a & !b)"]
    assert "<svg" in (a & b)._repr_svg_()
    tower = qcirtool.parse(large_files.shared_tower(200))
    assert repr(tower).startswith("<Formula: ") and tower._repr_svg_() is None
    monkeypatch.setenv("PATH", "")
    assert (a & b)._repr_svg_() is None


def test_the_matrix_has_the_prefix_free():
    matrix = qcirtool.parse("#a ?b (a ^ b ^ c)").matrix
    assert (matrix.prefix, set(matrix.free_variables)) == ((), set("abc"))
    assert table_of(matrix, "abc") == [sum(row.values()) % 2 == 1 for row in assignments("abc")]
