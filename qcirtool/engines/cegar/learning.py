"""Guess a block's winning moves as functions of the earlier ones, from a batch of plays.

After Janota (Towards generalization in QBF solving via machine learning, 2018). A wrong guess costs only time: any
terms over earlier variables give a valid case.
"""

from __future__ import annotations

from qcirtool.circuit.analyses.simulation import Simulation, ones_in
from qcirtool.circuit.arrays import ABSENT, IntList, IntMap
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate_if
from qcirtool.circuit.store import VARIABLE
from qcirtool.engines.cegar.position import Position
from qcirtool.limits import Limit

CEGAR_SAMPLES = Limit(
    "cegar.samples", 60, "winning moves from which functions are learned; one word holds them", least=1
)
_BATCH = Limit("cegar.batch", 40, "plays between two guesses", least=1)
_KEPT_SAMPLES = Limit("cegar.kept-samples", 2, "of each batch, which outlast it", least=1)
_TREE_DEPTH = Limit("cegar.tree-depth", 4, "of a learned decision tree; deeper ones mostly describe noise")


class Learner:
    _position: Position
    _variables: IntList  # the block's
    _features: IntList  # the earlier blocks' variables
    _gates: IntList  # the matrix's gates over those
    _samples: Simulation  # with a bit for each play
    _plays: int
    _kept: int
    _has_guessed: bool
    _guesses: IntList  # a tree for each variable, from the last batch
    _trees: IntList  # each branch is a literal and the two trees below it; 0 and 1 are the leaves

    def __init__(self, position: Position, variables: IntList, level: int, matrix_nodes: int) -> None:
        self._position = position
        self._variables = variables
        self._features = IntList()
        self._gates = IntList()
        for node in range(1, matrix_nodes):
            if ABSENT < position.levels.items[node] < level:
                (self._features if position.circuit.kinds[node] == VARIABLE else self._gates).push(node)
        self._samples = Simulation(position.circuit, matrix_nodes, (1 << CEGAR_SAMPLES.value) - 1)
        self._plays = 0
        self._kept = 0
        self._has_guessed = False
        self._guesses = IntList(variables.size, ABSENT)
        self._trees = IntList(2)

    def observe(self) -> bool:
        """Take the present play as a sample. True once it is time for a guess.

        Successive plays are much alike. The first few after a guess show where it was wrong, so half of the slots
        keep those for many batches.
        """
        size: int = CEGAR_SAMPLES.value
        slot: int = self._plays
        self._plays += 1
        if self._has_guessed:
            if slot < _KEPT_SAMPLES.value:
                self._kept += 1
                slot = self._kept % ((size + 1) // 2)
            else:
                slot = size - 1 - slot % max(size // 2, 1)
        self._take(self._features, slot)
        self._take(self._variables, slot)
        return self._plays >= (_BATCH.value if self._has_guessed else size)

    def _take(self, variables: IntList, slot: int) -> None:
        one: int = 1
        for index in range(variables.size):
            variable = variables.items[index]
            self._samples.words[variable] &= ~(one << slot)
            self._samples.words[variable] |= one << slot if self._position.terms.items[variable] == TRUE else 0
        self._position.budget.charge(variables.size)

    def guess(self) -> list[Literal]:
        """A term for each variable. An earlier guess stays while it fits."""
        self._plays = 0
        self._has_guessed = True
        matches = self._matches()
        terms = []
        for index in range(self._variables.size):
            wanted = self._samples.words[self._variables.items[index]]
            tree = self._guesses.items[index]
            if tree == ABSENT or self._value(tree) != wanted:
                match = matches.get(self._key(wanted))
                if (
                    match != ABSENT
                    and wanted not in (0, self._samples.all_ones)
                    and self._samples.word_of(match ^ (wanted & 1)) == wanted
                ):
                    tree = self._branch(match ^ (wanted & 1), TRUE, FALSE)
                else:
                    tree = self._tree(wanted, self._samples.all_ones, _TREE_DEPTH.value)
            self._guesses.items[index] = tree
            terms.append(self._term(tree))
        return terms

    def _key(self, word: int) -> int:
        """The same for a word and its complement."""
        return word ^ self._samples.all_ones if word & 1 else word

    def _matches(self) -> IntMap:
        """By key, the first literal with those values."""
        matches = IntMap()
        self._samples.run(self._gates)
        for index in range(self._features.size + self._gates.size):
            is_gate = index >= self._features.size
            node: Node = self._gates.items[index - self._features.size] if is_gate else self._features.items[index]
            if matches.get(self._key(self._samples.words[node])) == ABSENT:
                matches.put(
                    self._key(self._samples.words[node]), negate_if(literal_of(node), self._samples.words[node] & 1)
                )
        return matches

    def _branch(self, condition: Literal, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        self._trees.push(condition)
        self._trees.push(then)
        self._trees.push(otherwise)
        return self._trees.size - 3

    def _tree(self, wanted: int, plays: int, depth: int) -> int:
        """It branches on the variable that leaves the least Gini impurity. It recurses only `depth` times."""
        count = ones_in(plays)
        ones = ones_in(plays & wanted)
        best: Node = ABSENT
        least: int = 1024 * ones * (count - ones) // count
        for index in range(self._features.size if depth and least else 0):
            side = plays & self._samples.words[self._features.items[index]]
            inside = ones_in(side)
            hits = ones_in(side & wanted)
            if 0 < inside < count:
                impurity = 1024 * hits * (inside - hits) // inside
                impurity += 1024 * (ones - hits) * (count - inside - ones + hits) // (count - inside)
                if impurity < least:
                    best = self._features.items[index]
                    least = impurity
        if best == ABSENT:
            return TRUE if 2 * ones > count else FALSE
        self._position.budget.charge(self._features.size // 4)
        then = self._tree(wanted, plays & self._samples.words[best], depth - 1)
        return self._branch(literal_of(best), then, self._tree(wanted, plays & ~self._samples.words[best], depth - 1))

    def _value(self, tree: int) -> int:
        if tree <= TRUE:
            return self._samples.all_ones if tree == TRUE else 0
        holds = self._samples.word_of(self._trees.items[tree])
        return holds & self._value(self._trees.items[tree + 1]) | ~holds & self._value(self._trees.items[tree + 2])

    def _term(self, tree: int) -> Literal:
        if tree <= TRUE:
            return tree
        then = self._term(self._trees.items[tree + 1])
        otherwise = self._term(self._trees.items[tree + 2])
        return self._position.builder.ite(self._trees.items[tree], then, otherwise)
