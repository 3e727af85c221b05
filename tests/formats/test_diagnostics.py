"""One tiny input per message."""

import gzip
import io

import pytest

import qcirtool
from tests.support.product import CASES, table_of

UNROLLING = "unroll it first, as the manual's page 'Encoding a problem' shows"
OPERATORS = "and (&), or (|), xor (^), implies (->, =>), <-, iff (<->, <=>), == and !="
HEAD = "#QCIR-G14\nexists(a, b)\noutput(g)\n"
ERRORS = [
    (HEAD + "g = and(a, b))", "4:14: error: unexpected ')'"),
    (HEAD + "g = and(a,, b)", "4:11: error: expected a name before ','"),
    (HEAD + "g = and(a, --b)", "4:12: error: expected a name after '-'"),
    (HEAD + "g = and(a; b)", "4:10: error: unexpected ';': only a quantifier gate has one, before its body"),
    (HEAD + "g = and(a, or(a, b))", "4:11: error: gate 'g' is cut short, or has a gate nested in it: ')' is missing"),
    (HEAD + "g = and(a,\nh = or(a)", "4:11: error: gate 'g' is cut short, or has a gate nested in it: ')' is missing"),
    (HEAD + "g = and a, b", "4:8: error: expected '(' after 'and' in gate 'g'"),
    (HEAD + "g = (a)", "4:5: error: gate 'g' needs a type, such as 'and' or 'or'"),
    (HEAD + "g =", "4:4: error: the file ends inside gate 'g'"),
    (HEAD + "humbug\ng = and(a)", "4:1: error: stray text 'humbug': expected '=' or '(' after it"),
    (HEAD + "and(a)", "4:1: error: a gate needs a name, as in 'g = and(...)'"),
    (HEAD + "-g = and(a)", "4:1: error: a gate's name cannot start with '-'"),
    (HEAD + "g = and(g)", "4:9: error: gate 'g' uses itself"),
    (HEAD + "g = exists(-x; a)", "4:13: error: a declared variable cannot be negated: remove the '-' before 'x'"),
    (HEAD + "g = exists(x; a, b)", "4:5: error: a quantifier gate has 1 literal as its body, not 2"),
    (
        HEAD + "g = \x1b[2J(a)",
        "4:5: error: unknown gate type '\\x1b[2j'; expected one of and, or, xor, ite, exists, forall",
    ),
    ("free(a)\nexists(a)\noutput(a)", "2:8: error: variable 'a' is already free"),
    ("exists(a)\noutput(a, a)", "2:1: error: output takes 1 literal, not 2"),
    ("# only a comment", "1:1: error: the file has no output statement"),
    ("p cnf x\n1 0", "1:1: error: expected the header 'p cnf VARIABLES CLAUSES'"),
    ("p cnf 1 1\np cnf 1 1\n1 0", "2:1: error: the header must come once, before all else"),
    ("p cnf 2 1\n1 x 0", "2:3: error: expected a literal or 0, not 'x'"),
    ("p cnf 2 1\n1 0\na 2 0", "3:1: error: a quantifier block follows the first clause"),
    ("p cnf 2 1\na 1\ne 2 0\n1 0", "2:4: error: a closing 0 is missing"),
    ("p cnf 2 1\na 1\n1 2 0", "2:4: error: a closing 0 is missing"),
    ("p cnf 2 1\na -1 0\n1 0", "2:3: error: a quantified variable cannot be negated"),
    ("p cnf 2 1\na 1 0\ne 1 0\n1 0", "3:3: error: variable '1' is already universal"),
    ("p cnf 2 1\na 1 0\nd 2 1 0\n1 0", "3:1: error: dependency quantifiers are not supported"),
    ("p cnf 2 2\n1 0\n%\n2 0", "3:1: error: text follows the closing '%'"),
    ("aag 1 0 1 1 0\n2 3\n2\n", "1:1: error: the circuit has latches, but a QBF is combinational; " + UNROLLING),
    ("aag 1 1 0 1\n", "1:1: error: expected the header 'aag M I L O A'"),
    ("aag 3 2 0 1 1\n2\n4\n6\n", "4:1: error: the file ends before gate 1 of 1"),
    ("aag 2 1 0 1 1\n2\n4\n4 2 4\n", "4:1: error: gate 4 uses itself, through gate 4"),
    ("aag 3 1 0 1 1\n2\n4\n4 2 6\n", "4:1: error: literal 6 is never defined"),
    ("aag 1 2 0 1 0\n2\n2\n2\n", "3:1: error: literal 2 is defined twice"),
    ("aag 1 1 0 1 0\n2\n2\ni1 1 x\n", "4:1: error: there is no i1 to name"),
    ("aag 1000000000000 1000000000000 0 1 0\n2\n", "2:1: error: the file ends before input 1"),
    ("aig 2 1 0 1 1\n4\n\x02", "3:2: error: the file ends inside gate 4"),
    ("aig 2 1 0 1 1\n4\n\x05\x01", "3:1: error: gate 4 has an input out of range"),
    ("a & (b | c", "1:5: error: this '(' is never closed"),
    ("a & b)", "1:6: error: this ')' closes nothing"),
    ("a &\n\t& b", "2:2: error: expected a name, '!', '(' or a quantifier, not '&'"),
    ("a b & c", "1:3: error: expected an operator, not 'b'; the operators are " + OPERATORS),
    ("a- & b", "1:2: error: a name cannot end in '-'"),
    ("? (a)", "1:3: error: expected a variable after '?', not '('"),
    ("a &  % nothing", "1:4: error: expected a name, '!', '(' or a quantifier, not the end of the file"),
]


