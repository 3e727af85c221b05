"""Rename so that no variable is bound twice, or both bound and free.

A node gets one copy per distinct binding of its own free variables. The innermost binder copy that binds
one of them decides all the others, so that copy is the node's context.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.class_sets import EMPTY, ClassSet
from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import RENAMED, Copies, GateCopy, Record
from qcirtool.circuit.literals import Literal, Node, key_of, literal_of, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import tidy
from qcirtool.circuit.walker import UNCHANGED, Walker
from qcirtool.limits import Limit
from qcirtool.prenexing.growth import least_rectified_wires
from qcirtool.system.budget import Budget, OverBudget

_BASE_WIRES = Limit("rectify.base", 10_000, "wires that are copied before their number is counted")
_WIRES_PER_WIRE = Limit("rectify.per-wire", 3, "more for each wire; most circuits need no copy at all")

_TOP = 0  # the context outside all quantifier gates


def rectify(formula: Qbf, max_size: float, record: Record = None) -> Qbf | None:
    """None if the copies would have more than `max_size` wires. Unused bound variables are dropped."""
    if formula.is_prenex:
        return formula
    # Counting the copies is slower than making a few, and far quicker than making very many.
    modest = min(max_size, _WIRES_PER_WIRE.value * formula.wires + _BASE_WIRES.value)
    if (result := _rectified_within(formula, modest, record)) or modest == max_size:
        return result
    return (
        _rectified_within(formula, max_size, record) if least_rectified_wires(formula, max_size) <= max_size else None
    )


def _rectified_within(formula: Qbf, max_size: float, record: Record) -> Qbf | None:
    rectifier = _Rectifier(formula, Budget(max_size), record is not None)
    try:
        result = rectifier.builder.finish(rectifier.image(formula.output, _TOP))
    except OverBudget:
        return None
    if record is not None:
        record.append(Copies([rectifier.copies[context] for context in sorted(rectifier.copies)]))
    del rectifier
    return tidy(result)


class _Rectifier(Walker):
    """The binder copies form a tree, with skew-binary jump pointers (Myers 1983)."""

    copies: dict[int, GateCopy]  # by context, if it is recording
    _digests: Digests | None
    _scopes: Scopes
    _taken: set[Node]
    _parents: IntList
    _depths: IntList
    _binds: IntList
    _jumps: IntList
    _jump_binds: IntList  # all that the copies bind which a jump skips

    def __init__(self, formula: Qbf, budget: Budget, is_recording: bool) -> None:
        Walker.__init__(self, Builder(formula), formula.circuit, budget)
        self.copies = {}
        self._digests = Digests(formula) if is_recording else None
        self._scopes = formula.scopes
        self._taken = set(formula.outer_variables)
        self._parents = IntList(1, _TOP)
        self._depths = IntList(1)
        self._binds = IntList(1, EMPTY)
        self._jumps = IntList(1, _TOP)
        self._jump_binds = IntList(1, EMPTY)

    def narrow(self, context: int, node: Node) -> int:
        sets = self._scopes.sets
        classes = self._scopes.free_in.items[node]
        if classes == EMPTY:
            return _TOP if self._scopes.heights.items[node] else UNCHANGED
        while context != _TOP and not sets.overlap(self._binds.items[context], classes):
            is_near = sets.overlap(self._jump_binds.items[context], classes)
            context = self._parents.items[context] if is_near else self._jumps.items[context]
        return context

    def image_of_variable(self, variable: Node, context: int) -> Literal:
        if context == _TOP or variable not in self._taken:
            self._taken.add(variable)
            return literal_of(variable)
        return self.builder.fresh(self.source.name_of(variable))

    def enter(self, binder: Node, context: int) -> int:
        sets = self._scopes.sets
        depths = self._depths
        jump = self._jumps.items[context]
        binds: ClassSet = self._scopes.bound_by[binder]
        if depths.items[context] - depths.items[jump] == depths.items[jump] - depths.items[self._jumps.items[jump]]:
            skipped = sets.union(self._jump_binds.items[context], self._jump_binds.items[jump])
            self._jumps.push(self._jumps.items[jump])
            self._jump_binds.push(sets.union(binds, skipped))
        else:
            self._jumps.push(context)
            self._jump_binds.push(binds)
        self._parents.push(context)
        self._binds.push(binds)
        depths.push(depths.items[context] + 1)
        return depths.size - 1

    def leave(self, binder: Node, inner: int, body: Literal) -> Literal:
        images = {variable: self.memo.get(key_of(inner, variable)) for variable in self.source.variables_of(binder)}
        origins = {node_of(image): self.source.origin_of(binder, v) for v, image in images.items() if image != ABSENT}
        self.budget.spend(len(origins))
        if self._digests is not None:
            old = [self.source.name_of(variable) for variable, image in images.items() if image != ABSENT]
            new = [self.builder.circuit.name_of(variable) for variable in origins]
            self.copies[inner] = GateCopy(self._digests.of(binder), self._parents.items[inner], RENAMED, old, new)
        return self.builder.requantify(self.source, binder, origins, body)
