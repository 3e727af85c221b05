"""The compiled scanner accepts exactly the statements of the grammar."""

from random import Random

import pyparsing

import qcirtool
from qcirtool.formats.qcir.grammar import STATEMENT, as_text
from qcirtool.formats.qcir.scanner import Statements
from qcirtool.formats.report import Report

FILE = pyparsing.ZeroOrMore(~pyparsing.StringEnd() + STATEMENT)
PIECES = ["a", "g1", "-", "-b", "(", ")", ",", ";", "=", " ", "\n", "\t", "and", "exists", "# c\n", "é", ""]
SEEDS = [
    ["g", "=", "and", "(", "a", ",", "-b", ")"],
    ["q", "=", "FORALL", "(", "x", ",", "y", ";", "-", "g", ")"],
    ["exists", "(", "a", ",", ")", "\n", "output", "(", "g", ")"],
]


def test_the_scanner_and_the_grammar_agree():
    random, accepted = Random(0), 0
    for _ in range(2500):
        words = list(random.choice(SEEDS))
        for _ in range(random.randint(1, 2)):
            place = random.randrange(len(words))
            words[place : place + random.randint(0, 1)] = [random.choice(PIECES)]
        report = Report("statement")
        report.data = "".join(words).encode()
        try:
            Statements(report)
            by_scanner = True
        except qcirtool.InputError as error:
            if "cannot start with" in error.diagnostics[0].message:
                continue  # a statement, but with a name that no gate may have
            by_scanner = False
        by_grammar = accepts(as_text(report.data))
        assert by_scanner == by_grammar, report.data
        accepted += by_scanner
    assert 300 < accepted < 2200


def accepts(text):
    try:
        FILE.parse_string(text, parse_all=True)
    except pyparsing.ParseBaseException:
        return False
    return True
