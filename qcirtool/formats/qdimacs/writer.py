"""Write a prenex formula as QDIMACS. Clauses at the top stay clauses; each gate below gets a variable."""

from __future__ import annotations

from collections.abc import Iterator

from qcirtool.circuit.analyses.cone import greatest_below
from qcirtool.circuit.arrays import IntList, int_list
from qcirtool.circuit.literals import FALSE, is_constant, node_of, sign_of
from qcirtool.circuit.logic.tseitin import END, Encoding
from qcirtool.circuit.qbf import Qbf
from qcirtool.formats.aliases import alias_comments
from qcirtool.formats.buffer import Buffer
from qcirtool.formats.count_comment import Reading, count_facts
from qcirtool.formats.counted import MOST_UNLISTED
from qcirtool.formats.interface import Rendering, Style
from qcirtool.formats.legend import Document
from qcirtool.formats.numbering import Numbering
from qcirtool.formats.qdimacs import HIDDEN_BLOCK, NUMBERS_PER_COMMENT


def render(document: Document, style: Style) -> Rendering:
    writer = _Writer(document, style)
    return Rendering(writer.chunks(), lambda: writer.numbering.ids(), None, writer.numbering.last + 1)


class _Writer:
    numbering: Numbering
    _document: Document
    _formula: Qbf
    _is_dimacs: bool  # a comment hides its quantifier line
    _comments_last: bool  # they follow the header
    _is_for_user: bool
    _declared: int  # variables in the header, but for those of gates
    _gates_early: bool
    _encoding: Encoding | None
    _gates: IntList
    _out: Buffer

    def __init__(self, document: Document, style: Style) -> None:
        formula = document.formula
        self._document = document
        self._formula = formula
        self._encoding = None
        self._gates = IntList()
        self._out = Buffer()
        self._gates_early = style.target.gates_early
        self._out.text(style.remark_after("c "))
        self._is_dimacs = style.prefers_dimacs and not formula.universal_variables
        # QBF solvers want all comments before the header. Counters look for theirs after it, and get open formulas.
        self._comments_last = self._is_dimacs and bool(formula.free)
        if not is_constant(formula.output):
            self._encoding = Encoding(formula.circuit, formula.output, style.encoding == "tseitin")
            self._gates = self._encoding.gates
        self.numbering = Numbering(document, style.is_for_user)
        self._is_for_user = style.is_for_user
        # The variables that only the header declares count for the models of an open formula.
        unlisted = document.legend.counting.unlisted if formula.free else 0
        self._declared = max(self.numbering.last, self.numbering.variables.size + unlisted)
        if self._declared <= MOST_UNLISTED + self.numbering.last:
            self.numbering.last = self._declared
        self._number_gates()

    def _number_gates(self) -> None:
        for index in range(self._gates.size):
            self.numbering.numbers.items[self._gates.items[index]] = self.numbering.last + 1 + index

    def chunks(self) -> Iterator[bytes]:
        formula = self._formula
        out = self._out
        encoding = self._encoding
        blocks = [(universal, int_list(block)) for universal, block in formula.prefix]
        # The standard wants a clause, no empty one, and an innermost ∃. One more variable sees to all three.
        ends_universally = bool(blocks) and formula.prefix[len(blocks) - 1].universal
        needs_spare = encoding is None or (ends_universally and not self._gates.size)
        spare = self.numbering.last + 1
        units = [] if not needs_spare else [spare, -spare] if formula.output == FALSE else [spare]
        if self._document.legend.names.aliases:
            out.text(alias_comments(self._document, self.numbering.ids(), "c "))
        added = self._gates.size + needs_spare
        if added and (ends_universally or not blocks):
            blocks.append((False, IntList()))
        homes = self._homes(blocks, added)
        clauses = len(units) + (encoding.clause_count if encoding else 0)
        header = f"p cnf {self._declared + added} {clauses}\n".encode()
        comments = self._counting_lines(added, bool(homes) and len(homes[0]) > 0) if self._is_for_user else b""
        out.text(header + comments if self._comments_last else comments)
        if not self._is_dimacs:
            out.text(header)
        for (universal, block), home in zip(blocks, homes, strict=True):
            self._put_block(b"a " if universal else b"e ", block, home)
        if self._is_dimacs and not self._comments_last:
            out.text(header)
        out.text("".join([f"{unit} 0\n" for unit in units]).encode())
        batch = IntList()
        while encoding and encoding.next_batch(batch):
            self._put_clauses(batch)
            yield out.take()
        yield out.take()

    def _counting_lines(self, added: int, adds_to_first_block: bool) -> bytes:
        formula = self._formula
        gaps = self._declared - self.numbering.variables.size
        facts = count_facts(self._document, Reading(adds_to_first_block, drops_unread_free=True, unlisted=gaps))
        if not facts and not formula.free:
            return b""
        from qcirtool.formats.qdimacs.counting_lines import Layout, counting_lines

        layout = Layout(self._declared, added, self._is_dimacs, self._comments_last)
        return counting_lines(self._document, facts, self.numbering, layout)

    def _homes(self, blocks: list[tuple[bool, IntList]], added: int) -> list[IntList]:
        """By block, the added variables that it takes, counted from 0."""
        homes = [IntList() for _ in blocks]
        levels = IntList(len(self._formula.circuit) if self._gates_early else 0)
        if self._gates_early:
            for level, (universal, block) in enumerate(blocks):
                for variable in block:
                    levels.items[variable] = level + (1 if universal else 0)
            greatest_below(self._formula.circuit, self._formula.gates, levels)
        for index in range(added):
            level = len(blocks) - 1
            # No gate reads the last one, so that can keep a block of its own from being empty.
            if self._gates_early and index < self._gates.size - (0 if blocks[level][1].size else 1):
                level = max(levels.items[self._gates.items[index]], 1 if blocks[0][0] else 0)
            home: IntList = homes[level]
            home.push(index)
        return homes

    def _put_block(self, letter: bytes, variables: IntList, added: IntList) -> None:
        opening = HIDDEN_BLOCK + letter if self._is_dimacs else letter
        is_wrapped = self._is_dimacs and not self._comments_last
        per_line: int = NUMBERS_PER_COMMENT
        self._out.text(opening)
        for index in range(variables.size + added.size):
            if is_wrapped and index and index % per_line == 0:
                self._out.text(b"0\n" + opening)
            if index < variables.size:
                self._out.term(0, self.numbering.numbers.items[variables.items[index]])
            else:
                self._out.term(0, self.numbering.last + 1 + added.items[index - variables.size])
        self._out.text(b"0\n")

    def _put_clauses(self, batch: IntList) -> None:
        out = self._out
        numbers = self.numbering.numbers
        for index in range(batch.size):
            literal = batch.items[index]
            if literal == END:
                out.text(b"0\n")
            else:
                out.term(sign_of(literal), numbers.items[node_of(literal)])
