"""Make a quantifier-free circuit smaller, gate by gate, without changing any gate's function.

A *window* is a gate's cone down to at most five leaves. From its truth table the gate is built anew, over the leaves
and the other gates of the window. Reference counts say whether that frees more gates than it adds, after Mishchenko,
Chatterjee and Brayton (DAG-aware AIG rewriting, 2006). A gate never comes to read a variable that it did not read.
"""

from __future__ import annotations

from collections.abc import Sequence

from qcirtool.circuit.analyses.cone import gates_below, use_counts
from qcirtool.circuit.arrays import ABSENT, IntList, Longs, doubled, longs
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate_if, node_of, sign_of
from qcirtool.circuit.logic.decomposition import ALL_ROWS, INPUTS, Decomposer
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import AND, GATES_PER_CHOICE, VARIABLE
from qcirtool.limits import Limit
from qcirtool.system.budget import Budget

_PATIENCE = Limit(
    "rewriting.patience", 10_000_000, "since the last gain; a circuit that was synthesized has little to give"
)

_MOST_LEAVES = 14  # on the way down; the clauses of one small gate meet again below
_MOST_GATES = 24
_WORK_PER_STEP = 10
_WORK_PER_WINDOW = 100


def rewritten(
    builder: Builder, roots: Sequence[Literal], budget: Budget, sealed: bool = False
) -> tuple[list[Literal], int]:
    """Equivalent roots, and how many binary `and` gates they save. It stops early if it long gains nothing.

    If the roots are `sealed`, a gate that reads one never comes to read what lies below it instead.
    """
    rewriter = _Rewriter(builder, roots, budget, sealed)
    rewriter.run()
    return [rewriter.image(root) for root in roots], rewriter.saved


