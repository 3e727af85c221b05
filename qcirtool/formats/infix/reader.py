"""Read infix by operator precedence, with explicit stacks. The leading quantifiers become the prefix."""

from __future__ import annotations

import re
from collections import Counter
from functools import cached_property
from itertools import takewhile

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_under
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, negate, negate_if, node_of
from qcirtool.circuit.names import decode, encode
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.formats.infix.tokens import NAME, Token, token_at
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Document
from qcirtool.formats.report import Place, Report
from qcirtool.system.budget import pace

# Quantifiers bind loosest of all, so their scope runs as far right as it can.
_PRECEDENCE = {"(": 0, "?": 1, "#": 1, "<->": 2, "->": 3, "<-": 3, "^": 4, "|": 5, "&": 6, "!": 7}
_BINARY = ("<->", "->", "<-", "^", "|", "&")
_QUANTIFIERS = ("?", "#")
_CONSTANTS = {"true": TRUE, "false": FALSE}  # in any case, unless a quantifier binds the name
_OPERAND_STARTS = ("name", "(", "!", "⊤", "⊥", *_QUANTIFIERS)
_TEXTBOOK_LIST = re.compile(r"([\w'\[\]$]+(?:[ \t,]+[\w'\[\]$]+)*)[ \t]*[.:]")
_SCOPE_WARNING = (
    "this quantifier's scope runs as far right as it can, but other tools end it after one operand; add brackets"
)


class _Pending:
    """An operator that awaits its last operand."""

    __slots__ = ("arity", "kind", "start")

    def __init__(self, token: Token, arity: int) -> None:
        self.kind = token.kind
        self.start = token.start
        self.arity = arity


class _Quantifier(_Pending):
    __slots__ = ("is_clear", "is_leading", "outer_operator", "tight_end", "variables")

    def __init__(self, token: Token, outer_operator: str) -> None:
        super().__init__(token, 1)
        self.variables: list[Node] = []
        self.outer_operator = outer_operator  # what a tight reading would apply to it first
        self.tight_end: int | None = None  # where its first operand ends, once an operator follows that
        self.is_clear = False  # nobody would read it tightly
        self.is_leading = False  # only quantifiers come before it


def read(report: Report, request: Request) -> Document:
    return Document(_Reader(report).read())


