"""Read QCIR: the declarations and the output, around the gates."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import finish_open
from qcirtool.circuit.literals import FALSE, Literal, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.deferred import deferred_imports
from qcirtool.errors import quoted, some_of
from qcirtool.formats.aliases import with_aliases
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Document
from qcirtool.formats.prefix import PrefixCollector
from qcirtool.formats.qcir.definitions import Definitions
from qcirtool.formats.qcir.gates import StatementGates
from qcirtool.formats.qcir.scanner import EXISTS_WORD, Statements
from qcirtool.formats.report import Report

with deferred_imports():
    from qcirtool.formats.qcir.departures import list_departures


def read(report: Report, request: Request) -> Document:
    statements = Statements(report)
    formula = _Reader(statements).read()
    if report.thorough:
        list_departures(statements, formula)
    return with_aliases(Document(formula), report.data)


class _Reader:
    def __init__(self, statements: Statements) -> None:
        self._statements = statements
        self._report = statements.report
        self._builder = Builder(names=statements.names)
        self._builder.expect(len(statements.names), len(statements.mentions))
        self._definitions = Definitions(statements)
        self._gates = StatementGates(statements, self._definitions, self._builder)
        self._prefix = PrefixCollector(self._report, self._builder.circuit)
        self._outputs: list[int] = []

    def read(self) -> Qbf:
        for index in self._definitions.declarations:
            self._declare(index)
        self._gates.build()
        blocks, declared = self._prefix.finish()
        bound = [variable for variables in self._gates.bound.values() for variable in variables]
        formula = finish_open(self._builder, self._output(), blocks, declared, bound)
        undeclared = formula.free[len(declared) :]
        if undeclared and not self._statements.unreadable & {"free", "exists", "forall"}:
            message = f"undeclared variables are taken as free: {some_of(formula.names_of(undeclared), 5)}"
            if undeclared[0] in self._gates.first_seen:  # else its declaration was an error
                place = self._statements.mention_place(*self._gates.first_seen[undeclared[0]])
                self._report.warning("undeclared", message, place)
        return formula

    def _declare(self, index: int) -> None:
        statements = self._statements
        report = self._report
        keyword = statements.keyword_text(index)
        place = statements.start(index)
        mentions = range(statements.starts[index], statements.starts[index + 1])
        if keyword in ("free", "exists", "forall"):
            self._prefix.kinds.append(keyword)
            for mention in mentions:
                self._add_variable(index, mention)
        elif keyword == "output":
            if self._outputs:
                report.error("output", "a second output; a circuit has exactly one", place)
            elif len(mentions) != 1:
                report.error("output", f"output takes 1 literal, not {len(mentions)}", place)
            self._outputs.append(index if len(mentions) == 1 else ABSENT)
        elif keyword == "depend":
            report.error("dependency", "dependency quantifiers are not supported", place)
        elif statements.keywords[index] < EXISTS_WORD:
            report.error("syntax", f"a gate needs a name, as in 'g = {keyword}(...)'", place)
        else:
            message = f"unknown statement {quoted(keyword)}; expected free, exists, forall, output or a gate"
            report.error("syntax", message, place)

    def _add_variable(self, index: int, mention: int) -> None:
        statements = self._statements
        variable = self._gates.declare(index, mention)
        if self._prefix.has(variable):
            self._prefix.add_again(variable, statements.mention_place(index, mention))
            return
        self._prefix.add(variable)
        gate = self._definitions.last[node_of(statements.mentions[mention])]
        if gate != ABSENT:
            message = f"{quoted(statements.name_at(mention))} is a variable, so it cannot also be a gate"
            self._report.error("variable-as-gate", message, statements.start(gate))

    def _output(self) -> Literal:
        statements = self._statements
        report = self._report
        if not self._outputs and "output" not in map(str.lower, statements.unreadable):
            last_line = report.data.rfind(b"\n", 0, len(report.data.rstrip())) + 1
            report.error("output", "the file has no output statement", last_line)
        if not self._outputs or self._outputs[0] == ABSENT:
            return FALSE
        mention = statements.starts[self._outputs[0]]
        name = node_of(statements.mentions[mention])
        sign = sign_of(statements.mentions[mention])
        gate = self._definitions.last[name]
        place = statements.mention_place(self._outputs[0], mention)
        if gate != ABSENT:
            self._prefer_used_twins(gate)
            return negate_if(self._gates.values[gate], sign)
        if self._gates.is_variable(name) and self._prefix.has(node_of(self._builder.variable_named(name))):
            report.departure("variable-output", "the output is a variable, where the standard wants a gate", place)
            return negate_if(self._builder.variable_named(name), sign)
        if statements.name_at(mention) not in statements.unreadable:
            message = (
                f"the output {quoted(statements.name_at(mention))} is never defined as a gate or declared as a variable"
            )
            report.error("output", message, place)
        return FALSE

    def _prefer_used_twins(self, output: int) -> None:
        """Equal quantifier gates are one node. It should bear the name of one that the output uses."""
        if not self._gates.twins:
            return
        circuit = self._builder.circuit
        used = self._gates.used_from(output)
        for index in reversed(self._gates.bound):
            value = self._gates.values[index]
            if used[index] and self._gates.bound[index] and node_of(value) in circuit.binders:
                circuit.binders[node_of(value)] = self._gates.identity(index)
                self._builder.relabel(value, self._statements.gate_names[index])
