"""Infix as people type it."""

import pytest

import qcirtool
from tests.support.product import run, table_of

NAMES = ["a", "b", "c", "not", "and", "forall", "exists"]


@pytest.mark.parametrize(
    ("typed", "symbols"),
    [
        ("not a and b or c", "(!a & b) | c"),
        ("NOT a AND b Or c xor a", "((!a & b) | c) ^ a"),
        ("not not(a) implies b iff c", "(a -> b) <-> c"),
        ("a => b <=> c", "(a -> b) <-> c"),
        ("a == b and b != c", "(a <-> b) & (b ^ c)"),
        ("a==b && b!=c || a", "((a <-> b) & (b ^ c)) | a"),
        ("a == not (b)", "a <-> !b"),
        ("a -> b == c", "a -> (b <-> c)"),
        ("forall x. exists y. (x <-> y) and a", "#x ?y ((x <-> y) & a)"),
        ("forall x.exists y.x xor y and a", "#x ?y (x ^ (y & a))"),
        ("forall x exists y. x xor y and a", "#x ?y (x ^ (y & a))"),
        ("forall x.not x or a", "#x (!x | a)"),
        ("forall x, y. x or y or a", "#x #y (x | y | a)"),
        ("forall x,\n  y z . x or y or z or a", "#x #y #z (x | y | z | a)"),
        ("exists x: x and a", "?x (x & a)"),
        ("exists x, y (x and y and a)", "?x ?y (x & y & a)"),
        ("exists x not x and a", "?x (!x & a)"),
        ("b xor exists x-1, y[0]. x-1 and y[0] and a", "b ^ (?x ?y (x & y & a))"),
        ("not forall x. x or a", "!(#x (x | a))"),
    ],
)
def test_words_mean_their_symbols(typed, symbols):
    assert table_of(qcirtool.parse(typed, strict=True), NAMES[:3]) == table_of(qcirtool.parse(symbols), NAMES[:3])


def test_the_words_are_still_names():
    formula = qcirtool.parse("not & and | forall -> ?exists (exists & not)", "infix", strict=True)
    assert set(formula.free_variables) == {"not", "and", "forall"}
    assert table_of(qcirtool.parse(qcirtool.to_text(formula, "infix")), NAMES) == table_of(formula, NAMES)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a = b", "the operators are and (&), or (|), xor (^)"),
        ("a nand b", "the operators are and (&), or (|), xor (^)"),
        ("a == b == c", "how '==' and '==' group"),
        ("a == !b & c", "how '==' and '&' group"),
        ("a and c | b != c", "how '|' and '!=' group"),
        ("forall !x", "a variable after 'forall'"),
        ("forall x, y.", "the end of the file"),
    ],
)
def test_an_error_names_its_cause(text, cause):
    finished = run("solve", input=text.encode())
    assert finished.returncode == 1 and cause in finished.err


@pytest.mark.parametrize(
    ("text", "code"), [("forall x. exists y. x <-> y.", "final-dot"), ("∃x forall y. x <-> y", "bound-word")]
)
def test_a_likely_slip_gets_a_warning(text, code):
    assert [each.code for each in qcirtool.parse(text, notify=lambda line: None).warnings] == [code]
