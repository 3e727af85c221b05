"""Read a script, and note where each assertion and each operand of `and`, `or` and `=>` stands."""

from __future__ import annotations

import re

from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.formats.outline import LOOKED_AT, TOP, LineNumbers, Outline, Part, excerpt
from qcirtool.formats.report import Report
from qcirtool.formats.smtlib.operators import Value
from qcirtool.formats.smtlib.reader import ScriptFile
from qcirtool.formats.smtlib.syntax import Atom, Expression, Group, assumptions_in, spelled

_MONOTONE = ("and", "or", "=>")


def outline_of_script(report: Report, max_size: int) -> Outline:
    return _Outliner(report, max_size).outline()


class _Outliner(ScriptFile):
    def __init__(self, report: Report, max_size: int) -> None:
        super().__init__(report, max_size)
        self._parts: dict[tuple[Node, Literal], Part] = {}
        self._labels: dict[Node, Part] = {}
        self._lines = LineNumbers(self.text)

    def outline(self) -> Outline:
        self.document()
        terms = self.script.terms
        conjuncts = list(dict.fromkeys(self.script.assertions))
        whole = terms.builder.and_(conjuncts)
        formula = finish_open(terms.builder, whole, (), terms.variables.declared, terms.variables.bound)
        if formula.output == whole:
            return Outline(formula, self._parts, self._labels, conjuncts)
        # The quantifiers of the only assertion have become the prefix.
        self._parts[TOP, formula.output] = Part(formula.output, "", self._parts[TOP, whole].line)
        return Outline(formula, self._parts, self._labels)

    def perform(self, command: Group) -> None:
        """An asserted equation is not used in later terms here, as an explanation may leave it out."""
        terms = self.script.terms
        terms.listener = self._on_term
        if command.head == "assert" and not self.is_checked:
            self.script.assertions.append(terms.literal(command[1]))
            self._note(TOP, self.script.assertions[-1], command[1])
            return
        if command.head == "reset":
            self._parts.clear()
            self._labels.clear()
        for term in assumptions_in(command) if command.head == "check-sat-assuming" else ():
            self._note(TOP, terms.literal(term), term)
        super().perform(command)

    def _on_term(self, term: Group, arguments: list[Value], value: Value) -> None:
        if not isinstance(value, int) or not node_of(value):
            return
        if term.head == "!":
            names = [term[index + 1] for index, each in enumerate(term[:-1]) if _is_named(each)]
            for name in names:
                self._labels.setdefault(node_of(value), Part(value, spelled(name), self._lines.at(term.place)))
        elif term.head in _MONOTONE:
            literals = [argument for argument in arguments if isinstance(argument, int)]
            if node_of(value) not in map(node_of, literals):
                for literal, operand in zip(literals, term[1:], strict=True):
                    self._note(node_of(value), literal, operand)

    def _note(self, gate: Node, literal: Literal, term: Expression) -> None:
        self._parts.setdefault((gate, literal), Part(literal, self._text_of(term), self._lines.at(term.place)))

    def _text_of(self, term: Expression) -> str:
        if isinstance(term, Atom):
            return excerpt(term.text)
        text = re.sub(";.*", "", self.text[term.place : term.place + LOOKED_AT])
        depth = 0
        for bracket in re.finditer("[()]", text):
            depth += 1 if bracket[0] == "(" else -1
            if not depth:
                return excerpt(text[: bracket.end()])
        return excerpt(text)


def _is_named(term: Expression) -> bool:
    return isinstance(term, Atom) and term.text == ":named"
