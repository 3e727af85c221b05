"""Merge equal gates. Simulation proposes pairs, and a SAT solver proves them or gives a pattern that parts them."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from qcirtool.circuit.analyses.cone import gates_among, reached
from qcirtool.circuit.analyses.simulation import Simulation
from qcirtool.circuit.arrays import ABSENT, IntList, IntMap, mix
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, key_of, literal_of, negate
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import VARIABLE
from qcirtool.engines.sat import Sat
from qcirtool.limits import Limit
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass
from qcirtool.system.budget import Budget, pace

_WORK = Limit("sweeping.work", 2_000_000, "in variables of the SAT solver per call, which is what a model costs")
SWEEPING_GATES = Limit("sweeping.gates", 100_000, "on larger circuits the work would reach only a small part")
SWEEPING_PATIENCE = Limit(
    "sweeping.patience", 200_000, "since the last merge; most circuits have next to nothing to merge"
)
_MOST_CONFLICTS = Limit("sweeping.conflicts", 100, "for one pair; equal gates are mostly proved in a few")

_RANDOM_ROUNDS = 8
_BITS = 62
_WORK_PER_CALL = 300
_WORK_PER_CONFLICT = 100


def sweep(formula: Qbf, context: Context) -> Qbf | None:
    if not 1 < len(formula.gates) <= context.scaled(SWEEPING_GATES):
        return None
    builder = Builder(formula)
    (output,), merged = swept(builder, [formula.output], context.budget, context.scaled(SWEEPING_PATIENCE))
    context.statistics["merged"] = merged
    return builder.finish(output) if merged else None


def swept(builder: Builder, roots: Sequence[Literal], budget: Budget, patience: int) -> tuple[list[Literal], int]:
    """Equivalent roots, and how many gates were merged. One may come to read variables that its value ignores."""
    sweeper = _Sweeper(builder, roots, budget, patience)
    sweeper.run()
    return [sweeper.image(root) for root in roots], sweeper.merged


class _Sweeper(Rebuilder):
    merged: int
    _nodes: IntList  # the constant, the variables and the gates
    _variables: list[Node]
    _simulation: Simulation
    _phases: bytearray  # by node: its value in the first pattern, by which equal and opposite look alike
    _classes: IntList  # by node: the first that no pattern so far tells from it
    _sat: Sat | None
    _budget: Budget
    _patience: int
    _give_up_at: int  # when so much of the budget is left
    _random: Random

    def __init__(self, builder: Builder, roots: Sequence[Literal], budget: Budget, patience: int) -> None:
        Rebuilder.__init__(self, builder, builder.circuit)
        is_read = reached(self.source, roots)
        size = len(self.source)
        self._variables = [v for v in self.source.variables() if is_read[v]]
        self._nodes = IntList(1)
        self._nodes.extend([*self._variables, *gates_among(self.source, is_read)])
        self._simulation = Simulation(self.source, size, (1 << _BITS) - 1)
        self._phases = bytearray(size)
        self._classes = IntList(size)
        self._random = Random(0)
        self._sat = None
        self._budget = budget
        self.merged = 0
        self._patience = patience
        self._give_up_at = max(budget.left - patience, 0)

    def _word(self, node: Node) -> int:
        return self._simulation.word_of(literal_of(node) + self._phases[node])

    def _refine(self) -> None:
        """A rare clash of hashes only leaves two nodes in one class, for the solver to part."""
        successors = IntMap()
        for index in range(self._nodes.size):
            node = self._nodes.items[index]
            first = self._classes.items[node]
            word = self._word(node)
            if word != self._word(first):
                key = key_of(first, mix(mix(0, word >> 31), word & 0x7FFFFFFF))
                if successors.get(key) == ABSENT:
                    successors.put(key, node)
                self._classes.items[node] = successors.get(key)

    def _random_round(self, round: int) -> None:
        """Some rounds are mostly ones or mostly zeros, to reach wide gates."""
        for variable in self._variables:
            bits = self._random.getrandbits(_BITS)
            for _ in range(round // 2):
                bits &= self._random.getrandbits(_BITS)
            self._simulation.words[variable] = bits ^ self._simulation.all_ones if round % 2 else bits
        self._simulation.run(self._nodes)
        for node in range(len(self._phases) if round == 0 else 0):
            self._phases[node] = self._simulation.words[node] & 1
        self._refine()

    def run(self) -> None:
        for round in range(_RANDOM_ROUNDS):
            self._random_round(round)
        for index in range(self._nodes.size):
            pace(index)
            gate = self._nodes.items[index]
            if self.source.kinds[gate] > VARIABLE:
                self.rebuild(gate)
                self._merge(gate)

    def _merge(self, gate: Node) -> None:
        first = self._classes.items[gate]
        own = self.image(literal_of(gate))
        other = self.image(literal_of(first) + (self._phases[first] ^ self._phases[gate]))
        if own == other or self._budget.left <= self._give_up_at:
            return
        if self._never(own, negate(other)) and self._never(negate(own), other):
            self.replace(literal_of(gate), other)
            self.merged += 1
            self._give_up_at = max(self._budget.left - self._patience, 0)

    def _never(self, left: Literal, right: Literal) -> bool:
        if FALSE in (left, right):
            return True
        if self._sat is None:
            self._sat = Sat(self.builder.circuit, True)
        found = self._sat.solve((left, right), _MOST_CONFLICTS.value)
        self._budget.charge(_WORK_PER_CALL)
        if found is None:
            self._budget.charge(_MOST_CONFLICTS.value * _WORK_PER_CONFLICT)
        elif found:
            self._budget.charge(self._sat.size + self._nodes.size // 4)
            self._learn(self._sat.values(self._variables))
        else:
            self._sat.add((negate(left), negate(right)))
        return found is False

    def _learn(self, pattern: list[bool]) -> None:
        """The pattern itself, and neighbours that differ from it in one variable each."""
        for variable, value in zip(self._variables, pattern, strict=True):
            self._simulation.words[variable] = self._simulation.all_ones if value else 0
        one: int = 1
        for bit in range(1, _BITS):
            self._simulation.words[self._variables[int(self._random.random() * len(pattern))]] ^= one << bit
        self._simulation.run(self._nodes)
        self._refine()


SWEEPING = Pass("sweeping", "merge gates that a SAT solver proves equal", sweep, work=_WORK)
