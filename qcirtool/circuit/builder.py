"""The one place where nodes are made: it normalises, folds constants and hashes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from qcirtool.circuit.arrays import ABSENT, IntList, Ints, ints, mix
from qcirtool.circuit.literals import (
    FALSE,
    TRUE,
    Literal,
    Node,
    is_constant,
    literal_of,
    negate,
    negate_if,
    node_of,
    sign_of,
    without_sign,
)
from qcirtool.circuit.names import NameTable
from qcirtool.circuit.provenance import Binder, Origin
from qcirtool.circuit.qbf import Grouping, Prefix, Qbf
from qcirtool.circuit.store import AND, EXISTS, ITE, MOST_NODES, VARIABLE, XOR, Circuit
from qcirtool.errors import LimitError
from qcirtool.system.budget import pace


class Builder:
    """Grows a circuit. Given a formula it grows a copy, in which every node keeps its number.

    Hot loops push a gate's inputs on `pending`, and then call `conjoin` or `rebuild`, which empty it.
    """

    circuit: Circuit
    origins: dict[Node, Origin]
    pending: IntList
    _base: Qbf | None
    _base_names: NameTable  # a table whose numbers mean the same here; it is copied before it would change
    _variable_named: IntList
    # By node, the first gate whose newest input it is. Most gates are found here, next to the last one built.
    _first_above: IntList
    _slots: Ints  # the others, by open addressing: pairs of a gate's hash and its node
    _gate_count: int

    def __init__(self, base: Qbf | None = None, names: NameTable | None = None) -> None:
        self.circuit = base.circuit.copy() if base else Circuit(NameTable() if names is None else names)
        self.origins = dict(base.origins) if base else {}
        self.pending = IntList()
        self._variable_named = IntList()
        self._base = base
        self._base_names = base.circuit.names if base else NameTable()
        self._first_above = IntList(len(self.circuit))
        self._slots = ints(32)
        self._gate_count = 0
        if base:
            self._index(base.gates)

    def _index(self, gates: IntList) -> None:
        circuit = self.circuit
        for node in range(len(circuit.kinds)):
            if circuit.kinds[node] == VARIABLE:
                self._remember_variable(node_of(circuit.labels.items[node]), node)
        for index in range(gates.size):
            pace(index)
            gate = gates.items[index]
            newest = self._newest(circuit.inputs, circuit.start(gate), circuit.end(gate))
            if self._first_above.items[newest]:
                self._add_to_table(
                    self._hash(circuit.kinds[gate], circuit.inputs, circuit.start(gate), circuit.end(gate)), gate
                )
            else:
                self._first_above.items[newest] = gate

    def expect(self, nodes: int, wires: int) -> None:
        """Spare the arrays their growth, given a count of what a file holds."""
        self.circuit.starts.reserve(nodes + 2)
        self.circuit.labels.reserve(nodes + 1)
        self.circuit.inputs.reserve(wires)
        self._first_above.reserve(nodes + 1)

    def _add_to_table(self, code: int, gate: Node) -> None:
        self._enter(code, gate)
        self._gate_count += 1
        if 3 * self._gate_count > len(self._slots):
            self._grow_table()

    def _grow_table(self) -> None:
        old: Ints = self._slots
        self._slots = ints(2 * len(old))
        for slot in range(0, len(old), 2):
            pace(slot)
            if old[slot + 1]:
                self._enter(old[slot], old[slot + 1])

    def _newest(self, literals: IntList, start: int, end: int) -> Node:
        newest: Literal = FALSE
        for index in range(start, end):
            newest = max(newest, literals.items[index])
        return node_of(newest)

    def _hash(self, kind: int, literals: IntList, start: int, end: int) -> int:
        code = kind
        for index in range(start, end):
            code = mix(code, literals.items[index])
        return code

    def _enter(self, code: int, gate: Node) -> None:
        mask = len(self._slots) - 1
        slot = 2 * code & mask
        while self._slots[slot + 1]:
            slot = (slot + 2) & mask
        self._slots[slot] = code
        self._slots[slot + 1] = gate

    def _is_pending(self, kind: int, gate: Node) -> bool:
        circuit = self.circuit
        start = self.circuit.start(gate)
        if circuit.kinds[gate] != kind or circuit.end(gate) - start != self.pending.size:
            return False
        index = 0
        while index < self.pending.size and circuit.inputs.items[start + index] == self.pending.items[index]:
            index += 1
        return index == self.pending.size

    def _hashed(self, kind: int) -> Literal:
        """The gate whose inputs are pending, in normal form."""
        newest = self._newest(self.pending, 0, self.pending.size)
        gate: Node = self._first_above.items[newest]
        if not gate:
            gate = self._append_pending(kind)
            self._first_above.items[newest] = gate
        elif not self._is_pending(kind, gate):
            gate = self._from_table(kind)
        self.pending.size = 0
        return literal_of(gate)

    def _from_table(self, kind: int) -> Node:
        code = self._hash(kind, self.pending, 0, self.pending.size)
        mask = len(self._slots) - 1
        slot = 2 * code & mask
        while self._slots[slot + 1]:
            if self._slots[slot] == code and self._is_pending(kind, self._slots[slot + 1]):
                return self._slots[slot + 1]
            slot = (slot + 2) & mask
        gate = self._append_pending(kind)
        self._add_to_table(code, gate)
        return gate

    def _append_pending(self, kind: int) -> Node:
        for index in range(self.pending.size):
            self.circuit.inputs.push(self.pending.items[index])
        return self._append(kind, ABSENT)

    def _append(self, kind: int, label: int) -> Node:
        circuit = self.circuit
        node = len(circuit.kinds)
        pace(node)
        if node >= MOST_NODES:
            raise LimitError(f"a circuit can have at most {MOST_NODES:,} nodes")
        circuit.kinds.append(kind)
        circuit.starts.push(circuit.inputs.size)
        circuit.labels.push(label)
        self._first_above.push(0)
        return node

    def _remember_variable(self, name: int, node: Node) -> None:
        while self._variable_named.size <= name:
            self._variable_named.push(0)
        self._variable_named.items[name] = node

    def variable_named(self, name: int) -> Literal:
        """The variable with this number in the name table, made on first use."""
        if name >= self._variable_named.size or not self._variable_named.items[name]:
            self._remember_variable(name, self._append(VARIABLE, literal_of(name)))
        return literal_of(self._variable_named.items[name])

    def _own_names(self) -> NameTable:
        if self.circuit.names is self._base_names:
            self.circuit.names = self._base_names.copy()
        return self.circuit.names

    def variable(self, name: str) -> Literal:
        known = self.circuit.names.find(name)
        return self.variable_named(self._own_names().intern(name) if known == ABSENT else known)

    def fresh(self, wanted_name: str, origin: Origin | None = None) -> Literal:
        """A new variable whose name collides with no other."""
        literal = self.variable_named(self._own_names().fresh(wanted_name))
        if origin:
            self.origins[node_of(literal)] = origin
        return literal

    def conjoin(self) -> Literal:
        pending = self.pending
        pending.sort()
        kept = 0
        previous: Literal = TRUE
        for index in range(pending.size):
            literal = pending.items[index]
            if literal == negate(previous):  # also for FALSE, which sorts first
                pending.size = 0
                return FALSE
            if literal != previous:
                pending.items[kept] = previous = literal
                kept += 1
        pending.size = kept if kept > 1 else 0
        return self._hashed(AND) if kept > 1 else previous

    def and_(self, literals: Iterable[Literal]) -> Literal:
        self.pending.extend(list(literals))  # an iterator may itself build gates
        return self.conjoin()

    def or_(self, literals: Iterable[Literal]) -> Literal:
        return negate(self.and_([negate(literal) for literal in literals]))

    def both(self, left: Literal, right: Literal) -> Literal:
        self.pending.push(left)
        self.pending.push(right)
        return self.conjoin()

    def either(self, left: Literal, right: Literal) -> Literal:
        return negate(self.both(negate(left), negate(right)))

    def implies(self, premise: Literal, conclusion: Literal) -> Literal:
        return self.either(negate(premise), conclusion)

    def xor(self, left: Literal, right: Literal) -> Literal:
        sign = sign_of(left) ^ sign_of(right)
        low = without_sign(min(left, right))
        high = without_sign(max(left, right))
        if low == high:
            return negate_if(FALSE, sign)
        if low == FALSE:
            return negate_if(high, sign)
        self.pending.push(low)
        self.pending.push(high)
        return negate_if(self._hashed(XOR), sign)

    def iff(self, left: Literal, right: Literal) -> Literal:
        return negate(self.xor(left, right))

    def parity(self, literals: Iterable[Literal]) -> Literal:
        result: Literal = FALSE
        for literal in literals:
            result = self.xor(result, literal)
        return result

    def ite(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        if sign_of(condition):
            condition, then, otherwise = negate(condition), otherwise, then
        if condition == FALSE:
            return otherwise
        # Within a branch, the condition's value is known.
        if without_sign(then) == condition:
            then = negate_if(TRUE, sign_of(then))
        if without_sign(otherwise) == condition:
            otherwise = negate_if(FALSE, sign_of(otherwise))
        if then == otherwise:
            return then
        if then == negate(otherwise):
            return self.xor(condition, otherwise)
        if is_constant(then):
            return self.either(condition, otherwise) if then == TRUE else self.both(negate(condition), otherwise)
        if is_constant(otherwise):
            return self.implies(condition, then) if otherwise == TRUE else self.both(condition, then)
        self.pending.push(condition)
        self.pending.push(without_sign(then))
        self.pending.push(negate_if(otherwise, sign_of(then)))
        return negate_if(self._hashed(ITE), sign_of(then))

    def quantify(
        self, universal: bool, variables: Iterable[Node], body: Literal, identity: Binder | None = None
    ) -> Literal:
        """A quantifier gate. Of two equal ones, the first keeps its identity."""
        bound = sorted(set(variables))
        if is_constant(body) or not bound:
            return body
        self.pending.push(negate_if(body, universal))
        self.pending.extend([literal_of(variable) for variable in bound])
        gate = node_of(self._hashed(EXISTS))
        if gate not in self.circuit.binders:
            self.circuit.binders[gate] = identity or Binder(f"g{gate}", universal)
        return negate_if(literal_of(gate), universal)

    def requantify(self, source: Circuit, binder: Node, origins: Mapping[Node, Origin], body: Literal) -> Literal:
        """The successor of a quantifier gate. `origins` has its variables here, each with what it stands for."""
        identity = source.binders[binder]._replace(moved={})
        named = {self.circuit.name_of(variable): origin for variable, origin in origins.items()}
        moved = {name: origin for name, origin in named.items() if origin != identity.origin_of(name)}
        image = self.quantify(False, origins, body, identity._replace(moved=moved))
        self.label_like(image, source, binder)
        return image

    def under(self, prefix: Sequence[tuple[bool, Iterable[Node]]], body: Literal) -> Literal:
        """A prefix as nested quantifier gates."""
        for universal, variables in reversed(prefix):
            body = self.quantify(universal, variables, body)
        return body

    def gate(self, kind: int) -> Literal:
        """The `and`, `xor` or `ite` of the pending literals."""
        if kind == AND:
            return self.conjoin()
        last = self.pending.pop()
        second_last = self.pending.pop()
        return self.xor(second_last, last) if kind == XOR else self.ite(self.pending.pop(), second_last, last)

    def rebuild(self, source: Circuit, gate: Node) -> Literal:
        """A gate of another circuit, or of this one, over the pending images of all its inputs."""
        pending = self.pending
        if source.kinds[gate] == EXISTS:
            body = pending.items[0]
            variables = pending.between(1, pending.size)
            pending.size = 0
            pairs = zip(variables, source.variables_of(gate), strict=True)
            return self.requantify(
                source, gate, {node_of(new): source.origin_of(gate, old) for new, old in pairs}, body
            )
        image = self.gate(source.kinds[gate])
        self.label_like(image, source, gate)
        return image

    def label(self, literal: Literal, name: int) -> None:
        """Name a gate that has no name yet."""
        node = node_of(literal)
        if node and self.circuit.labels.items[node] == ABSENT:
            self.relabel(literal, name)

    def relabel(self, literal: Literal, name: int) -> None:
        self.circuit.labels.items[node_of(literal)] = literal_of(name) + sign_of(literal)

    def label_like(self, literal: Literal, source: Circuit, gate: Node) -> None:
        """Hand a gate's name on to the literal that replaces it."""
        label = source.labels.items[gate]
        if label != ABSENT and self.circuit.labels.items[node_of(literal)] == ABSENT:
            name = node_of(label)
            if source.names is not self._base_names and source.names is not self.circuit.names:
                name = self._own_names().intern(source.names.text(name))
            self.label(negate_if(literal, sign_of(label)), name)

    def finish(self, output: Literal, prefix: Prefix | None = None, free: Iterable[Node] | None = None) -> Qbf:
        """The result of a pass. The prefix and the free variables default to those it started from."""
        base = self._base
        if prefix is None:
            prefix = base.prefix if base else ()
        if free is None:
            free = base.free if base else ()
        return Qbf(self.circuit, output, prefix, free, self.origins, base.grouping if base else Grouping())
