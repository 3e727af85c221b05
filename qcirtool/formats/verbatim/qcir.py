"""QCIR, gate for gate."""

from __future__ import annotations

import re

from qcirtool.circuit.names import decode, encode
from qcirtool.formats.verbatim.circuit import Block, Gate, VerbatimCircuit

HEADER = "#QCIR-G14"
_WORD = r"[^\s(),;=]+"
_STATEMENT = re.compile(rf"(?:({_WORD})\s*=\s*)?({_WORD})\s*\(([^)]*)\)", re.ASCII)


def header_in(data: bytes) -> str:
    found = re.search(rb"(?mi)^#QCIR.*", data)
    return decode(found[0]).rstrip() if found else HEADER


def read_qcir(data: bytes) -> VerbatimCircuit:
    """Of a file that the real reader has accepted."""
    prefix = []
    gates = {}
    output = ""
    for name, keyword, arguments in _STATEMENT.findall(re.sub("#.*", "", decode(data))):
        variables, _, inputs = arguments.rpartition(";")
        if name:
            gates[name] = Gate(keyword.lower(), _words(inputs), _words(variables))
        elif keyword.lower() == "output":
            (output,) = _words(inputs)
        else:
            prefix.append(Block(keyword.lower(), _words(inputs)))
    return VerbatimCircuit(tuple(prefix), output, gates)


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(_WORD, re.sub(r"(?<![^\s,])-\s+", "-", text), re.ASCII))


def render_qcir(circuit: VerbatimCircuit, header: str = HEADER) -> bytes:
    lines = [header]
    lines += [f"{kind}({', '.join(variables)})" for kind, variables in circuit.prefix]
    lines.append(f"output({circuit.output})")
    for name, (kind, inputs, variables) in circuit.gates.items():
        bound = f"{', '.join(variables)}; " if kind in ("exists", "forall") else ""
        lines.append(f"{name} = {kind}({bound}{', '.join(inputs)})")
    return encode("\n".join(lines) + "\n")
