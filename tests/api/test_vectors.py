"""Each operator on all values of widths 1 to 4, against Python's integers."""

import operator
import pickle
from itertools import product
from operator import eq, ge, le
from random import Random

import pytest

import qcirtool
from qcirtool import bits
from tests.support.dags import assignments
from tests.support.product import run, table_of

ARITHMETIC = ["add", "sub", "mul", "floordiv", "mod", "and_", "or_", "xor", "lshift", "rshift"]
COMPARISONS = ["eq", "ne", "lt", "le", "gt", "ge"]


def tabulated(result, width):
    """By the unsigned values of x and y."""
    names = [f"{stem}[{index}]" for stem in "xy" for index in reversed(range(width))]
    columns = [table_of(bit, names) for bit in (result if isinstance(result, qcirtool.Bits) else [result])]
    numbers = [sum(bit << index for index, bit in enumerate(row)) for row in zip(*columns, strict=True)]
    return dict(zip(product(range(2**width), repeat=2), numbers, strict=True))


def as_signed(number, width):
    return number - (number >> width - 1 << width)


def expected(name, x, y, width, signed):
    if signed:
        x, y = as_signed(x, width), y if "shift" in name else as_signed(y, width)
    if y == 0 and name in ("floordiv", "mod"):
        return (x if name == "mod" else 1 if x < 0 else -1) % 2**width
    return getattr(operator, name)(x, y) % 2**width


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("name", ARITHMETIC + COMPARISONS)
def test_binary_operators(name, signed):
    for width in range(1, 5):
        x, y = (bits(stem, width).signed if signed else bits(stem, width) for stem in "xy")
        table = tabulated(getattr(operator, name)(x, y), width)
        assert table == {pair: expected(name, *pair, width, signed) for pair in table}


@pytest.mark.parametrize("name", ARITHMETIC + COMPARISONS)
def test_a_number_may_stand_on_either_side(name):
    x, apply = bits("x", 3), getattr(operator, name)
    for number in (0, 5):
        right, left = tabulated(apply(x, number), 3), tabulated(apply(number, x), 3)
        assert right == {pair: expected(name, pair[0], number, 3, False) for pair in right}
        assert left == {pair: expected(name, number, pair[0], 3, False) for pair in left}


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_the_other_operators(width):
    x, y, size = bits("x", width), bits("y", width), 2**width
    cases = [
        (-x, lambda x, _: -x % size),
        (~x, lambda x, _: ~x % size),
        (x << 9, lambda *_: 0),
        (x[width // 2 :], lambda x, _: x >> width // 2),
        (x.extend(6), lambda x, _: x),
        (x.signed.extend(6), lambda x, _: as_signed(x, width) % 64),
        (qcirtool.Bits([*x, *y]), lambda x, y: y * size + x),
        (qcirtool.ite(x < y, x, y), min),
        (qcirtool.ite(x[0], 1, y), lambda x, y: x % 2 or y),
    ]
    for vector, meaning in cases:
        table = tabulated(vector, width)
        assert table == {pair: meaning(*pair) for pair in table}


@pytest.mark.parametrize("length", range(8))
def test_counting(length):
    names = [f"v{index}" for index in range(length)]
    sums = [sum(row) for row in product((0, 1), repeat=length)]
    for count in range(-1, length + 2):
        for function, holds in [("at_most", operator.le), ("at_least", operator.ge), ("exactly", operator.eq)]:
            formula = getattr(qcirtool, function)(count, iter(qcirtool.variables(names)))
            assert table_of(formula, names) == [holds(total, count) for total in sums]


def test_counting_stays_small():
    assert qcirtool.stats(qcirtool.at_most(1, bits("x", 2000))).wires < 40_000


def test_vectors_are_bound_substituted_and_read_back():
    a, b, d = (bits(name, 8) for name in "abd")
    strategy = qcirtool.winning_strategy(qcirtool.forall([a, b], qcirtool.exists(d, b + d == a)))
    assert strategy.reply({a: 3, b: 10})[d] == 249 and strategy.reply({a: 3, b: 10})[d.signed] == -7
    assert qcirtool.solve(strategy[d] == a - b, free="forall")
    assert qcirtool.solve(a * 3 == b, assume={b: 21}).witness[a] == 7
    assert qcirtool.equiv(qcirtool.substitute(a + b == d, {b: 1, d: a * 2}), a == 1)
    assert qcirtool.solve(a > 100, minimize=a).witness[a] == 101
    assert qcirtool.solve(pickle.loads(pickle.dumps(a + 1)) == 0).witness[a] == 255


@pytest.mark.parametrize(
    ("mistake", "error", "words"),
    [
        (lambda x: x < 256, ValueError, "256 does not fit 8 unsigned bits"),
        (lambda x: x == -1, ValueError, "-1 does not fit"),
        (lambda x: x + x[:4], ValueError, "widths 8 and 4 differ"),
        (lambda x: x.signed < x, TypeError, "signed"),
        (lambda x: x + 1.5, TypeError, "not float"),
        (lambda x: x == x[0], TypeError, "not Formula"),
        (lambda x: 1 < x < 5, TypeError, "no truth value"),
        (lambda x: x[4:4], ValueError, "at least one bit"),
        (lambda x: qcirtool.exists(x + 1, x == 0), TypeError, "expected a variable"),
    ],
)
def test_mistakes_are_named(mistake, error, words):
    with pytest.raises(error, match=words):
        mistake(bits("x", 8))


@pytest.mark.parametrize(("count", "holds"), [(qcirtool.at_least, ge), (qcirtool.at_most, le), (qcirtool.exactly, eq)])
def test_counting_honours_weights(count, holds):
    random, names = Random(0), list("abcd")
    for _ in range(60):
        weights = {
            name: random.choice((-5, -2, -1, 0, 1, 1, 2, 3, 0.5)) for name in random.sample(names, random.randint(0, 4))
        }
        bound = random.randint(-5, 5)
        formula = count(bound, {qcirtool.variable(name): weight for name, weight in weights.items()})
        expected = [holds(sum(w for name, w in weights.items() if row[name]), bound) for row in assignments(names)]
        assert table_of(formula, names) == expected


def test_a_weight_must_be_a_number():
    with pytest.raises(TypeError, match="a weight must be a number"):
        qcirtool.at_least(1, {qcirtool.variable("a"): "2"})


@pytest.mark.parametrize("format", ["infix", "qcir", "aag", "smt2"])
def test_a_vector_is_printed_whole_in_any_format(format):
    text = qcirtool.to_text(qcirtool.parse("!x[0] & x[1] & x[2] & gap[1] & y[0] & (#y[1] (y[1] | y[0]))"), format)
    assert sorted(run("solve", input=text.encode()).out.splitlines()) == ["gap[1] = 1", "true", "x = 6", "y[0] = 1"]
    assert "x=6" in run("solve", "--all", input=text.encode()).out
