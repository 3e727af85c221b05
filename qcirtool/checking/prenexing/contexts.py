"""Build each node once for each copy of the innermost gate that binds one of its free variables.

Such a copy is a *context*, and 0 is the one outside all gates. A literal's image replaces it where it occurs
positively. An image is *exact* if it has the literal's value whatever the lifted variables are; if not, it has that
value only once they are played well.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qcirtool.checking.prenexing import Unproved
from qcirtool.circuit.analyses.class_sets import EMPTY, ClassSet, ClassSets
from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, key_of, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, EXISTS, VARIABLE, XOR, Circuit
from qcirtool.system.budget import pace


class Contexts:
    """`open_gate` gives the context of a quantifier gate's body, and `close_gate` gives the gate its images."""

    builder: Builder
    parents: IntList  # by context
    rules: IntList  # by context: the nearest one whose images go into a rule of their own, or else 0
    wants_both: bytearray  # by context: the images of the body and of its negation
    holds_binder: bytearray  # by node
    is_turned: bytearray  # by node: an xor that branches on its second input
    is_exact: bool  # whether all images were that have been fetched since it was last set
    open_gate: Callable[[Literal, int], int]
    close_gate: Callable[[Literal, int, int], None]
    _source: Circuit
    _by_polarity: bool
    _sets: ClassSets
    _free: IntList  # by node: the groups of bound variables that it reads
    _bound_by: IntList  # by gate
    _binds: IntList  # by context
    # By context: an ancestor to skip to, how many contexts that skips, and all that those bind. Two neighbouring
    # skips of one length make a longer one, so any ancestor is logarithmically many steps away.
    _skips_to: IntList
    _skip_lengths: IntList
    _skipped_binds: IntList
    _images: IntMap  # by context and literal: twice the image, and 1 if it is not exact
    _pending: IntList  # pairs of a literal and its context

    def __init__(self, formula: Qbf, by_polarity: bool) -> None:
        self.builder = Builder(formula)
        self._source = formula.circuit
        self._by_polarity = by_polarity
        self.parents = IntList(1)
        self.rules = IntList(1)
        self.wants_both = bytearray(1)
        self._binds = IntList(1)
        self._skips_to = IntList(1)
        self._skip_lengths = IntList(1)
        self._skipped_binds = IntList(1)
        size = len(formula.circuit)
        self._free = IntList(size)
        self._bound_by = IntList(size)
        self.holds_binder = bytearray(size)
        self._images = IntMap()
        self._pending = IntList()
        self.is_turned = bytearray(size)
        self._group_variables(formula.binders)
        self._find_free(formula.gates)

    def _group_variables(self, binders: list[Node]) -> None:
        """Those with the same binders are always bound together."""
        binders_of: dict[Node, list[Node]] = {}
        for binder in binders:
            for variable in self._source.variables_of(binder):
                binders_of.setdefault(variable, []).append(binder)
        groups: dict[tuple[Node, ...], int] = {}
        numbers = [groups.setdefault(tuple(own), len(groups)) for own in binders_of.values()]
        self._sets = ClassSets(len(groups))
        for variable, number in zip(binders_of, numbers, strict=True):
            self._free.items[variable] = self._sets.singleton(number)

    def _find_free(self, gates: IntList) -> None:
        source = self._source
        sets = self._sets
        for index in range(gates.size):
            pace(index)
            gate = gates.items[index]
            free: ClassSet = EMPTY
            bound: ClassSet = EMPTY
            for wire in range(source.start(gate), source.end(gate)):
                below = node_of(source.inputs.items[wire])
                self.holds_binder[gate] |= self.holds_binder[below]
                if wire < source.operand_end(gate):
                    free = sets.union(free, self._free.items[below])
                else:
                    bound = sets.union(bound, self._free.items[below])
                    self.holds_binder[gate] = 1
            self._free.items[gate] = sets.difference(free, bound)
            self._bound_by.items[gate] = bound

    def add(self, gate: Node, parent: int, values: Mapping[Node, Literal], has_rule: bool, wants_both: bool) -> int:
        """A new context, in which the gate's variables have these images."""
        context = self.parents.size
        self.parents.push(parent)
        self.rules.push(context if has_rule else self.rules.items[parent])
        self.wants_both.append(wants_both)
        self._binds.push(self._bound_by.items[gate])
        self._add_skip(parent, self._bound_by.items[gate])
        for variable, value in values.items():
            self.put(literal_of(variable), context, value, True)
        return context

    def _add_skip(self, parent: int, binds: ClassSet) -> None:
        farther = self._skips_to.items[parent]
        length = self._skip_lengths.items[parent]
        if parent and length == self._skip_lengths.items[farther]:
            skipped = self._sets.union(self._skipped_binds.items[parent], self._skipped_binds.items[farther])
            self._skips_to.push(self._skips_to.items[farther])
            self._skip_lengths.push(2 * length + 1)
            self._skipped_binds.push(self._sets.union(binds, skipped))
        else:
            self._skips_to.push(parent)
            self._skip_lengths.push(1)
            self._skipped_binds.push(binds)

    def _narrowed(self, node: Node, context: int) -> int:
        free: ClassSet = self._free.items[node]
        if free == EMPTY:
            return 0
        while context and not self._sets.overlap(self._binds.items[context], free):
            if self._sets.overlap(self._skipped_binds.items[context], free):
                context = self.parents.items[context]
            else:
                context = self._skips_to.items[context]
        return context

    def _stored_sign(self, literal: Literal) -> int:
        """1 if its image is only kept as that of its negation."""
        return 0 if self._by_polarity and self.holds_binder[node_of(literal)] else sign_of(literal)

    def put(self, literal: Literal, context: int, image: Literal, is_exact: bool) -> None:
        sign = self._stored_sign(literal)
        self._images.put(key_of(context, negate_if(literal, sign)), 2 * negate_if(image, sign) + (0 if is_exact else 1))

    def _entry(self, literal: Literal, context: int) -> int:
        """For a context that is narrowed."""
        if not context and not self.holds_binder[node_of(literal)]:
            return 2 * literal
        sign = self._stored_sign(literal)
        entry: int = self._images.get(key_of(context, negate_if(literal, sign)))
        return entry if entry == ABSENT else entry ^ 2 * sign

    def _ask_for(self, literal: Literal, context: int) -> None:
        own = self._narrowed(node_of(literal), context)
        if self._entry(literal, own) == ABSENT:
            self._pending.push(negate_if(literal, self._stored_sign(literal)))
            self._pending.push(own)

    def fetch(self, literal: Literal, context: int) -> Literal:
        """An image that has been built."""
        own = self._narrowed(node_of(literal), context)
        entry = self._entry(literal, own)
        if entry & 1:
            self.is_exact = False
            if self.rules.items[own] != self.rules.items[context]:
                raise Unproved("a gadget's rule reads a gate that was lifted outside it")
        return entry >> 1

    def image(self, root: Literal) -> Literal:
        source = self._source
        pending = self._pending
        self._ask_for(root, 0)
        steps: int = 0
        while pending.size:
            steps += 1
            pace(steps)
            size = pending.size
            literal = pending.items[size - 2]
            context = pending.items[size - 1]
            inner: int = context
            if self._entry(literal, context) != ABSENT:
                pending.size -= 2
                continue
            if source.kinds[node_of(literal)] == VARIABLE:
                raise Unproved(f"a copy of its gate gives {source.name_of(node_of(literal))!r} no variable")
            if source.kinds[node_of(literal)] == EXISTS:
                inner = self.open_gate(literal, context)
            self._ask_for_operands(literal, inner)
            if pending.size == size:
                self.is_exact = True
                if source.kinds[node_of(literal)] == EXISTS:
                    self.close_gate(literal, context, inner)
                else:
                    image = self._gate(literal, context)
                    self.put(literal, context, image, self.is_exact)
        return self.fetch(root, 0)

    def _ask_for_operands(self, literal: Literal, context: int) -> None:
        source = self._source
        gate = node_of(literal)
        sign = sign_of(literal)
        if source.is_choice(gate):
            for part in range(4):
                self._ask_for(self._part_of_choice(literal, part), context)
            return
        for wire in range(source.start(gate), source.operand_end(gate)):
            self._ask_for(negate_if(source.inputs.items[wire], sign), context)
        if source.kinds[gate] == EXISTS and self.wants_both[context]:
            self._ask_for(negate_if(source.body_of(gate), 1 - sign), context)

    def _part_of_choice(self, literal: Literal, part: int) -> Literal:
        """The condition, its negation, and what the literal is under each."""
        source = self._source
        gate = node_of(literal)
        condition = source.condition_of(gate)
        then = source.then_of(gate)
        otherwise = source.else_of(gate)
        if self.is_turned[gate] and source.kinds[gate] == XOR:
            condition, then, otherwise = otherwise, negate(condition), condition
        return negate_if(condition, part) if part < 2 else negate_if(then if part == 2 else otherwise, sign_of(literal))

    def _gate(self, literal: Literal, context: int) -> Literal:
        source = self._source
        builder = self.builder
        gate = node_of(literal)
        sign = sign_of(literal)
        if source.kinds[gate] == AND:
            for wire in range(source.start(gate), source.end(gate)):
                builder.pending.push(negate_if(self.fetch(negate_if(source.inputs.items[wire], sign), context), sign))
            return negate_if(builder.conjoin(), sign)
        holds = self.fetch(self._part_of_choice(literal, 0), context)
        fails = self.fetch(self._part_of_choice(literal, 1), context)
        then = self.fetch(self._part_of_choice(literal, 2), context)
        otherwise = self.fetch(self._part_of_choice(literal, 3), context)
        if holds == negate(fails):
            return builder.ite(holds, then, otherwise)
        return builder.either(builder.both(holds, then), builder.both(fails, otherwise))
