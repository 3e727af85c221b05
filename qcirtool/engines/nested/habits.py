"""For each bound variable, the parameter that it had best copy.

A body does not show which copy suits the arguments that its callers give. So the choice is tried on earlier arguments:
one variable at a time takes the term under which the most conjuncts hold. A move that departs from these *habits* in
only a few variables then gives a lemma that holds on many arguments.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.clauses import conjuncts
from qcirtool.circuit.analyses.readers import Readers
from qcirtool.circuit.analyses.simulation import Simulation, ones_in
from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.literals import Literal, Node, key_of, literal_of, negate, negate_if, node_of
from qcirtool.circuit.relations.drafts import Relation
from qcirtool.circuit.store import Circuit
from qcirtool.engines.cegar.learning import CEGAR_SAMPLES
from qcirtool.engines.cegar.position import Position
from qcirtool.limits import Limit

NESTED_FIRST_HABITS = Limit(
    "nested.first-habits", 8, "lemmas of a relation, before its variables get habits and its vectors guesses"
)
_HABIT_TRIALS = Limit("nested.habit-trials", 20, "times the body, for each of those lemmas, to try other habits")

_MOST_WEIGHT = 1024


class Habits:
    _terms: IntList  # by variable: a literal of a parameter, or ABSENT
    _position: Position
    _circuit: Circuit
    _readers: Readers
    _gates: IntList
    _first_bound: Node
    _first_call: Node
    _weights: IntList  # by literal, for the conjuncts
    _pairs: IntList  # of a bound variable and a parameter that one gate of two inputs reads
    _cone: IntList  # the gates above the variable that is being tried
    _is_in_cone: bytearray
    _samples: Simulation  # with a bit for each play
    _plays: int
    _next_round: int  # in plays
    _next_pair: int
    _credit: int  # the work that trials may still take

    def __init__(self, position: Position, relation: Relation, gates: IntList, readers: Readers) -> None:
        size = len(relation.circuit)
        self._position = position
        self._circuit = relation.circuit
        self._gates = gates
        self._readers = readers
        self._first_bound = 1 + relation.parameters
        self._first_call = self._first_bound + relation.bound
        self._terms = IntList(self._first_call + len(relation.calls), ABSENT)
        self._weights = IntList(2 * size)
        self._pairs = IntList()
        self._cone = IntList()
        self._samples = Simulation(relation.circuit, size, 0)
        self._is_in_cone = bytearray(size)
        self._plays = 0
        self._next_pair = 0
        self._credit = 0
        self._next_round = NESTED_FIRST_HABITS.value
        self._weigh(relation.body)
        self._find_pairs()

    def _weigh(self, body: Literal) -> None:
        """Any of its many inputs can mend a wide disjunction, so that counts for little."""
        for conjunct in conjuncts(self._circuit, body):
            width = max(self._circuit.end(node_of(conjunct)) - self._circuit.start(node_of(conjunct)), 2)
            self._weights.items[conjunct] = _MOST_WEIGHT // (width * width)

    def _find_pairs(self) -> None:
        circuit = self._circuit
        seen = IntMap()
        for index in range(self._gates.size):
            start = circuit.start(self._gates.items[index])
            if circuit.end(self._gates.items[index]) == start + 2:
                parameter = node_of(circuit.inputs.items[start])
                variable = node_of(circuit.inputs.items[start + 1])
                is_pair = parameter < self._first_bound <= variable < self._first_call
                if is_pair and seen.get(key_of(variable, parameter)) == ABSENT:
                    seen.put(key_of(variable, parameter), 1)
                    self._pairs.push(variable)
                    self._pairs.push(parameter)

    def usual_move(self) -> list[Literal]:
        """The literals that the habits make true on the present arguments."""
        return [
            negate_if(literal_of(variable), not self._position.holds(self._terms.items[variable]))
            for variable in range(self._first_bound, self._first_call)
            if self._terms.items[variable] != ABSENT
        ]

    def fitted(self, others: list[Literal]) -> list[Literal]:
        """Terms for the present move: a habit, or its opposite. The `others` serve the variables without one."""
        position = self._position
        terms = list(others)
        for variable in range(self._first_bound, self._first_call):
            term = self._terms.items[variable]
            if term != ABSENT:
                departs = position.holds(term) != position.holds(literal_of(variable))
                terms[variable - self._first_bound] = negate_if(term, departs)
        return terms

    def observe(self) -> None:
        """Take the present play as a sample. Rounds of trials come ever more rarely."""
        size: int = CEGAR_SAMPLES.value
        bit: int = 1
        bit <<= self._plays % size
        self._plays += 1
        self._credit += _HABIT_TRIALS.value * self._gates.size
        self._samples.all_ones |= bit
        for node in range(1, self._terms.size):
            self._samples.words[node] &= ~bit
            self._samples.words[node] |= bit if self._position.holds(literal_of(node)) else 0
        if self._plays >= self._next_round and self._pairs.size:
            self._next_round = self._plays + self._plays // 4 + 1
            self._improve()

    def _set(self, variable: Node, term: Literal) -> None:
        self._terms.items[variable] = term
        self._samples.words[variable] = self._samples.word_of(term)

    def _improve(self) -> None:
        for index in range(0, self._pairs.size, 2):
            variable = self._pairs.items[index]
            term = self._terms.items[variable]
            self._set(variable, literal_of(self._pairs.items[index + 1]) if term == ABSENT else term)
        self._samples.run(self._gates)
        for _ in range(self._pairs.size // 2):
            if self._credit > 0:
                self._try(self._pairs.items[self._next_pair], literal_of(self._pairs.items[self._next_pair + 1]))
                self._next_pair = (self._next_pair + 2) % self._pairs.size

    def _try(self, variable: Node, parameter: Literal) -> None:
        self._find_cone(variable)
        chosen = self._terms.items[variable]
        best = self._score(variable, chosen)
        for sign in range(2):
            score = self._score(variable, negate_if(parameter, sign))
            if score > best:
                best = score
                chosen = negate_if(parameter, sign)
        self._score(variable, chosen)

    def _find_cone(self, variable: Node) -> None:
        cone = self._cone
        readers = self._readers
        while cone.size:
            self._is_in_cone[cone.pop()] = 0
        cone.push(variable)
        index = 0
        while index < cone.size:
            for slot in range(readers.start(cone.items[index]), readers.end(cone.items[index])):
                if not self._is_in_cone[readers.gates.items[slot]]:
                    self._is_in_cone[readers.gates.items[slot]] = 1
                    cone.push(readers.gates.items[slot])
            index += 1
        cone.sort()

    def _score(self, variable: Node, term: Literal) -> int:
        """Of the conjuncts in its cone, once it has that term."""
        self._set(variable, term)
        self._samples.run(self._cone)
        self._credit -= self._cone.size
        self._position.budget.charge(self._cone.size)
        total: int = 0
        for index in range(self._cone.size):
            literal = literal_of(self._cone.items[index])
            total += self._weights.items[literal] * ones_in(self._samples.word_of(literal))
            total += self._weights.items[negate(literal)] * ones_in(self._samples.word_of(negate(literal)))
        return total
