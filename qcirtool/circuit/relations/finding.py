"""A formula as relations that call each other.

Two gates are one relation only if, with their variables renamed, they are the very same node of one builder. So the
order of the variables is only a guess: a bad one loses a match, and never makes a wrong one.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from qcirtool.circuit.arrays import IntList, int_list
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.proofs import RelationCall
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.relations.drafts import Draft, Relation, Use, numbered_builder, partition_of
from qcirtool.circuit.relations.regions import TOP, regions_of
from qcirtool.limits import Limit
from qcirtool.system.budget import Budget, OverBudget

_BASE_WORK = Limit("relations.base", 1_000_000, "to find the relations; lets small formulas finish")
RELATIONS_PER_WIRE = Limit(
    "relations.per-wire", 40, "more for each wire; only arguments that pass through very many gates need more"
)


class Relations(NamedTuple):
    source: Qbf
    formula: Qbf  # the source with its later blocks as gates, and as its output what the first player wants
    relations: list[Relation]  # each after those that it calls; the last is the output's, and has no parameter
    uses: dict[Node, Use]  # by gate, inner ones first and TOP last; not those that were merged

    @property
    def copies(self) -> Counter[int]:
        """By relation: its gates."""
        return Counter(use.relation for gate, use in self.uses.items() if gate != TOP)


def relations_within_limit(formula: Qbf, merges: bool = True, for_strategy: bool = False) -> Relations | None:
    """None if that would take more than linear work."""
    work = RELATIONS_PER_WIRE.value * formula.wires + _BASE_WORK.value
    try:
        return find_relations(formula, Budget(work), merges, for_strategy)
    except OverBudget:
        return None


def find_relations(formula: Qbf, budget: Budget, merges: bool = True, for_strategy: bool = False) -> Relations:
    """The free variables and the first block are the bound variables of the last relation. May raise OverBudget.

    Equal calls are one. But a strategy needs a move for `R or not R` too, so there two polarities keep them apart.
    """
    universal, first = formula.first_block
    builder = Builder(formula)
    goal = negate_if(builder.under(formula.prefix[1:], formula.output), universal)
    nested = builder.finish(goal, [(False, first)])
    budget.spend(2 * nested.wires)
    regions = regions_of(nested, nested.outer_variables, budget)
    finder = _Finder(budget)
    images = IntList(len(nested.circuit))
    sides = nested.polarities.by_node() if for_strategy else bytearray(len(nested.circuit))
    for gate, region in regions.items():
        if not (merges and region.may_merge):
            draft = Draft(nested.circuit, images, sides, budget)
            draft.copy_regions(gate, regions, finder.uses)
            finder.enter(gate, draft)
    return Relations(formula, nested, finder.relations, finder.uses)


class _Finder:
    """A relation with a symmetry has several orders of its parameters, and two copies may each get another. So the
    first gate that calls it chooses the order anew, by the places that the arguments have in that gate's own order.
    """

    def __init__(self, budget: Budget) -> None:
        self.relations = list[Relation]()
        self.uses = dict[Node, Use]()
        self._budget = budget
        self._likenesses: list[list[int]] = []  # by relation and parameter: the same for those that look alike
        self._symmetric: dict[Node, Draft] = {}  # by gate, until it is first called
        self._shared = numbered_builder()
        self._numbers = dict[tuple[Literal, int, int, tuple[RelationCall, ...]], int]()

    def enter(self, gate: Node, draft: Draft) -> None:
        number = len(self.relations)
        likenesses = list[int]()
        if gate == TOP:
            draft.sort_by_role()
        else:
            places, likenesses = self._order(draft, IntList(len(draft.builder.circuit)))
            self._reorder_calls(draft, places)
            number = self._numbers.setdefault(draft.renamed_into(self._shared)[1:], number)
        if number == len(self.relations):
            self.relations.append(draft.renamed_into(numbered_builder()))
            self._likenesses.append(likenesses)
        self._note_use(gate, number, draft)
        if len(set(likenesses)) < len(likenesses):
            self._symmetric[gate] = draft

    def _order(self, draft: Draft, preferences: IntList) -> tuple[IntList, list[int]]:
        """Returns the place of each node, and the likenesses of the parameters."""
        partition = partition_of(draft, self._likenesses, self._budget)
        (parameters, _) = draft.counts()
        likenesses = [partition.cells[node] for node in partition.order.between(0, parameters)]
        partition.break_ties(parameters, preferences)
        partition.break_ties(len(draft.variables), preferences)
        draft.variables = int_list(partition.order.between(0, len(draft.variables)))
        return partition.places, likenesses

    def _reorder_calls(self, caller: Draft, places: IntList) -> None:
        callers = Counter(caller.called_by.values())
        callees = Counter(gate for gate, _ in caller.called_by)
        for (gate, _), variable in caller.called_by.items():
            draft = self._symmetric.pop(gate, None)
            if draft is None or callers[variable] > 1 or callees[gate] > 1:
                continue
            number, arguments = caller.calls[variable]
            by_parameter = dict(zip(draft.variables.between(0, len(arguments)), arguments, strict=True))
            preferences = IntList(len(draft.builder.circuit))
            for parameter, argument in by_parameter.items():
                preferences.items[parameter] = 2 * places[node_of(argument)] + sign_of(argument)
            self._order(draft, preferences)
            if self._numbers.get(draft.renamed_into(self._shared)[1:]) == number:
                reordered = map(by_parameter.__getitem__, draft.variables.between(0, len(arguments)))
                caller.calls[variable] = RelationCall(number, tuple(reordered))
                self._note_use(gate, number, draft)

    def _note_use(self, gate: Node, number: int, draft: Draft) -> None:
        _, _, parameters, bound, _ = self.relations[number]
        sources = [draft.sources[variable] for variable in draft.variables.between(0, parameters + bound)]
        nodes = [node for node, _ in sources]
        binders = [binder for _, binder in sources]
        self.uses[gate] = Use(number, nodes[:parameters], nodes[parameters:], binders[parameters:])
