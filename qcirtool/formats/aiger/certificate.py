"""A strategy as AIGER: the loser's variables are inputs, and the winner's are outputs before one named `result`."""

from __future__ import annotations

from collections.abc import Iterable

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.certificate import Certificate
from qcirtool.circuit.literals import FALSE, TRUE, Literal, is_constant, node_of
from qcirtool.errors import quoted
from qcirtool.formats.aiger.gates import Gates
from qcirtool.formats.aiger.parser import Sections
from qcirtool.formats.aiger.reader import input_variables
from qcirtool.formats.aiger.writer import render_functions
from qcirtool.formats.report import Report


def render_certificate(certificate: Certificate, binary: bool) -> Iterable[bytes]:
    outputs = [*certificate.functions.items(), ("result", TRUE if certificate.result else FALSE)]
    return render_functions(certificate.circuit, certificate.inputs, outputs, binary)


def read_certificate(report: Report) -> Certificate:
    sections, builder = Sections(report), Builder()
    if sections.latches or sections.wires["b"] or sections.wires["c"] or not sections.wires["o"]:
        raise report.fatal("header", "a certificate has outputs, and no latches, bad states or constraints")
    gates, inputs = Gates(sections, builder, report), {}
    for (_, index), variable in input_variables(sections).items():
        name = _name(sections, report, "i", index, 0)
        if name in inputs:
            raise report.fatal("symbol", f"two inputs are named {quoted(name)}", sections.symbols["i", index].place)
        inputs[name] = builder.variable(name)
        gates.leaves.put(variable, inputs[name])
    gates.build()
    *moves, last = sections.wires["o"]
    if _name(sections, report, "o", len(moves), last.place) != "result":
        raise report.fatal("symbol", "the last output must be named 'result'", sections.symbols["o", len(moves)].place)
    if not is_constant(gates.value(*last)):
        raise report.fatal("result", "the output 'result' must be constant", last.place)
    functions: dict[str, Literal] = {}
    for index, wire in enumerate(moves):
        name = _name(sections, report, "o", index, wire.place)
        if name in functions:
            raise report.fatal("symbol", f"two outputs are named {quoted(name)}", sections.symbols["o", index].place)
        functions[name] = gates.value(*wire)
    return Certificate(gates.value(*last) == TRUE, builder.circuit, list(map(node_of, inputs.values())), functions)


def _name(sections: Sections, report: Report, letter: str, index: int, place: int) -> str:
    symbol = sections.symbols.get((letter, index))
    if not symbol or not symbol.text.strip():
        kind = "input" if letter == "i" else "output"
        raise report.fatal("symbol", f"{kind} {index} has no symbol, so it names no variable", place)
    return symbol.text.strip()
