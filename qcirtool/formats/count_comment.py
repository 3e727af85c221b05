"""The comment that keeps a file's count of models, where its text alone would give another.

Transformations and encodings add variables to the first block, and most formats have no place for a projection or for
weights. So a writer says what its text leaves out, and gets a comment only if the count depends on that.
docs/reference/formats.md lists the keys.
"""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import is_constant, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS
from qcirtool.errors import quoted
from qcirtool.formats.counted import counted_variables, with_free_variables
from qcirtool.formats.interface import Names
from qcirtool.formats.legend import Document
from qcirtool.formats.report import Report

if TYPE_CHECKING:
    from fractions import Fraction

_OPENING = "qcirtool counts "
_VERSIONS = (1, 2)  # the second has the key `factor`, and may take several lines; it is written only where needed
_LISTS = ("show", "also", "free")
_KINDS = {
    **dict.fromkeys(_LISTS, list),
    **dict.fromkeys(("version", "unused"), int),
    **dict.fromkeys(("player", "fault", "factor"), str),
    "weights": dict,
}
_DECIMAL = r"(?:[0-9]{1,999}(?:\.[0-9]{0,999})?|\.[0-9]{1,999})(?:[eE][-+]?[0-9]{1,3})?"
WEIGHT = rf"[-+]?(?:{_DECIMAL}|[0-9]{{1,2000}}(?:/[1-9][0-9]{{0,2000}})?)"

# Each value is JSON, but for variables, which are still nodes.
Facts = dict[str, Any]


class Reading(NamedTuple):
    """How a reader will see the text that a writer makes."""

    adds_to_first_block: bool = False
    drops_unread_free: bool = False
    drops_idle_prefix: bool = False  # over a constant
    drops_shadowed_prefix: bool = False
    has_no_prefix: bool = False  # only quantifiers, whose variables never count beside free ones
    unlisted: int = 0  # variables that only its header will declare


def count_facts(document: Document, reading: Reading) -> Facts:
    """What the text does not say."""
    formula = document.formula
    counting = document.legend.counting
    first = formula.first_block
    name_of = formula.circuit.name_of
    if (
        fault := counting.uncountable
        or counting.projection_fault
        or _lost_variable(formula, counting.projection, reading)
    ):
        return {"fault": fault}
    has_leading_gate = formula.circuit.kinds[node_of(formula.output)] == EXISTS
    is_prefix_lost = reading.drops_idle_prefix and is_constant(formula.output) and bool(formula.prefix)
    is_block_kept = not (reading.adds_to_first_block or has_leading_gate or is_prefix_lost)
    own = counted_variables(formula, counting, bool(formula.once_free))
    facts: Facts = {}
    if counting.projection is not None and formula.free:
        facts["show"] = formula.nodes_named(counting.projection)
    elif formula.free:
        if bool(own) if reading.has_no_prefix else (len(own) < len(first.variables) or not is_block_kept):
            facts["also"] = own
    else:
        universal = first.universal if own or counting.player is None else counting.player
        if len(own) < len(first.variables) or not is_block_kept or universal != first.universal:
            facts["show"] = own
        if "show" in facts and not own:
            facts["player"] = "forall" if universal else "exists"
    if is_prefix_lost and own:
        facts["player"] = "forall" if first.universal else "exists"
    if reading.drops_unread_free and (unread := formula.unread_free):
        facts["free"] = unread
    if counting.unlisted != (0 if "show" in facts else reading.unlisted):
        facts["unused"] = counting.unlisted
    if counting.weights:
        countable = (*formula.free, *first.variables)
        facts["weights"] = {v: counting.weights[name_of(v)] for v in countable if name_of(v) in counting.weights}
    if counting.factor != 1:
        facts["factor"] = str(counting.factor)
    return facts


def _lost_variable(formula: Qbf, projection: Sequence[str] | None, reading: Reading) -> str:
    """Why the file cannot be counted, if a variable that counts is not there to be named."""
    countable = {*formula.free, *formula.first_block.variables} if projection or formula.binders else ()
    if projection:
        for name in sorted(set(projection).difference(formula.names_of(countable))):
            return f"its input counted {quoted(name)}, which is not free here, nor in the first block"
    circuit = formula.circuit
    gate = node_of(formula.output)
    while reading.drops_shadowed_prefix and circuit.kinds[gate] == EXISTS:
        for variable in filter(countable.__contains__, circuit.variables_of(gate)):
            return f"its input had a second variable {quoted(circuit.name_of(variable))}, which this format hides"
        gate = node_of(circuit.body_of(gate))
    return ""


