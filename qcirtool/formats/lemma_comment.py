"""A certificate's lemmas, as JSON in its comment. docs/internals/checkers.md describes the fields.

The reader makes sure that each number points to something. Whether the lemmas are true is the checker's question.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from qcirtool.circuit.literals import FALSE, Literal, negate_if, node_of, sign_of
from qcirtool.circuit.proofs import BODY, Ground, Lemma, Match, Proof, RelationCall, Summary
from qcirtool.circuit.relations.drafts import numbered_builder
from qcirtool.circuit.store import AND, ITE, VARIABLE, XOR
from qcirtool.formats.report import Report
from qcirtool.system.budget import pace

_OPENING = "qcirtool lemmas "
_VERSION = 1
_LINE_LENGTH = 1000  # some readers of Verilog have a limit
_KINDS = {"and": AND, "xor": XOR, "ite": ITE}
_WORDS = {kind: word for word, kind in _KINDS.items()}


def lemma_lines(proof: Proof, mark: str) -> Iterator[bytes]:
    """`mark` begins a comment."""
    text = json.dumps({"version": _VERSION, "relations": list(map(_as_json, proof))}, separators=(",", ":"))
    for start in range(0, len(text), _LINE_LENGTH):
        yield f"{mark}{_OPENING}{text[start : start + _LINE_LENGTH]}\n".encode()


def _as_json(summary: Summary) -> dict[str, Any]:
    circuit = summary.circuit
    gates = [gate for gate in range(len(circuit)) if circuit.kinds[gate] > VARIABLE]
    return {
        "copies": [copy._asdict() for copy in summary.copies],
        "gates": [[_WORDS[circuit.kinds[gate]], *circuit.inputs_of(gate)] for gate in gates],
        "calls": [call._asdict() for call in summary.calls],
        "lemmas": [lemma._asdict() for lemma in summary.lemmas],
        "grounds": summary.grounds,
    }


def read_lemmas(report: Report, start: int) -> Proof:
    """From the comments after that place. Empty if there are none."""
    lines = list(
        re.compile(rf"^[ \t]*(?://[ \t]*)?{_OPENING}(\S*)".encode(), re.MULTILINE).finditer(report.data, start)
    )
    if not lines:
        return ()
    try:
        stored = json.loads(b"".join(line[1] for line in lines))
        proof = list[Summary]()
        if stored["version"] != _VERSION:
            raise report.fatal("lemmas", "the lemmas are from a later release; upgrade to read them", lines[0].start())
        for relation in stored["relations"]:
            proof.append(_summary(relation, proof))
        if not proof or len(proof[-1].copies) > 1:
            raise ValueError
    except (ValueError, TypeError, LookupError, RecursionError):
        raise report.fatal("lemmas", "the lemmas in the comment are cut or damaged", lines[0].start()) from None
    return proof


def _index(number: Any, items: Sequence[object]) -> int:
    if type(number) is not int or not 0 <= number < len(items):
        raise ValueError
    return number


def _summary(stored: Any, earlier: Proof) -> Summary:
    copies = [
        Match(str(each["gate"]), [*map(str, each["arguments"])], [(str(a), str(b)) for a, b in each["variables"]])
        for each in stored["copies"]
    ]
    builder = numbered_builder()
    bound = len(copies[0].variables)
    images = [FALSE, *map(builder.variable_named, range(1, 1 + len(copies[0].arguments) + bound))]

    def literal(number: Any) -> Literal:
        return negate_if(images[node_of(_index(number, range(2 * len(images))))], sign_of(number))

    def literals(numbers: Any, count: int) -> tuple[Literal, ...]:
        return tuple(literal(number) for number, _ in zip(numbers, range(count), strict=True))

    def grounds(pairs: Any) -> list[Ground]:
        callees = [earlier[calls[_index(call, calls)].relation] for call, _ in pairs]
        return [
            Ground(call, BODY if lemma == BODY else _index(lemma, callee.lemmas))
            for (call, lemma), callee in zip(pairs, callees, strict=True)
        ]

    for word, *inputs in stored["gates"]:
        pace(len(images))
        builder.pending.extend(literals(inputs, {"xor": 2, "ite": 3}.get(word, len(inputs))))
        images.append(builder.gate(_KINDS[word]))
    calls = [
        RelationCall(
            each["relation"],
            literals(each["arguments"], len(earlier[_index(each["relation"], earlier)].copies[0].arguments)),
        )
        for each in stored["calls"]
    ]
    lemmas = [
        Lemma(value, literal(each["condition"]), literals(each["move"], bound * value), grounds(each["grounds"]))
        for each in stored["lemmas"]
        for value in [{True: True, False: False}[each["value"]]]
    ]
    return Summary(copies, builder.circuit, calls, lemmas, grounds(stored["grounds"]))
