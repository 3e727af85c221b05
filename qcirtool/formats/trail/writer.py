"""One JSON object in each line. The last has a checksum of the others."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from hashlib import sha256
from typing import Any

from qcirtool.circuit.analyses.digests import digest_of
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import reopened
from qcirtool.circuit.derivation import Change, Copies, Spelling, Step, Trail
from qcirtool.circuit.functions import Functions, Repairs
from qcirtool.circuit.literals import Literal, Node, literal_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.rebuilder import compact
from qcirtool.circuit.store import Circuit
from qcirtool.circuit.walker import Copier
from qcirtool.formats.interface import Rendering
from qcirtool.formats.trail import OPENING, VERSION
from qcirtool.formats.trail.circuits import encoded
from qcirtool.version import __version__


def render_trail(source: Qbf, steps: Sequence[Step], result: Qbf, format: str, rendering: Rendering) -> Iterator[bytes]:
    """`rendering` is that of the result."""
    free = source.once_free
    ids = rendering.ids()
    closure = [(universal, source.names_of(filter(free.__contains__, block))) for universal, block in source.prefix]
    names = {variable: str(name) for variable, name in (rendering.symbols() if rendering.symbols else ids).items()}
    numbers = {variable: int(number) for variable, number in ids.items()} if rendering.symbols else {}
    spelling = Spelling(format, names, numbers, rendering.first_gate)
    return _lines(Trail(digest_of(reopened(source)), [pair for pair in closure if pair[1]], steps, result, spelling))


def _lines(trail: Trail) -> Iterator[bytes]:
    checksum = sha256()
    for record in _records(trail):
        line = json.dumps(record, separators=(",", ":")).encode()
        checksum.update(line)
        yield line + b"\n"
    yield json.dumps({"sha256": checksum.hexdigest()}).encode() + b"\n"


def _records(trail: Trail) -> Iterator[dict[str, Any]]:
    yield {OPENING: VERSION, "release": __version__, "input": trail.digest, "closure": trail.closure}
    terms = _Terms()
    steps = [{"step": name, "changes": list(map(terms.record_of, changes))} for name, changes in trail.steps]
    yield from _circuit_records("terms", terms.builder.circuit)
    yield from steps
    # The order of its gates decides that of the file, so it is not merged with the terms.
    outer = trail.result.outer_variables
    (format, names, numbers, first_gate) = trail.spelling
    result = compact(trail.result)
    yield from _circuit_records("result", result.circuit)
    yield {
        "formula": _formula_record(result, lambda literal: literal),
        "format": format,
        "names": list(map(names.__getitem__, outer)),
        "numbers": [numbers[variable] for variable in outer] if numbers else [],
        "first gate": first_gate,
    }


def _circuit_records(name: str, circuit: Circuit) -> Iterator[dict[str, Any]]:
    yield {"circuit": name, "variables": list(map(circuit.name_of, circuit.variables()))}
    yield from ({"nodes": line} for line in encoded(circuit))


def _formula_record(formula: Qbf, copy: Callable[[Literal], Literal]) -> dict[str, Any]:
    free = _literals(formula.free, copy)
    return {"free": free, "prefix": _blocks(formula.prefix, copy), "output": copy(formula.output)}


def _literals(nodes: Iterable[Node], copy: Callable[[Literal], Literal]) -> list[Literal]:
    return list(map(copy, map(literal_of, nodes)))


def _blocks(blocks: Iterable[Block], copy: Callable[[Literal], Literal]) -> list[tuple[bool, list[Literal]]]:
    return [(universal, _literals(variables, copy)) for universal, variables in blocks]


class _Terms:
    """One store for all steps. A variable's name lasts through them."""

    def __init__(self) -> None:
        self.builder = Builder()

    def record_of(self, change: Change) -> dict[str, Any]:
        if isinstance(change, Copies):
            return {"copies": [list(copy) for copy in change.copies], "conditions": change.conditions}
        source = change.circuit if isinstance(change, Functions | Repairs) else change.formula.circuit
        copy = Copier(self.builder, source).copy
        if isinstance(change, Functions):
            return {"define": [[copy(literal_of(v)), copy(term), copy(guard)] for v, term, guard in change.definitions]}
        if isinstance(change, Repairs):
            return {"repair": list(map(copy, change.literals))}
        return {
            "project": _formula_record(change.formula, copy),
            "blocks": _blocks(change.blocks, copy),
            "gates": _literals(change.binders, copy),
            "order": _literals(change.order, copy),
            "nodes": change.nodes,
        }
