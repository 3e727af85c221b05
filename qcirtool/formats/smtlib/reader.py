"""Read a script. Its formula is the conjunction of what it asserts, over its declared constants."""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.names import decode, encode
from qcirtool.errors import quoted
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Document, Legend
from qcirtool.formats.report import Place, Report
from qcirtool.formats.smtlib import syntax
from qcirtool.formats.smtlib.equations import equations_first
from qcirtool.formats.smtlib.script import FOREIGN, SCOPING, STATEMENTS, Script, changes_meaning
from qcirtool.formats.smtlib.sorts import unsupported
from qcirtool.formats.smtlib.syntax import Atom, Group, Refusal, group, symbol
from qcirtool.limits import Limit

_WINDOW = Limit(
    "equations.window", 1_000_000, "characters of assertions that are held at once, to read their equations first"
)

_CHECKS = ("check-sat", "check-sat-assuming", "check-sat-using")
_SHOWING = ("echo", "eval", "model-del")


def read(report: Report, request: Request) -> Document:
    file = ScriptFile(report, request.max_size)
    try:
        return file.document()
    except Refusal as refusal:
        raise report.fatal(refusal.code, refusal.message, file.place(refusal.place)) from None


class ScriptFile:
    def __init__(self, report: Report, max_size: int) -> None:
        self._report = report
        self.text = decode(report.data)
        self.script = Script(max_size, self._warn)
        self.is_checked = False
        self._priority = "lex"

    def _warn(self, code: str, message: str, offset: int) -> None:
        self._report.warning(code, message, self.place(offset))

    def place(self, offset: int) -> Place:
        return lambda: len(encode(self.text[:offset]))

    def document(self) -> Document:
        count = 0
        script = self.script
        for count, command in enumerate(self._commands(), 1):  # noqa: B007
            if command.head == "exit":
                break
            self.perform(command)
        if not count:
            raise Refusal("empty", "the file has no command", 0)
        if not script.assertions and not script.goals:
            message = "the script asserts nothing, so it is true"
            self._report.warning("no-assertion", message, len(self._report.data.rstrip()))
        if not self.is_checked:
            message = "the script has no check-sat; a cut file looks the same"
            self._report.warning("no-check", message, len(self._report.data.rstrip()))
        builder = script.terms.builder
        variables = script.terms.variables
        result = finish_open(builder, builder.and_(script.assertions), (), variables.declared, variables.bound)
        objectives = tuple(goal.objective for goal in script.objectives().values())
        formula = result.with_grouping(result.grouping._replace(vectors=variables.vectors))
        return Document(formula, Legend(objectives=objectives, priority=self._priority))

    def _commands(self) -> Iterator[Group]:
        """Assertions that follow each other may come in any order."""
        held: list[Group] = []
        for command in syntax.commands(self.text):
            is_assertion = command.head == "assert" and len(command) == 2 and not self.is_checked
            if held and (not is_assertion or command.place - held[0].place > _WINDOW.value):
                yield from equations_first(self.script.terms, held)
                held = []
            if is_assertion:
                held.append(command)
            else:
                yield command
        yield from equations_first(self.script.terms, held)

    def perform(self, command: Group) -> None:
        name = command.head
        if name in _CHECKS:
            self._check(command)
        elif name in STATEMENTS and self.is_checked:
            self._warn("after-check", f"this {name} comes after check-sat, and is ignored", command.place)
        elif name in STATEMENTS:
            self.script.state(command)
        elif name in FOREIGN:
            advice = "; have Yosys write it with 'write_smt2 -stbv'" if "; yosys-smt2-" in self.text else ""
            raise unsupported(FOREIGN[name], command.place, advice)
        elif name in SCOPING:
            if not self.is_checked:
                self.script.change_scope(command)
        elif name == "model-add":
            self._mind_eliminated(command)
        elif name == "set-option":
            words = [part.text for part in command if isinstance(part, Atom)]
            if words[1:2] in ([":global-declarations"], [":global-decls"]):
                self.script.keep_declarations(words[2:] == ["true"] and not self.is_checked, command.place)
            elif words[1:2] == [":opt.priority"] and not self.is_checked:
                self._priority = " ".join(words[2:])
            elif len(words) == 3 and changes_meaning(*words[1:]):
                raise unsupported("uninterpreted functions", command.place, "; this option makes division by zero one")
        elif not name.startswith(("set-", "get-")) and name not in _SHOWING:
            raise Refusal("syntax", f"unknown command {quoted(name)}" if name else "expected a command", command.place)

    def _check(self, command: Group) -> None:
        """z3's tactic, in `check-sat-using`, cannot change the answer."""
        if self.is_checked:
            message = "a second check-sat is not supported; a file holds one question, and 'qcirtool smt' answers many"
            raise Refusal("unsupported", message, command.place)
        self.script.assertions += map(self.script.terms.literal, syntax.assumptions_in(command))
        self.is_checked = True

    def _mind_eliminated(self, command: Group) -> None:
        """z3 notes so how to complete a model. That is no part of the question."""
        name = symbol(group(command, "(model-add NAME (PARAMETERS) SORT TERM)", 5)[1])
        if name not in self.script.terms:
            self._warn("eliminated", f"z3 has eliminated {quoted(name)}, so answers will lack it", command.place)