class _Reader:
    def __init__(self, report: Report) -> None:
        self._text = decode(report.data)
        self._report = report
        self._builder = Builder()
        self._operands: list[Literal] = []
        self._operators: list[_Pending] = []
        self._token = token_at(self._text, 0)
        self._first_use: dict[str, int] = {}
        self._last_use: dict[Node, int] = {}
        self._bound_at: dict[Node, int] = {}
        self._open_binders = Counter[str]()  # by name
        self._last_place = (0, 0)

    def _place(self, position: int) -> Place:
        def find() -> int:
            start, offset = self._last_place if self._last_place[0] <= position else (0, 0)
            self._last_place = (position, offset + len(encode(self._text[start:position])))
            return self._last_place[1]

        return find

    def _advance(self) -> Token:
        token = self._token
        pace(token.start)
        self._token = token_at(self._text, token.start + len(token.text))
        return token

    def _complain(self, expected: str) -> None:
        kind, text, start = self._token
        found = "the end of the file" if kind == "end" else quoted(text)
        self._report.error("syntax", f"expected {expected}, not {found}", self._place(start))

    def read(self) -> Qbf:
        self._read_operand()
        while self._token.kind != "end":
            if self._token.kind in _BINARY:
                self._push_binary(self._advance())
                self._read_operand()
            elif self._token.kind == ")":
                self._close(self._advance())
            else:
                self._recover()
        leading = len(list(takewhile(lambda pending: pending.kind in _QUANTIFIERS, self._operators)))
        while len(self._operators) > leading:
            if self._operators[-1].kind == "(":
                self._report.error("syntax", "this '(' is never closed", self._place(self._operators.pop().start))
            else:
                self._reduce()
        blocks = [pending for pending in self._operators if isinstance(pending, _Quantifier)]
        for block in blocks:
            self._check_reach(block)
        prefix = [(block.kind == "#", block.variables) for block in blocks]
        formula = finish_under(self._builder, prefix, self._operands.pop(), self._bound_at)
        self._check_names(formula)
        return formula

    def _check_names(self, formula: Qbf) -> None:
        is_numbered = any(name.isdigit() and name not in ("0", "1") for name in self._first_use)
        for variable, name in zip(formula.free, formula.names_of(formula.free), strict=True):
            is_bit = name in ("0", "1") and not is_numbered and list(self._first_use) != ["1"]
            if is_bit:
                message = f"{quoted(name)} is a variable here; the constants are true and false"
                self._report.warning("constant-name", message, self._place(self._first_use[name]))
            if variable in self._bound_at:
                message = f"{quoted(name)} is bound here, and free elsewhere"
                self._report.note("free-and-bound", message, self._place(self._bound_at[variable]))

    def _recover(self) -> None:
        """After an operand comes something that is no operator."""
        token = self._token
        if token.text == "-" and self._text[token.start - 1].strip():
            self._report.error("syntax", "a name cannot end in '-'", self._place(token.start))
        elif token.text == ":":
            self._report.error("syntax", "Booleguru's scripts after ':' are not supported", self._place(token.start))
        else:
            self._complain("an operator")
        while self._token.kind not in ("end", "(", ")", *_BINARY):
            self._advance()
        if self._token.kind == "(":
            self._push_binary(Token("&", "", token.start))
            self._read_operand()

    def _read_operand(self) -> None:
        while True:
            token = self._token
            if token.kind == "name" and token.text[0] == "@" and self._is_followed_by_operand(token):
                token = self._token = Token("#", "@", token.start)  # for Limboole, it would begin a name
            if token.kind in _QUANTIFIERS:
                self._push_quantifier(self._advance())
            elif token.kind in ("!", "("):
                self._operators.append(_Pending(self._advance(), 1))
            elif token.kind == "junk":
                self._complain("a name, '!', '(' or a quantifier")
                self._advance()
            else:
                break
        if token.kind == "name" and token.text.lower() in _CONSTANTS and not self._open_binders[token.text]:
            self._operands.append(_CONSTANTS[self._advance().text.lower()])
        elif token.kind == "name":
            self._operands.append(self._builder.variable(self._advance().text))
            self._first_use.setdefault(token.text, token.start)
            self._last_use[node_of(self._operands[-1])] = token.start
        elif token.kind in ("⊤", "⊥"):
            self._operands.append(TRUE if self._advance().kind == "⊤" else FALSE)
        else:
            self._complain("a name, '!', '(' or a quantifier")
            self._operands.append(FALSE)

    def _is_followed_by_operand(self, token: Token) -> bool:
        return token_at(self._text, token.end).kind in _OPERAND_STARTS

    def _push_quantifier(self, token: Token) -> None:
        if self._token.kind != "name":
            self._complain(f"a variable after '{token.text}'")
            return
        top = self._operators[-1] if self._operators else None
        is_leading = top is None or (isinstance(top, _Quantifier) and top.is_leading and not self._operands)
        is_clear = is_leading and (not isinstance(top, _Quantifier) or top.is_clear)
        if not isinstance(top, _Quantifier) or top.kind != token.kind:
            top = _Quantifier(token, top.outer_operator if isinstance(top, _Quantifier) else top.kind if top else "(")
            top.is_clear = is_clear
            top.is_leading = is_leading
            self._operators.append(top)
        names, has_dot = self._bound_names(token)
        self._open_binders.update(names)
        for name in names:
            top.variables.append(node_of(self._builder.variable(name)))
            self._bound_at.setdefault(top.variables[-1], token.start)
        # A dot says that the scope is wide. So does Limboole's prefix, unless a bracket suggests otherwise.
        if has_dot or self._token.kind == "(":
            for pending in takewhile(lambda p: isinstance(p, _Quantifier), reversed(self._operators)):
                assert isinstance(pending, _Quantifier)
                if has_dot and pending.is_clear and pending is not top:
                    break
                pending.is_clear = has_dot

    def _bound_names(self, quantifier: Token) -> tuple[list[str], bool]:
        """One name, or a textbook's list that ends in a dot or a colon; and whether it was the latter."""
        first = self._token
        listed = _TEXTBOOK_LIST.match(self._text, first.start)
        if listed and not self._is_dotted_name(first, listed):
            self._token = token_at(self._text, listed.end())
            return re.split(r"[\s,]+", listed[1]), True
        if quantifier.text == "@" and "@" in first.text[1:]:
            self._token = first._replace(text=first.text[: first.text.index("@", 1)])
        names = [self._advance().text]
        while self._token.text == "," and token_at(self._text, self._token.end).kind == "name":
            self._advance()
            names.append(self._advance().text)
        return names, False

    def _is_dotted_name(self, first: Token, listed: re.Match[str]) -> bool:
        """Limboole's names may hold dots, so `?a.b a.b` binds one."""
        if listed[0].endswith(":") or "," in listed[1]:
            return False
        dot = listed.end() - 1
        if dot >= first.end:  # in a later word, which could also begin the body, as in `?a a.b`
            return token_at(self._text, dot).end > dot + 1 or token_at(self._text, dot + 1).kind not in _OPERAND_STARTS
        if dot + 1 == first.end:
            return first.text in self._operand_names
        return self._is_followed_by_operand(first) and (
            not first.text.endswith(".") or first.text in self._operand_names
        )

    @cached_property
    def _operand_names(self) -> set[str]:
        """The names that stand anywhere but right after a quantifier."""
        words = re.findall(rf"%[^\n]*|[?#∃∀]\s*{NAME}|({NAME})", self._text)
        return set(words)

    def _push_binary(self, token: Token) -> None:
        self._reduce_above(_PRECEDENCE[token.kind])
        previous = self._operators[-1] if self._operators else None
        if isinstance(previous, _Quantifier):
            self._widen_scopes(token)
        elif previous and _PRECEDENCE[previous.kind] == _PRECEDENCE[token.kind]:
            if token.kind not in ("->", "<-"):
                previous.arity += 1
                return
            message = "a chain of implications groups to the right here, but to the left in Booleguru; add brackets"
            self._report.warning("implication-chain", message, self._place(token.start))
        self._operators.append(_Pending(token, 2))

    def _widen_scopes(self, operator: Token) -> None:
        """An operator stands directly in a scope. Past `&` and `|`, a quantifier moves without harm."""
        for pending in reversed(self._operators):
            if not isinstance(pending, _Quantifier):
                break
            pending.tight_end = pending.tight_end or operator.start
            regroups = pending.outer_operator != operator.kind and (
                _PRECEDENCE[pending.outer_operator] > _PRECEDENCE[operator.kind]
            )
            if not pending.is_clear and (regroups or operator.kind not in ("&", "|", "<-")):
                self._warn_of_scope(pending)

    def _check_reach(self, quantifier: _Quantifier) -> None:
        end = quantifier.tight_end
        if end and not quantifier.is_clear and any(self._last_use.get(v, 0) > end for v in quantifier.variables):
            self._warn_of_scope(quantifier)

    def _warn_of_scope(self, quantifier: _Quantifier) -> None:
        quantifier.is_clear = True
        if quantifier.is_leading:  # release 1.0 wrote its prefixes so
            self._report.note("prefix-scope", _SCOPE_WARNING, self._place(quantifier.start))
        else:
            self._report.warning("quantifier-scope", _SCOPE_WARNING, self._place(quantifier.start))

    def _close(self, token: Token) -> None:
        self._reduce_above(_PRECEDENCE["("])
        if self._operators:
            self._operators.pop()
        else:
            self._report.error("syntax", "this ')' closes nothing", self._place(token.start))

    def _reduce_above(self, precedence: int) -> None:
        while self._operators and _PRECEDENCE[self._operators[-1].kind] > precedence:
            self._reduce()

    def _reduce(self) -> None:
        pending = self._operators.pop()
        builder = self._builder
        operands = self._operands[-pending.arity :]
        if isinstance(pending, _Quantifier):
            self._check_reach(pending)
            self._open_binders.subtract(map(builder.circuit.name_of, pending.variables))
            result = builder.quantify(pending.kind == "#", pending.variables, operands[0])
        elif pending.kind == "!":
            result = negate(operands[0])
        elif pending.kind == "&":
            result = builder.and_(operands)
        elif pending.kind == "|":
            result = builder.or_(operands)
        elif pending.kind == "^":
            result = builder.parity(operands)
        elif pending.kind == "<->":
            result = negate_if(builder.parity(operands), len(operands) % 2 == 0)
        else:
            result = builder.implies(*(operands if pending.kind == "->" else reversed(operands)))
        self._operands[-pending.arity :] = [result]
