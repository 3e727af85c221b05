"""Write QCIR, either as the user stated it or in the narrow dialect that every solver reads."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import partial

from qcirtool.circuit.analyses.polarity import Polarities
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import FALSE, Literal, Node, is_constant, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.names import NameTable, respell
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, VARIABLE, XOR, Circuit
from qcirtool.formats.aliases import alias_comments
from qcirtool.formats.buffer import CHUNK, MINUS, Buffer
from qcirtool.formats.count_comment import Reading, comment_for, count_facts
from qcirtool.formats.interface import Names, Rendering, Style
from qcirtool.formats.legend import Document
from qcirtool.formats.numbering import Numbering
from qcirtool.system.budget import pace

_UNSPELLABLE = r"[\s(),;=#]|^-|^$"


def render(document: Document, style: Style) -> Rendering:
    last_name = document.legend.numbers.last_name
    if not style.keep_names:
        numbering = Numbering(document, style.is_for_user)
        return _rendering(document, numbering, lambda: numbering.ids(), style)
    if last_name is not None:  # the user's names are numbers, so ours are too
        numbering = Numbering(document, True, last_name)
        return _rendering(document, numbering, lambda: {v: str(n) for v, n in numbering.ids().items()}, style)
    names = respell(document.formula.variable_names, partial(re.compile(_UNSPELLABLE).sub, "_"))
    return _rendering(document, None, lambda: names, style)


def _rendering(document: Document, numbering: Numbering | None, names: Names, style: Style) -> Rendering:
    return Rendering(_Writer(document, numbering, names, style).chunks(), names)


class _Writer:
    """A *word* is a literal over the file's numbers, or over its table of names."""

    _formula: Qbf
    _circuit: Circuit
    _gates: IntList
    _for_solvers: bool
    _numbered: bool
    _has_empty_free: bool
    _comments: bytes
    _names: NameTable
    _last_number: int
    _words: IntList  # by node
    _helpers: IntList  # the two names that each lowered choice needs, in order
    _helpers_used: int
    _inputs_written: int  # of a conjunction that a chunk has cut
    _out: Buffer

    def __init__(self, document: Document, numbering: Numbering | None, names: Names, style: Style) -> None:
        formula = document.formula
        for_solvers = formula.is_prenex and (style.for_solvers or not style.keep_names)
        self._has_empty_free = style.target.needs_free_line and formula.first_block.universal
        self._formula = formula
        self._circuit = formula.circuit
        self._gates = formula.gates
        self._for_solvers = for_solvers
        self._numbered = numbering is not None
        self._names = NameTable()
        self._last_number = numbering.last if numbering else 0
        self._words = IntList(len(self._circuit), ABSENT)
        self._helpers = IntList()
        self._helpers_used = 0
        self._out = Buffer()
        self._inputs_written = 0
        if numbering:
            self._take_numbers(numbering, (document.legend.numbers.last_name or 0) if style.keep_names else 0)
        else:
            self._take_names(names())
        self._comments = style.remark_after("# ")
        if document.legend.names.aliases and style.keep_names:
            self._comments += alias_comments(document, names(), "#")
        if style.is_for_user:
            reading = Reading(adds_to_first_block=for_solvers and not formula.prefix)
            self._comments += comment_for(count_facts(document, reading), "# ", names)

    def _take_numbers(self, numbering: Numbering, last_name: int) -> None:
        """A gate keeps the user's number up to `last_name`. Of its copies, the first does."""
        circuit = self._circuit
        taken = bytearray(numbering.last + 1)
        for index in range(numbering.variables.size):
            variable = numbering.variables.items[index]
            self._words.items[variable] = literal_of(numbering.numbers.items[variable])
            taken[numbering.numbers.items[variable]] = 1
        for index in range(self._gates.size if last_name else 0):
            pace(index)
            gate = self._gates.items[index]
            named = circuit.named_literal(gate)
            number = 0 if named == ABSENT else circuit.names.number(circuit.identity(gate))
            if 0 < number <= last_name and not taken[number]:
                self._words.items[gate] = literal_of(number) + sign_of(named)
                taken[number] = 1

    def _take_names(self, variables: Mapping[Node, int | str]) -> None:
        """The user's gate names go to the gates that have them, before any is given away."""
        for variable, name in variables.items():
            self._words.items[variable] = literal_of(self._names.intern(str(name)))
        for index in range(self._gates.size):
            pace(index)
            gate = self._gates.items[index]
            named = self._circuit.named_literal(gate)
            if named != ABSENT:
                self._words.items[gate] = literal_of(self._names.fresh(self._circuit.name_of(gate))) + sign_of(named)

    def _new_word(self, gate: Node, suffix: str) -> int:
        if self._numbered:
            self._last_number += 1
            return literal_of(self._last_number)
        return literal_of(self._names.fresh(self._circuit.name_of(gate) + suffix if gate else suffix))

    def _name_gates(self, polarities: Polarities) -> None:
        for index in range(self._gates.size):
            pace(index)
            gate = self._gates.items[index]
            if self._for_solvers and self._circuit.is_choice(gate):
                self._helpers.push(self._new_word(gate, "_then"))
                self._helpers.push(self._new_word(gate, "_else"))
            if self._words.items[gate] == ABSENT:
                # A line defines the node or its negation, whichever is in use.
                self._words.items[gate] = self._new_word(gate, "") + (
                    0 if polarities.has_both(gate) else polarities.parity[gate]
                )

    def _word(self, literal: Literal) -> int:
        return negate_if(self._words.items[node_of(literal)], sign_of(literal))

    def _put(self, word: int) -> None:
        if sign_of(word):
            self._out.byte(MINUS)
        if self._numbered:
            self._out.number(node_of(word))
        else:
            self._out.name(self._names, node_of(word))

    def _put_list(self, opening: bytes, words: list[int]) -> None:
        self._out.text(opening)
        for index in range(len(words)):
            if index:
                self._out.text(b", ")
            self._put(words[index])

    def _put_pair(self, name: int, opening: bytes, first: int, second: int) -> None:
        self._put(name)
        self._out.text(opening)
        self._put(first)
        self._out.text(b", ")
        self._put(second)

    def _is_cleansed(self) -> bool:
        """A number in the header promises that."""
        index = self._gates.size if self._for_solvers else 0
        while index < self._gates.size and self._circuit.kinds[self._gates.items[index]] == AND:
            index += 1
        return self._numbered and index == self._gates.size

    def chunks(self) -> Iterator[bytes]:
        formula = self._formula
        out = self._out
        blocks = [(b"free(", formula.free)] if formula.free or self._has_empty_free else []
        blocks += [(b"forall(" if universal else b"exists(", block) for universal, block in formula.prefix]
        lines = [(opening, [self._word(literal_of(v)) for v in block]) for opening, block in blocks]
        if self._for_solvers and not formula.prefix:
            lines.append((b"exists(", [self._new_word(0, "unused")]))
        self._name_gates(formula.polarities)
        inputs = [] if is_constant(formula.output) else [self._word(formula.output)]
        is_gate = self._circuit.kinds[node_of(formula.output)] > VARIABLE
        stands_alone = is_gate and not (self._for_solvers and sign_of(inputs[0]))
        output = inputs[0] if stands_alone else self._new_word(0, "out")
        out.text(f"#QCIR-G14 {self._last_number}\n".encode() if self._is_cleansed() else b"#QCIR-G14\n")
        out.text(self._comments)
        for opening, words in [*lines, (b"output(", [output])]:
            self._put_list(opening, words)
            out.text(b")\n")
        done = 0
        while done < self._gates.size:
            done = self._put_gates(done)
            yield out.take()
        if not stands_alone:
            self._put(output)
            self._put_list(b" = or(" if formula.output == FALSE else b" = and(", inputs)
            out.text(b")\n")
        yield out.take()

    def _put_gates(self, done: int) -> int:
        """Up to a chunk of them."""
        while True:
            pace(done)
            gate = self._gates.items[done]
            sign = sign_of(self._words.items[gate])
            name = negate_if(self._words.items[gate], sign)
            if self._circuit.kinds[gate] == AND:
                if not self._put_conjunction(name, gate, sign):
                    return done
            elif self._circuit.kinds[gate] == EXISTS:
                self._put_quantifier(name, gate, sign)
            else:
                self._put_choice(name, gate, sign)
            self._out.text(b")\n")
            done += 1
            if done == self._gates.size or self._out.size >= CHUNK:
                return done

    def _put_conjunction(self, name: int, gate: Node, sign: int) -> bool:
        """Whether it is now whole. That of a million clauses fills many chunks."""
        if not self._inputs_written:
            self._put(name)
            self._out.text(b" = or(" if sign else b" = and(")
        start = self._circuit.start(gate)
        resumed = start + self._inputs_written
        for wire in range(resumed, self._circuit.end(gate)):
            if wire > resumed and self._out.size >= CHUNK:
                self._inputs_written = wire - start
                return False
            if wire > start:
                self._out.text(b", ")
            self._put(self._word(negate_if(self._circuit.inputs.items[wire], sign)))
        self._inputs_written = 0
        return True

    def _put_quantifier(self, name: int, gate: Node, sign: int) -> None:
        self._put(name)
        bound = [self._word(literal_of(variable)) for variable in self._circuit.variables_of(gate)]
        self._put_list(b" = forall(" if sign else b" = exists(", bound)
        self._out.text(b"; ")
        self._put(self._word(negate_if(self._circuit.body_of(gate), sign)))

    def _put_choice(self, name: int, gate: Node, sign: int) -> None:
        condition = self._word(self._circuit.condition_of(gate))
        then = self._word(negate_if(self._circuit.then_of(gate), sign))
        otherwise = self._word(negate_if(self._circuit.else_of(gate), sign))
        if self._for_solvers:
            left = self._helpers.items[self._helpers_used]
            right = self._helpers.items[self._helpers_used + 1]
            self._helpers_used += 2
            self._put_pair(left, b" = and(", condition, then)
            self._out.text(b")\n")
            self._put_pair(right, b" = and(", negate(condition), otherwise)
            self._out.text(b")\n")
            self._put_pair(name, b" = or(", left, right)
        elif self._circuit.kinds[gate] == XOR:
            both_negated = sign_of(condition) & sign_of(otherwise)
            self._put_pair(name, b" = xor(", negate_if(condition, both_negated), negate_if(otherwise, both_negated))
        else:
            self._put_pair(name, b" = ite(", condition, then)
            self._out.text(b", ")
            self._put(otherwise)
