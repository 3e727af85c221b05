"""Is there an order of play in which nobody reads the future?"""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.budget import pace
from qcirtool.circuit.cone import gates_below, nodes_below
from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.circuit.played import Arena
from qcirtool.circuit.store import Circuit
from qcirtool.masks import bits_of


def early_look(
    arena: Arena, circuit: Circuit, inputs: Mapping[Node, Node], functions: Mapping[Node, Literal]
) -> tuple[Node, Node] | None:
    """A variable, and one that its function reads too early. `inputs` has the variable of each of the circuit's.

    Edges lead to what must come first. Turn `n` is the vertex `~n`, which also stands for the opponent's variables.
    """
    import networkx

    turn_of = {variable: index for index, turn in enumerate(arena.turns) for variable in turn.variables}
    read = {input_: 1 << turn_of[variable] for input_, variable in inputs.items()}  # by node, a bit per turn
    for gate in gates_below(circuit, functions.values()):
        pace(gate)
        mask = 0
        for literal in circuit.inputs_of(gate):
            mask |= read[node_of(literal)]
        read[gate] = mask
    graph: networkx.DiGraph[int] = networkx.DiGraph()
    for index, turn in enumerate(arena.turns):
        graph.add_edges_from((~index, v if v in functions else ~turn_of[v]) for v in turn.follows)
    for variable, function in functions.items():
        graph.add_edge(variable, ~turn_of[variable])
        graph.add_edges_from((variable, ~index) for index in bits_of(read.get(node_of(function), 0)))
    if networkx.is_directed_acyclic_graph(graph):
        return None
    # The game's own edges lead to earlier turns, so a cycle has a function that reads a later one.
    reader, later = next(
        (tail, ~head) for tail, head in networkx.find_cycle(graph) if tail > 0 and ~head > turn_of[tail]
    )
    support = (inputs[node] for node in nodes_below(circuit, functions[reader]) if node in inputs)
    return reader, next(variable for variable in support if turn_of[variable] == later)
