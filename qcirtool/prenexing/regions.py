"""A rectified DAG, cut into the parts that are copied together.

A node's *anchor* is the innermost quantifier gate that binds one of its free variables. All paths to the
node pass its anchor, and the node needs one copy per copy of the anchor. The nodes with one anchor form
its *region*. `top` is the anchor of the nodes with no bound variable free in them.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.class_sets import EMPTY, ClassSet
from qcirtool.circuit.analyses.cone import greatest_below
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.literals import Node
from qcirtool.circuit.qbf import Qbf
from qcirtool.system.budget import pace


class Regions:
    formula: Qbf
    top: Node
    after_prefix: bool  # whether each node is taken to read all of the prefix
    quantified: dict[Node, list[Node]]  # each region's gates that have a quantifier gate at or below them
    variables: dict[Node, list[Node]]  # those that each quantifier gate binds and reads
    _plain: dict[Node, IntList]  # each region's other gates; the top's need no copy
    _no_gates: IntList

    def __init__(self, formula: Qbf) -> None:
        self.formula = formula
        self.top = formula.polarities.top
        self.quantified = {anchor: [] for anchor in [*formula.binders, self.top]}
        self.variables = {
            binder: list(filter(formula.polarities.is_read, formula.circuit.variables_of(binder)))
            for binder in formula.binders
        }
        self._plain = {}
        self._no_gates = IntList()
        self.after_prefix = False
        self._sort_out(formula.gates, formula.scopes)

    def _sort_out(self, gates: IntList, scopes: Scopes) -> None:
        anchor: Node = self.top
        previous: ClassSet = EMPTY
        for index in range(gates.size):
            pace(index)
            gate = gates.items[index]
            classes = scopes.free_in.items[gate]
            if classes != previous:
                anchor = self.top if classes == EMPTY else scopes.class_binders[scopes.sets.least(classes)][0]
                previous = classes
            if scopes.heights.items[gate]:
                self.quantified[anchor].append(gate)
            elif classes != EMPTY:
                if anchor not in self._plain:
                    self._plain[anchor] = IntList()
                self.plain_gates(anchor).push(gate)

    def plain_gates(self, anchor: Node) -> IntList:
        return self._plain.get(anchor, self._no_gates)

    def prefix_levels(self) -> IntList:
        """For each node, the last block of the prefix that it reads."""
        if self.after_prefix:
            return IntList(len(self.formula.circuit), max(len(self.formula.prefix) - 1, 0))
        levels = IntList(len(self.formula.circuit))
        for level, block in enumerate(self.formula.prefix):
            for variable in block.variables:
                levels.items[variable] = level
        greatest_below(self.formula.circuit, self.formula.gates, levels)
        return levels
