"""AIGER, gate for gate. All inputs count as free, as their symbols hold the quantifiers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from graphlib import TopologicalSorter

from qcirtool.circuit.names import encode
from qcirtool.formats.aiger.parser import Sections
from qcirtool.formats.report import Report
from qcirtool.formats.verbatim.circuit import Block, Gate, VerbatimCircuit, is_negated, name_in, negated

_TRUE = 1


def read_aiger(report: Report) -> tuple[VerbatimCircuit, dict[str, str]] | None:
    """The circuit, and its inputs' symbols. None unless the file has just inputs, gates and one output."""
    file = Sections(report)
    if file.latches or file.wires["b"] or file.wires["c"] or len(file.wires["o"]) != 1:
        return None
    output = _literal(file.wires["o"][0].literal)
    gates = {"n0": Gate("or", ())}
    for start in range(0, 4 * file.gate_count, 4):
        gates[_literal(file.gates[start])] = Gate("and", tuple(map(_literal, file.gates[start + 1 : start + 3])))
    symbols = {
        f"n{index + 1 if file.binary else file.inputs[index]}": symbol.text
        for (section, index), symbol in file.symbols.items()
        if section == "i"
    }
    reads = {name: list(map(name_in, gate.inputs)) for name, gate in gates.items()}
    names = list(TopologicalSorter(reads).static_order())
    inputs = tuple(name for name in dict.fromkeys([*symbols, *names, name_in(output)]) if name not in gates)
    ordered = {name: gates[name] for name in names if name in gates}
    return VerbatimCircuit((Block("free", inputs),), output, ordered), symbols


def _literal(number: int) -> str:
    return negated(f"n{number // 2}", number % 2 == 1)


def symbols_for(circuit: VerbatimCircuit) -> dict[str, str]:
    """As QAIGER has them, for a prefix that alternates."""
    first = int(circuit.prefix[0].kind == "forall")
    return {name: f"{level} {name}" for level, block in enumerate(circuit.prefix, first) for name in block.variables}


class _AndGates:
    """It adds each gate that is asked for, even one that is constant or is there already."""

    def __init__(self, inputs: int) -> None:
        self._inputs = inputs
        self.rows: list[tuple[int, int, int]] = []

    def both(self, left: int, right: int) -> int:
        self.rows.append((2 * (self._inputs + len(self.rows) + 1), left, right))
        return self.rows[-1][0]

    def _choice(self, condition: int, then: int, otherwise: int) -> int:
        return self.both(self.both(condition, then) ^ 1, self.both(condition ^ 1, otherwise) ^ 1) ^ 1

    def lowered(self, kind: str, inputs: Sequence[int]) -> int:
        if kind == "ite":
            return self._choice(*inputs)
        if kind == "xor":
            return self._choice(inputs[0], inputs[1] ^ 1, inputs[1])
        flip = int(kind == "or")
        return flip ^ (reduce(self.both, [literal ^ flip for literal in inputs]) if inputs else _TRUE)


def render_aiger(circuit: VerbatimCircuit, symbols: Mapping[str, str], is_binary: bool) -> bytes:
    """Of a prenex circuit in which each gate follows its inputs."""
    inputs = [name for block in circuit.prefix for name in block.variables]
    numbers = {name: 2 * place for place, name in enumerate(inputs, 1)}

    def number_of(literal: str) -> int:
        return numbers[name_in(literal)] ^ is_negated(literal)

    gates = _AndGates(len(inputs))
    for name, gate in circuit.gates.items():
        numbers[name] = gates.lowered(gate.kind, list(map(number_of, gate.inputs)))
    counts = f"{len(inputs) + len(gates.rows)} {len(inputs)} 0 1 {len(gates.rows)}"
    output = number_of(circuit.output)
    if is_binary:
        head = f"aig {counts}\n{output}\n"
        body = b"".join(_delta(own - max(pair)) + _delta(max(pair) - min(pair)) for own, *pair in gates.rows)
    else:
        head = "".join([f"aag {counts}\n", *(f"{numbers[name]}\n" for name in inputs), f"{output}\n"])
        body = "".join(f"{own} {left} {right}\n" for own, left, right in gates.rows).encode()
    names = "".join(f"i{place} {symbols[name]}\n" for place, name in enumerate(inputs) if name in symbols)
    return head.encode() + body + encode(names)


def _delta(number: int) -> bytes:
    """Seven bits to a byte, the lowest first. The top bit says that more follow."""
    digits = bytearray()
    while number > 0x7F:
        digits.append(0x80 | number & 0x7F)
        number >>= 7
    return bytes([*digits, number])