@pytest.mark.parametrize(("text", "message"), ERRORS)
def test_the_error(text, message):
    with pytest.raises(qcirtool.InputError) as caught:
        qcirtool.parse(text)
    assert str(caught.value).splitlines()[0] == f"<input>:{message}"


def test_a_message_shows_the_line_and_points_at_the_place():
    with pytest.raises(qcirtool.InputError) as caught:
        qcirtool.parse(HEAD + "g = and(" + "a, " * 20_000 + "a b)")
    _, line, pointer = str(caught.value).splitlines()
    assert len(line) < 130 and line[pointer.index("^") :] == "b)"


def findings(data):
    return [(found.line, found.severity, found.code) for found in qcirtool.check(io.BytesIO(data))]


def test_check_goes_on_after_errors_and_does_not_repeat_their_consequences():
    text = HEAD + "h = nor(a)\ni = and(a b)\nj = or(a,\ng = ite(h, j)\nk = and(k)\n"
    assert [(line, code) for line, severity, code in findings(text.encode()) if severity != "note"] == [
        (4, "gate-type"), (5, "syntax"), (6, "syntax"), (7, "arity"), (8, "cycle"),
    ]  # fmt: skip
    assert len(findings(b"p cnf 2 3\n1 x 0\n1 0\ny 0\n")) == len(findings(b"a & & b | | c\n")) == 2


@pytest.mark.parametrize(
    ("name", "codes"),
    [
        ("windows.qcir", {"byte-order-mark", "line-ends"}),
        ("late-header.qcir", {"header", "late-header", "header-number", "final-newline"}),
        ("line-breaks.qcir", set()),
        ("comments.qcir", {"inline-comment"}),
        ("odd-names.qcir", {"odd-name"}),
        ("forward.qcir", {"forward-use", "order"}),
        ("repeated.qcir", {"repeated-gate"}),
        ("redefined.qcir", {"redefined-gate"}),
        ("undeclared.qcir", {"undeclared"}),
        ("empty-blocks.qcir", {"empty-block", "trailing-comma"}),
        ("parity.qcir", {"parity"}),
        ("wrapped.qdimacs", {"clause-count", "variable-count"}),
    ],
)
def test_check_lists_the_departures(name, codes):
    assert {found.code for found in qcirtool.check(CASES / "dialect" / name) if found.severity != "note"} == codes


def test_one_kind_of_warning_comes_once_with_a_count():
    (warning,) = qcirtool.parse(HEAD + "g = xor(a)\nh = xor(b)\ni = xor()\n").warnings
    assert (warning.line, warning.occurrences) == (4, 3) and "(and 2 more like it)" in str(warning)
    with pytest.raises(qcirtool.InputError, match="error: xor takes 2"):
        qcirtool.parse(HEAD + "g = xor(a)\n", strict=True)


