"""Variable orders. The order decides whether BDDs stay small, and no one guess suits all circuits."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import VARIABLE, XOR
from qcirtool.system.budget import pace

_LARGEST_GROUP = 64
_LONG_PREFIX = 6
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
    variables, pairs = [], []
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
