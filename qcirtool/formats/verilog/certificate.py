"""Read back a certificate that the writer made. Any other Verilog needs a real front end, such as Yosys."""

from __future__ import annotations

import re

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Certificate
from qcirtool.circuit.literals import FALSE, TRUE, Literal, negate_if, node_of
from qcirtool.circuit.names import decode
from qcirtool.circuit.provenance import bit_name
from qcirtool.errors import InputError, quoted
from qcirtool.formats.lemma_comment import read_lemmas
from qcirtool.formats.report import Report
from qcirtool.formats.verilog.names import name_in
from qcirtool.formats.verilog.writer import WINNER
from qcirtool.system.budget import pace

_NAME = r"(?:[A-Za-z_][\w$]*(?![\w$])|\\\S+(?!\S))"
_SIGNAL = re.compile(rf"({_NAME})(?:\s*\[([0-9]{{1,9}})])?", re.ASCII)
_OPERAND = re.compile(rf"\s*(?:1'b([01])|(~?)\s*({_SIGNAL.pattern}))\s*([&^?:;])", re.ASCII)
_GAP = re.compile(r"(?:\s|//.*)*", re.ASCII)
_HEAD = re.compile(rf"module\s+{_NAME}\s*\(\s*(?:{_NAME}\s*(?:,\s*)?)*\)\s*;", re.ASCII)
_PORT = re.compile(rf"(input|output)\s+(?:\[([0-9]{{1,9}}):([0-9]{{1,9}})]\s*)?({_NAME})\s*;", re.ASCII)
_TARGET = re.compile(rf"(?:(wire)\s+{_NAME}\s*;\s*)?assign\s+({_SIGNAL.pattern})\s*=", re.ASCII)


def is_verilog(data: bytes) -> bool:
    return re.match(rb"\s*(//|/\*|\(\*|module\s)", data) is not None


def read_certificate(report: Report) -> Certificate:
    return _Reader(report).certificate()


class _Reader:
    """Signals go by their name and index, as the bit `x[0]` and the escaped name `x[0]` are two."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._text = report.data.decode("latin-1")
        self._place = 0
        self._builder = Builder()
        self._functions = dict[str, Literal]()
        self._inputs: dict[str, Literal] = {}
        self._wires: dict[tuple[str, int | None], Literal] = {}
        self._ports: dict[str, tuple[str, range | None]] = {}

    def _fault(self, cause: str) -> InputError:
        return self._report.fatal("verilog", f"{cause}; only Verilog as qcirtool writes it can be checked", self._place)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        gap = _GAP.match(self._text, self._place)
        self._place = gap.end() if gap else self._place
        match = pattern.match(self._text, self._place)
        self._place = match.end() if match else self._place
        return match

    def certificate(self) -> Certificate:
        winner = re.match(rf"\s*{WINNER}(exists|forall)\s", self._text)
        if not winner:
            raise self._fault("the first line does not name the winner")
        if not self._take(_HEAD):
            raise self._fault("expected a module and its list of ports")
        while port := self._take(_PORT):
            if (name := self._name(port[4])) in self._ports:
                raise self._fault(f"the port {quoted(name)} is declared twice")
            self._ports[name] = (port[1], range(int(port[3]), int(port[2]) + 1) if port[2] else None)
        while target := self._take(_TARGET):
            pace(len(self._wires))
            self._define(not target[1], target[2])
        if not self._take(re.compile("endmodule")) or not self._take(re.compile(r"\Z")):
            raise self._fault("expected a wire, an assignment, or the end of the only module")
        inputs = list(map(node_of, self._inputs.values()))
        lemmas = read_lemmas(self._report, 0)
        return Certificate(winner[1] == "exists", self._builder.circuit, inputs, self._functions, lemmas)

    def _name(self, identifier: str) -> str:
        return name_in(decode(identifier.encode("latin-1")))

    def _signal(self, text: str) -> tuple[tuple[str, int | None], str | None, str]:
        """Its key, its direction if it is a port's, and its variable's name."""
        match = _SIGNAL.fullmatch(text)
        assert match
        name = self._name(match[1])
        index = int(match[2]) if match[2] else None
        direction, indices = self._ports.get(name, (None, None))
        if (index is not None) if indices is None else (index is None or index not in indices):
            raise self._fault(f"{quoted(text)} is not one bit of a port")
        return (name, index), direction, name if index is None else bit_name(name, index)

    def _define(self, is_output: bool, target: str) -> None:
        key, direction, name = self._signal(target)
        if (
            direction != ("output" if is_output else None)
            or key in self._wires
            or (is_output and name in self._functions)
        ):
            raise self._fault(f"{quoted(name)} cannot be defined here")
        self._wires[key] = self._expression()
        if is_output:
            self._functions[name] = self._wires[key]

    def _expression(self) -> Literal:
        operands = list[Literal]()
        operators = list[str]()
        while operators[-1:] != [";"]:
            if not (match := self._take(_OPERAND)):
                raise self._fault("expected a signal or a constant, and then one of & ^ ? : ;")
            operands.append(
                (FALSE, TRUE)[int(match[1])] if match[1] else negate_if(self._value(match[3]), len(match[2]))
            )
            operators.append(match[6])
        if operators == ["?", ":", ";"]:
            return self._builder.ite(*operands)
        if set(operators) not in ({";"}, {"&", ";"}, {"^", ";"}):
            raise self._fault("one expression mixes operators")
        return self._builder.parity(operands) if "^" in operators else self._builder.and_(operands)

    def _value(self, text: str) -> Literal:
        key, direction, name = self._signal(text)
        if direction == "input":
            return self._inputs.setdefault(name, self._builder.variable(name))
        if key not in self._wires:
            raise self._fault(f"{quoted(name)} is read before it is defined")
        return self._wires[key]
