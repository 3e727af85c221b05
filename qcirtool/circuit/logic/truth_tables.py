"""Functions of a few variables as integers: bit r is the value in row r, and variable i is bit i of r."""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, literal_of, node_of, sign_of
from qcirtool.circuit.store import AND, LOWERED_CHOICE_WIRES, VARIABLE, Circuit
from qcirtool.system.budget import pace


def _all_rows(variables: int) -> int:
    return (1 << (1 << variables)) - 1


def _columns(variables: int) -> list[int]:
    columns: list[int] = []
    for index in range(variables):
        columns = [*(column << (1 << index) | column for column in columns), _all_rows(index) << (1 << index)]
    return columns


def tabulate(circuit: Circuit, nodes: Sequence[int], roots: Sequence[int], variables: Sequence[int]) -> list[int]:
    """`nodes` are those below the roots, inputs first, with no quantifier gate among them."""
    tables = {0: 0, **dict(zip(variables, _columns(len(variables)), strict=True))}
    everywhere = _all_rows(len(variables))

    def table_of(literal: int) -> int:
        return tables[node_of(literal)] ^ everywhere if sign_of(literal) else tables[node_of(literal)]

    for node in nodes:
        pace(node)
        if circuit.kinds[node] == AND:
            tables[node] = everywhere
            for literal in circuit.inputs_of(node):
                tables[node] &= table_of(literal)
        elif circuit.kinds[node] > VARIABLE:
            condition, then, otherwise = map(table_of, circuit.choice_of(node))
            tables[node] = condition & (then ^ otherwise) ^ otherwise
    return list(map(table_of, roots))


def _halves(table: int, last: int) -> tuple[int, int]:
    """The table where its last variable is false, and where it is true."""
    return table & _all_rows(last), table >> (1 << last)


def project(table: int, variables: int, kept: int) -> int:
    """∃ over all but the first `kept` variables."""
    for last in reversed(range(kept, variables)):
        low, high = _halves(table, last)
        table = low | high
    return table


def as_diagram(builder: Builder, table: int, variables: Sequence[int], most_wires: int) -> int | None:
    """The function as a decision diagram of ite gates, unless that needs more than `most_wires`."""
    layers = []
    tables = [table]
    wires = 0
    for last in reversed(range(len(variables))):
        layer = {whole: _halves(whole, last) for whole in tables}
        wires += LOWERED_CHOICE_WIRES * sum(low != high for low, high in layer.values())
        if wires > most_wires:
            return None
        layers.append(layer)
        tables = [half for halves in layer.values() for half in halves]
    literals = {0: FALSE, 1: TRUE}
    for variable, layer in zip(variables, reversed(layers), strict=True):
        literals = {
            whole: builder.ite(literal_of(variable), literals[high], literals[low])
            for whole, (low, high) in layer.items()
        }
    return literals[table]


def fitted(builder: Builder, on: int, off: int, variables: Sequence[int]) -> int:
    """A decision diagram that is true in the rows of `on`, and false in those of `off`.

    It does without each variable that it can, and two branches that agree wherever both matter become one.
    """
    for index, column in enumerate(_columns(len(variables))):
        halves = [(rows & column) >> (1 << index) | rows & ~column for rows in (on, off)]
        if not halves[0] & halves[1]:
            on, off = (half << (1 << index) | half for half in halves)
    layers = []
    wanted = {(on, off): None}
    for last in reversed(range(len(variables))):
        layers.append({pair: _branches(*pair, last) for pair in wanted if all(pair)})
        wanted = dict.fromkeys(branch for branches in layers[-1].values() for branch in branches)
    literals: dict[tuple[int, int], int] = {}

    def literal_for(pair: tuple[int, int]) -> int:
        return literals[pair] if all(pair) else TRUE if pair[0] else FALSE

    for variable, layer in zip(variables, reversed(layers), strict=True):
        literals = {
            pair: builder.ite(literal_of(variable), literal_for(high), literal_for(low))
            for pair, (low, high) in layer.items()
        }
    return literal_for((on, off))


def _branches(on: int, off: int, last: int) -> tuple[tuple[int, int], tuple[int, int]]:
    (on_low, on_high), (off_low, off_high) = _halves(on, last), _halves(off, last)
    joint = on_low | on_high, off_low | off_high
    return ((on_low, off_low), (on_high, off_high)) if joint[0] & joint[1] else (joint, joint)
