"""Read infix by operator precedence, with explicit stacks. The leading quantifiers become the prefix."""

from __future__ import annotations

from collections import Counter
from itertools import takewhile

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_under
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, negate, negate_if, node_of
from qcirtool.circuit.names import decode, encode
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.formats.infix.binding import BoundNames, is_followed_by_operand
from qcirtool.formats.infix.tokens import BINARY_WORDS, PREFIX_WORDS, Token, token_at
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Document
from qcirtool.formats.report import Place, Report
from qcirtool.system.budget import pace

# Quantifiers bind loosest of all, so their scope runs as far right as it can.
_PRECEDENCE = {"(": 0, "?": 1, "#": 1, "<->": 2, "->": 3, "<-": 3, "^": 4, "|": 5, "&": 6, "==": 7, "!=": 7, "!": 8}
_COMPARISONS = ("==", "!=")
_BINARY = ("<->", "->", "<-", "^", "|", "&", *_COMPARISONS)
_OPERATORS = "and (&), or (|), xor (^), implies (->, =>), <-, iff (<->, <=>), == and !="
_QUANTIFIERS = ("?", "#")
_CONSTANTS = {"true": TRUE, "false": FALSE}  # in any case, unless a quantifier binds the name
_SCOPE_WARNING = (
    "this quantifier's scope runs as far right as it can, but other tools end it after one operand; add brackets"
)


class Pending:
    """An operator that awaits its last operand."""

    __slots__ = ("arity", "end", "kind", "start", "tokens")

    def __init__(self, token: Token, arity: int) -> None:
        self.kind = token.kind
        self.tokens = [token]  # several in a chain
        self.end = token.end  # where its last operand starts
        self.start = token.start
        self.arity = arity


class _Quantifier(Pending):
    __slots__ = ("is_clear", "is_leading", "outer_operator", "tight_end", "variables")

    def __init__(self, token: Token, outer_operator: str) -> None:
        super().__init__(token, 1)
        self.variables: list[Node] = []
        self.outer_operator = outer_operator  # what a tight reading would apply to it first
        self.tight_end: int | None = None  # where its first operand ends, once an operator follows that
        self.is_clear = False  # nobody would read it tightly
        self.is_leading = False  # only quantifiers come before it


def read(report: Report, request: Request) -> Document:
    return Document(Reader(report).read())


