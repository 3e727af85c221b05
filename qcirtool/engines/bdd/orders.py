"""Variable orders. The order decides whether BDDs stay small, and no one guess suits all circuits."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from qcirtool.circuit.analyses.cone import gates_below, use_counts
from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import VARIABLE, XOR
from qcirtool.system.budget import pace

_LARGEST_GROUP = 64
_LONG_PREFIX = 6
_MANY_READERS = 16
_Guess = Callable[[list[Node]], list[Node]]


def orders(formula: Qbf, roots: Sequence[Literal]) -> Iterator[list[Node]]:
    """Distinct orders of the variables that the roots read, the most promising first."""
    first_use, pairs = _walk(formula, roots)
    seen: list[list[Node]] = []
    guesses: list[_Guess] = [
        partial(_side_by_side, pairs),
        partial(_by_index, formula),
        partial(_by_prefix, formula),
        list.copy,
    ]
    if len(formula.prefix) >= _LONG_PREFIX:
        guesses = [partial(_with_referee, formula), *guesses[:2]]
    for guess in guesses:
        if (order := guess(first_use)) not in seen:
            seen.append(order)
            yield order


def _walk(formula: Qbf, roots: Sequence[Literal]) -> tuple[list[Node], list[tuple[Node, Node]]]:
    """The variables in a depth-first walk, and the pairs of them that an xor compares."""
    circuit = formula.circuit
    variables = []
    pairs = []
    seen = {0}
    pending = [node_of(root) for root in reversed(roots)]
    while pending:
        node = pending.pop()
        if node in seen:
            continue
        seen.add(node)
        pace(len(seen))
        operands = [node_of(literal) for literal in circuit.operands_of(node)]
        if circuit.kinds[node] == VARIABLE:
            variables.append(node)
        elif circuit.kinds[node] == XOR and all(circuit.kinds[operand] == VARIABLE for operand in operands):
            pairs.append((operands[0], operands[1]))
        pending += reversed(operands)
    return variables, pairs


def _side_by_side(pairs: list[tuple[Node, Node]], first_use: list[Node]) -> list[Node]:
    groups = {variable: [variable] for variable in first_use}
    for left, right in pairs:
        small, large = sorted((groups[left], groups[right]), key=len)
        if small is not large and len(small) + len(large) <= _LARGEST_GROUP:
            large += small
            groups.update(dict.fromkeys(small, large))
    ranks = {variable: rank for rank, variable in enumerate(first_use)}
    return sorted(first_use, key=lambda variable: (min(map(ranks.__getitem__, groups[variable])), ranks[variable]))


def _by_index(formula: Qbf, first_use: list[Node]) -> list[Node]:
    """Vectors are usually named by their bits, as in a3 and b[3]."""

    def index_of(variable: Node) -> int:
        match = re.search(r"\D([0-9]{1,9})\D*$", formula.circuit.name_of(variable)[-40:])
        return int(match[1]) if match else -1

    return sorted(first_use, key=index_of)


def _by_prefix(formula: Qbf, first_use: list[Node]) -> list[Node]:
    ranks = {variable: rank for rank, variable in enumerate(formula.outer_variables)}
    return sorted(first_use, key=lambda variable: ranks.get(variable, len(ranks) + variable))


def _with_referee(formula: Qbf, first_use: list[Node]) -> list[Node]:
    """For games. The last block holds the states between the moves, so it is spread evenly among them.

    The block before it goes on top, as in many encodings it picks the one position whose states are followed.
    """
    spot, trace = (set(block.variables) for block in formula.prefix[-2:])
    ordered = _by_prefix(formula, first_use)
    moves = [variable for variable in ordered if variable not in spot and variable not in trace]
    groups = (moves, [variable for variable in ordered if variable in trace])
    shares = {variable: index / len(group) for group in groups for index, variable in enumerate(group)}
    return sorted(ordered, key=lambda variable: shares.get(variable, -1))


def interleaved_orders(formula: Qbf, roots: Sequence[Literal]) -> Iterator[list[Node]]:
    """For data paths. A carry chain is linear only with its end on top, and nothing says which end that is."""
    order = _interleaved(formula, roots)
    yield from (order[::-1], order)
    yield from (other for other in orders(formula, roots) if other not in (order, order[::-1]))


def _interleaved(formula: Qbf, roots: Sequence[Literal]) -> list[Node]:
    """Each variable goes next to what its first gate combines it with, after Fujii, Ootomo and Hori (1993)."""
    circuit = formula.circuit
    gates = gates_below(formula.circuit, roots)
    depths, uses = [0] * len(circuit), use_counts(circuit, gates).tolist()
    for gate in gates:
        depths[gate] = 1 + max(depths[node_of(literal)] for literal in circuit.operands_of(gate))
    following, places, latest = {0: 0}, {0: 0}, 0  # a ring of variables; by node, a variable near it
    pending = [(node, False) for node in sorted(map(node_of, roots), key=depths.__getitem__)]
    while pending:
        node, is_ready = pending.pop()
        if node in places:
            continue
        pace(len(places))
        operands = [node_of(literal) for literal in circuit.operands_of(node)] or [node]
        if not is_ready:
            pending += [(node, True), *((o, False) for o in sorted(operands, key=depths.__getitem__) if depths[o])]
            continue
        # An operand with many readers is a control signal, and says nothing of the place.
        near = min(
            filter(places.__contains__, operands), key=lambda o: (uses[o] // _MANY_READERS, depths[o]), default=0
        )
        place = places[near] if near and uses[near] < _MANY_READERS else latest
        for variable in [operand for operand in operands if operand not in places]:
            following[place], following[variable] = variable, following[place]
            places[variable] = place = latest = variable
        places.setdefault(node, place)
    order = [following[0]]
    while order[-1]:
        order.append(following[order[-1]])
    return order[:-1]
