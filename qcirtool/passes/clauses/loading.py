"""From a prenex circuit into the database, and back. A gate's node stands for a variable of its own."""

from __future__ import annotations

from qcirtool.circuit.analyses.cone import greatest_below
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.logic.tseitin import END, Encoding
from qcirtool.circuit.provenance import Origin
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import VARIABLE
from qcirtool.passes.clauses.database import Database


def load(database: Database, formula: Qbf, frozen: list[Node], gates_early: bool) -> None:
    """With `gates_early`, a gate joins the first ∃ block that its inputs allow. Else it joins the last."""
    circuit = formula.circuit
    encoding = Encoding(formula.circuit, formula.output, False)
    levels = IntList(len(circuit))
    is_universal = bytearray([0, *[block.universal for block in formula.prefix], 0])  # by level
    for number, block in enumerate(formula.prefix, 1):
        for variable in block.variables:
            levels.items[variable] = number
    for variable in frozen:
        levels.items[variable] = 0
    greatest_below(circuit, formula.gates, levels)
    earliest: int = 1 if gates_early else max(len(formula.prefix), 1)
    for node in range(levels.size):
        level: int = levels.items[node]
        if circuit.kinds[node] > VARIABLE:
            level = max(level, earliest)
            level += is_universal[level]
        database.new_variable(level, is_universal[level] == 1)
    batch = IntList()
    while encoding.next_batch(batch):
        for index in range(batch.size):
            if batch.items[index] == END:
                database.add_draft()
            else:
                database.draft.push(batch.items[index])


def merge_levels(database: Database) -> None:
    """Blocks of one kind join once nothing is left between them."""
    levels = database.levels
    deepest: int = 0
    for variable in range(levels.size):
        deepest = max(deepest, levels.items[variable])
    kinds = IntList(deepest + 1, ABSENT)
    merged = IntList(deepest + 1)
    for variable in range(levels.size):
        if database.occurrences(variable):
            kinds.items[levels.items[variable]] = database.is_universal[variable]
    first: int = 0
    for level in range(1, deepest + 1):
        if not first or (kinds.items[level] != ABSENT and kinds.items[level] != kinds.items[first]):
            first = level
        merged.items[level] = first
    for variable in range(levels.size):
        if merged.items[levels.items[variable]] != levels.items[variable] and database.occurrences(variable):
            levels.items[variable] = merged.items[levels.items[variable]]
            database.touch(variable)
    database.budget.charge(levels.size)


class Unloading:
    builder: Builder
    _database: Database
    _formula: Qbf
    _variables: IntList  # by the database's

    def __init__(self, database: Database, formula: Qbf) -> None:
        self.builder = Builder(formula)
        self._database = database
        self._formula = formula
        self._variables = IntList(database.levels.size)
        for variable in formula.outer_variables:
            self._variables.items[variable] = variable

    def _image(self, literal: Literal) -> Literal:
        if not self._variables.items[node_of(literal)]:
            self._variables.items[node_of(literal)] = node_of(self.builder.fresh("gate", Origin("gate")))
        return negate_if(literal_of(self._variables.items[node_of(literal)]), sign_of(literal))

    def repairs(self) -> IntList:
        repairs = self._database.repairs
        for index in range(repairs.size):
            if repairs.items[index] != END:
                repairs.items[index] = self._image(repairs.items[index])
        return repairs

    def formula(self, frozen: list[Node]) -> Qbf:
        database = self._database
        first = (self._formula.first_block.universal, frozen)
        if database.is_false:
            return self.builder.finish(FALSE, [first])
        variables = IntList()
        for variable in range(database.levels.size):
            if database.levels.items[variable] and database.occurrences(variable):
                variables.push(variable)
        blocks: dict[tuple[int, bool], list[Node]] = {}
        for variable in variables:
            key = (database.levels.items[variable], database.is_universal[variable] == 1)
            blocks.setdefault(key, []).append(node_of(self._image(literal_of(variable))))
        return self.builder.finish(self._matrix(), [first, *[(key[1], blocks[key]) for key in sorted(blocks)]])

    def _matrix(self) -> Literal:
        database = self._database
        builder = self.builder
        conjuncts = IntList()
        for index in range(database.units.size):
            if not database.level(database.units.items[index]):
                conjuncts.push(database.units.items[index])
        for clause in range(database.signatures.size):
            if not database.is_removed[clause]:
                for position in range(database.start(clause), database.end(clause)):
                    builder.pending.push(negate(self._image(database.literals.items[position])))
                conjuncts.push(negate(builder.conjoin()))
        return builder.and_(conjuncts)
