"""Read QDIMACS and DIMACS. Variables are named by their numbers, and unquantified ones are free."""

from __future__ import annotations

import re

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Node, negate, negate_if, node_of
from qcirtool.circuit.names import NameTable, decode
from qcirtool.circuit.store import VARIABLE
from qcirtool.errors import quoted
from qcirtool.formats.aliases import with_aliases
from qcirtool.formats.buffer import MINUS, NEWLINE, SPACE, ZERO
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Counting, Document, Legend, Numbers, Wording
from qcirtool.formats.prefix import PrefixCollector
from qcirtool.formats.qdimacs import HIDDEN_BLOCK, WEIGHT_LINE
from qcirtool.formats.qdimacs.lines import ClauseLines
from qcirtool.formats.report import Report
from qcirtool.system.budget import pace

_HEADER = rb"p\s+(?:cnf|wcnf|pcnf(?=(?:\s+[0-9]+){3}))\s+([0-9]+)(?:\s+([0-9]+))?(?:\s+(?P<projected>[0-9]+))?\s*"
_COUNTING = (
    rb"c[ \t]+(?:p[ \t]+(?:show|weight)|ind|t[ \t]+p?w?mc|qcirtool[ \t]+counts"
    rb"|weights(?=[ \t]+[-+.0-9])|MUST[ \t]+MUL?TIPLY[ \t]+BY)\b"
)
_NO_HEADER = "the header 'p cnf VARIABLES CLAUSES' is missing"
_MAY_BE_WCNF = "; if each line begins with a weight, as in MaxSAT, give --from wcnf"
_MOST_DIGITS = 18
_COMMENT = ord("c")


def read(report: Report, request: Request) -> Document:
    reader = ClauseReader(report, report.data, needs_header=True)
    document = with_aliases(reader.conjunction_of(reader.read_clauses()), report.data)
    document = document.with_legend(document.legend._replace(wording=Wording(lines=reader.lines)))
    if reader.counting_lines:
        from qcirtool.formats.qdimacs.counting import with_counting_lines

        document = with_counting_lines(document, report, reader.counting_lines)
    reader.check_projection(document)
    return document


def _saturated(digits: bytes) -> int:
    """`int` refuses very long numbers."""
    return int(digits.lstrip(b"0")[:_MOST_DIGITS] or b"0")


