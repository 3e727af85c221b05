"""Which names a quantifier binds. That takes care, as a dot may end the list, or be a part of a name."""

from __future__ import annotations

import re
from functools import cached_property
from typing import NamedTuple

from qcirtool.formats.infix.tokens import BINARY_WORDS, NAME, PREFIX_WORDS, Token, token_at

_OPERAND_STARTS = ("name", "(", "!", "⊤", "⊥", "?", "#")
_TEXTBOOK_LIST = re.compile(r"([\w'\[\]$]+(?:[ \t,]+[\w'\[\]$]+)*)[ \t]*[.:]")
_WORDS = {*BINARY_WORDS, *PREFIX_WORDS}


class Binding(NamedTuple):
    names: list[str]
    end: int  # where the body starts
    is_wide: bool  # its spelling says that its scope runs as far right as it can


def is_followed_by_operand(text: str, token: Token) -> bool:
    return token_at(text, token.end).kind in _OPERAND_STARTS


class BoundNames:
    def __init__(self, text: str) -> None:
        self._text = text

    def after(self, quantifier: Token) -> Binding:
        """A name must follow the quantifier."""
        first = token_at(self._text, quantifier.end)
        if quantifier.text.lower() in PREFIX_WORDS:
            return self._list_up_to_a_dot(first) or self._list_with_commas(first)._replace(is_wide=True)
        listed = _TEXTBOOK_LIST.match(self._text, first.start)
        if listed and not self._is_dotted_name(first, listed):
            return Binding(re.split(r"[\s,]+", listed[1]), listed.end(), is_wide=True)
        if quantifier.text == "@" and "@" in first.text[1:]:
            first = first._replace(text=first.text[: first.text.index("@", 1)])
        return self._list_with_commas(first)

    def _list_up_to_a_dot(self, token: Token) -> Binding | None:
        """After `forall` or `exists`, the first dot or colon ends the list, unless another such word comes first."""
        names: list[str] = []
        while token.kind == "name" or token.text == ",":
            name, dot, _ = token.text.partition(".")
            if names and name.lower() in _WORDS:
                return None
            if name not in ("", ","):
                names.append(name)
            if dot:
                return Binding(names, token.start + len(name) + 1, is_wide=True) if names else None
            token = token_at(self._text, token.end)
        return Binding(names, token.end, is_wide=True) if token.text == ":" else None

    def _list_with_commas(self, token: Token) -> Binding:
        names = [token.text]
        while (comma := token_at(self._text, token.end)).text == ",":
            following = token_at(self._text, comma.end)
            if following.kind != "name":
                break
            token = following
            names.append(token.text)
        return Binding(names, token.end, is_wide=False)

    def _is_dotted_name(self, first: Token, listed: re.Match[str]) -> bool:
        """Limboole's names may hold dots, so `?a.b a.b` binds one."""
        if listed[0].endswith(":") or "," in listed[1]:
            return False
        dot = listed.end() - 1
        if dot >= first.end:  # in a later word, which could also begin the body, as in `?a a.b`
            return token_at(self._text, dot).end > dot + 1 or token_at(self._text, dot + 1).kind not in _OPERAND_STARTS
        if dot + 1 == first.end:
            return first.text in self._operand_names
        is_whole = not first.text.endswith(".") or first.text in self._operand_names
        return is_whole and is_followed_by_operand(self._text, first)

    @cached_property
    def _operand_names(self) -> set[str]:
        """The names that stand anywhere but right after a quantifier."""
        return set(re.findall(rf"%[^\n]*|[?#∃∀]\s*{NAME}|({NAME})", self._text))
