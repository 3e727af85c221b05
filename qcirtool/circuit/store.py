"""The nodes of a circuit, in flat arrays.

A gate's inputs are older than the gate, so a pass is one loop over node numbers. `or` is stored as a negated
`and`, and `forall` as a negated `exists`.
"""

from __future__ import annotations

from typing import Any

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, node_of, sign_of
from qcirtool.circuit.names import NameTable
from qcirtool.circuit.provenance import Binder, Origin

CONSTANT = 0
VARIABLE = 1
AND = 2  # two or more inputs, sorted, on distinct nodes
XOR = 3  # two inputs, sorted, not negated
ITE = 4  # condition, then, else, on distinct nodes; the first two are not negated
EXISTS = 5  # the body, then the bound variables, sorted

GATES_PER_CHOICE = 3  # the binary and/or gates that replace one xor or ite
LOWERED_CHOICE_WIRES = 2 * GATES_PER_CHOICE
MOST_NODES = 2**30


class Circuit:
    """Node `n` has kind `kinds[n]` and the input literals `inputs[starts[n]:starts[n + 1]]`.

    A node's label is ABSENT, or a literal over `names`: it is negated if the user named the node's negation,
    as by writing `or`. Every variable has a label, and no two variables the same.
    """

    kinds: bytearray
    starts: IntList
    inputs: IntList
    labels: IntList
    names: NameTable
    binders: dict[Node, Binder]

    def __init__(self, names: NameTable) -> None:
        self.kinds = bytearray([CONSTANT])
        self.starts = IntList(2)
        self.inputs = IntList()
        self.labels = IntList(1, ABSENT)
        self.names = names
        self.binders = {}

    def __len__(self) -> int:
        return len(self.kinds)

    def __reduce__(self) -> tuple[Any, ...]:
        return Circuit, (self.names,), (self.kinds, self.starts, self.inputs, self.labels, self.binders)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.kinds, self.starts, self.inputs, self.labels, self.binders = state

    def copy(self) -> Circuit:
        twin = Circuit(self.names)
        twin.kinds = self.kinds[:]
        twin.starts = self.starts.copy()
        twin.inputs = self.inputs.copy()
        twin.labels = self.labels.copy()
        twin.binders = dict(self.binders)
        return twin

    def start(self, node: Node) -> int:
        return self.starts.items[node]

    def end(self, node: Node) -> int:
        return self.starts.items[node + 1]

    def operand_end(self, node: Node) -> int:
        """Where the inputs end whose values the node reads: for a quantifier gate, after the body."""
        return self.starts.items[node] + 1 if self.kinds[node] == EXISTS else self.starts.items[node + 1]

    def inputs_of(self, node: Node) -> list[Literal]:
        return self.inputs.between(self.start(node), self.end(node))

    def operands_of(self, node: Node) -> list[Literal]:
        return self.inputs.between(self.start(node), self.operand_end(node))

    def body_of(self, binder: Node) -> Literal:
        return self.inputs.items[self.start(binder)]

    def variables_of(self, binder: Node) -> list[Node]:
        return [node_of(self.inputs.items[wire]) for wire in range(self.start(binder) + 1, self.end(binder))]

    # An xor gate is a choice too: a ⊕ b is ite(a, ¬b, b).
    def condition_of(self, choice: Node) -> Literal:
        return self.inputs.items[self.start(choice)]

    def then_of(self, choice: Node) -> Literal:
        second: Literal = self.inputs.items[self.start(choice) + 1]
        return negate(second) if self.kinds[choice] == XOR else second

    def else_of(self, choice: Node) -> Literal:
        return self.inputs.items[self.end(choice) - 1]

    def choice_of(self, choice: Node) -> tuple[Literal, Literal, Literal]:
        return self.condition_of(choice), self.then_of(choice), self.else_of(choice)

    def is_choice(self, node: Node) -> bool:
        return XOR <= self.kinds[node] <= ITE

    def name_of(self, node: Node) -> str:
        """A gate without a label is named by its number."""
        label = self.labels.items[node]
        return f"g{node}" if label == ABSENT else self.names.text(node_of(label))

    def identity(self, variable: Node) -> int:
        """The number of its name. Unlike its node, that lasts through every pass and through compaction."""
        return node_of(self.labels.items[variable])

    def named_literal(self, gate: Node) -> Literal:
        """The gate's literal that the user gave a name, or ABSENT."""
        label = self.labels.items[gate]
        return ABSENT if label == ABSENT else literal_of(gate) + sign_of(label)

    def origin_of(self, binder: Node, variable: Node) -> Origin:
        return self.binders[binder].origin_of(self.name_of(variable))

    def variables(self) -> list[Node]:
        return [node for node in range(len(self.kinds)) if self.kinds[node] == VARIABLE]

    def lowered_wires(self, node: Node) -> int:
        """The inputs that a gate has once it is written with and/or alone."""
        return LOWERED_CHOICE_WIRES if self.is_choice(node) else self.end(node) - self.start(node)

    def total_wires(self, gates: IntList, lowered: bool = False) -> int:
        total: int = 0
        for index in range(gates.size):
            gate = gates.items[index]
            total += self.lowered_wires(gate) if lowered else self.end(gate) - self.start(gate)
        return total
