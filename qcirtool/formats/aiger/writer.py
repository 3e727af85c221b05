"""Write AIGER: a prenex formula as QAIGER, or functions as a circuit with named outputs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.names import encode, respell
from qcirtool.circuit.store import AND, Circuit
from qcirtool.formats.aiger.symbols import NUMBERS_ARE_NAMES
from qcirtool.formats.buffer import CHUNK, NEWLINE, SPACE, Buffer
from qcirtool.formats.count_comment import Reading, comment_for, count_facts
from qcirtool.formats.interface import Rendering, Style
from qcirtool.formats.legend import Document
from qcirtool.system.budget import pace

_UNSPELLABLE = re.compile(r"[^\S ]|^ | $|^$")


def spell(name: str) -> str:
    """A symbol must not look as if it began with a level."""
    if name.isalnum():
        return name
    return re.sub(r"^([0-9]+) ", r"\1_", _UNSPELLABLE.sub("_", name))


def render(document: Document, style: Style) -> Rendering:
    return _render_qaiger(document, style, False)


def render_binary(document: Document, style: Style) -> Rendering:
    return _render_qaiger(document, style, True)


def _render_qaiger(document: Document, style: Style, binary: bool) -> Rendering:
    formula = document.formula
    variables, names = formula.outer_variables, respell(formula.variable_names, spell)
    symbols = [names[variable] for variable in formula.free]
    comment = NUMBERS_ARE_NAMES if any(map(str.isdigit, symbols)) else b""
    if style.is_for_user and (counts := comment_for(count_facts(document, Reading()), "", names.copy)):
        comment = (comment or b"c\n") + counts
    if style.remark:
        comment = (comment or b"c\n") + style.remark_after("")
    # CADET takes only level 2 for existential, so a lone ∃ block goes there.
    first_level = 1 if formula.prefix and formula.prefix[0].universal else 2 if len(formula.prefix) == 1 else 0
    for level, block in enumerate(formula.prefix, first_level):
        symbols += [f"{level} {names[variable]}" for variable in block.variables]
    writer = _Writer(formula.circuit, variables, formula.gates, binary)
    chunks = writer.chunks([writer.as_gate(formula.output)], _symbol_lines("i", symbols) + comment)
    return Rendering(chunks, lambda: {variable: number for number, variable in enumerate(variables, 1)}, names.copy)


def render_functions(
    circuit: Circuit, inputs: Sequence[Node], outputs: Sequence[tuple[str, Literal]], binary: bool = False
) -> Iterable[bytes]:
    names = respell(dict(enumerate([*[circuit.name_of(v) for v in inputs], *[name for name, _ in outputs]])), spell)
    symbols = list(names.values())
    roots = [literal for _, literal in outputs]
    writer = _Writer(circuit, inputs, gates_below(circuit, roots), binary)
    lines = _symbol_lines("i", symbols[: len(inputs)]) + _symbol_lines("o", symbols[len(inputs) :])
    return writer.chunks([writer.image(root) for root in roots], lines)


def _symbol_lines(letter: str, symbols: list[str]) -> bytes:
    return encode("".join([f"{letter}{index} {symbol}\n" for index, symbol in enumerate(symbols)]))


class _Writer:
    _circuit: Circuit
    _binary: bool
    _input_count: int
    _images: IntList  # the file's literal for each node
    _rows: IntList  # the two inputs of each of the file's gates, the greater first
    _out: Buffer

    def __init__(self, circuit: Circuit, inputs: Sequence[Node], gates: IntList, binary: bool) -> None:
        self._circuit = circuit
        self._binary = binary
        self._input_count = len(inputs)
        self._images = IntList(len(circuit))
        self._rows = IntList()
        self._out = Buffer()
        for number, variable in enumerate(inputs, 1):
            self._images.items[variable] = literal_of(number)
        self._lower(gates)

    def image(self, literal: Literal) -> int:
        return negate_if(self._images.items[node_of(literal)], sign_of(literal))

    def as_gate(self, literal: Literal) -> int:
        """QuAbS's converter crashes or loops on an output that is a constant or an input.

        The gate reads it twice, as CADET crashes on a constant beside a variable.
        """
        image = self.image(literal)
        return image if node_of(image) > self._input_count else self._conjoin(image, image)

    def _conjoin(self, left: int, right: int) -> int:
        self._rows.push(max(left, right))
        self._rows.push(min(left, right))
        return literal_of(self._input_count + self._rows.size // 2)

    def _lower(self, gates: IntList) -> None:
        circuit = self._circuit
        self._rows.reserve(2 * (circuit.total_wires(gates, True) - gates.size + 1))
        for index in range(gates.size):
            pace(index)
            gate = gates.items[index]
            result = self.image(circuit.inputs.items[circuit.start(gate)])
            if circuit.kinds[gate] == AND:
                for wire in range(circuit.start(gate) + 1, circuit.end(gate)):
                    result = self._conjoin(result, self.image(circuit.inputs.items[wire]))
            else:
                then_fails = self._conjoin(result, negate(self.image(circuit.then_of(gate))))
                else_fails = self._conjoin(negate(result), negate(self.image(circuit.else_of(gate))))
                result = self._conjoin(negate(then_fails), negate(else_fails))
            self._images.items[gate] = result

    def chunks(self, outputs: list[int], symbols: bytes) -> Iterator[bytes]:
        inputs = self._input_count
        gates = self._rows.size // 2
        self._out.text(
            f"{'aig' if self._binary else 'aag'} {inputs + gates} {inputs} 0 {len(outputs)} {gates}\n".encode()
        )
        for literal in [*range(2, 0 if self._binary else 2 * inputs + 1, 2), *outputs]:
            self._out.number(literal)
            self._out.byte(NEWLINE)
        done = 0
        while done < gates:
            yield self._out.take()
            done = self._put_gates(done)
        yield self._out.take()
        yield symbols

    def _put_gates(self, done: int) -> int:
        """Up to a chunk of them."""
        out = self._out
        while 2 * done < self._rows.size and out.size < CHUNK:
            pace(done)
            gate = literal_of(self._input_count + done + 1)
            high = self._rows.items[2 * done]
            low = self._rows.items[2 * done + 1]
            if self._binary:
                self._put_delta(gate - high)
                self._put_delta(high - low)
            else:
                out.number(gate)
                out.byte(SPACE)
                out.number(high)
                out.byte(SPACE)
                out.number(low)
                out.byte(NEWLINE)
            done += 1
        return done

    def _put_delta(self, value: int) -> None:
        while value >= 0x80:
            self._out.byte(value & 0x7F | 0x80)
            value >>= 7
        self._out.byte(value)
