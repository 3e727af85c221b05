"""Build the gates that QCIR statements define, in whatever order they come."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.provenance import Binder
from qcirtool.errors import printable, quoted
from qcirtool.formats.qcir.definitions import Definitions
from qcirtool.formats.qcir.scanner import (
    EXISTS_WORD,
    FORALL_WORD,
    FREE_WORD,
    ITE_WORD,
    KEYWORDS,
    OR_WORD,
    XOR_WORD,
    Statements,
)
from qcirtool.formats.report import Report
from qcirtool.system.budget import pace

_OPEN = -2  # as a statement's value: it waits for a gate further down


class StatementGates:
    values: IntList  # by statement
    first_seen: dict[Node, tuple[int, int]]  # the statement and the mention, for variables with no declaration
    bound: dict[int, list[Node]]  # by statement
    twins: list[int]  # the quantifier gates that equal an earlier one
    _statements: Statements
    _definitions: Definitions
    _builder: Builder
    _report: Report
    _thorough: bool
    _meanings: IntList  # by name, where it has one literal throughout the file
    _path: IntList  # the open statements, each with its next mention

    def __init__(self, statements: Statements, definitions: Definitions, builder: Builder) -> None:
        self._statements = statements
        self._definitions = definitions
        self._builder = builder
        self._report = statements.report
        self._thorough = statements.report.thorough
        self.values = IntList(statements.gate_names.size, ABSENT)
        self._meanings = IntList(len(statements.names), ABSENT)
        self.first_seen = {}
        self.bound = {}
        self.twins = []
        self._path = IntList()

    def declare(self, index: int, mention: int) -> Node:
        """The variable that a block or a quantifier gate lists."""
        literal = self._statements.mentions.items[mention]
        if sign_of(literal):
            shown = quoted(self._statements.name_at(mention))
            message = f"a declared variable cannot be negated: remove the '-' before {shown}"
            self._report.error("syntax", message, self._statements.mention_place(index, mention))
        variable = self._builder.variable_named(node_of(literal))
        if self._definitions.last.items[node_of(literal)] == ABSENT:
            self._meanings.items[node_of(literal)] = variable
        return node_of(variable)

    def is_variable(self, name: int) -> bool:
        return self._meanings.items[name] != ABSENT and self._definitions.last.items[name] == ABSENT

    def build(self) -> None:
        statements = self._statements
        for index in range(statements.gate_names.size):
            if (
                statements.gate_names.items[index] != ABSENT
                and EXISTS_WORD <= statements.keywords[index] <= FORALL_WORD
            ):
                self._read_bound_variables(index)
        for position in range(self._definitions.repeats.size):
            self.values.items[self._definitions.repeats.items[position]] = FALSE
        for index in range(statements.gate_names.size):
            if statements.gate_names.items[index] != ABSENT and self.values.items[index] == ABSENT:
                self._build_with_inputs(index)

    def _read_bound_variables(self, index: int) -> None:
        statements = self._statements
        if index not in statements.bodies:
            message = "a quantifier gate needs ';' between its variables and its body"
            self._report.error("syntax", message, statements.keyword_place(index))
            return
        self.bound[index] = []
        for mention in range(statements.starts.items[index], statements.first_input(index)):
            name = node_of(statements.mentions.items[mention])
            if self._definitions.last.items[name] != ABSENT:
                message = f"{quoted(statements.name_at(mention))} is a gate, not a variable, so it cannot be quantified"
                self._report.error("binds-a-gate", message, statements.mention_place(index, mention))
                continue
            is_new = self._meanings.items[name] == ABSENT
            variable = self.declare(index, mention)
            self.bound[index].append(variable)
            if is_new:
                self.first_seen[variable] = (index, mention)

    def _open(self, index: int) -> None:
        pace(index)
        self.values.items[index] = _OPEN
        self._path.push(index)
        self._path.push(self._statements.first_input(index))

    def _build_with_inputs(self, first: int) -> None:
        statements = self._statements
        path = self._path
        self._open(first)
        while path.size:
            index = path.items[path.size - 2]
            mention = path.items[path.size - 1]
            needed: int = ABSENT
            while needed == ABSENT and mention < statements.starts.items[index + 1]:
                if self._meanings.items[node_of(statements.mentions.items[mention])] == ABSENT:
                    needed = self._look_up(index, mention)
                mention += 1
            if needed == ABSENT:
                path.size -= 2
                self._define(index)
            else:
                path.items[path.size - 1] = mention
                self._open(needed)

    def _look_up(self, index: int, mention: int) -> int:
        """The statement to build before this mention has a value, or ABSENT."""
        statements = self._statements
        name = node_of(statements.mentions.items[mention])
        target = self._definitions.seen_from(name, index)
        if target == ABSENT:
            if statements.name_at(mention) not in statements.unreadable:
                self._meanings.items[name] = self._builder.variable_named(name)
                self.first_seen[node_of(self._meanings.items[name])] = (index, mention)
        elif self.values.items[target] == _OPEN:
            self._report_cycle(target, index, mention)
        elif self.values.items[target] == ABSENT:
            if self._thorough:
                message = f"gate {quoted(statements.name_at(mention))} is used before its definition"
                self._report.departure("forward-use", message, statements.mention_place(index, mention))
            return target
        return ABSENT

    def _report_cycle(self, target: int, index: int, mention: int) -> None:
        statements = self._statements
        path = self._path
        start: int = path.size - 2
        while path.items[start] != target:
            start -= 2
        cycle = path.between(start, min(start + 22, path.size))[::2]
        names = [statements.names.text(statements.gate_names[step]) for step in cycle]
        message = f"gate {quoted(names[0])} uses itself"
        if len(names) > 1:
            steps = [*names[:10], *(["..."] if len(names) > 10 else []), names[0]]
            message += f" through the cycle {printable(' -> '.join(steps))}"
        self._report.error("cycle", message, statements.mention_place(index, mention))

    def _value(self, index: int, mention: int) -> Literal:
        """FALSE stands in for what an error has left without a value."""
        named = self._statements.mentions.items[mention]
        value: Literal = self._meanings.items[node_of(named)]
        if value == ABSENT:
            target = self._definitions.seen_from(node_of(named), index)
            value = FALSE if target == ABSENT else max(self.values.items[target], FALSE)
        return negate_if(value, sign_of(named))

    def _define(self, index: int) -> None:
        statements = self._statements
        builder = self._builder
        name = statements.gate_names.items[index]
        keyword = statements.keywords[index]
        start = statements.first_input(index)
        end = statements.starts.items[index + 1]
        nodes = len(builder.circuit.kinds)
        value: Literal = FALSE
        if keyword <= OR_WORD:
            is_or = keyword == OR_WORD  # stored as ¬and(¬…)
            for mention in range(start, end):
                builder.pending.push(negate_if(self._value(index, mention), is_or))
            value = negate_if(builder.conjoin(), is_or)
        elif keyword == XOR_WORD:
            if end - start != 2:
                message = f"xor takes 2 inputs, not {end - start}; it is read as their parity"
                self._report.warning("parity", message, statements.keyword_place(index))
            for mention in range(start, end):
                value = builder.xor(value, self._value(index, mention))
        elif keyword == ITE_WORD and end - start == 3:
            value = builder.ite(self._value(index, start), self._value(index, start + 1), self._value(index, start + 2))
        elif index in self.bound and end - start == 1:
            value = builder.quantify(
                keyword == FORALL_WORD, self.bound[index], self._value(index, start), self.identity(index)
            )
            if node_of(value) < nodes and node_of(value) != node_of(self._value(index, start)):
                self.twins.append(index)
        else:
            self._refuse(index, end - start)
        self.values.items[index] = value
        if not self._definitions.redefined[name]:
            self._meanings.items[name] = value
        if node_of(value) >= nodes:
            builder.label(value, name)

    def identity(self, index: int) -> Binder:
        statements = self._statements
        return Binder(
            statements.names.text(statements.gate_names.items[index]), statements.keywords[index] == FORALL_WORD
        )

    def _refuse(self, index: int, count: int) -> None:
        keyword = self._statements.keywords[index]
        place = self._statements.keyword_place(index)
        if keyword == ITE_WORD:
            self._report.error("arity", f"ite takes 3 inputs, not {count}", place)
        elif index in self.bound:
            self._report.error("arity", f"a quantifier gate has 1 literal as its body, not {count}", place)
        elif keyword >= FREE_WORD:
            shown = quoted(self._statements.keyword_text(index))
            expected = ", ".join(KEYWORDS[:FREE_WORD])
            self._report.error("gate-type", f"unknown gate type {shown}; expected one of {expected}", place)

    def used_from(self, root: int) -> bytearray:
        """A flag for each statement that this one uses, directly or not."""
        statements = self._statements
        pending = IntList()
        used = bytearray(statements.gate_names.size)
        pending.push(root)
        while pending.size:
            index = pending.pop()
            if index != ABSENT and not used[index]:
                used[index] = 1
                for mention in range(statements.first_input(index), statements.starts.items[index + 1]):
                    pending.push(self._definitions.seen_from(node_of(statements.mentions.items[mention]), index))
        return used
