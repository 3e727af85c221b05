"""Read a script. Its formula is the conjunction of what it asserts, over its declared constants."""

from __future__ import annotations

from typing import NamedTuple

from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import Literal
from qcirtool.circuit.names import decode, encode
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted
from qcirtool.formats.interface import Request
from qcirtool.formats.report import Place, Report
from qcirtool.formats.smtlib import syntax
from qcirtool.formats.smtlib.sorts import unsupported
from qcirtool.formats.smtlib.syntax import Atom, Expression, Group, Refusal, group, symbol
from qcirtool.formats.smtlib.terms import Mark, Terms

_SHAPES = {
    "assert": "TERM",
    "declare-const": "NAME SORT",
    "declare-fun": "NAME (SORTS) SORT",
    "define-const": "NAME SORT TERM",
    "define-fun": "NAME (PARAMETERS) SORT TERM",
    "define-sort": "NAME (NAMES) SORT",
}
_FOREIGN = {
    "declare-sort": "uninterpreted sorts",
    "declare-datatype": "datatypes",
    "declare-datatypes": "datatypes",
    "define-fun-rec": "recursive functions",
    "define-funs-rec": "recursive functions",
}
_CHECKS = ("check-sat", "check-sat-assuming", "check-sat-using")
_SCOPING = ("push", "pop", "reset", "reset-assertions")
_SHOWING = ("echo", "eval", "model-del")


class _Level(NamedTuple):
    """What one `push` saved, for as many levels as it opened."""

    mark: Mark
    assertions: int
    repeats: int


def read(report: Report, request: Request) -> Qbf:
    script = _Script(report, request.max_size)
    try:
        return script.formula()
    except Refusal as refusal:
        raise report.fatal(refusal.code, refusal.message, script.place(refusal.place)) from None


class _Script:
    def __init__(self, report: Report, max_size: int) -> None:
        self._report, self._text, self._max_size = report, decode(report.data), max_size
        self._is_checked = False
        self._reset()

    def _reset(self) -> None:
        self._terms = Terms(self._max_size, self._warn)
        self._assertions: list[Literal] = []
        self._levels = [_Level(self._terms.mark(), 0, 1)]
        self._keeps_declarations = False

    def _warn(self, code: str, message: str, offset: int) -> None:
        self._report.warning(code, message, self.place(offset))

    def place(self, offset: int) -> Place:
        return lambda: len(encode(self._text[:offset]))

    def formula(self) -> Qbf:
        count = 0
        for count, command in enumerate(syntax.commands(self._text), 1):  # noqa: B007
            if command.head == "exit":
                break
            self._perform(command)
        if not count:
            raise Refusal("empty", "the file has no command", 0)
        if not self._assertions:
            message = "the script asserts nothing, so it is true"
            self._report.warning("no-assertion", message, len(self._report.data.rstrip()))
        if not self._is_checked:
            message = "the script has no check-sat; a cut file looks the same"
            self._report.warning("no-check", message, len(self._report.data.rstrip()))
        builder, variables = self._terms.builder, self._terms.variables
        result = finish_open(builder, builder.and_(self._assertions), (), variables.declared, variables.bound)
        return result.with_legend(result.legend._replace(vectors=variables.vectors))

    def _perform(self, command: Group) -> None:
        name = command.head
        if name in _CHECKS:
            self._check(command)
        elif name in _SHAPES:
            shape = f"({name} {_SHAPES[name]})"
            self._state(name, group(command, shape, len(shape.split()))[1:], command.place)
        elif name in _FOREIGN:
            advice = "; have Yosys write it with 'write_smt2 -stbv'" if "; yosys-smt2-" in self._text else ""
            raise unsupported(_FOREIGN[name], command.place, advice)
        elif name in _SCOPING:
            if not self._is_checked:
                self._change_scope(command)
        elif name == "model-add":
            self._mind_eliminated(command)
        elif name == "set-option":
            words = [part.text for part in command if isinstance(part, Atom)]
            if words[1:2] in ([":global-declarations"], [":global-decls"]):
                self._keeps_declarations = words[2:] == ["true"]
        elif not name.startswith(("set-", "get-")) and name not in _SHOWING:
            raise Refusal("syntax", f"unknown command {quoted(name)}" if name else "expected a command", command.place)

    def _check(self, command: Group) -> None:
        """z3's tactic, in `check-sat-using`, cannot change the answer."""
        if self._is_checked:
            message = "a second check-sat is not supported; a file holds one question"
            raise Refusal("unsupported", message, command.place)
        if command.head == "check-sat-assuming":
            assumed = group(group(command, "(check-sat-assuming (TERMS))", 2)[1], "a list of terms")
            self._assertions += map(self._terms.literal, assumed)
        elif command.head == "check-sat":  # z3 takes assumptions here too
            self._assertions += map(self._terms.literal, command[1:])
        self._is_checked = True

    def _change_scope(self, command: Group) -> None:
        name, levels = command.head, self._levels
        if len(command) > (2 if name in ("push", "pop") else 1):
            raise Refusal("syntax", f"{name} has too many arguments", command[-1].place)
        count = syntax.numeral(command[1]) if len(command) > 1 else 1
        if name == "reset":
            self._reset()
        elif name == "reset-assertions":
            del levels[1:]
            self._return_to(levels[0])
        elif name == "push":
            levels += [_Level(self._terms.mark(), len(self._assertions), count)] if count else []
        while name == "pop" and count > 0:
            if len(levels) == 1:
                raise Refusal("syntax", "this pops more levels than were pushed", command.place)
            level = levels.pop()
            self._return_to(level)
            count -= level.repeats
            levels += [level._replace(repeats=-count)] if count < 0 else []

    def _return_to(self, level: _Level) -> None:
        del self._assertions[level.assertions :]
        if not self._keeps_declarations:
            self._terms.forget_after(level.mark)

    def _mind_eliminated(self, command: Group) -> None:
        """z3 notes so how to complete a model. That is no part of the question."""
        name = symbol(group(command, "(model-add NAME (PARAMETERS) SORT TERM)", 5)[1])
        if name not in self._terms:
            self._warn("eliminated", f"z3 has eliminated {quoted(name)}, so answers will lack it", command.place)

    def _state(self, name: str, parts: list[Expression], place: int) -> None:
        terms = self._terms
        if self._is_checked:
            self._warn("after-check", f"this {name} comes after check-sat, and is ignored", place)
        elif name == "assert":
            self._assertions.append(terms.literal(parts[0]))
        elif name == "define-sort":
            terms.sorts.define(parts[0], group(parts[1], "a list of names"), parts[2])
        elif name.startswith("define"):
            pairs = syntax.named_pairs(parts[1], "(NAME SORT)") if name == "define-fun" else {}
            parameters = {parameter: terms.sort(sort) for parameter, sort in pairs.items()}
            terms.define_function(parts[0], parameters, terms.sort(parts[-2]), parts[-1])
        elif name == "declare-fun" and group(parts[1], "a list of sorts"):
            raise unsupported("uninterpreted functions", parts[0].place)
        else:
            self._declare(parts[0], terms.sort(parts[-1]))

    def _declare(self, name: Expression, sort: int) -> None:
        self._terms.make_room_for_variables(sort, name.place)
        alias = self._terms.variables.declare(symbol(name), sort)
        self._terms.define(name, self._terms.variables.value_of(alias, sort))
        if alias != symbol(name):
            message = f"{quoted(symbol(name))} is empty or shares a name with a bit, so it is called {quoted(alias)}"
            self._warn("duplicate-name", message, name.place)
