"""Write infix. It cannot share, so the text is as long as the unfolded tree."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import chain

from qcirtool.circuit.literals import TRUE, Literal, negate, negate_if, node_of, sign_of
from qcirtool.circuit.names import encode, respell
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, ITE, VARIABLE, XOR, Circuit
from qcirtool.errors import too_large
from qcirtool.formats.count_comment import Reading, comment_for, count_facts
from qcirtool.formats.infix.tokens import PLAIN_CHARACTERS
from qcirtool.formats.interface import Rendering, Style
from qcirtool.formats.legend import Document
from qcirtool.system.deadline import check_time

# A first '@' and a last '.' could be taken for a quantifier's, and `true` for a constant.
_UNSPELLABLE = re.compile(rf"[^-{PLAIN_CHARACTERS}]|^[-@]|[-.]$|^$|(?i:^(?=(?:true|false)$))")
_REUSED_WIRES = 4096  # the text of a shared gate up to this size is made once


def render(document: Document, style: Style) -> Rendering:
    formula = document.formula
    circuit = formula.circuit
    sizes, shared = _tree_sizes(formula, style.max_size)
    if sizes[node_of(formula.output)] > style.max_size:
        raise too_large("infix cannot share, and the unfolded formula", style.max_size, "write QCIR, or ")
    names = respell(formula.variable_names, lambda name: _UNSPELLABLE.sub("_", name))
    prefix = "".join(f"{'#' if kind else '?'}{names[v]} " for kind, block in formula.prefix for v in block)
    reused = {gate for gate in shared if sizes[gate] <= _REUSED_WIRES}
    # A quantifier's body gets brackets, so that it means the same to tools that bind tightly.
    matrix = _text(circuit, formula.output, names, reused, bracketed=bool(prefix))
    reading = Reading(drops_unread_free=True, drops_shadowed_prefix=True, has_no_prefix=True)
    comment = comment_for(count_facts(document, reading), "% ", names.copy) if style.is_for_user else b""
    return Rendering(chain([encode(prefix)], matrix, [b"\n", comment]), names.copy)


def _tree_sizes(formula: Qbf, ceiling: int) -> tuple[list[int], set[int]]:
    circuit = formula.circuit
    sizes = [0] * len(circuit)
    used: set[int] = set()
    shared: set[int] = set()
    for gate in formula.gates:
        nodes = [node_of(literal) for literal in circuit.inputs_of(gate)]
        if circuit.kinds[gate] == ITE:
            nodes.append(nodes[0])
        sizes[gate] = min(sum(sizes[node] + 1 for node in nodes), ceiling + 1)
        for node in nodes:
            (shared if node in used else used).add(node)
    return sizes, shared


def _parts(circuit: Circuit, literal: Literal, names: Mapping[int, str]) -> list[str | int]:
    """A gate as text and the literals to fill in, without its outer brackets."""
    node = node_of(literal)
    negated = sign_of(literal)
    inputs = circuit.inputs_of(node)
    kind = circuit.kinds[node]
    if kind == AND:
        operator = " | " if negated else " & "
        parts: list[str | int] = [operator] * (2 * len(inputs) - 1)
        parts[::2] = [negate_if(operand, negated) for operand in inputs]
        return parts
    if kind == XOR:
        return [inputs[0], " <-> ", inputs[1] if negated else negate(inputs[1])]  # Limboole has no xor
    if kind == EXISTS:
        quantifiers = "".join(f"{'#' if negated else '?'}{names[v]} " for v in circuit.variables_of(node))
        return [quantifiers, negate_if(inputs[0], negated)]
    condition = inputs[0]
    then = negate_if(inputs[1], negated)
    otherwise = negate_if(inputs[2], negated)
    return [condition, " & ", then, " | ", negate(condition), " & ", otherwise]


def _text(circuit: Circuit, root: int, names: Mapping[int, str], reused: set[int], bracketed: bool) -> Iterator[bytes]:
    known = {0: "⊥", TRUE: "⊤"}
    for variable, name in names.items():
        known[2 * variable], known[2 * variable + 1] = name, "!" + name
    pieces: list[str] = []
    recording = 0
    # Text, a literal to write, or (literal, index) once a reused gate's text stands in pieces[index:].
    pending: list[str | int | tuple[int, int]] = [root]
    if circuit.kinds[node_of(root)] > VARIABLE and not bracketed:
        pending[:] = reversed(_parts(circuit, root, names))
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
        elif isinstance(item, tuple):
            literal, start = item
            known[literal] = "".join(pieces[start:])
            pieces[start:] = [known[literal]]
            recording -= 1
        elif item in known:
            pieces.append(known[item])
        else:
            if node_of(item) in reused:
                pending.append((item, len(pieces)))
                recording += 1
            pending += [")", *reversed(_parts(circuit, item, names)), "("]
        if len(pieces) > 1024 and not recording:
            check_time()
            yield encode("".join(pieces))
            pieces.clear()
    yield encode("".join(pieces))
