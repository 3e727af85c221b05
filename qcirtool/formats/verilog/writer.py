"""Write a combinational module, with a port for each vector and one assignment for each gate."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from qcirtool.circuit.analyses.cone import gates_below
from qcirtool.circuit.functions import Outputs
from qcirtool.circuit.literals import Literal, Node, is_constant, node_of, sign_of
from qcirtool.circuit.provenance import bit_name
from qcirtool.circuit.store import AND, XOR
from qcirtool.formats.verilog.names import identifier
from qcirtool.system.budget import pace

WINNER = "// A winning strategy for "  # and then the quantifier

_BIT = re.compile(r"(.+)\[(0|[1-9][0-9]{0,8})]", re.DOTALL)
_WIDEST = 16  # operands in one expression; tools recurse on them


class _Port(NamedTuple):
    name: str
    indices: Sequence[int] = ()  # of a vector

    def declaration(self, direction: str) -> str:
        bounds = f"[{self.indices[-1]}:{self.indices[0]}] " if self.indices else ""
        return f"  {direction} {bounds}{identifier(self.name)};\n"

    def spellings(self) -> dict[str, str]:
        own = identifier(self.name)
        return {bit_name(self.name, i): bit_name(own, i) for i in self.indices} or {self.name: own}


def _ports(names: Sequence[str], others: Collection[str]) -> list[_Port]:
    """Bits stay single if they leave a gap, or if their vector's name is also another port's.

    ABC cannot read a bit of a vector that has only one, or whose name is escaped. So those stay single too.
    """
    bits = {name: match for name in names if (match := _BIT.fullmatch(name))}
    indices: dict[str, list[int]] = {}
    for match in bits.values():
        indices.setdefault(match[1], []).append(int(match[2]))
    taken = {*names, *others, *(match[1] for match in map(_BIT.fullmatch, others) if match)}
    vectors = {
        vector: _Port(vector, range(min(own), max(own) + 1))
        for vector, own in indices.items()
        if vector not in taken and identifier(vector) == vector and 1 < len(own) == max(own) - min(own) + 1
    }
    ports = (vectors.get(bits[name][1], _Port(name)) if name in bits else _Port(name) for name in names)
    return list(dict.fromkeys(ports))


def render_module(name: str, outputs: Outputs, result: bool | None = None) -> Iterator[bytes]:
    """A certificate has a `result`."""
    circuit, inputs, functions = outputs
    names = list(map(circuit.name_of, inputs))
    sides = {"input": _ports(names, functions), "output": _ports(list(functions), names)}
    ports = list(chain(*sides.values()))
    spelled = {bit: text for port in ports for bit, text in port.spellings().items()}
    stem = "n"
    while any(re.fullmatch(f"{stem}[0-9]+", port.name) for port in ports):
        stem += "n"
    head = [] if result is None else [f"{WINNER}{'exists' if result else 'forall'}\n"]
    head.append(f"module {identifier(name)}(" + ",".join(f"\n  {identifier(port.name)}" for port in ports) + "\n);\n")
    head += [port.declaration(direction) for direction, own in sides.items() for port in own]
    body = _Body(outputs, stem, dict(zip(inputs, map(spelled.__getitem__, names), strict=True)))
    tail = (f"  assign {spelled[output]} = {body.operand(literal)};\n" for output, literal in functions.items())
    return (line.encode() for line in chain(head, body.lines(), tail, ["endmodule\n"]))


class _Body:
    def __init__(self, outputs: Outputs, stem: str, inputs: dict[Node, str]) -> None:
        self._outputs = outputs
        self._stem = stem
        self._wires = inputs
        self._count = 0

    def operand(self, literal: Literal) -> str:
        return f"1'b{literal}" if is_constant(literal) else "~" * sign_of(literal) + self._wires[node_of(literal)]

    def lines(self) -> Iterator[str]:
        circuit = self._outputs.circuit
        for gate in gates_below(circuit, self._outputs.functions.values()):
            pace(gate)
            operands = list(map(self.operand, circuit.inputs_of(gate)))
            if circuit.kinds[gate] == AND:
                start = 0
                while len(operands) - start > _WIDEST:
                    yield self._wire(" & ".join(operands[start : start + _WIDEST]))
                    operands.append(self._latest)
                    start += _WIDEST
                yield self._wire(" & ".join(operands[start:]))
            else:
                yield self._wire(("{} ^ {}" if circuit.kinds[gate] == XOR else "{} ? {} : {}").format(*operands))
            self._wires[gate] = self._latest

    @property
    def _latest(self) -> str:
        return f"{self._stem}{self._count}"

    def _wire(self, expression: str) -> str:
        self._count += 1
        return f"  wire {self._latest}; assign {self._latest} = {expression};\n"  # ABC needs the two apart