class Reader:
    def __init__(self, report: Report) -> None:
        self.text = decode(report.data)
        self._report = report
        self._builder = Builder()
        self._operands: list[Literal] = []
        self._operators: list[Pending] = []
        self._token = token_at(self.text, 0)
        self._bound_names = BoundNames(self.text)
        self._has_comparisons = any(operator in self.text for operator in _COMPARISONS)
        self._first_use: dict[str, int] = {}
        self._last_use: dict[Node, int] = {}
        self._bound_at: dict[Node, int] = {}
        self._open_binders = Counter[str]()  # by name
        self._last_place = (0, 0)
        self._operand_end = 0  # where the token after the last operand starts

    def on_gate(self, pending: Pending, operands: list[Literal], result: Literal, start: int, end: int) -> None:
        """For a subclass: an operator has been applied, to operands between these places."""

    def _place(self, position: int) -> Place:
        def find() -> int:
            start, offset = self._last_place if self._last_place[0] <= position else (0, 0)
            self._last_place = (position, offset + len(encode(self.text[start:position])))
            return self._last_place[1]

        return find

    def _advance(self) -> Token:
        token = self._token
        pace(token.start)
        self._token = token_at(self.text, token.start + len(token.text))
        return token

    def _complain(self, expected: str, advice: str = "") -> None:
        kind, text, start = self._token
        found = "the end of the file" if kind == "end" else quoted(text)
        self._report.error("syntax", f"expected {expected}, not {found}{advice}", self._place(start))

    def read(self) -> Qbf:
        self._read_operand()
        while self._token.kind != "end":
            self._operand_end = self._token.start
            if self._at_binary_operator():
                self._push_binary(self._advance())
                self._read_operand()
            elif self._token.kind == ")":
                self._close(self._advance())
            else:
                self._recover()
        self._operand_end = len(self.text)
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

    def _at_binary_operator(self) -> bool:
        """After an operand, a word such as `and` cannot be a name."""
        if self._token.kind == "name" and self._token.text.lower() in BINARY_WORDS:
            self._token = self._token._replace(kind=BINARY_WORDS[self._token.text.lower()])
        return self._token.kind in _BINARY

    def _check_names(self, formula: Qbf) -> None:
        bound_names = set(formula.names_of(self._bound_at))
        is_numbered = any(name.isdigit() and name not in ("0", "1") for name in self._first_use)
        for variable, name in zip(formula.free, formula.names_of(formula.free), strict=True):
            is_bit = name in ("0", "1") and not is_numbered and list(self._first_use) != ["1"]
            if is_bit:
                message = f"{quoted(name)} is a variable here; the constants are true and false"
                self._report.warning("constant-name", message, self._place(self._first_use[name]))
            if name.endswith(".") and (name[:-1] in self._first_use or name[:-1] in bound_names):
                message = f"the dot is a part of the name {quoted(name)}, which is not {quoted(name[:-1])}"
                self._report.warning("final-dot", message, self._place(self._first_use[name]))
            if variable in self._bound_at:
                message = f"{quoted(name)} is bound here, and free elsewhere"
                self._report.note("free-and-bound", message, self._place(self._bound_at[variable]))

    def _recover(self) -> None:
        """After an operand comes something that is no operator."""
        token = self._token
        if token.text == "-" and self.text[token.start - 1].strip():
            self._report.error("syntax", "a name cannot end in '-'", self._place(token.start))
        elif token.text == ":":
            self._report.error("syntax", "Booleguru's scripts after ':' are not supported", self._place(token.start))
        else:
            self._complain("an operator", f"; the operators are {_OPERATORS}")
        while self._token.kind not in ("end", "(", ")") and not self._at_binary_operator():
            self._advance()
        if self._token.kind == "(":
            self._push_binary(Token("&", "", token.start))
            self._read_operand()

    def _read_operand(self) -> None:
        while True:
            token = self._token
            if token.kind == "name":
                token = self._token = self._as_prefix_operator(token)
            if token.kind in _QUANTIFIERS:
                self._push_quantifier(self._advance())
            elif token.kind in ("!", "("):
                self._operators.append(Pending(self._advance(), 1))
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

    def _as_prefix_operator(self, name: Token) -> Token:
        """No operand can follow a name. So before one, `not`, `exists`, `forall` and `@` are operators."""
        kind = PREFIX_WORDS.get(name.text.lower())
        if (kind or name.text[0] == "@") and is_followed_by_operand(self.text, name):
            return name._replace(kind=kind) if kind else Token("#", "@", name.start)
        return name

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
        names, end, is_wide = self._bound_names.after(token)
        self._token = token_at(self.text, end)
        top.end = end
        if word := next((name for name in names[1:] if name.lower() in PREFIX_WORDS), None):
            message = f"{quoted(word)} is bound here as a variable; put a dot before it if it is an operator"
            self._report.warning("bound-word", message, self._place(token.start))
        self._open_binders.update(names)
        for name in names:
            top.variables.append(node_of(self._builder.variable(name)))
            self._bound_at.setdefault(top.variables[-1], token.start)
        # A dot says that the scope is wide. So does Limboole's prefix, unless a bracket suggests otherwise.
        if is_wide or self._token.kind == "(":
            for pending in takewhile(lambda p: isinstance(p, _Quantifier), reversed(self._operators)):
                assert isinstance(pending, _Quantifier)
                if is_wide and pending.is_clear and pending is not top:
                    break
                pending.is_clear = is_wide

    def _push_binary(self, token: Token) -> None:
        if self._has_comparisons:
            self._check_comparison(token)
        self._reduce_above(_PRECEDENCE[token.kind])
        previous = self._operators[-1] if self._operators else None
        if isinstance(previous, _Quantifier):
            self._widen_scopes(token)
        elif previous and _PRECEDENCE[previous.kind] == _PRECEDENCE[token.kind]:
            if token.kind not in ("->", "<-"):
                previous.arity += 1
                previous.tokens.append(token)
                previous.end = token.end
                return
            message = "a chain of implications groups to the right here, but to the left in Booleguru; add brackets"
            self._report.warning("implication-chain", message, self._place(token.start))
        self._operators.append(Pending(token, 2))

    def _check_comparison(self, token: Token) -> None:
        """C and Python differ on `a == b == c` and on `a == b & c`, so neither can be guessed."""
        self._reduce_above(_PRECEDENCE["=="])
        if not self._operators:
            return
        spellings = (self._operators[-1].tokens[-1].text, token.text)
        if any(each in _COMPARISONS for each in spellings) and {*spellings} <= {*_COMPARISONS, "&", "|"}:
            message = f"languages differ on how '{spellings[0]}' and '{spellings[1]}' group; add brackets"
            self._report.error("comparison", message, self._place(token.start))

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
        elif pending.kind in ("^", "!="):
            result = builder.parity(operands)
        elif pending.kind in ("<->", "=="):
            result = negate_if(builder.parity(operands), len(operands) % 2 == 0)
        else:
            result = builder.implies(*(operands if pending.kind == "->" else reversed(operands)))
        self._operands[-pending.arity :] = [result]
        start = self._operators[-1].end if self._operators else 0
        self.on_gate(pending, operands, result, start, self._operand_end)