class ClauseReader:
    counting_lines: list[int]  # where each starts
    lines: ClauseLines
    _report: Report
    _data: bytes
    _names: NameTable
    _builder: Builder
    _prefix: PrefixCollector
    _clauses: IntList
    _header: re.Match[bytes] | None
    _needs_header: bool
    _has_begun: bool  # a block or a clause has come, other than one that a comment hides
    _is_hidden: bool  # this line is
    _variable_limit: int
    _in_block: bool
    _in_parity: bool  # the clause is one of CryptoMiniSat's, which start with x
    _block_start: int  # of the last block
    _block_is_empty: bool
    _unclosed: int  # where the last token of an unfinished block or clause ends
    _wrapped_block: int

    def __init__(self, report: Report, data: bytes, needs_header: bool) -> None:
        """`data` has the places of the report's own."""
        self._report = report
        self._data = data
        self._needs_header = needs_header
        self._names = NameTable(len(data) // 8)
        self._builder = Builder(None, self._names)
        self._prefix = PrefixCollector(report, self._builder.circuit)
        self._clauses = IntList()
        self._header = None
        self.counting_lines = []
        self.lines = ClauseLines()
        self._has_begun = self._is_hidden = self._in_block = self._block_is_empty = self._in_parity = False
        self._variable_limit = self._block_start = self._unclosed = self._wrapped_block = ABSENT

    def read_clauses(self) -> IntList:
        """The literal of each, in the order of the file."""
        position: int = 0
        line: int = 0
        noted: int = 0
        while position < len(self._data):
            line += 1
            position = self._read_line(position) + 1
            while noted < self._clauses.size:
                self.lines.note(self._builder.circuit, self._clauses.items[noted], line)
                noted += 1
        if self._unclosed != ABSENT:
            what = "quantifier block" if self._in_block else "clause"
            self._report.error("syntax", f"the last {what} has no closing 0", self._unclosed)
        if self._prefix.last_kind() == "forall":
            self._report.departure("innermost-universal", "the innermost block is universal", self._block_start)
        self._check_header()
        return self._clauses

    def conjunction_of(self, clauses: IntList) -> Document:
        """With all the file's variables. The list is used up."""
        builder = self._builder
        clause_count = self._clauses.size
        builder.pending = clauses
        kinds = builder.circuit.kinds
        free = [node for node in range(len(kinds)) if kinds[node] == VARIABLE and not self._prefix.has(node)]
        free.sort(key=self.number_of)
        formula = builder.finish(builder.conjoin(), self._prefix.finish()[0], free)
        counts = (self._variable_limit, clause_count) if self._header else None
        unlisted = max(self._variable_limit - kinds.count(VARIABLE), 0)
        return Document(formula, Legend(counting=Counting(unlisted), numbers=Numbers(counts)))

    def check_projection(self, document: Document) -> None:
        """A third number in the header says how many variables count."""
        counting = document.legend.counting
        if not self._header or not self._header["projected"] or counting.uncountable:
            return
        promised = _saturated(self._header["projected"])
        shown = len(document.formula.free if counting.projection is None else counting.projection)
        if promised and promised not in (shown, shown + counting.unlisted):
            message = f"the header says that {promised} variables count, but the file names {shown}"
            self._report.warning("projection-count", message, self._header.start("projected"))

    def number_of(self, variable: Node) -> int:
        return self._names.number(self._builder.circuit.identity(variable))

    def _pass_blanks(self, position: int) -> int:
        while position < len(self._data):
            byte: int = self._data[position]
            if byte != SPACE and (byte == NEWLINE or not (9 <= byte <= 13 or 28 <= byte <= 31)):
                break
            position += 1
        return position

    def _ends_word(self, position: int) -> bool:
        return position == len(self._data) or self._data[position] == NEWLINE or self._pass_blanks(position) > position

    def _line_end(self, position: int) -> int:
        while position < len(self._data) and self._data[position] != NEWLINE:
            position += 1
        return position

    def _read_line(self, line: int) -> int:
        """Returns where it ends."""
        start = self._pass_blanks(line)
        if start == len(self._data) or self._data[start] == NEWLINE:
            return start
        first: int = self._data[start]
        self._is_hidden = first == _COMMENT and self._data.startswith(HIDDEN_BLOCK + b"e ", start)
        if self._is_hidden:
            start = self._read_tokens(start + len(HIDDEN_BLOCK))
        elif first == _COMMENT:
            if re.compile(_COUNTING).match(self._data, start):
                self.counting_lines.append(start)
            elif self._header is not None:
                self._report.departure("late-comment", "a comment follows the header", start)
        elif first == ord("v") and self._data.startswith(b"vp", start) and self._ends_word(start + 2):
            self.counting_lines.append(start)
        elif first == ord("w") and self._ends_word(start + 1):
            self.counting_lines.append(start)
            self._report.departure("weight-line", "lines with 'w' are an extension of model counters", start)
        elif first == ord("#"):
            self._report.departure("hash-comment", "a comment begins with '#', and not with 'c'", start)
        elif first == ord("%") and self._ends_word(start + 1):
            if self._data[start + 1 :].split() not in ([], [b"0"]):
                self._report.error("syntax", "text follows the closing '%'", start)
            self._report.departure("trailer", "the file closes with '%', as SATLIB's do", start)
            return len(self._data)
        elif first == ord("p") and self._ends_word(start + 1):
            self._read_header(line, start)
        elif first == ord("d") and self._ends_word(start + 1):
            self._report.error("dependency", "dependency quantifiers are not supported", start)
        else:
            self._has_begun = True
            start = self._read_tokens(start)
            if self._in_block and self._unclosed != ABSENT:
                if self._wrapped_block == ABSENT:
                    self._wrapped_block = self._unclosed
                self._report.departure("wrapped-block", "a quantifier block goes on in the next line", self._unclosed)
        return self._line_end(start)

    def _read_header(self, line: int, start: int) -> None:
        match = re.compile(_HEADER).fullmatch(self._data, start, self._line_end(start))
        problem = self._data[start : self._line_end(start)].split()[1:2]
        if problem == [b"inccnf"]:
            raise self._report.fatal(
                "format", "the file is 'p inccnf', and incremental questions are not supported", line
            )
        if problem == [b"wcnf"] and not re.search(WEIGHT_LINE, self._data):
            raise self._report.fatal("format", "the file is 'p wcnf', whose format is wcnf and not qdimacs", line)
        if self._header is not None or self._has_begun:
            self._report.error("header", "the header must come once, before all else", line)
        elif match:
            self._header = match
            self._variable_limit = _saturated(match[1])
            self._make_room()
            if match["projected"] and problem != [b"pcnf"]:
                self._report.departure("third-number", "the header has a third number", match.start("projected"))
        else:
            self._report.error("header", "expected the header 'p cnf VARIABLES CLAUSES'", line)

    def _make_room(self) -> None:
        """Counted, not taken from the header. Arrays that grow would need half as much again."""
        lines = self._data.count(b"\n")
        self._builder.expect(lines + min(self._variable_limit, lines), self._data.count(b" ") + lines)
        self._clauses.reserve(lines)

    def _read_tokens(self, start: int) -> int:
        data = self._data
        while start < len(data) and data[start] != NEWLINE:
            negated = data[start] == MINUS
            digits: int = start + 1 if negated else start
            while digits < len(data) and data[digits] == ZERO:
                digits += 1
            end = digits
            while end < len(data) and ZERO <= data[end] <= ZERO + 9:
                end += 1
            if end > digits and self._ends_word(end):
                self._add_literal(start, digits, end, negated)
                self._unclosed = end
            elif end > start and not negated and self._ends_word(end):
                self._close(start)
            elif data[start] in (ord("a"), ord("e")) and self._ends_word(start + 1):
                end = start + 1
                self._open_block(start)
                self._unclosed = end
            elif data[start] == ord("x") and self._unclosed == ABSENT:
                end = self._unclosed = start + 1
                self._in_parity = True
                self._report.departure("xor-clause", "xor clauses are CryptoMiniSat's extension", start)
            else:
                self._refuse_word(start)
                break
            start = self._pass_blanks(end)
        return start

    def _refuse_word(self, start: int) -> None:
        end = start
        while not self._ends_word(end):
            end += 1
        word = decode(self._data[start:end])
        if word == "c" and self._unclosed == ABSENT:
            self._report.departure("inline-comment", "a comment follows a 0 on its line", start)
            return
        self._report.error("syntax", f"expected a literal or 0, not {quoted(word)}", start)
        self._builder.pending.size = 0
        self._in_block = False
        self._unclosed = ABSENT
        self._in_parity = False

    def _open_block(self, place: int) -> None:
        kind = "forall" if self._data[place] == ord("a") else "exists"
        if self._unclosed != ABSENT:
            self._report.error("syntax", "a closing 0 is missing", self._unclosed)
        elif self._clauses.size:
            self._report.error("late-block", "a quantifier block follows the first clause", place)
        elif self._prefix.last_kind() == kind and not self._is_hidden:
            self._report.departure("adjacent-blocks", "two blocks of one kind are adjacent", place)
        self._in_block = True
        self._block_is_empty = True
        self._block_start = place
        self._prefix.kinds.append(kind)

    def _add_literal(self, place: int, digits: int, end: int, negated: bool) -> None:
        nodes = len(self._builder.circuit.kinds)
        literal = self._builder.variable_named(self._names.intern_span(self._data, digits, end))
        if node_of(literal) == nodes:
            self._check_new_variable(nodes, place)
        if not self._in_block:
            pace(self._builder.pending.size + 1)
            self._builder.pending.push(negate(negate_if(literal, negated)))  # a clause is stored as ¬and(¬…)
        elif negated:
            self._report.error("syntax", "a quantified variable cannot be negated", place)
        else:
            self._block_is_empty = False
            if self._prefix.has(node_of(literal)):
                self._prefix.add_again(node_of(literal), place)
            else:
                self._prefix.add(node_of(literal))

    def _check_new_variable(self, variable: Node, place: int) -> None:
        if ABSENT < self._variable_limit < self.number_of(variable):
            message = f"variable {quoted(self._builder.circuit.name_of(variable))} exceeds the header's count"
            self._report.warning("variable-count", message, place)
        if not self._in_block and self._block_start != ABSENT and self._report.thorough:
            message = f"variable {quoted(self._builder.circuit.name_of(variable))} is in no block, so it is free"
            self._report.note("unquantified", message, place)

    def _close(self, place: int) -> None:
        if self._in_parity:
            negations = self._builder.pending.tolist()
            self._builder.pending.size = 0
            self._in_parity = False
            self._clauses.push(self._builder.parity([negate(literal) for literal in negations]))
        elif not self._in_block:
            if not self._builder.pending.size:
                self._report.departure("empty-clause", "an empty clause makes the formula false", place)
            pace(self._clauses.size)
            self._clauses.push(negate(self._builder.conjoin()))
        elif self._block_is_empty:
            self._report.departure("empty-block", "a quantifier block is empty", place)
        self._in_block = False
        self._unclosed = ABSENT

    def _check_header(self) -> None:
        report = self._report
        header = self._header
        count = self._clauses.size
        if report.failed or (header and header[2] and _saturated(header[2]) == count):
            return
        if self._wrapped_block != ABSENT:  # it has probably swallowed a clause
            report.error("syntax", "a closing 0 is missing", self._wrapped_block)
        elif header and header[2]:
            message = f"the header promises {header[2][:30].decode()} clauses, but the file has {count}"
            complain = report.truncation if _saturated(header[2]) > count else report.warning
            complain("clause-count", message, header.start(2))
        elif header:
            message = "the header has no count of clauses, so a cut file would look whole"
            report.warning("clause-count", message, header.end(1))
        elif count and self._needs_header:
            may_be_wcnf = not re.search(rb"(?m)^[ \t]*[-aex]", self._data)
            report.warning("header", _NO_HEADER + _MAY_BE_WCNF if may_be_wcnf else _NO_HEADER, 0)
        elif self._needs_header:
            report.error("header", "the file has neither a 'p cnf' header nor a clause", 0)
