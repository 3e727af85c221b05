"""The sections of an AIGER file, ASCII or binary, as numbers with their places."""

from __future__ import annotations

import re
from typing import NamedTuple

from qcirtool.circuit.arrays import ABSENT, IntMap, Longs, longs
from qcirtool.circuit.names import decode
from qcirtool.errors import quoted
from qcirtool.formats.buffer import NEWLINE, SPACE, ZERO
from qcirtool.formats.report import Report
from qcirtool.system.budget import pace

_MOST_DIGITS = 18
_MOST_NUMBERS = 9  # in the header
_SYMBOL = rb"\s*([ilobc])([0-9]{1,19})[ \t](.*)"
_SECTIONS = {"i": "input", "l": "latch", "o": "output", "b": "bad state", "c": "constraint"}


class Wire(NamedTuple):
    literal: int
    place: int


class Latch(NamedTuple):
    literal: int
    following: int
    first: int  # its own literal, if the first value is unknown
    place: int


class Symbol(NamedTuple):
    text: str
    place: int


class Sections:
    """Nothing here is sized by the header: a binary file's inputs exist only where it mentions them."""

    binary: bool
    input_count: int
    inputs: list[int]  # ASCII only: their variables
    latches: list[Latch]
    wires: dict[str, list[Wire]]  # the outputs, bad states and constraints, by their symbols' letter
    gate_count: int
    gates: Longs  # four numbers each: its literal, its two inputs, its place
    symbols: dict[tuple[str, int], Symbol]  # by letter and index
    comment: bytes
    _report: Report
    _data: bytes
    _position: int
    _line_start: int
    _last_variable: int
    _first_gate: int  # binary only: its variable
    _numbers: Longs  # of the last line
    _defined: IntMap  # ASCII only: by variable, a gate's index plus one, or 0 for an input or a latch

    def __init__(self, report: Report) -> None:
        self._report = report
        self._data = report.data
        self.binary = report.data.startswith(b"aig")
        self._position = self._line_start = 0
        self._numbers = longs(_MOST_NUMBERS)
        self._defined = IntMap()
        self.inputs = []
        self.latches = []
        self.symbols = {}
        self.comment = b""
        latches, outputs, gates, bad_states, constraints = self._read_header()
        self._read_inputs()
        for index in range(latches):
            self._read_latch(index)
        self.wires = {
            "o": self._wires("o", outputs),
            "b": self._wires("b", bad_states),
            "c": self._wires("c", constraints),
        }
        self._read_gates(gates)
        self._read_symbols()

    def gate_index(self, variable: int) -> int:
        """ABSENT if the variable is no gate."""
        if not self.binary:
            return max(self._defined.get(variable) - 1, ABSENT)
        return variable - self._first_gate if 0 <= variable - self._first_gate < self.gate_count else ABSENT

    def _next_line(self) -> int:
        """Where it ends, or ABSENT after the last."""
        data = self._data
        while self._position < len(data):
            end: int = self._position
            is_blank = True
            while end < len(data) and data[end] != NEWLINE:
                is_blank = is_blank and data[end] <= SPACE
                end += 1
            self._line_start = self._position
            self._position = end + 1
            if not is_blank:
                return end
            self._report.departure("blank-line", "AIGER has no blank lines", self._line_start)
        return ABSENT

    def _read_numbers(self, position: int, end: int) -> int:
        """How many there are; ABSENT if there is anything else."""
        count: int = 0
        while position < end:
            start = position
            value: int = 0
            while position < end and ZERO <= self._data[position] <= ZERO + 9 and position - start < _MOST_DIGITS:
                value = 10 * value + self._data[position] - ZERO
                position += 1
            if position < end and self._data[position] > SPACE:
                return ABSENT
            if position > start:
                if count == _MOST_NUMBERS:
                    return ABSENT
                self._numbers[count] = value
                count += 1
            position += 1
        return count

    def _read_header(self) -> list[int]:
        end = self._next_line()
        word = "aig" if self.binary else "aag"
        start = re.compile(rb"\s*" + word.encode() + rb"\s").match(self._data, self._line_start, max(end, 0))
        if not start or self._read_numbers(start.end(), end) < 5:
            raise self._report.fatal("header", f"expected the header '{word} M I L O A'", self._line_start)
        if self._numbers[7] or self._numbers[8]:
            message = "the circuit has justice or fairness properties, but a QBF is combinational"
            raise self._report.fatal("header", message, self._line_start)
        self._last_variable, self.input_count = self._numbers[0], self._numbers[1]
        self._first_gate = self.input_count + self._numbers[2] + 1
        return [self._numbers[index] for index in range(2, 7)]

    def _literals(self, least: int, most: int, what: str, index: int) -> int:
        """`what` has a place for `index`. Returns how many there are."""
        report = self._report
        end = self._next_line()
        if end == ABSENT:
            raise report.fatal("cut", f"the file ends before {what.format(index)}", self._line_start)
        count = self._read_numbers(self._line_start, end)
        if not least <= count <= most:
            expected = "a literal" if least == 1 else f"{least} literals"
            line = decode(self._data[self._line_start : end])
            raise report.fatal(
                "syntax", f"expected {expected} for {what.format(index)}, not {quoted(line)}", self._line_start
            )
        greatest: int = 0
        for position in range(count):
            greatest = max(greatest, self._numbers[position])
        if greatest // 2 > self._last_variable:
            report.warning(
                "variable-count", f"literal {greatest} exceeds the header's largest variable", self._line_start
            )
        if self._position > len(self._data):
            message = "the last line has no newline, so its last number may be cut short"
            report.warning("cut-number", message, self._line_start)
        return count

    def _define(self, literal: int, value: int) -> bool:
        if literal < 2 or literal % 2:
            message = f"literal {literal} is constant or negated, so it cannot be defined"
        elif self._defined.get(literal // 2) != ABSENT:
            message = f"literal {literal} is defined twice"
        else:
            self._defined.put(literal // 2, value)
            return True
        self._report.error("definition", message, self._line_start)
        return False

    def _read_inputs(self) -> None:
        for index in range(0 if self.binary else self.input_count):
            self._literals(1, 1, "input {}", index)
            self._define(self._numbers[0], 0)
            self.inputs.append(self._numbers[0] // 2)

    def _read_latch(self, index: int) -> None:
        least: int = 1 if self.binary else 2
        numbers = [self._numbers[position] for position in range(self._literals(least, least + 1, "latch {}", index))]
        if self.binary:
            numbers.insert(0, 2 * (self.input_count + index + 1))
        else:
            self._define(numbers[0], 0)
        self.latches.append(Latch(numbers[0], numbers[1], numbers[2] if len(numbers) > 2 else 0, self._line_start))

    def _wires(self, letter: str, count: int) -> list[Wire]:
        wires = []
        for index in range(count):
            self._literals(1, 1, f"the {_SECTIONS[letter]}" if count == 1 else _SECTIONS[letter] + " {}", index)
            wires.append(Wire(self._numbers[0], self._line_start))
        return wires

    def _read_gates(self, count: int) -> None:
        self.gates = longs(4 * min(count, len(self._data) // 2))
        self.gate_count = 0
        what = "gate {} of " + str(count)
        for index in range(count):
            pace(index)
            if self.binary:
                self._read_binary_gate(2 * (self._first_gate + index))
            else:
                self._literals(3, 3, what, index + 1)
                if not self._define(self._numbers[0], self.gate_count + 1):
                    continue
            for position in range(3):
                self.gates[4 * self.gate_count + position] = self._numbers[position]
            self.gates[4 * self.gate_count + 3] = self._line_start
            self.gate_count += 1

    def _read_binary_gate(self, literal: int) -> None:
        self._line_start = self._position
        left = literal - self._delta(literal)
        right = left - self._delta(literal)
        if left == literal or right < 0:
            raise self._report.fatal("syntax", f"gate {literal} has an input out of range", self._line_start)
        self._numbers[0] = literal
        self._numbers[1] = left
        self._numbers[2] = right

    def _delta(self, literal: int) -> int:
        value: int = 0
        for shift in range(0, 56, 7):
            if self._position >= len(self._data):
                raise self._report.fatal("cut", f"the file ends inside gate {literal}", self._position)
            byte: int = self._data[self._position]
            self._position += 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
        raise self._report.fatal("syntax", f"gate {literal} holds an overlong number", self._position)

    def _read_symbols(self) -> None:
        counts = {"i": self.input_count, "l": len(self.latches), **{key: len(w) for key, w in self.wires.items()}}
        pattern = re.compile(_SYMBOL)
        end = self._next_line()
        while end != ABSENT:
            line = self._data[self._line_start : end]
            place = self._line_start
            symbol = pattern.fullmatch(line)
            # ABC puts binary data right after the 'c' that opens the comment.
            if line.lstrip().startswith(b"c") and not (symbol and counts["c"]):
                self.comment = self._data[place:]
                return
            if not symbol:
                message = f"expected a symbol or 'c', not {quoted(decode(line))}; are the header's counts right?"
                self._report.error("syntax", message, place)
            else:
                self._add_symbol(symbol[1].decode(), int(symbol[2]), counts, Symbol(decode(symbol[3]), place))
            end = self._next_line()

    def _add_symbol(self, letter: str, index: object, counts: dict[str, int], symbol: Symbol) -> None:
        assert isinstance(index, int)  # of any size
        if index >= counts[letter]:
            self._report.error("symbol", f"there is no {letter}{index} to name", symbol.place)
        elif self.symbols.setdefault((letter, index), symbol) is not symbol and letter == "i":
            self._report.error("symbol", f"input {index} has two symbols", symbol.place)
