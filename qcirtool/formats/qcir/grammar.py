"""The grammar of one QCIR statement. The scanner is held to it, and turns to it to explain what it rejects."""

from __future__ import annotations

import re
from typing import NamedTuple, NoReturn

import pyparsing as pp

from qcirtool.circuit.names import decode
from qcirtool.errors import quoted

GATE_TYPES = ("and", "or", "xor", "ite", "exists", "forall")
_WORD = r"[^ \n(),;=#]+"
_TOKEN = re.compile(rf"{_WORD}|[(),;=]")
_BLANKS = bytes.maketrans(b"\t\v\f\r\x1c\x1d\x1e\x1f", b" " * 8)


def _needed(element: pp.ParserElement | str, what: str) -> pp.ParserElement:
    def fail(text: str, place: int, _: object) -> NoReturn:
        raise pp.ParseFatalException(text, place, what)

    return element | pp.Empty().set_parse_action(fail)


def _statement() -> pp.ParserElement:
    word = pp.Regex(_WORD)
    name = pp.Regex(f"(?!-){_WORD}")
    literal = pp.Group(name | "-" + _needed(name, "name"))
    literals = pp.Group(pp.Opt(pp.DelimitedList(literal, allow_trailing_delim=True)))
    quantifier = pp.Regex(rf"(?i)(?:exists|forall)(?!{_WORD})")
    opening = _needed("(", "opening")
    closing = _needed(")", "closing")
    quantifier_gate = quantifier + opening + literals + pp.Opt(";" + literals) + closing
    gate = "=" + (quantifier_gate | _needed(word, "type") + opening + literals + closing)
    return _needed(word, "start") + (gate | _needed("(", "continuation") + literals + closing)


STATEMENT = _statement()


def as_text(data: bytes) -> str:
    """One character per byte, with comments blanked."""
    return re.sub(r"#[^\n]*", lambda comment: " " * len(comment[0]), data.translate(_BLANKS).decode("latin-1"))


class Rejection(NamedTuple):
    message: str
    place: int
    first_word: str


def explain(data: bytes) -> Rejection:
    """Why the bytes begin no statement. They must go on for two tokens past the fault, or to the file's end."""
    text = as_text(data)
    try:
        STATEMENT.parse_string(text)
    except pp.ParseFatalException as failure:
        fault = _Fault(text, failure.loc)
        message, place = getattr(fault, f"no_{failure.msg}")()
        return Rejection(message, place, _spelled(fault.before[0] if fault.before else fault.after[0]))
    raise AssertionError("the scanner rejected a statement that the grammar accepts")


def _spelled(token: re.Match[str]) -> str:
    return decode(token[0].encode("latin-1"))


def _is_word(token: re.Match[str]) -> bool:
    return token[0] not in "(),;=" or len(token[0]) > 1


class _Fault:
    """One method for each thing that the grammar can miss. Each gives a message and its place."""

    def __init__(self, text: str, place: int) -> None:
        self._text = text
        self.before = list(_TOKEN.finditer(text, 0, place))
        self.after = list(_TOKEN.finditer(text, place))

    @property
    def _what(self) -> str:
        name = quoted(_spelled(self.before[0]))
        return f"gate {name}" if self.before[1][0] == "=" else name

    def _file_ends(self) -> tuple[str, int]:
        return f"the file ends inside {self._what}", self.before[-1].end()

    def no_start(self) -> tuple[str, int]:
        return f"unexpected '{self.after[0][0]}'", self.after[0].start()

    def no_continuation(self) -> tuple[str, int]:
        return f"stray text {quoted(_spelled(self.before[0]))}: expected '=' or '(' after it", 0

    def no_type(self) -> tuple[str, int]:
        if not self.after:
            return self._file_ends()
        return f"{self._what} needs a type, such as 'and' or 'or'", self.after[0].start()

    def no_opening(self) -> tuple[str, int]:
        word = self.before[-1]
        is_type = word[0].lower() in GATE_TYPES
        is_cut = word.end() == len(self._text) and any(kind.startswith(word[0].lower()) for kind in GATE_TYPES)
        if is_cut or (is_type and not self.after):
            return self._file_ends()
        if is_type:
            return f"expected '(' after {quoted(word[0])} in {self._what}", word.end()
        example = quoted(f"and({_spelled(word)})")
        return f"{self._what} needs a type: a gate type is missing, as in {example}", word.start()

    def no_name(self) -> tuple[str, int]:
        return ("expected a name after '-'", self.before[-1].start()) if self.after else self._file_ends()

    def no_closing(self) -> tuple[str, int]:
        if not self.after:
            return self._file_ends()
        found = self.after[0]
        last = self.before[-1]
        cut = f"{self._what} is cut short, or has a gate nested in it: ')' is missing"
        if found[0] == ",":
            return "expected a name before ','", found.start()
        if found[0] == ";":
            return "unexpected ';': only a quantifier gate has one, before its body", found.start()
        if _is_word(found):
            if self.after[1:] and self.after[1][0] in ("=", "("):
                return cut, last.end()
            return f"a comma is missing after {quoted(_spelled(last).lstrip('-'))}", found.start()
        if _is_word(last):  # it begins the next statement
            return cut, self.before[-2].end()
        if found[0] == "(":
            return f"unexpected '(' in {self._what}: gates cannot be nested", found.start()
        return f"{self._what} is cut short: ')' is missing", 0