def comment_for(facts: Facts, marker: str, names: Names, per_line: int | None = None) -> bytes:
    """Nothing if there are no facts. It is one line, unless a list has more than `per_line` variables."""
    if not facts:
        return b""
    spelled = names()
    first = dict(facts)
    further: list[Facts] = []
    for key in filter(facts.__contains__, _LISTS):
        members = [str(spelled[variable]) for variable in facts[key]]
        if per_line and len(members) > per_line // 2:
            del first[key]
            further += [{key: members[start : start + per_line]} for start in range(0, len(members), per_line)]
        else:
            first[key] = members
    if "weights" in facts:
        first["weights"] = {str(spelled[v]): list(map(str, pair)) for v, pair in facts["weights"].items()}
    version = 2 if further or "factor" in facts else 1
    records = [{"version": version, **part} for part in [first, *further] if part]
    return "".join(f"{marker}{_OPENING}{json.dumps(record)}\n" for record in records).encode()


def with_count_comment(document: Document, report: Report) -> Document:
    """To all commands but those that count it is a comment, so a damaged one only warns."""
    start = report.data.find(_OPENING.encode() + b"{")
    pattern = rb"(?m)^[ \t]*[#c%;]?[ \t]*" + _OPENING.encode() + rb"(\{.*)"
    lines = list(re.finditer(pattern, report.data)) if start >= 0 else []
    if not lines:
        return document
    try:
        return _applied(document, _joined([_checked(json.loads(line[1])) for line in lines]))
    except (ValueError, RecursionError) as error:
        cause = f"the comment 'qcirtool counts' cannot be used: {error}"
        report.warning("counting", f"{cause}; so the file cannot be counted", lines[-1].start())
        return document.with_counting(document.legend.counting._replace(projection_fault=cause))


def _checked(facts: Facts) -> Facts:
    if facts.get("version") not in _VERSIONS:
        raise ValueError("it is from a later release of qcirtool")
    for key, value in facts.items():
        is_right = type(value) is _KINDS.get(key)
        if is_right and isinstance(value, list):
            is_right = all(isinstance(name, str) and name for name in value)
        elif is_right and key == "weights":
            is_right = all(map(_is_pair_of_weights, value.values()))
        elif is_right and key == "factor":
            is_right = bool(re.fullmatch(WEIGHT, value))
        if not is_right or (key == "unused" and value < 0) or (key == "player" and value not in ("exists", "forall")):
            raise ValueError(f"{quoted(key)} is malformed")
    return facts


def _joined(records: Sequence[Facts]) -> Facts:
    """In version 2, the lists of several lines add up."""
    facts = dict(records[0])
    for record in records[1:]:
        if 1 in (facts["version"], record.pop("version")) or not record.keys() <= set(_LISTS):
            raise ValueError("it comes twice")
        for key, members in record.items():
            facts.setdefault(key, []).extend(members)
    return facts


def _is_pair_of_weights(pair: object) -> bool:
    return isinstance(pair, list) and [isinstance(w, str) and bool(re.fullmatch(WEIGHT, w)) for w in pair] == [True] * 2


def _applied(document: Document, facts: Facts) -> Document:
    if "fault" in facts:
        return document.with_counting(document.legend.counting._replace(projection_fault=facts["fault"]))
    counted = [*facts.get("show", ()), *facts.get("also", ())]
    document = _with_dropped_variables(document, facts, counted)
    formula = document.formula
    counting = document.legend.counting
    known = set(formula.names_of(formula.outer_variables))
    weighted = facts.get("weights", {})
    if "show" in facts:  # a variable that does not count may have gone with a prefix that nothing reads
        weighted = {name: pair for name, pair in weighted.items() if name in known}
    for name in sorted({*counted, *weighted} - known):
        raise ValueError(f"the formula has no variable {quoted(name)}")
    if "show" in facts:
        counting = counting._replace(projection=tuple(facts["show"]))
    if "also" in facts:
        nested = frozenset(formula.names_of(formula.prefix_variables)).difference(counted)
        formula = formula.with_grouping(formula.grouping._replace(nested=nested))
    if "player" in facts:
        counting = counting._replace(player=facts["player"] == "forall")
    if weighted:
        counting = counting._replace(
            weights={name: (_exact(pair[0]), _exact(pair[1])) for name, pair in weighted.items()}
        )
    if "factor" in facts:
        factor = _exact(facts["factor"])
        counting = counting._replace(factor=factor.numerator if factor.denominator == 1 else factor)
    return document.with_formula(formula).with_counting(
        counting._replace(unlisted=facts.get("unused", counting.unlisted))
    )


def _exact(number: str) -> Fraction:
    from fractions import Fraction

    return Fraction(number)


def _with_dropped_variables(document: Document, facts: Facts, counted: Sequence[str]) -> Document:
    formula = document.formula
    known = set(formula.names_of(formula.outer_variables))
    free = [name for name in dict.fromkeys(facts.get("free", ())) if name not in known]
    is_prefix_lost = "player" in facts and is_constant(formula.output) and not formula.prefix
    known.update(free)
    block = [name for name in dict.fromkeys(counted) if name not in known] if is_prefix_lost else []
    if free:
        document = with_free_variables(document, free)
    if block:
        builder = Builder(document.formula)
        prefix = [(facts["player"] == "forall", [node_of(builder.variable(name)) for name in block])]
        document = document.with_formula(builder.finish(formula.output, prefix))
    return document
