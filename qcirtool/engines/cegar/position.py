"""What the moves so far decide in a circuit, and what a lost position teaches. The hot half of `cegar`."""

from __future__ import annotations

from collections.abc import Iterable

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import (
    FALSE,
    TRUE,
    Literal,
    Node,
    literal_of,
    negate,
    negate_if,
    node_of,
    sign_of,
    without_sign,
)
from qcirtool.circuit.logic.tseitin import Definer
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import AND, VARIABLE, Circuit
from qcirtool.system.budget import Budget, pace


class Goals:
    """The literals that one level's player must make true, and the nodes below them, inputs first."""

    level: int
    roots: IntList
    nodes: IntList
    has_node: bytearray

    def __init__(self, level: int) -> None:
        self.level = level
        self.roots = IntList()
        self.nodes = IntList()
        self.has_node = bytearray()


class Position:
    builder: Builder
    circuit: Circuit
    levels: IntList  # by node: the last block that it reads, counted from 0
    terms: IntList  # by variable: its move, as a constant or as a term over earlier levels that agrees with it
    budget: Budget
    _moves: bytearray  # by variable
    _holds: bytearray  # by literal: the moves of the earlier levels make it true
    _images: IntList  # by literal; ABSENT between two walks
    _visited: IntList

    def __init__(self, formula: Qbf) -> None:
        self.builder = Builder(formula)
        self.circuit = self.builder.circuit
        size = len(self.circuit)
        self.levels = IntList()
        self.terms = IntList(size, ABSENT)
        self._moves = bytearray(size)
        self._holds = bytearray()
        self._images = IntList()
        self._visited = IntList()
        self.budget = Budget()
        for level, block in enumerate(formula.prefix):
            for variable in block.variables:
                self.terms.items[variable] = level
        self._catch_up()

    def _catch_up(self) -> None:
        """With the nodes that the builder has made."""
        circuit = self.circuit
        for node in range(self.levels.size, len(circuit.kinds)):
            level: int = ABSENT
            if circuit.kinds[node] == VARIABLE:
                level = self.terms.items[node] if node < self.terms.size else 0
            for wire in range(circuit.start(node), circuit.end(node)):
                level = max(level, self.levels.items[node_of(circuit.inputs.items[wire])])
            self.levels.push(level)
            self._images.push(ABSENT)
            self._images.push(ABSENT)
        if len(self._holds) < self._images.size:
            self._holds += bytes(self._images.size)

    def place_last(self, variables: list[Node], level: int) -> None:
        """Those that are in no block of the formula."""
        for variable in variables:
            self.terms.items[variable] = level
        self.levels.size = self._images.size = 0
        self._catch_up()

    def play(self, variables: IntList, values: list[bool]) -> None:
        for index in range(variables.size):
            self._moves[variables.items[index]] = 1 if values[index] else 0
            self.terms.items[variables.items[index]] = TRUE if values[index] else FALSE

    def set_terms(self, variables: IntList, terms: list[Literal]) -> None:
        for index in range(variables.size):
            self.terms.items[variables.items[index]] = terms[index]

    def take_back(self, variables: IntList) -> None:
        """A `condition` at their level then holds whatever they are."""
        for index in range(variables.size):
            self.terms.items[variables.items[index]] = ABSENT

    def at_level(self, variable: Literal, level: int) -> Literal:
        """For one that has just been made, and that is never played."""
        while self.terms.size <= node_of(variable):
            self.terms.push(level)
        return variable

    def expanded(self, goal: Literal, level: int, matrix: IntList) -> Literal:
        """The goal after this level's `terms`, with new variables for the later levels. `matrix` has its nodes."""
        circuit = self.circuit
        images = self._images
        for index in range(matrix.size):
            node = matrix.items[index]
            image: Literal = literal_of(node)
            if self.levels.items[node] >= level and circuit.kinds[node] > VARIABLE:
                for wire in range(circuit.start(node), circuit.end(node)):
                    literal = circuit.inputs.items[wire]
                    self.builder.pending.push(negate_if(images.items[without_sign(literal)], sign_of(literal)))
                image = self.builder.rebuild(circuit, node)
            elif self.levels.items[node] == level:
                image = self.terms.items[node]
            elif self.levels.items[node] > level:
                image = self.at_level(self.builder.fresh("copy"), self.levels.items[node])
            self._visit(literal_of(node))
            images.items[literal_of(node)] = image
        result = negate_if(images.items[without_sign(goal)], sign_of(goal))
        self._end_walk()
        return result

    def add_goals(self, goals: Goals, roots: Iterable[Literal], definer: Definer) -> None:
        """To this level's solver, a gate over earlier levels is an input."""
        before = goals.nodes.size
        self.enlist(goals, roots)
        for index in range(before, goals.nodes.size):
            if self.levels.items[goals.nodes.items[index]] < goals.level:
                definer.take_as_input(goals.nodes.items[index])

    def enlist(self, goals: Goals, roots: Iterable[Literal]) -> None:
        self._catch_up()
        if len(goals.has_node) < self.levels.size:
            goals.has_node += bytes(self.levels.size)
        circuit = self.circuit
        found = IntList()
        for root in roots:
            goals.roots.push(root)
            self._enlist(goals, node_of(root), found)
        index = 0
        while index < found.size:
            for wire in range(circuit.start(found.items[index]), circuit.end(found.items[index])):
                self._enlist(goals, node_of(circuit.inputs.items[wire]), found)
            index += 1
        found.sort()
        for index in range(found.size):
            goals.nodes.push(found.items[index])

    def _enlist(self, goals: Goals, node: Node, found: IntList) -> None:
        if not goals.has_node[node]:
            goals.has_node[node] = 1
            found.push(node)

    def holds(self, literal: Literal) -> bool:
        """As of the last `evaluate` whose goals read it."""
        return self._holds[literal] == 1

    def holding(self, literals: IntList) -> list[int]:
        """The places of those that hold."""
        return [index for index in range(literals.size) if self._holds[literals.items[index]]]

    def evaluate(self, goals: Goals) -> None:
        """What the moves before their level decide of them."""
        circuit = self.circuit
        holds = self._holds
        self.budget.charge(goals.nodes.size)
        for index in range(goals.nodes.size):
            node = goals.nodes.items[index]
            true: int = 1
            false: int = 0
            if circuit.kinds[node] == AND:
                for wire in range(circuit.start(node), circuit.end(node)):
                    true &= holds[circuit.inputs.items[wire]]
                    false |= holds[negate(circuit.inputs.items[wire])]
            elif circuit.kinds[node] > VARIABLE:
                condition = circuit.condition_of(node)
                then = circuit.then_of(node)
                otherwise = circuit.else_of(node)
                true = holds[condition] & holds[then] | holds[negate(condition)] & holds[otherwise]
                false = holds[condition] & holds[negate(then)] | holds[negate(condition)] & holds[negate(otherwise)]
            elif self.levels.items[node] < goals.level:
                true = self._moves[node]
                false = 1 - true
            else:
                true = 0
            holds[literal_of(node)] = true
            holds[negate(literal_of(node))] = false

    def _visit(self, literal: Literal) -> None:
        if self._images.items[literal] == ABSENT:
            self._images.items[literal] = literal
            self._visited.push(literal)

    def _visit_inputs(self, literal: Literal) -> None:
        """Those that could help to make it true."""
        circuit = self.circuit
        gate = node_of(literal)
        sign = sign_of(literal)
        if circuit.kinds[gate] == AND:
            for wire in range(circuit.start(gate), circuit.end(gate)):
                self._visit(negate_if(circuit.inputs.items[wire], sign))
        elif circuit.kinds[gate] > VARIABLE:
            self._visit(circuit.condition_of(gate))
            self._visit(negate(circuit.condition_of(gate)))
            self._visit(negate_if(circuit.then_of(gate), sign))
            self._visit(negate_if(circuit.else_of(gate), sign))

    def _end_walk(self) -> None:
        size = self._visited.size
        while self._visited.size:
            self._images.items[self._visited.pop()] = ABSENT
        self.budget.charge(size)

    def obstacles(self, goals: Goals) -> list[Literal]:
        """The highest literals that the earlier moves make true, and that the player would like false."""
        self.evaluate(goals)
        found: list[Literal] = []
        for index in range(goals.roots.size):
            self._visit(goals.roots.items[index])
        index = 0
        while index < self._visited.size:
            literal = self._visited.items[index]
            index += 1
            if self._holds[negate(literal)]:
                found.append(negate(literal))
            elif not self._holds[literal]:
                self._visit_inputs(literal)
        self._end_walk()
        return found

    def condition(self, literals: list[Literal], level: int, stand_ins: dict[Literal, Literal]) -> Literal:
        """Over the blocks before `level`: its `terms` make the literals true, whatever is played later.

        A later variable's literal may have a stand-in: a condition over those blocks that implies it.
        """
        self._catch_up()
        visited = self._visited
        for root in literals:
            self._visit(root)
        index = 0
        while index < visited.size:
            pace(index)
            if self.levels.items[node_of(visited.items[index])] >= level:
                self._visit_inputs(visited.items[index])
            index += 1
        visited.sort()
        for index in range(visited.size):
            if self.levels.items[node_of(visited.items[index])] >= level:
                literal = visited.items[index]
                has_stand_in = (
                    len(stand_ins) > 0 and self.circuit.kinds[node_of(literal)] == VARIABLE and literal in stand_ins
                )
                self._images.items[literal] = stand_ins[literal] if has_stand_in else self._forced(literal, level)
        result = self.builder.and_([self._images.items[root] for root in literals])
        self._end_walk()
        return result

    def _forced(self, literal: Literal, level: int) -> Literal:
        circuit = self.circuit
        images = self._images
        builder = self.builder
        node = node_of(literal)
        sign = sign_of(literal)
        if circuit.kinds[node] == VARIABLE:
            is_played = self.levels.items[node] == level and self.terms.items[node] != ABSENT
            return negate_if(self.terms.items[node], sign) if is_played else FALSE
        if circuit.kinds[node] == AND:
            for wire in range(circuit.start(node), circuit.end(node)):
                image = negate_if(images.items[negate_if(circuit.inputs.items[wire], sign)], sign)
                if image == FALSE:
                    builder.pending.size = 0
                    return negate_if(FALSE, sign)
                if image != TRUE:
                    builder.pending.push(image)
            return negate_if(builder.conjoin(), sign)
        holds = images.items[circuit.condition_of(node)]
        fails = images.items[negate(circuit.condition_of(node))]
        then = images.items[negate_if(circuit.then_of(node), sign)]
        otherwise = images.items[negate_if(circuit.else_of(node), sign)]
        if holds == negate(fails):
            return builder.ite(holds, then, otherwise)
        return builder.either(builder.both(holds, then), builder.both(fails, otherwise))
