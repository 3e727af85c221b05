"""Read a trail. Each number must point to something; whether the steps are right is the checker's question."""

from __future__ import annotations

import json
from collections.abc import Iterator
from hashlib import sha256
from typing import Any

from qcirtool.circuit.arrays import int_list
from qcirtool.circuit.derivation import Change, Copies, GateCopy, Projection, Spelling, Step, Trail
from qcirtool.circuit.functions import Definition, Functions, Repairs
from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.store import EXISTS, VARIABLE
from qcirtool.formats.report import Report
from qcirtool.formats.trail import OPENING, VERSION
from qcirtool.formats.trail.circuits import Decoder

_DAMAGE = (ValueError, TypeError, LookupError, OverflowError, RecursionError, StopIteration, AttributeError)


def read_trail(report: Report) -> Trail:
    *lines, last = [line for line in map(bytes.strip, report.data.splitlines()) if line] or [b""]
    if not (lines or [last])[0].startswith(b'{"%s":' % OPENING.encode()):
        raise report.fatal("trail", "this is no trail; prenex, preprocess and convert write one with --trail")
    try:
        head = json.loads(lines[0])
        if head[OPENING] != VERSION:
            raise report.fatal("trail", "the trail is from a later release; upgrade to read it")
        if json.loads(last)["sha256"] == sha256(b"".join(lines)).hexdigest():
            return _trail(head, map(json.loads, lines[1:]))
    except _DAMAGE:
        pass
    raise report.fatal("trail", "the trail was cut or edited", len(report.data.rstrip()))


def _trail(head: Any, records: Iterator[Any]) -> Trail:
    store = Decoder([])
    steps = list[Step]()
    record = next(records)
    while "formula" not in record:
        if "circuit" in record:
            store = Decoder(_texts(record["variables"]))
        elif "nodes" in record:
            store.read(record["nodes"])
        else:
            steps.append(Step(str(record["step"]), [_change(change, store) for change in record["changes"]]))
        record = next(records)
    result = _formula(record["formula"], store)
    outer = result.outer_variables
    names = dict(zip(outer, _texts(record["names"]), strict=True))
    numbers = dict(zip(outer, map(int, record["numbers"]), strict=bool(record["numbers"])))
    closure = [(bool(universal), _texts(block)) for universal, block in head["closure"]]
    spelling = Spelling(str(record["format"]), names, numbers, int(record["first gate"]))
    return Trail(str(head["input"]), closure, steps, result, spelling)


def _texts(stored: Any) -> list[str]:
    return list(map(str, stored))


def _variables(stored: Any, store: Decoder) -> list[Node]:
    return [store.node(literal, VARIABLE) for literal in stored]


def _blocks(stored: Any, store: Decoder) -> list[Block]:
    return [Block(bool(universal), tuple(_variables(block, store))) for universal, block in stored]


def _formula(stored: Any, store: Decoder) -> Qbf:
    prefix = _blocks(stored["prefix"], store)
    free = _variables(stored["free"], store)
    return Qbf(store.builder.circuit, store.literal(stored["output"]), prefix, free)


def _change(stored: Any, store: Decoder) -> Change:
    circuit = store.builder.circuit
    if "copies" in stored:
        return Copies([_copy(*fields) for fields in stored["copies"]], dict(stored["conditions"].items()))
    if "define" in stored:
        rows = stored["define"]
        return Functions(
            circuit, [Definition(store.node(v, VARIABLE), *map(store.literal, (a, b))) for v, a, b in rows]
        )
    if "repair" in stored:
        return Repairs(circuit, int_list(map(store.literal, stored["repair"])))
    gates = [store.node(gate, EXISTS) for gate in stored["gates"]]
    order = _variables(stored["order"], store)
    return Projection(
        _formula(stored["project"], store), _blocks(stored["blocks"], store), gates, order, int(stored["nodes"])
    )


def _copy(gate: Any, parent: Any, fate: Any, *rest: Any) -> GateCopy:
    variables, values, counters, claim, claims_negation, challenge = rest
    lists = _texts(variables), _texts(values), _texts(counters)
    return GateCopy(str(gate), int(parent), str(fate), *lists, str(claim), bool(claims_negation), str(challenge))
