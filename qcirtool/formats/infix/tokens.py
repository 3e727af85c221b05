"""The words of the infix language: Limboole's, Booleguru's and the textbooks'."""

from __future__ import annotations

import re
from typing import NamedTuple

# Each spelling, and the ASCII symbol that it stands for.
_SYMBOLS = {
    **{symbol: symbol for symbol in ("<->", "->", "<-", "==", "!=", *"!&|^?#()⊤⊥")},
    **dict.fromkeys("¬~-", "!"),
    **dict.fromkeys(("&&", "∧"), "&"),
    **dict.fromkeys(("||", "/", "∨"), "|"),
    **dict.fromkeys("⊕↮", "^"),
    **dict.fromkeys(("=>", "→", "⇒"), "->"),
    **dict.fromkeys("←⇐", "<-"),
    **dict.fromkeys(("<=>", "↔", "⇔"), "<->"),
    **{"∃": "?", "∀": "#"},
}
# These words, in any case, are also names. Each is an operator only where no name could stand.
BINARY_WORDS = {"and": "&", "or": "|", "xor": "^", "implies": "->", "iff": "<->"}
PREFIX_WORDS = {"not": "!", "exists": "?", "forall": "#"}
PLAIN_CHARACTERS = r"\w.\[\]$@"
# Booleguru adds quotes, an index in braces, and all of Unicode but the mathematical operators.
_LETTERS = rf"(?:[{PLAIN_CHARACTERS}'\"]+|\{{[0-9]+\}}|[^\x00-\xa0\s¬←→↔\u219a-\u22fe])"
NAME = rf"{_LETTERS}(?:-*{_LETTERS})*"
_SYMBOL = "|".join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True)))
_TOKEN = re.compile(rf"(?:\s+|%[^\n]*)*(?P<word>(?P<name>{NAME})|{_SYMBOL}|.|)")


class Token(NamedTuple):
    kind: str  # a symbol, "name", "junk" or "end"
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def token_at(text: str, position: int) -> Token:
    """The first token from a position on."""
    match = _TOKEN.match(text, position)
    assert match  # the end matches where nothing else does
    word = match["word"]
    if not word:
        return Token("end", "", position)
    return Token(_SYMBOLS.get(word) or ("name" if match["name"] else "junk"), word, match.start("word"))
