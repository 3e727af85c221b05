"""Read AIGER. Each output or bad-state property is a formula, over one circuit."""

from __future__ import annotations

from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted, some_of
from qcirtool.formats.aiger.gates import AndGates, inputs_in_use
from qcirtool.formats.aiger.parser import Sections
from qcirtool.formats.aiger.symbols import Key, is_universal, name_inputs
from qcirtool.formats.interface import Request
from qcirtool.formats.legend import Counting, Document, Legend, OtherNames, Wording
from qcirtool.formats.report import Report

_UNROLLING = "unroll it first, as the manual's page 'Encoding a problem' shows"
# A binary file need not mention an input. Past this many, those that it does not are only counted.
_MOST_IDLE_INPUTS = 10_000


class Output(NamedTuple):
    name: str  # its symbol, or else its position
    position: str  # such as o0 or b2
    document: Document
    place: int


def read(report: Report, request: Request) -> Document:
    outputs = read_outputs(report)
    wanted = request.select
    if wanted is None and len(outputs) == 1:
        return outputs[0].document
    chosen = [output for output in outputs if output.name == wanted] or [
        output for index, output in enumerate(outputs) if wanted in (output.position, str(index))
    ]
    if len(chosen) == 1:
        return chosen[0].document
    listed = some_of([output.name for output in outputs], 20)
    if not outputs:
        message = "the circuit has 0 outputs, but a QBF has exactly one"
    elif wanted is None:
        message = f"the circuit has {len(outputs)} outputs, but a QBF has exactly one; pick with --select: {listed}"
    elif chosen:
        message = f"{len(chosen)} outputs are named {quoted(wanted)}; select by position, as in {chosen[0].position}"
    else:
        message = f"the circuit has no output {quoted(wanted)}; it has {listed}"
    raise report.fatal("header", message, 0)


def read_outputs(report: Report) -> list[Output]:
    """Each holds only where the file's constraints do."""
    sections = Sections(report)
    builder = Builder()
    gates = AndGates(sections, builder, report)
    variables = input_variables(sections)
    unlisted = sections.input_count - len(variables)
    variables.update(_hold_latches(sections, report))
    levels: dict[tuple[int, str], list[Node]] = {}
    free: list[Node] = []
    inputs = name_inputs(sections, report, list(variables))
    for variable, (name, level, _) in zip(variables.values(), inputs, strict=True):
        literal = builder.variable(name)
        gates.leaves.put(variable, literal)
        (free if level is None else levels.setdefault((len(level), level), [])).append(node_of(literal))
    gates.build()
    prefix = [(is_universal(level), levels[length, level]) for length, level in sorted(levels)]
    allowed = builder.and_([gates.value(*wire) for wire in sections.wires["c"]])
    roots: list[tuple[str, str, Literal, int]] = []
    for letter in "ob":
        for index, wire in enumerate(sections.wires[letter]):
            symbol = sections.symbols.get((letter, index))
            position = f"{letter}{index}"
            name = symbol.text.strip() if symbol else ""
            roots.append((name or position, position, builder.both(allowed, gates.value(*wire)), wire.place))
    own = {found.name for found in inputs}
    synonyms = {other: found.name for found in inputs for other in found.synonyms if other not in own}
    whole = Qbf(builder.circuit, allowed, prefix, free)
    wording = Wording(outputs=[(name, root) for name, _, root, _ in roots])
    legend = Legend(OtherNames(synonyms=synonyms), Counting(unlisted), wording=wording)
    return [
        Output(name, position, Document(whole.with_output(root), legend), place)
        for name, position, root, place in roots
    ]


def input_variables(sections: Sections) -> dict[Key, int]:
    if not sections.binary:
        return {("i", index): variable for index, variable in enumerate(sections.inputs)}
    used = {*inputs_in_use(sections), *(index + 1 for letter, index in sections.symbols if letter == "i")}
    used.update(node_of(wire.literal) for wires in sections.wires.values() for wire in wires)
    if sections.input_count <= len(used) + _MOST_IDLE_INPUTS:
        used = set(range(sections.input_count + 1))
    return {("i", variable - 1): variable for variable in sorted(used) if 0 < variable <= sections.input_count}


def _hold_latches(sections: Sections, report: Report) -> dict[Key, int]:
    """A latch that only keeps its unknown first value is an input."""
    inputs = {}
    for index, latch in enumerate(sections.latches):
        if latch.following != latch.literal or latch.first != latch.literal:
            raise report.fatal("header", f"the circuit has latches, but a QBF is combinational; {_UNROLLING}", 0)
        inputs["l", index] = node_of(latch.literal)
    return inputs
