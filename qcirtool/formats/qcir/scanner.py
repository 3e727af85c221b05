"""Cut QCIR into statements. They are kept as columns of numbers, as files have millions."""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from qcirtool.circuit.arrays import ABSENT, IntList, IntMap, Longs, doubled, longs
from qcirtool.circuit.literals import literal_of, node_of
from qcirtool.circuit.names import NameTable, decode
from qcirtool.formats.report import Place, Report
from qcirtool.system.budget import pace

KEYWORDS = ("and", "or", "xor", "ite", "exists", "forall", "free", "output", "depend")
AND_WORD = 0
OR_WORD = 1
XOR_WORD = 2
ITE_WORD = 3
EXISTS_WORD = 4
FORALL_WORD = 5
FREE_WORD = 6
OUTPUT_WORD = 7
DEPEND_WORD = 8
UNKNOWN_WORD = 9

_OPEN = ord("(")
_CLOSE = ord(")")
_COMMA = ord(",")
_SEMICOLON = ord(";")
_EQUALS = ord("=")
_COMMENT = ord("#")
_MINUS = ord("-")
_NEWLINE = ord("\n")
_SPACE = ord(" ")
_END = 256  # stands for the byte after the last
_LOWER_CASE = 32  # the bit that makes a letter so

_LETTER = 0
_BLANK = 1
_OTHER = 2
_BLANKS = b" \t\n\v\f\r\x1c\x1d\x1e\x1f"
_CLASSES = bytes([_BLANK if byte in _BLANKS else _OTHER if byte in b"(),;=#" else _LETTER for byte in range(256)])
_WORD = rb"[^\s\x1c-\x1f(),;=#]+"
_TOKEN = rb"#[^\n]*|(" + _WORD + rb"|[(),;=])"


class Statement(NamedTuple):
    """One statement as text, for code that is in no hurry. The names carry no signs."""

    name: str | None
    keyword: str
    variables: list[str]  # that it declares or binds
    inputs: list[str]


