"""A formula as a coloured digraph, each automorphism of which keeps the matrix's function and every block.

A vertex is a variable's literal, or says that at least so many of its children are true. That number is its colour.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from qcirtool.circuit.literals import Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, VARIABLE
from qcirtool.passes.symmetry.counters import Counters, Term, Threshold
from qcirtool.system.budget import pace

_REFINEMENTS = 2


class Graph:
    """The first vertices are `literals`, in pairs. Children come before their parents, and the output is last."""

    def __init__(self, formula: Qbf, levels: Mapping[Node, int], counters: Counters) -> None:
        """Only the variables in `levels` may move. Each literal of another has a colour of its own."""
        self._circuit = formula.circuit
        self._counters = counters
        variables = [variable for variable in formula.outer_variables if formula.polarities.is_read(variable)]
        self.literals = [literal_of(variable) + sign for variable in variables for sign in (0, 1)]
        self.colours = [
            -1 - levels.get(node_of(literal), len(formula.prefix) + vertex)
            for vertex, literal in enumerate(self.literals)
        ]
        self.children: list[list[int]] = [[] for _ in self.literals]
        self._vertices: dict[Term, int] = {literal: vertex for vertex, literal in enumerate(self.literals)}
        self._by_shape: dict[tuple[int, ...], int] = {}
        self._add_matrix(formula)

    def _reading(self, term: Term) -> tuple[int, list[Term]]:
        """How many of which terms must hold."""
        circuit = self._circuit
        if isinstance(term, Threshold):
            return term.least, [*sorted(term.literals)]
        gate = node_of(term)
        sign = sign_of(term)
        inputs: list[Term]
        if gate in self._counters.terms:
            if threshold := self._counters.threshold_of(term):
                return threshold.least, [*sorted(threshold.literals)]
            inputs = self._counters.terms[gate]
            inputs = inputs if sign else [t.negated() if isinstance(t, Threshold) else negate(t) for t in inputs]
        elif circuit.kinds[gate] == AND:
            inputs = [negate(each) for each in circuit.inputs_of(gate)] if sign else [*circuit.inputs_of(gate)]
        else:
            condition, then, otherwise = circuit.choice_of(gate)
            branches = (condition, negate_if(then, sign)), (negate(condition), negate_if(otherwise, sign))
            return 1, [Threshold(2, frozenset(branch)) for branch in branches]
        return 1 if sign else len(inputs), inputs

    def _add_matrix(self, formula: Qbf) -> None:
        """A conjunction that only one conjunction reads becomes a part of it, and likewise a disjunction."""
        readings: dict[Term, tuple[int, list[Term]]] = {}
        readers = Counter[Term]()
        order = list[Term]()
        waiting = list[tuple[Term, bool]]([(formula.output, False)])
        while waiting:
            term, is_done = waiting.pop()
            if is_done:
                order.append(term)
            elif term not in readings and (
                isinstance(term, Threshold) or formula.circuit.kinds[node_of(term)] > VARIABLE
            ):
                pace(len(readings))
                readings[term] = self._reading(term)
                readers.update(readings[term][1])
                waiting.append((term, True))
                waiting += [(each, False) for each in readings[term][1] if each not in self._vertices]
        merged: dict[Term, list[Term]] = {}  # by term, the inputs that are left after merging
        absorbed: set[Term] = set()
        for term in reversed(order):
            if term not in absorbed:
                merged[term] = self._flattened(term, readings, readers, absorbed)
        for term, inputs in reversed(merged.items()):
            least, given = readings[term]
            children = [self._vertices[each] for each in inputs]
            if least in (1, len(given)):
                children = list(set(children))
                least = 1 if least == 1 else len(children)
            self._vertices[term] = self._vertex(least, children)
        self._vertex(0, [self._vertices[formula.output]])

    @staticmethod
    def _flattened(
        term: Term, readings: Mapping[Term, tuple[int, list[Term]]], readers: Mapping[Term, int], absorbed: set[Term]
    ) -> list[Term]:
        least, inputs = readings[term]
        if 1 < least < len(inputs):
            return inputs
        waiting = list(inputs)
        kept = []
        while waiting:
            each = waiting.pop()
            if (
                readers[each] == 1
                and (inner := readings.get(each))
                and inner[0] == (1 if least == 1 else len(inner[1]))
            ):
                absorbed.add(each)
                waiting += inner[1]
            else:
                kept.append(each)
        return kept

    def _vertex(self, least: int, children: Iterable[int]) -> int:
        """An edge is there only once, so a child that counts twice gets a stand-in."""
        distinct: set[int] = set()
        for child in children:
            while child in distinct:
                child = self._vertex(1, [child])
            distinct.add(child)
        shape = (least, *sorted(distinct))
        if shape not in self._by_shape:
            self._by_shape[shape] = len(self.colours)
            self.colours.append(least)
            self.children.append(list(shape[1:]))
        return self._by_shape[shape]

    def edges(self) -> list[tuple[int, int]]:
        negations = [(vertex, vertex ^ 1) for vertex in range(len(self.literals))]
        return negations + [(parent, child) for parent, children in enumerate(self.children) for child in children]

    def movable_variables(self) -> list[Node]:
        """At least those that a symmetry moves, by a few rounds of colour refinement. Often it spares the search."""
        marks = list(self.colours)
        count = len(self.literals)
        for _ in range(_REFINEMENTS):
            for vertex in range(count, len(marks)):
                pace(vertex)
                marks[vertex] = hash((marks[vertex], sum(map(marks.__getitem__, self.children[vertex]))))
            from_above = [0] * len(marks)
            for vertex in reversed(range(len(marks))):
                pace(vertex)
                marks[vertex] = mark = hash((from_above[vertex], marks[vertex])) >> 24
                for child in self.children[vertex]:
                    from_above[child] += mark
            marks[:count] = [hash((marks[vertex], marks[vertex ^ 1])) for vertex in range(count)]
            sizes = Counter(marks[:count])
            if len(sizes) == count:
                break
        return [node_of(self.literals[vertex]) for vertex in range(0, count, 2) if sizes[marks[vertex]] > 1]
