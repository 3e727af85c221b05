"""The pass that turns a prenex circuit into clauses, and applies the rules on them until they stop paying."""

from __future__ import annotations

from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.functions import Repairs
from qcirtool.circuit.literals import Node, is_constant, literal_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.passes.clauses.blocking import Blocking
from qcirtool.passes.clauses.database import Database
from qcirtool.passes.clauses.elimination import Elimination
from qcirtool.passes.clauses.expansion import Expansion
from qcirtool.passes.clauses.loading import Unloading, load, merge_levels
from qcirtool.passes.clauses.subsumption import Subsumption
from qcirtool.passes.context import Context
from qcirtool.passes.declaration import Pass, Switch

_CLAUSES_WORK = Limit("clauses.work", 150_000_000, "about a second")
_EXPANSION_LITERALS = Limit("expansion.literals", 2000, "that one expansion may copy")
_EXPANSION_VENTURE = Limit(
    "expansion.venture", 20_000, "literals likewise, in a second round that is undone unless it pays"
)
_EXPANSION_GROWTH = Limit("expansion.growth", 3, "times the clauses before the first expansion")

SUBSUMPTION = Switch("subsumption", "remove and shorten clauses by others")
EQUIVALENCES = Switch("equivalences", "replace variables by equivalent literals")
BLOCKED = Switch("blocked", "remove blocked clauses and literals")
RESOLUTION = Switch("resolution", "eliminate existential variables")
EXPANSION = Switch("expansion", "expand universal variables")


def simplify_clauses(formula: Qbf, context: Context) -> Qbf | None:
    if is_constant(formula.output):
        return None
    database = Database(context.budget, context.is_recording)
    frozen = context.frozen_in(formula)
    # ∀'s functions must not read a gate's variable, and the trail cannot say which copy of an expansion ∀ attacks.
    load(database, formula, frozen, not context.is_recording)
    rules = _Rules(database, context.settings)
    rules.saturate()
    expands = not context.is_recording and EXPANSION.is_on(context.settings)
    if expands:
        rules.expand(_EXPANSION_LITERALS.value)
    context.statistics.update(rules.statistics())
    unloading = Unloading(database, formula)
    if context.is_recording:
        context.record(Repairs(unloading.builder.circuit, unloading.repairs()))
    result = unloading.formula(frozen)
    if expands and rules.expand(context.scaled(_EXPANSION_VENTURE)):
        ventured = Unloading(database, formula).formula(frozen)
        if ventured.wires <= result.wires or len(ventured.prefix) <= 1:
            context.statistics.update(rules.statistics())
            return ventured
    return result


class _Rules:
    _database: Database
    _subsumption: Subsumption
    _blocking: Blocking
    _elimination: Elimination
    _expansion: Expansion
    _subsumes: bool
    _blocks: bool
    _replaces: bool
    _resolves: bool

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._subsumption = Subsumption(database)
        self._blocking = Blocking(database)
        self._elimination = Elimination(database)
        self._expansion = Expansion(database)
        self._subsumes = SUBSUMPTION.is_on(settings)
        self._blocks = BLOCKED.is_on(settings)
        self._replaces = EQUIVALENCES.is_on(settings)
        self._resolves = RESOLUTION.is_on(settings)

    def statistics(self) -> dict[str, int]:
        counts = {
            "units": self._database.units.size,
            "reduced literals": self._database.reduced,
            "subsumed": self._subsumption.subsumed,
            "strengthened": self._subsumption.strengthened,
            "blocked clauses": self._blocking.clauses,
            "blocked literals": self._blocking.literals,
            "equivalences": self._elimination.replaced,
            "resolved": self._elimination.eliminated,
            "expanded": self._expansion.expanded,
        }
        return {figure: count for figure, count in counts.items() if count}

    def expand(self, most_literals: int) -> bool:
        """Whether any variable was expanded."""
        ceiling = _EXPANSION_GROWTH.value * self._database.size + most_literals
        before = self._expansion.expanded
        while self._goes_on() and self._database.size < ceiling and self._expansion.expand_cheapest(most_literals):
            self.saturate()
        return self._expansion.expanded > before

    def _goes_on(self) -> bool:
        return self._database.budget.left > 0 and not self._database.is_false

    def _settle(self) -> None:
        self._database.propagate()
        if self._subsumes:
            self._subsumption.try_news()

    def saturate(self) -> None:
        database = self._database
        self._settle()
        merge_levels(database)
        while database.touched.size and self._goes_on():
            variables = self._take_touched()
            for index in range(variables.size):
                if self._goes_on():
                    self._try(variables.items[index])
            if not database.touched.size:
                merge_levels(database)

    def _take_touched(self) -> IntList:
        """Those in few clauses first."""
        database = self._database
        variables = IntList()
        for index in range(database.touched.size):
            database.is_touched[database.touched.items[index]] = 0
        most: int = 4
        while database.touched.size:
            left = 0
            for index in range(database.touched.size):
                variable = database.touched.items[index]
                if database.occurrences(variable) > most:
                    database.touched.items[left] = variable
                    left += 1
                elif database.occurrences(variable) and database.levels.items[variable]:
                    variables.push(variable)
            database.touched.size = left
            most = 2 * most
        return variables

    def _try(self, variable: Node) -> None:
        is_existential = not self._database.is_universal[variable]
        if self._replaces and is_existential:
            self._elimination.try_equivalence(variable)
            self._settle()
        for sign in range(2 if self._blocks else 0):
            self._blocking.try_literal(literal_of(variable) + sign)
            self._settle()
        if self._resolves and is_existential:
            self._elimination.try_resolution(variable)
            self._settle()


CLAUSES = Pass(
    "clauses",
    "turn the circuit into clauses, and simplify them",
    simplify_clauses,
    work=_CLAUSES_WORK,
    rules=[SUBSUMPTION, EQUIVALENCES, BLOCKED, RESOLUTION, EXPANSION],
    cannot_undo="no universal was expanded",
)
