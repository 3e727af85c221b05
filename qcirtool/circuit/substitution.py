"""Substitution without capture, on a DAG whose variables may be bound many times.

A node is rebuilt once per distinct substitution of its own free variables. A binder that would capture takes
the first safe name from a fixed list of aliases, so that the same substitutions recur and sharing survives.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from qcirtool.circuit.analyses.class_sets import EMPTY, ClassSet
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.arrays import ABSENT, IntMap
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, key_of, literal_of, node_of
from qcirtool.circuit.provenance import Origin
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.walker import UNCHANGED, Walker
from qcirtool.errors import too_large
from qcirtool.system.budget import Budget, OverBudget

_NOTHING = 0  # the empty substitution


class Elimination(NamedTuple):
    """Restates a quantifier gate as ∃kept body[definitions]."""

    body: Literal
    kept: Mapping[Node, Origin]
    # Each variable with a quantifier-free term, which may read the variables defined before it.
    definitions: Sequence[tuple[Node, Literal]] = ()


class Rewriter(Walker):
    """Applies a substitution at the output, and eliminations at the quantifier gates below it."""

    _scopes: Scopes
    _eliminations: dict[Node, Elimination]
    _changing: bytearray  # the gates that change under the empty substitution too
    _substitutions: list[dict[Node, Literal]]  # by context
    _contexts: dict[frozenset[tuple[Node, Literal]], int]
    _restrictions: IntMap  # by context and set of classes
    _growing: int  # the context that definitions are being added to
    _aliases: dict[Node, list[Node]]
    _bindable: set[Node]
    _bindable_below: dict[Node, frozenset[Node]]

    def __init__(self, formula: Qbf, scopes: Scopes, eliminations: dict[Node, Elimination], budget: Budget) -> None:
        Walker.__init__(self, Builder(formula), formula.circuit, budget)
        self._scopes = scopes
        self._eliminations = eliminations
        self._substitutions = [{}]
        self._contexts = {frozenset(): _NOTHING}
        self._restrictions = IntMap()
        self._growing = ABSENT
        self._aliases = {}
        self._bindable_below = {}
        self._bindable = {variable for binder in formula.binders for variable in self.source.variables_of(binder)}
        self._changing = bytearray(len(self.source))
        for gate in scopes.quantified if eliminations else ():
            inputs = [self._changing[node_of(literal)] for literal in self.source.inputs_of(gate)]
            self._changing[gate] = gate in eliminations or any(inputs)

    def rewrite(self, literal: Literal, values: dict[Node, Literal]) -> Literal:
        return self.image(literal, self._context_of(values))

    def _context_of(self, values: dict[Node, Literal]) -> int:
        self.budget.spend(len(values))
        context: int = self._contexts.setdefault(frozenset(values.items()), len(self._substitutions))
        if context == len(self._substitutions):
            self._substitutions.append(values)
        return context

    def narrow(self, context: int, node: Node) -> int:
        classes = self._scopes.free_in.items[node]
        if classes == EMPTY:
            context = _NOTHING
        elif context not in (_NOTHING, self._growing):
            context = self._restrict(context, classes)
        return context if context != _NOTHING or self._changing[node] else UNCHANGED

    def _restrict(self, context: int, classes: ClassSet) -> int:
        restricted = self._restrictions.get(key_of(context, classes))
        if restricted == ABSENT:
            values = self._substitutions[context]
            scopes = self._scopes
            self.budget.spend(len(values))
            restricted = self._context_of(
                {v: i for v, i in values.items() if scopes.sets.contains(classes, scopes.class_of[v])}
            )
            self._restrictions.put(key_of(context, classes), restricted)
        return restricted

    def image_of_variable(self, variable: Node, context: int) -> Literal:
        return self._substitutions[context].get(variable, literal_of(variable))

    def _plan(self, binder: Node) -> Elimination:
        if binder in self._eliminations:
            return self._eliminations[binder]
        kept = {variable: self.source.origin_of(binder, variable) for variable in self.source.variables_of(binder)}
        return Elimination(self.source.body_of(binder), kept)

    def body_of(self, binder: Node) -> Literal:
        return self._eliminations[binder].body if binder in self._eliminations else self.source.body_of(binder)

    def enter(self, binder: Node, context: int) -> int:
        plan = self._plan(binder)
        values = dict(self._substitutions[context])
        incoming: set[Node] = set()
        for literal in values.values():
            incoming |= self._bindable_in(node_of(literal))
        self.budget.spend(len(incoming) + len(plan.kept))
        for variable in plan.kept:
            if variable in incoming:
                values[variable] = literal_of(self._safe_name(variable, incoming))
        if plan.definitions:
            # One context serves all the terms, as none reads a variable before that has its value.
            self._growing = len(self._substitutions)
            self._substitutions.append(values)
            for variable, term in plan.definitions:
                values[variable] = self.image(term, self._growing)
        return self._context_of(values)

    def leave(self, binder: Node, inner: int, body: Literal) -> Literal:
        origins = {node_of(self.image_of_variable(v, inner)): origin for v, origin in self._plan(binder).kept.items()}
        return self.builder.requantify(self.source, binder, origins, body)

    def _bindable_in(self, root: Node) -> frozenset[Node]:
        """The variables below a node that some quantifier gate could capture."""
        known = self._bindable_below
        pending = [root]
        while pending:
            node = pending.pop()
            if node in known:
                continue
            inputs = [node_of(literal) for literal in self.builder.circuit.inputs_of(node)]
            missing = [below for below in inputs if below not in known]
            if missing:
                pending += [node, *missing]
                continue
            found = frozenset([node] if node in self._bindable else [])
            for below in inputs:
                self.budget.spend(1 + len(known[below]) // 16)
                if not known[below] <= found:
                    found = known[below] if found <= known[below] else found | known[below]
            known[node] = found
        return known[root]

    def _safe_name(self, variable: Node, incoming: set[Node]) -> Node:
        aliases = self._aliases.setdefault(variable, [])
        for alias in aliases:
            if alias not in incoming:
                return alias
        alias = node_of(self.builder.fresh(self.source.name_of(variable)))
        aliases.append(alias)
        self._bindable.add(alias)
        return alias


def substitute(formula: Qbf, values: Mapping[Node, Literal], max_size: float) -> Qbf:
    """Replace variables that are free in the matrix by literals of the same circuit, and undeclare them.

    The literals must not read variables of the prefix.
    """
    scopes = Scopes(formula.circuit, formula.gates, formula.binders, values)
    rewriter = Rewriter(formula, scopes, {}, Budget(max_size))
    try:
        output = rewriter.rewrite(formula.output, dict(values))
    except OverBudget:
        raise too_large("the substitution", max_size) from None
    prefix = [(universal, [v for v in block if v not in values]) for universal, block in formula.prefix]
    return rewriter.builder.finish(output, prefix, [v for v in formula.free if v not in values])


def fixed(formula: Qbf, values: Mapping[Node, bool]) -> Qbf:
    return substitute(formula, {variable: TRUE if value else FALSE for variable, value in values.items()}, float("inf"))
