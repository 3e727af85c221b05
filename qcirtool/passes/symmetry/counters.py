"""Read sequential counters as the thresholds that they compute. A counter has an order, and its function has none.

The one rule: at least k of S, or x and at least k − 1 of S, is at least k of S and x. So each reading is exact.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND
from qcirtool.system.budget import Budget


class Threshold(NamedTuple):
    """At least so many of the literals are true."""

    least: int
    literals: frozenset[Literal]

    def negated(self) -> Threshold:
        return Threshold(len(self.literals) - self.least + 1, frozenset(map(negate, self.literals)))


Term = Literal | Threshold


class Counters:
    """`terms` has the `and` gates in which counters were found. The gate is false exactly if one of its terms holds."""

    def __init__(self, formula: Qbf, budget: Budget) -> None:
        self._circuit = formula.circuit
        self._budget = budget
        self.terms: dict[Node, list[Term]] = {}
        self._meanings: dict[Literal, Threshold] = {}
        circuit = formula.circuit
        self._pairs = {
            literal_of(gate): circuit.inputs_of(gate)
            for gate in formula.gates
            if circuit.end(gate) - circuit.start(gate) == 2 and circuit.kinds[gate] == AND
        }
        # Every counter begins with both the conjunction and the disjunction of two literals.
        present = set(map(tuple, self._pairs.values()))
        self._seeds = {gate for gate, (a, b) in self._pairs.items() if (negate(a), negate(b)) in present}
        for gate in formula.gates if self._seeds else ():
            if budget.left > 0 and circuit.kinds[gate] == AND:
                self._fold(gate)

    def threshold_of(self, literal: Literal) -> Threshold | None:
        terms = self.terms.get(node_of(literal), ())
        if len(terms) != 1 or not isinstance(terms[0], Threshold):
            return None
        return terms[0] if sign_of(literal) else terms[0].negated()

    def _normal(self, least: int, literals: frozenset[Literal]) -> Threshold:
        """Chains of `and` or of `or` are flattened, as it is open where they end and what is counted begins."""
        if 1 < least < len(literals):
            return Threshold(least, literals)
        sign = int(least == 1)
        seen = set(literals)
        waiting = list(literals)
        leaves = set()
        while waiting:
            literal = waiting.pop()
            if sign_of(literal) == sign and self._circuit.kinds[node_of(literal)] == AND:
                inputs = {negate_if(each, sign) for each in self._circuit.inputs_of(node_of(literal))}
                self._budget.charge(len(inputs))
                waiting += inputs - seen
                seen |= inputs
            else:
                leaves.add(literal)
        return Threshold(1 if sign else len(leaves), frozenset(leaves))

    def _meaning(self, gate: Literal) -> Threshold:
        if gate not in self._meanings:
            inputs = frozenset(negate_if(each, sign_of(gate)) for each in self._circuit.inputs_of(node_of(gate)))
            self._meanings[gate] = self.threshold_of(gate) or self._normal(1 if sign_of(gate) else len(inputs), inputs)
        return self._meanings[gate]

    def _fold(self, gate: Node) -> None:
        kinds = self._circuit.kinds
        left = dict.fromkeys(map(negate, self._circuit.inputs_of(gate)))
        steps: dict[Threshold, list[tuple[Literal, Literal]]] = defaultdict(list)  # a term, and its new literal
        for term in left:
            for below, new in zip(pair := self._pairs.get(term, ()), reversed(pair), strict=True):
                if sign_of(below) and kinds[node_of(below)] == AND and self._budget.left > 0:
                    steps[self._meaning(below)].append((term, new))
        found: list[Term] = []
        for first, (least, literals) in self._beginnings(list(left), steps) if steps else ():
            used = [first]
            while first in left and self._budget.left > 0:
                self._budget.charge(len(literals))
                further = steps.get(self._normal(least - 1, literals), ())
                step = next(((term, new) for term, new in further if term in left and new not in literals), None)
                if step is None:
                    break
                used.append(step[0])
                literals |= {step[1]}
            if len(used) > 1:
                found.append(Threshold(least, literals))
                for term in used:
                    left.pop(term, None)
        if found:
            self.terms[gate] = [*left, *found]

    def _beginnings(
        self, terms: list[Literal], steps: dict[Threshold, list[tuple[Literal, Literal]]]
    ) -> list[tuple[Literal, Threshold]]:
        """The terms that are thresholds of two or more, each with its reading."""
        wanted = [literals for least, literals in steps if 1 < least == len(literals) - 1]
        conjunctions = {self._normal(len(literals), literals): literals for literals in wanted}
        found = []
        for term in terms:
            if known := self.threshold_of(term):
                found.append((term, known))
            elif term in self._seeds:
                found.append((term, Threshold(2, frozenset(self._pairs[term]))))
            elif conjunctions and not sign_of(term) and self._circuit.kinds[node_of(term)] == AND:
                literals = conjunctions.get(self._meaning(term))
                found += [(term, Threshold(len(literals), literals))] if literals else []
        return found
