"""Move a prefix inward, block by block from the last.

The nodes that read a block's variables fall into connected *parts*. Once all wires that leave a part end at one `and`
gate, the part's variables are bound around those inputs. That is right if the output has one polarity for the gate,
and if those inputs read no variable that an inner quantifier binds above them. No variable is bound twice and no gate
is copied, so a strategy for the result is one for the input. A block costs only the wires of its parts.
"""

from __future__ import annotations

from collections.abc import Collection
from heapq import heappop, heappush
from typing import NamedTuple

from qcirtool.circuit.analyses.class_sets import EMPTY
from qcirtool.circuit.analyses.cone import greatest_below
from qcirtool.circuit.analyses.polarity import Polarities
from qcirtool.circuit.analyses.readers import Readers
from qcirtool.circuit.arrays import ABSENT, IntList, int_list
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.closing import with_leading_gates
from qcirtool.circuit.literals import Literal, Node, literal_of, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder, tidy
from qcirtool.circuit.store import AND, Circuit
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.system.budget import Budget, pace

_BASE_WORK = Limit("miniscope.base", 1_000_000, "lets small formulas finish")
_WORK_PER_WIRE = Limit(
    "miniscope.per-wire", 4, "more for each wire; in a game each block reads nearly all that follows it"
)


class _Group(NamedTuple):
    """A quantifier around some inputs of an `and` gate. A *unit* is a wire, or a group of units."""

    unit: int
    universal: bool
    variables: list[Node]
    members: list[int]


def move_inward(formula: Qbf, context: Context) -> Qbf | None:
    """As far as linear work goes. The first block stays."""
    if len(formula.prefix) < 2 or not MINISCOPE.is_on(context.settings):
        return None
    work = _WORK_PER_WIRE.value * formula.wires + _BASE_WORK.value
    return miniscoped(formula, formula.first_block.variables, Budget(work))


def miniscoped(formula: Qbf, kept: Collection[Node], budget: Budget) -> Qbf:
    """The `kept` variables of the first block stay there, and so do the blocks that the budget does not reach."""
    staying = set(kept)
    mover = _Mover(formula, [variable for variable in formula.prefix_variables if variable not in staying], budget)
    prefix = list(formula.prefix)
    for level in range(len(prefix) - 1, -1, -1):
        if budget.left < 0:
            break
        universal, block = prefix[level]
        mover.move(universal, int_list([variable for variable in block if variable not in staying]))
        left = [variable for variable in block if variable in staying or mover.is_left(variable)]
        prefix[level] = prefix[level]._replace(variables=tuple(left))
    rebuilder = mover.rebuilt(formula.gates)
    return with_leading_gates(tidy(rebuilder.builder.finish(rebuilder.image(formula.output), prefix)))


def _leader(leaders: IntList, member: int) -> int:
    while leaders.items[member] != member:
        leaders.items[member] = leaders.items[leaders.items[member]]
        member = leaders.items[member]
    return member