class _Rewriter(Rebuilder):
    saved: int
    _gates: IntList
    _uses: IntList  # by node of the given circuit
    _references: IntList  # from live gates, and from the gates and roots that are yet to be rebuilt
    _pending: IntList
    _leaves: IntList
    _inner: IntList  # the window's gates
    _stamps: IntList  # by node: the last gate in whose window it was
    _seals: IntList  # by node: 1 if no window may look below it
    _tables: Longs
    _decomposer: Decomposer
    _budget: Budget

    def __init__(self, builder: Builder, roots: Sequence[Literal], budget: Budget, sealed: bool) -> None:
        Rebuilder.__init__(self, builder, builder.circuit)
        self._gates = gates_below(self.source, roots)
        self._budget = budget
        self.saved = 0
        self._uses = use_counts(self.source, self._gates)
        self._seals = IntList(len(self.source))
        for root in roots:
            self._uses.items[node_of(root)] += 1
            self._seals.items[node_of(root)] = 1 if sealed else 0
        self._references = IntList()
        self._stamps = IntList()
        self._tables = longs(1)
        self._pending = IntList()
        self._leaves = IntList()
        self._inner = IntList()
        self._decomposer = Decomposer(builder, _MOST_GATES + INPUTS)

    def run(self) -> None:
        circuit = self.source
        patience: int = _PATIENCE.value
        give_up_at = max(self._budget.left - patience, 0)
        for index in range(self._gates.size):
            gate = self._gates.items[index]
            image = self.rebuild(gate)
            uses = self._uses.items[gate]
            self._refer(node_of(image), uses)
            for wire in range(circuit.start(gate), circuit.end(gate)):
                self._refer(node_of(self.image(circuit.inputs.items[wire])), -1)
            if self._references.items[node_of(image)] == uses and self._budget.left > give_up_at:
                before = self.saved
                self.replace(literal_of(gate), negate_if(self._improved(node_of(image), gate), sign_of(image)))
                if self.saved > before:
                    give_up_at = max(self._budget.left - patience, 0)
            if self._seals.items[gate]:
                self._seals.items[node_of(self.image(literal_of(gate)))] = 1

    def _refer(self, node: Node, change: int) -> int:
        """Returns the size of the gates that thereby come to life, or die."""
        circuit = self.source
        references = self._references
        while references.size < len(circuit.kinds):
            references.push(0)
            self._stamps.push(0)
        while self._seals.size < references.size:
            self._seals.push(0)
        size: int = 0
        self._pending.push(node)
        while self._pending.size:
            node = self._pending.pop()
            if circuit.kinds[node] > VARIABLE:
                references.items[node] += change
                if references.items[node] == max(change, 0):
                    size += (
                        circuit.end(node) - circuit.start(node) - 1 if circuit.kinds[node] == AND else GATES_PER_CHOICE
                    )
                    for wire in range(circuit.start(node), circuit.end(node)):
                        self._pending.push(node_of(circuit.inputs.items[wire]))
            change = 1 if change > 0 else -1
        self._budget.charge(size + 1)
        return size

    def _improved(self, gate: Node, stamp: int) -> Literal:
        """The window grows by the leaf that adds the fewest. It is tried wherever it would have to widen."""
        self._leaves.size = self._inner.size = 0
        self._leaves.push(gate)
        while True:
            best: int = ABSENT
            least: int = _MOST_LEAVES - self._leaves.size + 2
            for index in range(self._leaves.size if self._inner.size < _MOST_GATES else 0):
                added = self._new_inputs(self._leaves.items[index], stamp)
                if added < least:
                    best = index
                    least = added
            self._budget.charge(_WORK_PER_STEP)
            if self._inner.size > 1 and self._leaves.size <= INPUTS and (least > 1 or best == ABSENT):
                better = self._from_window(gate)
                if better != ABSENT:
                    return better
            if best == ABSENT or (self._inner.size > 1 and least > 1 and self._leaves.size > INPUTS + 2):
                return literal_of(gate)
            self._open(best, stamp)

    def _new_inputs(self, node: Node, stamp: int) -> int:
        circuit = self.source
        if circuit.kinds[node] <= VARIABLE or circuit.end(node) - circuit.start(node) > _MOST_LEAVES:
            return 2 * _MOST_LEAVES
        if self._inner.size and self._seals.items[node]:
            return 2 * _MOST_LEAVES
        count: int = 0
        for wire in range(circuit.start(node), circuit.end(node)):
            count += 0 if self._stamps.items[node_of(circuit.inputs.items[wire])] == stamp else 1
        return count

    def _open(self, index: int, stamp: int) -> None:
        circuit = self.source
        leaves = self._leaves
        gate = self._leaves.items[index]
        leaves.items[index] = leaves.items[leaves.size - 1]
        leaves.size -= 1
        self._inner.push(gate)
        for wire in range(circuit.start(gate), circuit.end(gate)):
            below = node_of(circuit.inputs.items[wire])
            if self._stamps.items[below] != stamp:
                self._stamps.items[below] = stamp
                leaves.push(below)

    def _table(self, literal: Literal) -> int:
        return self._tables[node_of(literal)] ^ (ALL_ROWS if sign_of(literal) else 0)

    def _tabulate(self) -> None:
        circuit = self.source
        while len(self._tables) < len(circuit.kinds):
            self._tables = doubled(self._tables)
        for index in range(self._leaves.size):
            self._tables[self._leaves.items[index]] = self._decomposer.columns[index]
        self._inner.sort()
        for index in range(self._inner.size):
            gate = self._inner.items[index]
            table: int = ALL_ROWS
            if circuit.kinds[gate] == AND:
                for wire in range(circuit.start(gate), circuit.end(gate)):
                    table &= self._table(circuit.inputs.items[wire])
            else:
                holds = self._table(circuit.condition_of(gate))
                table = holds & self._table(circuit.then_of(gate)) | ~holds & self._table(circuit.else_of(gate))
            self._tables[gate] = table

    def _from_window(self, gate: Node) -> Literal:
        """A replacement that saves gates, which has then taken over the references; or ABSENT."""
        decomposer = self._decomposer
        uses = self._references.items[gate]
        self._budget.charge(_WORK_PER_WINDOW)
        self._tabulate()
        # The leaves are held meanwhile, so that the counts never run down a long chain.
        self._refer_to_leaves(1)
        freed = self._refer(gate, -uses)
        decomposer.literals.size = 0
        for index in range(self._leaves.size + self._inner.size):
            is_leaf = index < self._leaves.size
            node = self._leaves.items[index] if is_leaf else self._inner.items[index - self._leaves.size]
            if is_leaf or self._references.items[node]:
                decomposer.offer(literal_of(node), self._tables[node])
        better = decomposer.built(self._tables[gate]) if freed > 1 else decomposer.existing(self._tables[gate])
        if better != ABSENT:
            gain = freed - self._refer(node_of(better), uses)
            if gain > 0:
                self.saved += gain
            else:
                self._refer(node_of(better), -uses)
                better = ABSENT
        if better == ABSENT:
            self._refer(gate, uses)
        self.saved += self._refer_to_leaves(-1)
        return better

    def _refer_to_leaves(self, change: int) -> int:
        size: int = 0
        for index in range(self._leaves.size):
            size += self._refer(self._leaves.items[index], change)
        return size
