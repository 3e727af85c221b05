"""Carry a cone into a builder from the top down, for passes in which a node may have several images."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, key_of, literal_of, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, VARIABLE, Circuit
from qcirtool.system.budget import Budget

UNCHANGED = -1  # as a context: the node is its own image


class Walker:
    """A node is rebuilt once per *context*, which is a number. Subclasses say what contexts mean."""

    builder: Builder
    source: Circuit
    budget: Budget
    memo: IntMap  # images, by context and node
    _frames: IntList  # for each open gate: its literal, its context, its inputs' context, the next wire
    _results: IntList

    def __init__(self, builder: Builder, source: Circuit, budget: Budget) -> None:
        self.builder = builder
        self.source = source
        self.budget = budget
        self.memo = IntMap()
        self._frames = IntList()
        self._results = IntList()

    def narrow(self, context: int, node: Node) -> int:
        """The part of a context that matters to a node."""
        return context

    def image_of_variable(self, variable: Node, context: int) -> Literal:
        raise NotImplementedError

    def enter(self, binder: Node, context: int) -> int:
        """The context of a quantifier gate's body."""
        return context

    def body_of(self, binder: Node) -> Literal:
        return self.source.body_of(binder)

    def leave(self, binder: Node, inner: int, body: Literal) -> Literal:
        """The image of a quantifier gate, given its body's."""
        source = self.source
        origins = {
            node_of(self.image_of_variable(v, inner)): source.origin_of(binder, v) for v in source.variables_of(binder)
        }
        return self.builder.requantify(source, binder, origins, body)

    def image(self, literal: Literal, context: int) -> Literal:
        frames = self._frames
        source = self.source
        floor = frames.size  # `enter` may ask for images too
        self._visit(literal, context)
        while frames.size > floor:
            top = frames.size - 4
            gate = node_of(frames.items[top])
            inner = frames.items[top + 2]
            wire = frames.items[top + 3]
            if wire < source.operand_end(gate):
                frames.items[top + 3] = wire + 1
                self._visit(self.body_of(gate) if source.kinds[gate] == EXISTS else source.inputs.items[wire], inner)
            else:
                frames.size = top
                self._close(frames.items[top], frames.items[top + 1], inner)
        return self._results.pop()

    def _visit(self, literal: Literal, outer: int) -> None:
        node = node_of(literal)
        context = self.narrow(outer, node) if node else UNCHANGED
        if context == UNCHANGED:
            self._results.push(literal)
            return
        image = self.memo.get(key_of(context, node))
        if image == ABSENT and self.source.kinds[node] == VARIABLE:
            image = self.image_of_variable(node, context)
            self.memo.put(key_of(context, node), image)
        if image != ABSENT:
            self._results.push(negate_if(image, sign_of(literal)))
            return
        inner = self.enter(node, context) if self.source.kinds[node] == EXISTS else context
        self._frames.push(literal)
        self._frames.push(context)
        self._frames.push(inner)
        self._frames.push(self.source.start(node))

    def _close(self, literal: Literal, context: int, inner: int) -> None:
        gate = node_of(literal)
        results = self._results
        count = self.source.operand_end(gate) - self.source.start(gate)
        self.budget.spend(count)
        if self.source.kinds[gate] == EXISTS:
            image = self.leave(gate, inner, results.pop())
        else:
            results.size -= count
            for index in range(results.size, results.size + count):
                self.builder.pending.push(results.items[index])
            image = self.builder.rebuild(self.source, gate)
        self.memo.put(key_of(context, gate), image)
        results.push(negate_if(image, sign_of(literal)))


class Copier(Walker):
    """Copies cones, and what they share once. Variables match by name, unless `image_of` gives their literals.

    Every occurrence is replaced, bound ones too, so only variables may replace bound variables.
    """

    _image_of: Callable[[Node], Literal] | None

    def __init__(self, builder: Builder, source: Circuit, image_of: Callable[[Node], Literal] | None = None) -> None:
        Walker.__init__(self, builder, source, Budget())
        self._image_of = image_of

    def image_of_variable(self, variable: Node, context: int) -> Literal:
        if self._image_of:
            return self._image_of(variable)
        return self.builder.variable(self.source.name_of(variable))

    def copy(self, root: Literal) -> Literal:
        return self.image(root, 0)

    def embed(self, formula: Qbf) -> Literal:
        """A formula over the source as one literal, with its prefix as gates."""
        prefix = [(kind, [node_of(self.image_of_variable(v, 0)) for v in block]) for kind, block in formula.prefix]
        return self.builder.under(prefix, self.copy(formula.output))


def embed(builder: Builder, formula: Qbf) -> Literal:
    return Copier(builder, formula.circuit).embed(formula)


def replacing(builder: Builder, source: Circuit, values: Mapping[Node, Literal]) -> Copier:
    """For a builder that has the source's variables. Values may be added later, for variables not yet copied."""
    return Copier(builder, source, lambda variable: values.get(variable, literal_of(variable)))


def restricted(builder: Builder, root: Literal, values: Mapping[Node, Literal]) -> Literal:
    """A cone of the builder's own circuit, with some variables replaced. It must bind none that is involved."""
    return replacing(builder, builder.circuit, values).copy(root)
