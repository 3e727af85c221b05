"""A list of cases keeps those that it needs."""

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import TRUE, negate
from qcirtool.engines.cegar.cases import Case, enough_cases
from qcirtool.system.budget import Budget


def test_covered_cases_and_those_outside_the_premise_go():
    builder = Builder()
    a, b, c = map(builder.variable, "abc")
    cases = [Case(when, [index]) for index, when in enumerate([a, builder.both(a, b), negate(c), negate(a)])]
    assert enough_cases(builder.circuit, c, cases, Budget()) == [cases[0], Case(TRUE, [3])]
    assert enough_cases(builder.circuit, c, cases, Budget(0)) == [*cases[:3], Case(TRUE, [3])]
