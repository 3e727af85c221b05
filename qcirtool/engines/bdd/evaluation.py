"""The BDDs of a circuit's nodes, from the inputs up. A conjunction under ∃ is never built whole."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from qcirtool.circuit.analyses.clauses import Flattener
from qcirtool.circuit.analyses.masks import bits_of
from qcirtool.circuit.literals import Literal, Node, negate, node_of, sign_of
from qcirtool.circuit.store import AND, EXISTS, VARIABLE, XOR, Circuit
from qcirtool.engines.bdd.diagrams import Diagrams
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import OverBudget

if TYPE_CHECKING:
    from oxidd.bcdd import BCDDFunction as Bdd


class TooLarge(Exception):
    """One BDD is; others may still do."""


class Part(NamedTuple):
    function: Bdd
    support: int  # a bit for each level that it may read
    size: int  # a bound on its nodes


class Bucket(NamedTuple):
    """These variables were projected out of the conjunction of two parts."""

    variables: list[Node]
    left: Part
    right: Part


class Evaluation:
    def __init__(self, circuit: Circuit, diagrams: Diagrams, largest: float) -> None:
        self.diagrams = diagrams
        self._circuit = circuit
        self._largest = largest
        self._flattener = Flattener(circuit)
        self._cases: dict[Node, list[list[Literal]]] = {}  # each binder's body as a disjunction of conjunctions
        self.parts = {v: Part(diagrams.variables[v], 1 << level, 1) for v, level in diagrams.levels.items()}
        self.projected = 0  # variables, as a measure of progress
        self.parts[0] = Part(diagrams.false, 0, 0)

    def conjuncts(self, literal: Literal) -> list[Literal]:
        return self._flattener.conjuncts(literal).tolist()

    def _needs(self, gate: Node) -> list[Literal]:
        circuit = self._circuit
        if circuit.kinds[gate] != EXISTS:
            return circuit.inputs_of(gate)
        if gate not in self._cases:
            disjuncts = map(negate, self.conjuncts(negate(circuit.body_of(gate))))
            self._cases[gate] = list(map(self.conjuncts, disjuncts))
        return [literal for case in self._cases[gate] for literal in case]

    def schedule(self, roots: Iterable[Literal]) -> list[Node]:
        """The gates whose BDDs the roots need, inputs first."""
        needed = set()
        pending = list(map(node_of, roots))
        while pending:
            node = pending.pop()
            if node not in needed and self._circuit.kinds[node] > VARIABLE:
                needed.add(node)
                pending += map(node_of, self._needs(node))
        return sorted(needed)

    def part_of(self, literal: Literal) -> Part:
        if node_of(literal) not in self.parts:
            raise TooLarge
        part = self.parts[node_of(literal)]
        return negated(part) if sign_of(literal) else part

    def cases_of(self, binder: Node) -> list[list[Part]]:
        return [list(map(self.part_of, case)) for case in self._cases[binder]]

    def compute_all(self, gates: Iterable[Node], stop_at_failure: bool = False) -> int:
        """As many as there is room for. Returns how many have a BDD."""
        done = 0
        for gate in gates:
            ACTIVITY.count("gates tried as BDDs")
            try:
                if gate not in self.parts:
                    self._compute(gate)
                done += 1
            except TooLarge:
                if stop_at_failure:
                    break
            except OverBudget:
                break
        return done

    def _compute(self, gate: Node) -> None:
        """Raises TooLarge if the gate is, or one that it needs was."""
        circuit = self._circuit
        before = self.diagrams.budget.left
        kind = circuit.kinds[gate]
        inputs = list(map(self.part_of, self._needs(gate)))
        if kind == AND:
            part = self.conjoin(inputs)
        elif kind == EXISTS:
            cases = [self.project(circuit.variables_of(gate), case) for case in self.cases_of(gate)]
            part = negated(self.conjoin([negated(self.conjoin(case)) for case in cases]))
        else:
            first, *others = (part.function for part in inputs)
            part = self._checked(
                self.diagrams.apply(first.__xor__ if kind == XOR else first.ite, *others), inputs, before
            )
        self.parts[gate] = part

    def _checked(self, function: Bdd, inputs: Sequence[Part], before: int, removed: int = 0) -> Part:
        """Counting a BDD's nodes costs as much as making it, so a bound serves while it is small."""
        support = 0
        size = before - self.diagrams.budget.left
        for part in inputs:
            support = support | part.support
            size = size + part.size
        if size > self._largest:
            size = function.node_count()
            if size > self._largest:
                raise TooLarge
        return Part(function, support & ~removed, size)

    def _both(self, left: Part, right: Part) -> Part:
        before = self.diagrams.budget.left
        return self._checked(self.diagrams.both(left.function, right.function), (left, right), before)

    def conjoin(self, parts: Sequence[Part]) -> Part:
        """From the bottom of the order up, which keeps each step near the top of the result so far."""
        ordered = sorted(parts, key=lambda part: -(part.support & -part.support))
        result, *others = ordered or [Part(self.diagrams.true, 0, 0)]
        for part in others:
            result = self._both(result, part)
        return result

    def choice(self, condition: Part, then: Part, otherwise: Part) -> Part:
        before = self.diagrams.budget.left
        function = self.diagrams.apply(condition.function.ite, then.function, otherwise.function)
        return self._checked(function, (condition, then, otherwise), before)

    def cofactors(self, part: Part, variable: Node) -> tuple[Part, Part]:
        """Where it is true, and where it is false. Unlike composition, this finds earlier results in the cache."""
        before = self.diagrams.budget.left
        mask = self.mask([variable])
        own = self.diagrams.variables[variable]
        high, low = (self.diagrams.exists_both([variable], part.function, literal) for literal in (own, ~own))
        return self._checked(high, [part], before, mask), self._checked(low, [part], before, mask)

    def composed(self, part: Part, values: Mapping[Node, Part]) -> Part:
        """The values must read none of the variables that they replace."""
        before = self.diagrams.budget.left
        pairs = [(self.diagrams.levels[v], value.function) for v, value in values.items()]
        function = self.diagrams.apply(part.function.substitute, part.function.make_substitution(pairs))
        return self._checked(function, [part, *values.values()], before, self.mask(values))

    def mask(self, variables: Iterable[Node]) -> int:
        levels = self.diagrams.levels
        return sum(1 << levels[variable] for variable in variables if variable in levels)

    def variables_in(self, mask: int) -> list[Node]:
        return [self.diagrams.order[level] for level in bits_of(mask)]

    def project_one(self, mask: int, part: Part) -> Part:
        before = self.diagrams.budget.left
        variables = self.variables_in(part.support & mask)
        return self._checked(self.diagrams.exists(variables, part.function), [part], before, mask)

    def project(self, variables: Collection[Node], parts: list[Part], trail: list[Bucket] | None = None) -> list[Part]:
        """∃ over a conjunction, bucket by bucket."""
        mask = self.mask(variables)
        done: list[Part] = []
        buckets: dict[int, list[Part]] = {}

        def place(part: Part) -> None:
            last = (part.support & mask).bit_length()
            (buckets.setdefault(last, []) if last else done).append(part)

        for part in parts:
            place(part)
        while buckets:
            bucket = buckets.pop(max(buckets))
            removed = 0
            for part in bucket:
                removed |= part.support & mask
            for part in (part for others in buckets.values() for part in others):
                removed &= ~part.support
            self.diagrams.budget.charge(len(buckets))
            bucket.sort(key=lambda part: -(part.support & -part.support))
            halves = (self.conjoin(bucket[:-1]), bucket[-1])
            before = self.diagrams.budget.left
            function = self.diagrams.exists_both(
                self.variables_in(removed), halves[0].function, halves[1].function, halves[0].size * halves[1].size
            )
            place(self._checked(function, halves, before, removed))
            if trail is not None:
                trail.append(Bucket(self.variables_in(removed), *halves))
            self.projected += removed.bit_count()
        return [part for part in done if part.function != self.diagrams.true]


def negated(part: Part) -> Part:
    return Part(~part.function, part.support, part.size)