@pytest.mark.parametrize(
    ("gates", "table"),
    [
        ("g = and(h)\nh = and(a)\nh = and(b)", "0101"),  # a use above all definitions means the last
        ("h = and(a)\ng = and(h)\nh = and(b)", "0011"),
        ("h = and(a)\ng = and(h)\nh = and(b)\ng = and(h)", "0101"),  # its input changed, so it is new
        ("g = and(a)\ng = xor(g, b)\ng = xor(g, b)", "0011"),
        ("g = and(a)\ng = and(b)\ng = and(a)", "0011"),
    ],
)
def test_what_redefined_gates_mean(gates, table):
    assert table_of(qcirtool.parse(f"free(a, b)\noutput(g)\n{gates}"), "ab") == [row == "1" for row in table]


@pytest.mark.parametrize("text", ["exists(a)\nforall(b)\nexists(a)\noutput(a)", "p cnf 2 1\ne 1 0\na 2 0\ne 1 0\n1 0"])
def test_the_innermost_of_two_declarations_binds(text):
    formula = qcirtool.parse(text)
    assert [kind for kind, _ in formula.prefix] == ["forall", "exists"] and formula.warnings


def test_a_variable_that_escapes_its_binder_is_free_and_warned_of():
    formula = qcirtool.parse("output(g)\nb = and(x, y)\nq = exists(x, y; b)\ng = and(q, -x)")
    assert formula.free_variables == ("x",) and "'x'" in formula.warnings[0].message


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("!a & b | c ^ d -> a <-> b", "(((((!a) & b) | c) ^ d) -> a) <-> b"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a <- b", "b -> a"),
        ("a <-> b <-> c", "(a <-> b) <-> c"),
        ("a & ?b b ^ c | d", "a & (?b (b ^ (c | d)))"),
        ("!#a a | b", "!(#a (a | b))"),
        ("?a #a a | b", "b"),
        ("¬a ∧ b ∨ c ⊕ d → ⊥ ↔ ⊤", "!(!a & b | c ^ d)"),
    ],
)
def test_infix_grouping(text, same):
    assert table_of(qcirtool.parse(text), "abcd") == table_of(qcirtool.parse(same), "abcd")


@pytest.mark.parametrize(
    ("text", "table"), [("a -> b", "1101"), ("a <-> b", "1001"), ("a ^ b", "0110"), ("a | !b", "1011")]
)
def test_infix_operators(text, table):
    assert table_of(qcirtool.parse(text), "ab") == [row == "1" for row in table]


def test_an_unbracketed_chain_of_implications_warns():
    assert "Booleguru" in qcirtool.parse("a -> b -> c").warnings[0].message


def test_deep_brackets():
    assert table_of(qcirtool.parse("!(" * 20_001 + "a" + ")" * 20_001), "a") == [True, False]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("format", ["qcir", "qdimacs", "aag", "infix"])
def test_encodings_and_line_ends(format, newline, encoding):
    text = qcirtool.to_text(qcirtool.parse("#ä ?b (ä | b)"), format)
    formula = qcirtool.read(io.BytesIO(text.replace("\n", newline).encode(encoding)))
    assert qcirtool.to_text(formula, format) == text


@pytest.mark.parametrize(
    "data", [b"p cnf 1000000000000 1\n999999999999 0\n", b"aig 1000000000000 1000000000000 0 1 0\n1999999999998\n"]
)
def test_a_headers_claims_size_nothing(data):
    assert len(qcirtool.read(io.BytesIO(data)).free_variables) == 1


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_input_limit_is_exact_with_looking_ahead(pack, monkeypatch):
    monkeypatch.setattr("qcirtool.formats.source._CHUNK", 16)
    monkeypatch.setattr("qcirtool.formats.source._LOOK_AHEAD_FROM", 64)
    data = pack(b"a" + b" " * 995 + b"& bc")
    assert qcirtool.read(io.BytesIO(data), max_input=1000).free_variables == ("a", "bc")
    with pytest.raises(qcirtool.LimitError, match="more than 999 bytes"):
        qcirtool.read(io.BytesIO(data), max_input=999)


def test_cut_and_damaged_compressed_streams():
    packed = gzip.compress(HEAD.encode() + b"g = and(a)\n")
    for data, cause in ((packed[:-9], "cut short"), (packed[:-8] + bytes(8), "damaged")):
        with pytest.raises(qcirtool.InputError, match=f"gzip stream is {cause}"):
            qcirtool.read(io.BytesIO(data))
