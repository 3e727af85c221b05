"""The smallest formulas on which tempting shortcuts go wrong. Random circuits catch some of these rarely."""

import pytest

import qcirtool
from qcirtool.options import METHODS
from tests.support.product import table_of

TRAPS = {
    "naming a quantified subformula with a plain variable": ("a ^ (?x (x & b))", "0110"),
    "one copy of a body for two binders": ("a & (?x (x ^ b)) & !(#x (x ^ b))", "0011"),
    "lifting a gate that sharing alone gives both signs": ("(a | (?x (x & b))) & (!a | !(?x (x & b)))", "0110"),
    "wrapping later rules inside earlier ones": ("a ^ (?y !(#x (y & !x)))", "1100"),
    "two challenges that hit in one stage": ("!(!(#a !b) ^ (?b a))", "1001"),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("trap", TRAPS)
def test_the_trap_is_avoided(trap, method):
    text, table = TRAPS[trap]
    result = qcirtool.prenex(qcirtool.parse(text), method, simplify=False)
    assert table_of(result, "ab") == [row == "1" for row in table]
