"""Recover gates from the clauses that define them, from the inputs up.

A variable is *known* once it is an input or has a definition. Inputs become known block by block, so a definition
reads nothing later than its variable, and there is no cycle. A clause is *ripe* for its last unknown variable. If
the ripe clauses allow a variable at most one value, whatever the known ones are, they define it.
"""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList, int_list
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.passes.context import Context
from qcirtool.passes.prefix.clause_list import ClauseList, Index, Substitution
from qcirtool.system.budget import Budget, pace
from qcirtool.tuning import limit

_TABLE_INPUTS = 5  # so a truth table has 32 rows


def recover_gates(formula: Qbf, context: Context) -> Qbf | None:
    clauses = ClauseList(formula, context)
    if clauses.count < 2 or 1 not in clauses.removable:
        return None
    return _Recovery(clauses).run(context)


class _Recovery:
    _clauses: ClauseList
    _substitution: Substitution
    _readers: Index  # by node, the gates that read it
    _known: bytearray
    _unknown_inputs: IntList  # by gate
    _unknown_atoms: IntList  # by clause
    _last_ripe: IntList  # by literal; with `_earlier_ripe`, a list of clauses
    _earlier_ripe: IntList
    _candidates: IntList  # a queue of the variables that have new ripe clauses
    _looked_at: int
    _is_candidate: bytearray
    _news: IntList
    _marks: IntList  # by literal: a binary clause that holds it, or a column of the truth table
    _chosen: IntList
    _inputs: IntList
    _columns: list[int]
    _budget: Budget

    def __init__(self, clauses: ClauseList) -> None:
        circuit, nodes = clauses.circuit, len(clauses.circuit)
        self._clauses, self._substitution = clauses, Substitution(clauses)
        self._known, self._is_candidate = bytearray(nodes), bytearray(nodes)
        self._last_ripe, self._earlier_ripe = IntList(2 * nodes, ABSENT), IntList(clauses.count, ABSENT)
        self._candidates, self._news, self._chosen, self._inputs = IntList(), IntList(), IntList(), IntList()
        self._marks, self._looked_at = IntList(2 * nodes, ABSENT), 0
        self._columns = [0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000, 0xFFFFFFFF]
        self._budget = Budget(limit("definitions.per-wire") * len(circuit.inputs))
        self._unknown_inputs, self._unknown_atoms = IntList(nodes), IntList(clauses.count)
        self._count()

    def _count(self) -> None:
        clauses, circuit = self._clauses, self._clauses.circuit
        is_needed, inputs, bounds = bytearray(len(circuit.kinds)), IntList(), IntList(1)
        for position in range(clauses.literals.size):
            is_needed[node_of(clauses.literals.items[position])] = 1
        for gate in range(len(is_needed) - 1, 0, -1):
            for wire in range(circuit.start(gate), circuit.end(gate) if is_needed[gate] else 0):
                is_needed[node_of(circuit.inputs.items[wire])] = 1
        for gate in range(len(is_needed)):
            for wire in range(circuit.start(gate), circuit.end(gate) if is_needed[gate] else 0):
                inputs.push(circuit.inputs.items[wire])
                self._unknown_inputs.items[gate] += 1
            bounds.push(inputs.size)
        self._readers = Index(len(is_needed), inputs, bounds, 1)
        for clause in range(clauses.count):
            self._unknown_atoms.items[clause] = clauses.length(clause)

    def run(self, context: Context) -> Qbf | None:
        formula = self._clauses.formula
        for block in [formula.free, *[block.variables for block in formula.prefix]]:
            self._settle(int_list(block))
        return self._substitution.finish(context)

    def _settle(self, block: IntList) -> None:
        """Where nothing can be defined, take as an input the variable that looks least like a gate."""
        removable, likeness = self._clauses.removable, IntList()
        for index in range(block.size):
            likeness.push(self._gate_likeness(block.items[index]) if removable[block.items[index]] else 0)
        for rank in range(4):
            for index in range(block.size):
                pace(index)
                if likeness.items[index] == rank and not self._known[block.items[index]]:
                    self._learn(block.items[index])
                    if rank:
                        self._define_candidates()
            self._define_candidates()

    def _gate_likeness(self, variable: Node) -> int:
        clauses, containing = self._clauses, self._clauses.containing
        fewest: int = clauses.count
        for literal in range(literal_of(variable), literal_of(variable) + 2):
            self._mark_binaries(negate(literal), True)
            is_conjunction = False
            short: int = 0
            for index in range(containing.start(literal), containing.end(literal)):
                clause = containing.members.items[index]
                is_conjunction = is_conjunction or (clauses.length(clause) > 2 and self._is_marked(clause, literal))
                short += 1 if clauses.length(clause) <= 4 else 0
            self._mark_binaries(negate(literal), False)
            if is_conjunction:
                return 3
            fewest = min(fewest, short)
        return 2 if fewest >= 2 else 1

    def _mark_binaries(self, literal: Literal, on: bool) -> None:
        """Mark the other literal of each binary clause that holds this one."""
        clauses = self._clauses
        for index in range(clauses.containing.start(literal), clauses.containing.end(literal)):
            clause = clauses.containing.members.items[index]
            if clauses.length(clause) == 2:
                self._mark_partner(clause, literal, clause if on else ABSENT)

    def _mark_partner(self, clause: int, literal: Literal, mark: int) -> None:
        start = self._clauses.start(clause)
        self._marks.items[self._clauses.literals.items[start] ^ self._clauses.literals.items[start + 1] ^ literal] = (
            mark
        )

    def _is_marked(self, clause: int, omitted: Literal) -> bool:
        """Whether the negation of each other literal is."""
        clauses = self._clauses
        for position in range(clauses.start(clause), clauses.end(clause)):
            literal = clauses.literals.items[position]
            if literal != omitted and self._marks.items[negate(literal)] == ABSENT:
                return False
        return True

    def _learn(self, variable: Node) -> None:
        clauses, readers = self._clauses, self._readers
        self._known[variable] = 1
        self._news.push(variable)
        while self._news.size:
            node = self._news.pop()
            for index in range(readers.start(node), readers.end(node)):
                gate = readers.members.items[index]
                self._unknown_inputs.items[gate] -= 1
                if not self._unknown_inputs.items[gate]:
                    self._known[gate] = 1
                    self._news.push(gate)
            for index in range(
                clauses.containing.start(literal_of(node)), clauses.containing.end(literal_of(node) + 1)
            ):
                clause = clauses.containing.members.items[index]
                self._unknown_atoms.items[clause] -= 1
                if self._unknown_atoms.items[clause] == 1:
                    self._ripen(clause)

    def _ripen(self, clause: int) -> None:
        clauses = self._clauses
        for position in range(clauses.start(clause), clauses.end(clause)):
            literal = clauses.literals.items[position]
            if not self._known[node_of(literal)] and clauses.removable[node_of(literal)]:
                self._earlier_ripe.items[clause] = self._last_ripe.items[literal]
                self._last_ripe.items[literal] = clause
                if not self._is_candidate[node_of(literal)] and self._last_ripe.items[negate(literal)] != ABSENT:
                    self._is_candidate[node_of(literal)] = 1
                    self._candidates.push(node_of(literal))

    def _define_candidates(self) -> None:
        while self._looked_at < self._candidates.size and self._budget.left > 0:
            pace(self._looked_at)
            variable = self._candidates.items[self._looked_at]
            self._looked_at += 1
            self._is_candidate[variable] = 0
            literal = literal_of(variable)
            if not self._known[variable] and (
                self._as_conjunction(literal) or self._as_conjunction(negate(literal)) or self._as_table(literal)
            ):
                self._learn(variable)

    def _as_conjunction(self, literal: Literal) -> bool:
        """(ℓ ∨ ¬a ∨ ¬b …) with (¬ℓ ∨ a), (¬ℓ ∨ b) …"""
        clauses = self._clauses
        self._mark_ripe_binaries(negate(literal), True)
        long: int = self._last_ripe.items[literal]
        while long != ABSENT and not self._is_marked(long, literal):
            self._budget.charge(1)
            long = self._earlier_ripe.items[long]
        if long != ABSENT:
            self._chosen.size = 0
            for position in range(clauses.start(long), clauses.end(long)):
                if clauses.literals.items[position] != literal:
                    self._chosen.push(self._marks.items[negate(clauses.literals.items[position])])
            self._substitution.define(literal, self._chosen, 0, self._chosen.size)
            self._substitution.satisfied[long] = 1
        self._mark_ripe_binaries(negate(literal), False)
        return long != ABSENT

    def _mark_ripe_binaries(self, literal: Literal, on: bool) -> None:
        clause: int = self._last_ripe.items[literal]
        while clause != ABSENT:
            self._budget.charge(1)
            if self._clauses.length(clause) == 2:
                self._mark_partner(clause, literal, clause if on else ABSENT)
            clause = self._earlier_ripe.items[clause]

    def _as_table(self, literal: Literal) -> bool:
        """Any function of a few inputs. Clauses that would need more inputs are left out."""
        self._chosen.size = self._inputs.size = 0
        may_be_true = self._allowed_rows(negate(literal))
        defining = self._chosen.size
        may_be_false = self._allowed_rows(literal)
        if may_be_true & may_be_false:
            return False
        self._substitution.define(literal, self._chosen, 0, defining)
        # In a row where neither value will do, the other clauses say more than the definition.
        if may_be_true | may_be_false == self._columns[_TABLE_INPUTS]:
            for index in range(defining, self._chosen.size):
                self._substitution.satisfied[self._chosen.items[index]] = 1
        return True

    def _allowed_rows(self, literal: Literal) -> int:
        """Those in which the ripe clauses that hold this literal are true without it."""
        clauses = self._clauses
        everywhere: int = self._columns[_TABLE_INPUTS]
        allowed = everywhere
        clause: int = self._last_ripe.items[literal]
        while clause != ABSENT:
            inputs_before = self._inputs.size
            rows: int = 0 if clauses.length(clause) <= _TABLE_INPUTS + 1 else ABSENT
            for position in range(clauses.start(clause), clauses.end(clause) if rows == 0 else 0):
                other = clauses.literals.items[position]
                if other != literal and rows != ABSENT:
                    column = self._column(node_of(other))
                    rows = ABSENT if column == ABSENT else rows | negate_if(column, everywhere if sign_of(other) else 0)
            if rows == ABSENT:
                self._inputs.size = inputs_before
            else:
                allowed &= rows
                self._chosen.push(clause)
            clause = self._earlier_ripe.items[clause]
        return allowed

    def _column(self, atom: Node) -> int:
        index = 0
        while index < self._inputs.size and self._inputs.items[index] != atom:
            index += 1
        if index == _TABLE_INPUTS:
            return ABSENT
        if index == self._inputs.size:
            self._inputs.push(atom)
        return self._columns[index]
