"""Read a script. Its formula is the conjunction of what it asserts, over its declared constants."""

from __future__ import annotations

from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import Literal
from qcirtool.circuit.names import decode, encode
from qcirtool.circuit.provenance import Legend
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.formats.interface import Request
from qcirtool.formats.report import Place, Report
from qcirtool.formats.smtlib.sorts import unsupported
from qcirtool.formats.smtlib.syntax import Expression, Group, Refusal, commands, group, named_pairs, symbol
from qcirtool.formats.smtlib.terms import Terms

_SHAPES = {
    "assert": "TERM",
    "declare-const": "NAME SORT",
    "declare-fun": "NAME (SORTS) SORT",
    "define-const": "NAME SORT TERM",
    "define-fun": "NAME (PARAMETERS) SORT TERM",
    "define-sort": "NAME (NAMES) SORT",
    "check-sat": "",
    "check-sat-assuming": "(TERMS)",
}
_FOREIGN = {
    "declare-sort": "uninterpreted sorts",
    "declare-datatype": "datatypes",
    "declare-datatypes": "datatypes",
    "define-fun-rec": "recursive functions",
    "define-funs-rec": "recursive functions",
}
_RETRACTING = ("pop", "reset", "reset-assertions")


def read(report: Report, request: Request) -> Qbf:
    script = _Script(report, request.max_size)
    try:
        return script.formula()
    except Refusal as refusal:
        raise report.fatal(refusal.code, refusal.message, script.place(refusal.place)) from None


class _Script:
    def __init__(self, report: Report, max_size: int) -> None:
        self._report, self._text, self._terms = report, decode(report.data), Terms(max_size)
        self._assertions: list[Literal] = []
        self._is_checked = False

    def place(self, offset: int) -> Place:
        return lambda: len(encode(self._text[:offset]))

    def formula(self) -> Qbf:
        count = 0
        for count, command in enumerate(commands(self._text), 1):  # noqa: B007
            if command.head == "exit":
                break
            self._perform(command)
        if not count:
            raise Refusal("empty", "the file has no command", 0)
        if not self._is_checked:
            message = "the script has no check-sat; a cut file looks the same"
            self._report.warning("no-check", message, len(self._report.data.rstrip()))
        builder, variables = self._terms.builder, self._terms.variables
        result = finish_open(builder, builder.and_(self._assertions), (), variables.declared, variables.bound)
        return result.with_legend(Legend(vectors=variables.vectors))

    def _perform(self, command: Group) -> None:
        name = command.head
        if name.startswith("check-sat") and self._is_checked:
            raise Refusal(
                "unsupported", "a second check-sat is not supported; a file holds one question", command.place
            )
        if name in _SHAPES:
            shape = f"({name} {_SHAPES[name]}".strip() + ")"
            self._state(name, group(command, shape, len(shape.split()))[1:], command.place)
        elif name in _FOREIGN:
            raise unsupported(_FOREIGN[name], command.place)
        elif name in _RETRACTING:
            if not self._is_checked:
                raise Refusal("unsupported", f"{name} is not supported; a file holds one question", command.place)
        elif not name.startswith(("set-", "get-")) and name not in ("echo", "push"):
            raise Refusal("syntax", f"unknown command {quoted(name)}" if name else "expected a command", command.place)

    def _state(self, name: str, parts: list[Expression], place: int) -> None:
        terms = self._terms
        if self._is_checked:
            self._report.warning("after-check", f"this {name} comes after check-sat, and is ignored", self.place(place))
        elif name == "assert":
            self._assertions.append(terms.literal(parts[0]))
        elif name.startswith("check-sat"):
            self._assertions += map(terms.literal, group(parts[0], "a list of terms") if parts else ())
            self._is_checked = True
        elif name == "define-sort":
            terms.sorts.define(parts[0], group(parts[1], "a list of names"), parts[2])
        elif name.startswith("define"):
            pairs = named_pairs(parts[1], "(NAME SORT)") if name == "define-fun" else {}
            parameters = {parameter: terms.sort(sort) for parameter, sort in pairs.items()}
            terms.define_function(parts[0], parameters, terms.sort(parts[-2]), parts[-1])
        elif name == "declare-fun" and group(parts[1], "a list of sorts"):
            raise unsupported("uninterpreted functions", parts[0].place)
        else:
            self._declare(parts[0], terms.sort(parts[-1]))

    def _declare(self, name: Expression, sort: int) -> None:
        alias = self._terms.variables.declare(symbol(name), sort)
        self._terms.define(name, self._terms.variables.value_of(alias, sort))
        if alias != symbol(name):
            message = f"{quoted(symbol(name))} is empty or shares a name with a bit, so it is called {quoted(alias)}"
            self._report.warning("duplicate-name", message, self.place(name.place))