class Statements:
    """Statement `i` reads `gate_names[i] = keywords[i](mentions[starts[i]:starts[i + 1]])`.

    A declaration's name is ABSENT. A mention is a literal over `names`.
    """

    report: Report
    names: NameTable
    gate_names: IntList
    keywords: bytearray
    starts: IntList
    mentions: IntList
    bodies: dict[int, int]  # for a quantifier gate, where the mentions after its ';' start
    unreadable: set[str]  # the first word of each statement with bad syntax
    _offsets: Longs
    _data: bytes
    _position: int
    _classes: bytes
    _codes: IntMap

    def __init__(self, report: Report) -> None:
        self.report = report
        self._data = report.data
        self._position = 0
        self._classes = _CLASSES
        self.names = NameTable(len(self._data) // 8)
        self.keywords = bytearray()
        self.bodies = {}
        self.unreadable = set()
        self.gate_names = IntList()
        self.starts = IntList(1)
        self.mentions = IntList()
        self._offsets = longs(1024)
        self._codes = IntMap()
        for code, keyword in enumerate(KEYWORDS):
            self._codes.put(int.from_bytes(keyword.encode(), "big"), code)
        self._scan()

    def _scan(self) -> None:
        while self._next_byte() != _END:
            pace(self.gate_names.size)
            start = self._position
            if not self._statement():
                self.mentions.size = self.starts.items[self.gate_names.size]
                self.bodies.pop(self.gate_names.size, None)
                self._reject(start)

    def _next_byte(self) -> int:
        """Moves on to it, past blanks and comments."""
        data = self._data
        position = self._position
        while position < len(data):
            byte: int = data[position]
            if byte == _COMMENT:
                while position < len(data) and data[position] != _NEWLINE:
                    position += 1
            elif byte <= _SPACE and self._classes[byte] == _BLANK:
                position += 1
            else:
                self._position = position
                return byte
        self._position = position
        return _END

    def _pass_word(self) -> int:
        """Returns where it started."""
        data = self._data
        classes = self._classes
        start = self._position
        position = start
        while position < len(data) and classes[data[position]] == _LETTER:
            position += 1
        self._position = position
        return start

    def _accept(self, byte: int) -> bool:
        if self._next_byte() != byte:
            return False
        self._position += 1
        return True

    def _statement(self) -> bool:
        offset = self._pass_word()
        start = offset
        end = self._position
        name: int = ABSENT
        if end > start and self._accept(_EQUALS):
            name = self.names.intern_span(self._data, start, end)
            self._next_byte()
            start = self._pass_word()
            end = self._position
        if end == start or not self._accept(_OPEN) or not self._literals():
            return False
        keyword = self._keyword(start, end)
        if name != ABSENT and EXISTS_WORD <= keyword <= FORALL_WORD and self._accept(_SEMICOLON):
            self.bodies[self.gate_names.size] = self.mentions.size
            if not self._literals():
                return False
        if not self._accept(_CLOSE):
            return False
        if name != ABSENT and self._data[offset] == _MINUS:
            self.report.error("syntax", "a gate's name cannot start with '-'", offset)
        if self.gate_names.size == len(self._offsets):
            self._offsets = doubled(self._offsets)
        self._offsets[self.gate_names.size] = offset
        self.gate_names.push(name)
        self.keywords.append(keyword)
        self.starts.push(self.mentions.size)
        return True

    def _keyword(self, start: int, end: int) -> int:
        packed: int = 0
        for position in range(start, min(end, start + 7)):
            byte: int = self._data[position]
            packed = packed << 8 | (byte | _LOWER_CASE)
        code = self._codes.get(packed)
        return UNKNOWN_WORD if code == ABSENT else code

    def _literals(self) -> bool:
        comma: int = ABSENT
        while True:
            negated = self._accept(_MINUS)
            if negated and self._next_byte() == _MINUS:
                return False
            start = self._pass_word()
            if self._position == start:
                if comma != ABSENT and not negated and self._next_byte() in (_CLOSE, _SEMICOLON):
                    self.report.departure("trailing-comma", "a list ends in a comma", comma)
                return not negated
            pace(self.mentions.size)
            self.mentions.push(literal_of(self.names.intern_span(self._data, start, self._position)) + negated)
            if not self._accept(_COMMA):
                return True
            comma = self._position - 1

    def _reject(self, start: int) -> None:
        from qcirtool.formats.qcir.grammar import explain

        ahead = self._tokens(self._position, 3)
        rejection = explain(self._data[start : ahead[2].end() if len(ahead) == 3 else len(self._data)])
        place: int = start + rejection.place
        self.unreadable.add(rejection.first_word)
        self.report.error("syntax", rejection.message, place)
        # Go on in the next line, or at the next gate if that comes first.
        resume = re.compile(rb"#.*|\n|\Z|(?<=[\s)])(?=" + _WORD + rb"\s*=\s*\w+\s*\()")
        self._position = next(resume.finditer(self._data, max(place, start + 1))).end()

    def _tokens(self, start: int, count: int) -> list[re.Match[bytes]]:
        return list(islice((token for token in re.compile(_TOKEN).finditer(self._data, start) if token[1]), count))

    def start(self, index: int) -> int:
        return self._offsets[index]

    def _keyword_token(self, index: int) -> re.Match[bytes]:
        return self._tokens(self.start(index), 1 if self.gate_names.items[index] == ABSENT else 3).pop()

    def keyword_text(self, index: int) -> str:
        keyword = self.keywords[index]
        return decode(self._keyword_token(index)[0]).lower() if keyword == UNKNOWN_WORD else KEYWORDS[keyword]

    def keyword_place(self, index: int) -> Place:
        return lambda: self._keyword_token(index).start()

    def mention_place(self, index: int, mention: int) -> Place:
        def find() -> int:
            tokens = re.compile(_TOKEN).finditer(self._data, self._keyword_token(index).end())
            words = (token for token in tokens if token[1] and token[1] not in (b"(", b",", b";", b"-"))
            word = next(islice(words, mention - self.starts[index], None))
            return word.start() + word[0].startswith(b"-")

        return find

    def name_at(self, mention: int) -> str:
        return self.names.text(node_of(self.mentions.items[mention]))

    def first_input(self, index: int) -> int:
        """The mentions before it are variables that the statement declares or binds."""
        if not EXISTS_WORD <= self.keywords[index] <= FREE_WORD:
            return self.starts.items[index]
        return self.bodies.get(index, self.starts.items[index + 1])

    def statement(self, index: int) -> Statement:
        name = self.gate_names.items[index]
        cut = self.first_input(index)
        return Statement(
            None if name == ABSENT else self.names.text(name),
            self.keyword_text(index),
            [self.name_at(mention) for mention in range(self.starts.items[index], cut)],
            [self.name_at(mention) for mention in range(cut, self.starts.items[index + 1])],
        )
