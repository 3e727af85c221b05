"""Read the lines that model counters add to DIMACS: which variables count, and what their literals weigh.

The model counting competition has `c p show` (once `c ind` or `vp`) and `c p weight`. Cachet has `w` lines, miniC2D
has `c weights`, and Arjun has `c MUST MULTIPLY BY`.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from qcirtool.circuit.names import decode
from qcirtool.errors import quoted
from qcirtool.formats.count_comment import WEIGHT
from qcirtool.formats.counted import with_free_variables
from qcirtool.formats.legend import Counting, Document
from qcirtool.formats.report import Report

_LINE = re.compile(
    rb"""(?: (?P<show> c[ \t]+p[ \t]+show\b | c[ \t]+ind(?=[ \t]+[0-9]) | vp\b )
           | (?P<weight> c[ \t]+p[ \t]+weight\b )
           | (?P<cachet> w\b )
           | (?P<all_weights> c[ \t]+weights\b )
           | (?P<multiplier> c[ \t]+MUST[ \t]+MUL?TIPLY[ \t]+BY\b ) )""",
    re.VERBOSE,
)
_HALF = Fraction(1, 2)
_LARGEST_POWER = 6640  # of two, within the digits that any other number here may have


class _Unreadable(Exception):
    def __init__(self, message: str, place: int) -> None:
        self.message = message
        self.place = place


def with_counting_lines(document: Document, report: Report, starts: Sequence[int]) -> Document:
    """`starts` has where such lines may begin. To other commands they are comments, so a bad one only warns."""
    lines = _Lines(document.legend.numbers.header)
    try:
        for start in starts:
            lines.read(report.data, start)
        weights = lines.weights()
    except _Unreadable as fault:
        report.warning("counting", f"{fault.message}, so the file cannot be counted", fault.place)
        return document.with_counting(document.legend.counting._replace(uncountable=fault.message))
    shown = None if lines.shown is None else tuple(lines.shown)
    document = _with_variables(document, [*(shown or ()), *weights])
    formula = document.formula
    unlisted = document.legend.counting.unlisted if shown is None else 0
    if lines.is_from_cachet:
        # The two values of a variable without a line weigh 1 together, so one that no clause has changes nothing.
        counted = formula.names_of([*formula.free, *formula.first_block.variables]) if shown is None else shown
        weights = dict.fromkeys(counted, (_HALF, _HALF)) | weights
        unlisted = 0
    if shown and set(shown) == set(formula.names_of(formula.free)):  # as we write it; it says nothing but this
        shown = None
        formula = formula.with_nested(formula.names_of(formula.prefix_variables))
    return document.with_formula(formula).with_counting(Counting(unlisted, shown, weights, lines.factor))


def _with_variables(document: Document, names: Sequence[str]) -> Document:
    """Those that no clause has become free."""
    known = document.formula.nodes_by_name()
    new = [name for name in dict.fromkeys(names) if name not in known]
    if not new:
        return document
    document = with_free_variables(document, new)
    formula = document.formula
    by_number = sorted(formula.free, key=lambda v: (len(name := formula.circuit.name_of(v)), name))
    return document.with_formula(formula.requantified(formula.prefix, by_number))


class _Lines:
    def __init__(self, header: tuple[int, int] | None) -> None:
        self.shown: dict[str, None] | None = None
        self.factor: int | Fraction = 1
        self.is_from_cachet = False
        self._last_variable = header[0] if header else None
        self._stated: dict[str, tuple[Fraction, int]] = {}  # by literal: its weight, and the place of that
        self._has_multiplier = False
        self._place = 0

    def read(self, data: bytes, start: int) -> None:
        opening = _LINE.match(data, start)
        if not opening:
            return
        self._place = start
        end = data.find(b"\n", start)
        words = decode(data[opening.end() : end if end >= 0 else len(data)]).split()
        readers = {
            "show": self._read_projection,
            "weight": self._read_weight,
            "cachet": self._read_cachets_weight,
            "all_weights": self._read_all_weights,
            "multiplier": self._read_multiplier,
        }
        readers[str(opening.lastgroup)](words)

    def _fault(self, message: str) -> _Unreadable:
        return _Unreadable(message, self._place)

    def _variable(self, word: str) -> str:
        if not re.fullmatch("[1-9][0-9]{0,17}", word):
            raise self._fault(f"expected a variable, not {quoted(word)}")
        if self._last_variable is not None and int(word) > self._last_variable:
            raise self._fault(f"variable {word} exceeds the header's count")
        return word

    def _weigh(self, literal: str, weight: Fraction) -> None:
        self._variable(literal.removeprefix("-"))
        if self._stated.setdefault(literal, (weight, self._place))[0] != weight:
            raise self._fault(f"the literal {literal} has two weights")

    def _read_projection(self, words: list[str]) -> None:
        self.shown = self.shown or {}
        for word in words[:-1] if words[-1:] == ["0"] else words:
            self.shown[self._variable(word)] = None

    def _read_weight(self, words: list[str], shape: str = "c p weight LITERAL NUMBER 0") -> None:
        if len(words) < 2 or words[2:] not in ([], ["0"]) or not re.fullmatch(WEIGHT, words[1]):
            raise self._fault(f"expected '{shape}'")
        self._weigh(words[0], Fraction(words[1]))

    def _read_cachets_weight(self, words: list[str]) -> None:
        """With a closing 0 it is the line of the competition of 2020, which means what `c p weight` does."""
        is_cachets = len(words) == 2
        self.is_from_cachet |= is_cachets
        if is_cachets and re.fullmatch(r"-1(\.0*)?", words[1]):
            self._weigh(self._variable(words[0]), Fraction(1))
            self._weigh(f"-{words[0]}", Fraction(1))
        else:
            self._read_weight(words, "w VARIABLE NUMBER")

    def _read_all_weights(self, words: list[str]) -> None:
        """Those of 1, -1, 2, -2 and so on."""
        if not words or not re.fullmatch(WEIGHT, words[0]):
            return  # a comment in prose
        is_whole = len(words) % 2 == 0 and self._last_variable in (None, len(words) // 2)
        if not is_whole or not all(re.fullmatch(WEIGHT, word) for word in words):
            raise self._fault("expected two numbers for each variable after 'c weights'")
        for index, word in enumerate(words):
            sign = "-" if index % 2 else ""
            self._weigh(f"{sign}{index // 2 + 1}", Fraction(word))

    def _read_multiplier(self, words: list[str]) -> None:
        if self._has_multiplier:
            raise self._fault("the count has two multipliers")
        self._has_multiplier = True
        number = words[0] if words and words[1:] in ([], ["0"]) else ""
        power = re.fullmatch(r"2\*\*([0-9]{1,4})", number)
        if power and int(power[1]) <= _LARGEST_POWER:
            self.factor = 1 << int(power[1])
        elif re.fullmatch(WEIGHT, number):
            exact = Fraction(number)
            self.factor = exact.numerator if exact.denominator == 1 else exact
        else:
            raise self._fault("expected 'c MUST MULTIPLY BY NUMBER 0', with at most 2,000 digits")

    def weights(self) -> dict[str, tuple[Fraction, Fraction]]:
        """By variable: those of false and of true."""
        weights = {}
        for literal, (weight, place) in self._stated.items():
            name = literal.removeprefix("-")
            opposite = f"-{name}" if literal == name else name
            if opposite not in self._stated and not 0 <= weight <= 1:
                message = f"the literal {opposite} has no weight, and that of {literal} is no probability"
                raise _Unreadable(message, place)
            other = self._stated[opposite][0] if opposite in self._stated else 1 - weight
            weights[name] = (other, weight) if literal == name else (weight, other)
        return weights
