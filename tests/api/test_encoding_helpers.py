"""Sums, indices and arrays, beside Python's own numbers and lists."""

import operator
from itertools import product

import pytest

import qcirtool

a, b, c = qcirtool.variables("a b c")
x, k = qcirtool.bits("x", 3), qcirtool.bits("k", 2)
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


def witnesses(*names):
    """One for each assignment."""
    return list(qcirtool.solutions(qcirtool.exists(names, qcirtool.constant(True))))


@pytest.mark.parametrize("weights", [(1, 1, 1), (7, 9, 0), (-3, 4, 1), (-8, -1, -7), (0, 0, 0)])
def test_a_sum_never_wraps(weights):
    total = qcirtool.weighted_sum(dict(zip((a, b, c), weights, strict=True)))
    other = qcirtool.weighted_sum({k.signed: 3})
    every = witnesses(a, b, c, k)
    for witness in every:
        value = sum(weight for name, weight in zip("abc", weights, strict=True) if witness[name])
        signed = witness["k"] - 4 * (witness["k"] > 1)
        assert (witness[total], witness[other], witness[-total]) == (value, 3 * signed, -value)
        for (left, one), (right, two) in [
            ((total, value), (other, 3 * signed)),
            ((k, witness["k"]), (total, value)),
            ((total, value), (100, 100)),
            ((-2, -2), (total, value)),
        ]:
            for apply in (*COMPARISONS, operator.add, operator.sub, operator.mul):
                assert witness[apply(left, right)] == apply(one, two)
    assert len(every) == 32


def test_a_sum_without_weights_counts():
    verdict = qcirtool.solve(qcirtool.weighted_sum([a, b, x, True]) == 10)
    assert (verdict.witness[x], verdict.witness[a & b]) == (7, True)
    assert qcirtool.solve(qcirtool.weighted_sum([]) == 0)
    with pytest.raises(TypeError, match="whole number"):
        qcirtool.weighted_sum({a: 0.5})


def test_a_vector_picks_a_bit():
    every = witnesses(x, k)
    for witness in every:
        assert witness[x[k]] == witness[x.signed[k]] == bool(witness["x"] >> witness["k"] & 1)
        assert witness[x[k.signed]] == (witness["k"] < 2 and witness[x[k]])
    assert len(every) == 32


def test_a_vector_picks_an_item():
    board, numbers = qcirtool.array("board", 3, 2), qcirtool.array("n", 2, width=2)
    assert repr(board[2, 1]) == "board[2][1]" and len(board[1:]) == 2
    for witness in witnesses(board, k):
        rows = [[witness[f"board[{row}][{column}]"] for column in range(2)] for row in range(3)]
        assert witness[board] == rows and witness[board[k]] == [*rows, [False, False]][witness["k"]]
        assert witness[board[1, k]] == [*rows[1], False, False][witness["k"]]
    for first, second, index in product(range(4), repeat=3):
        fixed = (numbers[0] == first) & (numbers[1] == second) & (k == index)
        assert qcirtool.solve(fixed).witness[numbers[k]] == [first, second, 0, 0][index]


def test_a_witness_gives_any_term_its_value():
    witness = qcirtool.solve((x == 5) & a).witness
    assert (witness[x + 4], witness[x.signed], witness[~a]) == (1, -3, False)
    assert witness[qcirtool.exists(k, k.extend(3) * 3 == x)] is False
    assert witness[qcirtool.exists(a, ~a) & a] is True
    with pytest.raises(KeyError, match="b"):
        witness[a & b]