class _Mover:
    _formula: Qbf
    _circuit: Circuit
    _polarities: Polarities
    _readers: Readers
    _budget: Budget
    _owners: IntList  # by gate: itself, or the `and` of which it is only a piece
    _groups: dict[Node, list[_Group]]  # by gate, inner ones first
    _outer_units: IntList  # by unit: a group around it, or itself
    _is_captive: bytearray  # by unit: it reads a variable that is bound above its gate
    # These are for the block that is moving. A part is known by one of its variables.
    _leaders: IntList  # by node: another of its part
    _open_wires: IntList  # by part: those that leave it for a gate that is still to come
    _next_variable: IntList  # a part's variables form a ring
    _arrived: IntList  # by gate: the last of its wires that comes from a part
    _earlier: IntList  # by wire: the one that arrived before it
    _due: list[Node]  # a heap of the gates at which wires have arrived
    _is_placed: bytearray  # by variable

    def __init__(self, formula: Qbf, moving: list[Node], budget: Budget) -> None:
        circuit: Circuit = formula.circuit
        size = len(circuit.kinds)
        wires = circuit.inputs.size
        self._formula = formula
        self._circuit = circuit
        self._polarities = formula.polarities
        self._budget = budget
        self._readers = Readers(circuit, formula.gates)
        self._groups = {}
        self._due = []
        self._owners = IntList(size)
        self._outer_units = IntList(wires)
        self._is_captive = bytearray(wires)
        self._leaders = IntList(size)
        self._open_wires = IntList(size)
        self._next_variable = IntList(size)
        self._arrived = IntList(size, ABSENT)
        self._earlier = IntList(wires)
        self._is_placed = bytearray(size)
        self._start_units(formula.scopes.free_in if formula.binders else IntList(size, EMPTY))
        self._find_owners(formula.gates, moving)

    def _start_units(self, free_in: IntList) -> None:
        for wire in range(self._outer_units.size):
            self._outer_units.items[wire] = wire
            self._is_captive[wire] = free_in.items[node_of(self._circuit.inputs.items[wire])] != EMPTY

    def _find_owners(self, gates: IntList, moving: list[Node]) -> None:
        circuit = self._circuit
        readers = self._readers
        reads = IntList(self._owners.size)
        for variable in moving:
            reads.items[variable] = 1
        greatest_below(circuit, gates, reads)
        for index in range(gates.size - 1, -1, -1):
            gate = gates.items[index]
            slot = readers.start(gate)
            self._owners.items[gate] = gate
            if circuit.kinds[gate] == AND and reads.items[gate] and readers.end(gate) == slot + 1:
                above = readers.gates.items[slot]
                if circuit.kinds[above] == AND and not sign_of(circuit.inputs.items[readers.wires.items[slot]]):
                    self._owners.items[gate] = self._owners.items[above]

    def is_left(self, variable: Node) -> bool:
        """In the prefix, as the output reads it and no gate can bind it."""
        return self._polarities.is_read(variable) and not self._is_placed[variable]

    def move(self, universal: bool, variables: IntList) -> None:
        for index in range(variables.size):
            variable = variables.items[index]
            self._leaders.items[variable] = self._next_variable.items[variable] = variable
            self._open_wires.items[variable] = 0
            self._send(variable, variable)
        while self._due:
            self._take(heappop(self._due), universal)

    def _send(self, node: Node, part: Node) -> None:
        """The output has one wire, which arrives nowhere."""
        readers = self._readers
        count = readers.end(node) - readers.start(node)
        self._open_wires.items[part] += max(count, 1)
        self._budget.charge(1 + count)
        for slot in range(readers.start(node), readers.end(node)):
            gate = self._owners.items[readers.gates.items[slot]]
            wire = readers.wires.items[slot]
            if self._arrived.items[gate] == ABSENT:
                heappush(self._due, gate)
            self._earlier.items[wire] = self._arrived.items[gate]
            self._arrived.items[gate] = wire

    def _part_at(self, wire: int) -> Node:
        return _leader(self._leaders, node_of(self._circuit.inputs.items[wire]))

    def _take(self, gate: Node, universal: bool) -> None:
        first = self._arrived.items[gate]
        may_close = False
        self._arrived.items[gate] = ABSENT
        wire = first
        while wire != ABSENT:
            self._open_wires.items[self._part_at(wire)] -= 1
            may_close = may_close or not self._open_wires.items[self._part_at(wire)]
            wire = self._earlier.items[wire]
        if may_close and self._circuit.kinds[gate] == AND and not self._polarities.has_both(gate):
            self._close_parts(gate, first, universal != bool(self._polarities.parity[gate]))
        own: Node = 0
        wire = first
        while wire != ABSENT:
            if not self._is_placed[self._part_at(wire)]:
                own = self._joined(own, self._part_at(wire)) if own else self._part_at(wire)
                self._is_captive[_leader(self._outer_units, wire)] = 1
            wire = self._earlier.items[wire]
        if own:
            self._leaders.items[gate] = own
            self._send(gate, own)

    def _joined(self, one: Node, other: Node) -> Node:
        if one != other:
            ring = self._next_variable
            self._leaders.items[other] = one
            self._open_wires.items[one] += self._open_wires.items[other]
            ring.items[one], ring.items[other] = ring.items[other], ring.items[one]
        return one

    def _close_parts(self, gate: Node, wire: int, universal: bool) -> None:
        """Those that have no open wire. A group is taken whole, so the parts that reach into one are joined."""
        wires: dict[int, int] = {}  # by unit: one that has arrived in it
        while wire != ABSENT:
            other: int = wires.setdefault(_leader(self._outer_units, wire), wire)
            self._joined(self._part_at(other), self._part_at(wire))
            wire = self._earlier.items[wire]
        members: dict[Node, list[int]] = {}
        captive: set[Node] = set()
        for unit, one in wires.items():
            if self._is_captive[unit]:
                captive.add(self._part_at(one))
            if not self._open_wires.items[self._part_at(one)]:
                members.setdefault(self._part_at(one), []).append(unit)
        for part, units in members.items():
            if part not in captive:
                group = _Group(self._outer_units.size, universal, self._placed(part), units)
                self._groups.setdefault(gate, []).append(group)
                self._outer_units.push(group.unit)
                self._is_captive.append(0)
                for unit in units:
                    self._outer_units.items[unit] = group.unit

    def _placed(self, variable: Node) -> list[Node]:
        """All of its part."""
        ring: list[Node] = []
        while not self._is_placed[variable]:
            self._is_placed[variable] = 1
            ring.append(variable)
            variable = self._next_variable.items[variable]
        return ring

    def rebuilt(self, gates: IntList) -> Rebuilder:
        circuit = self._circuit
        rebuilder = Rebuilder(Builder(self._formula), self._circuit)
        for index in range(gates.size):
            pace(index)
            gate = gates.items[index]
            if gate in self._groups:
                image = self._regrouped(gate, rebuilder)
                rebuilder.builder.label_like(image, circuit, gate)
                rebuilder.replace(literal_of(gate), image)
            elif self._owners.items[gate] not in self._groups:
                rebuilder.rebuild_if_changed(gate)
        return rebuilder

    def _regrouped(self, gate: Node, rebuilder: Rebuilder) -> Literal:
        circuit = self._circuit
        builder = rebuilder.builder
        pieces = [gate]
        images: dict[int, Literal] = {}  # by unit
        while pieces:
            piece: Node = pieces.pop()
            for wire in range(circuit.start(piece), circuit.end(piece)):
                if self._owners.items[node_of(circuit.inputs.items[wire])] == gate:
                    pieces.append(node_of(circuit.inputs.items[wire]))
                else:
                    images[wire] = rebuilder.image(circuit.inputs.items[wire])
        for unit, universal, variables, members in self._groups[gate]:
            images[unit] = builder.quantify(universal, variables, builder.and_([images.pop(each) for each in members]))
        return builder.and_(images.values())


MINISCOPE = Pass("miniscope", "for `nested`: move the prefix inward", move_inward)
