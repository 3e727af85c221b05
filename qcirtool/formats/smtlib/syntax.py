"""S-expressions with their places."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from qcirtool.system.budget import pace

SIMPLE_SYMBOL = r"[A-Za-z~!@$%^&*_+=<>.?/-][0-9A-Za-z~!@$%^&*_+=<>.?/-]*"
# The standard has no backslash between bars, and z3 escapes with it. A lone bar or quote is never closed.
_TOKEN = re.compile(r"""[()]|;[^\r\n]*|\|[^|\\]*(?:\\[\s\S][^|\\]*)*\||(?:"[^"]*")+|[|"]|[^\s()|";]+""")
_MOST_DIGITS = 1000  # at a time, as `int` refuses long texts


class Refusal(Exception):
    def __init__(self, code: str, message: str, place: int) -> None:
        self.code = code
        self.message = message
        self.place = place


class Atom(NamedTuple):
    text: str  # as written, with its bars
    place: int

    @property
    def is_symbol(self) -> bool:
        return self.text[0] not in '0123456789#:"'

    @property
    def name(self) -> str:
        return re.sub(r"\\([\\|])", r"\1", self.text[1:-1]) if self.text[0] == "|" else self.text


class Group(list["Atom | Group"]):
    __slots__ = ("place",)
    place: int

    @property
    def head(self) -> str:
        """As written, since a reserved word between bars is a plain symbol."""
        return self[0].text if self and isinstance(self[0], Atom) else ""


Expression = Atom | Group


def commands(text: str) -> Iterator[Group]:
    """Each as soon as it is complete."""
    open_groups: list[Group] = []
    for count, match in enumerate(_TOKEN.finditer(text)):
        pace(count)
        token = match[0]
        place = match.start()
        if token == "(":
            open_groups.append(Group())
            open_groups[-1].place = place
        elif token[0] == ";":
            continue
        elif token in ("|", '"'):
            raise Refusal("cut", f"this {token[0]} is never closed", place)
        elif not open_groups:
            raise Refusal("syntax", "this ')' closes nothing" if token == ")" else "expected '(' and a command", place)
        elif token != ")":
            open_groups[-1].append(Atom(token, place))
        elif len(open_groups) == 1:
            yield open_groups.pop()
        else:
            finished = open_groups.pop()
            open_groups[-1].append(finished)
    if open_groups:
        raise Refusal("cut", "the file ends inside this command", open_groups[0].place)


def end_of_command(text: str, start: int, depth: int) -> tuple[int, int, bool]:
    """For text that is still arriving: how far it can be read, the depth there, and whether a command ends there."""
    for match in _TOKEN.finditer(text, start):
        token = match[0]
        if token in ("|", '"') or (match.end() == len(text) and token not in "()"):
            return match.start(), depth, False
        depth += (token == "(") - (token == ")")
        if depth <= 0 and token[0] != ";":
            return match.end(), 0, True
    return len(text), depth, False


def spelled(expression: Expression) -> str:
    words: list[str] = []
    pending: list[Expression | None] = [expression]
    while pending:
        part = pending.pop()
        words += [" "] if part is not None and words and words[-1] != "(" else []
        words.append(")" if part is None else part.text if isinstance(part, Atom) else "(")
        pending += [None, *reversed(part)] if isinstance(part, Group) else []
    return "".join(words)


def assumptions_in(command: Group) -> Sequence[Expression]:
    """Of a check. z3 takes them in a plain `check-sat` too."""
    if command.head == "check-sat-assuming":
        return group(group(command, "(check-sat-assuming (TERMS))", 2)[1], "a list of terms")
    return command[1:] if command.head == "check-sat" else ()


def group(expression: Expression, what: str, length: int | None = None) -> Group:
    if not isinstance(expression, Group) or length not in (None, len(expression)):
        raise Refusal("syntax", f"expected {what}", expression.place)
    return expression


def symbol(expression: Expression) -> str:
    if not isinstance(expression, Atom) or not expression.is_symbol:
        raise Refusal("syntax", "expected a symbol", expression.place)
    return expression.name


def numeral(expression: Expression) -> int:
    if not isinstance(expression, Atom) or not re.fullmatch("[0-9]{1,100}", expression.text):
        raise Refusal("syntax", "expected a whole number", expression.place)
    return int(expression.text)


def integer(expression: Expression) -> int:
    if isinstance(expression, Atom) and expression.text[0] == "-" and len(expression.text) > 1:
        return -numeral(expression._replace(text=expression.text[1:]))
    return numeral(expression)


def weight(expression: Expression) -> Fraction:
    if isinstance(expression, Atom) and re.fullmatch(r"-?[0-9]{1,100}(\.[0-9]{1,100})?", expression.text):
        return Fraction(expression.text)
    raise Refusal("syntax", "expected a weight, such as 2 or 0.5", expression.place)


def attributes(parts: Sequence[Expression]) -> Iterator[tuple[Atom, Expression | None]]:
    """Each keyword, with its value if it has one."""

    def is_keyword(part: Expression) -> bool:
        return isinstance(part, Atom) and part.text[0] == ":"

    index = 0
    while index < len(parts):
        keyword = parts[index]
        if not isinstance(keyword, Atom) or not is_keyword(keyword):
            raise Refusal("syntax", "expected an attribute, such as ':named NAME'", keyword.place)
        has_value = index + 1 < len(parts) and not is_keyword(parts[index + 1])
        yield keyword, parts[index + 1] if has_value else None
        index += 1 + has_value


def atoms_in(expression: Expression) -> Iterator[Atom]:
    """In the order of the text."""
    pending = [expression]
    while pending:
        part = pending.pop()
        if isinstance(part, Atom):
            yield part
        else:
            pending += reversed(part)


def decimal(digits: str) -> int:
    value = 0
    for start in range(0, len(digits), _MOST_DIGITS):
        part = digits[start : start + _MOST_DIGITS]
        value = value * 10 ** len(part) + int(part)
    return value


def named_pairs(expression: Expression, what: str) -> dict[str, Expression]:
    """As in `let` and in a list of sorted variables."""
    pairs: dict[str, Expression] = {}
    for member in group(expression, f"a list of {what}"):
        name, value = group(member, what, 2)
        if pairs.setdefault(symbol(name), value) is not value:
            raise Refusal("declared-twice", "this name is in the list twice", name.place)
    return pairs
