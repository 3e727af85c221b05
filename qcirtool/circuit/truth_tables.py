"""Functions of a few variables as integers: bit r is the value in row r, and variable i is bit i of r."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, literal_of, node_of, sign_of
from qcirtool.circuit.store import AND, LOWERED_CHOICE_WIRES, VARIABLE, Circuit


def _all_rows(variables: int) -> int:
    return (1 << (1 << variables)) - 1


def tabulate(circuit: Circuit, nodes: Sequence[int], roots: Sequence[int], variables: Sequence[int]) -> list[int]:
    """`nodes` are those below the roots, inputs first, with no quantifier gate among them."""
    tables = {0: 0}
    for index, variable in enumerate(variables):
        rows = 1 << index
        tables = {node: table << rows | table for node, table in tables.items()}
        tables[variable] = _all_rows(index) << rows
    everywhere = _all_rows(len(variables))

    def table_of(literal: int) -> int:
        return tables[node_of(literal)] ^ everywhere if sign_of(literal) else tables[node_of(literal)]

    for node in nodes:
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


def decision_layers(table: int, variables: int) -> Iterator[dict[int, tuple[int, int]]]:
    """From the last variable to the first: the distinct subtables, each with its halves."""
    tables = [table]
    for last in reversed(range(variables)):
        layer = {whole: _halves(whole, last) for whole in tables}
        yield layer
        tables = [half for halves in layer.values() for half in halves]


def as_diagram(builder: Builder, table: int, variables: Sequence[int], most_wires: int) -> int | None:
    """The function as a decision diagram of ite gates, unless that needs more than `most_wires`."""
    layers, wires = [], 0
    for layer in decision_layers(table, len(variables)):
        wires += LOWERED_CHOICE_WIRES * sum(low != high for low, high in layer.values())
        if wires > most_wires:
            return None
        layers.append(layer)
    literals = {0: FALSE, 1: TRUE}
    for variable, layer in zip(variables, reversed(layers), strict=True):
        literals = {
            whole: builder.ite(literal_of(variable), literals[high], literals[low])
            for whole, (low, high) in layer.items()
        }
    return literals[table]
