"""Choose cubes over the first block by lookahead, as in cube-and-conquer (Heule, Kullmann, Wieringa and Biere, 2011).

A short search learns what a first move must meet, and we look ahead in that. The cubes are the leaves of a decision
tree, so each move is in exactly one. A leaf that is refuted here needs no solver, and does not count as a cube.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count as numbers
from typing import NamedTuple

from qcirtool.circuit.analyses.cone import gates_below, use_counts
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.engines.cegar.search import Search
from qcirtool.engines.sat import Propagator, Sat
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.solving.forms import CHEAP, UNSYMMETRIC
from qcirtool.solving.preparing import Forms
from qcirtool.solving.question import question_of
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import Budget, OverBudget

_SEARCH = Limit("cubes.search", 20_000_000, "about two seconds; the cubes are for formulas that take minutes")
_LOOKAHEAD = Limit("cubes.lookahead", 40_000_000, "literals that are propagated, for all cubes together; about as long")
_OVERDRAFT = Limit(
    "cubes.overdraft", 10_000_000, "beyond that, for all leaves whose first variables prove to be forced"
)
_OVERDRAFT_PER_NODE = Limit(
    "cubes.overdraft-per-node", 200, "more for each node, so that each variable can get a cheap look"
)
_PER_LOOK = Limit("cubes.per-look", 100, "what trying one variable costs beside those")
_PROBING = Limit("cubes.probing", 30_000_000, "likewise, for all searches that try to refute a leaf")
_PROBE = Limit("cubes.probe", 500_000, "for one of those; a leaf that needs more is worth a solver")

Cube = dict[str, bool]


class Split(NamedTuple):
    formula: Qbf  # to fix the cubes in
    cubes: list[Cube]
    lost: list[Cube]  # the other leaves
    is_exhausted: bool  # more work might have given more cubes


def split(closed: Qbf, count: int, settings: Settings) -> Split:
    """Fixing variables would hide the symmetries, so those are broken first."""
    question = question_of(closed)._replace(needs_one_move=True)
    forms = Forms(question, settings)
    unsymmetric = forms.prepare(UNSYMMETRIC)
    prepared = unsymmetric or forms.prepare(CHEAP)
    assert prepared
    formula = prepared.work.formula
    search = Search(formula)
    probing = _PROBING.scaled(settings.effort)
    ACTIVITY.begin("choosing the cubes", is_solver=True)
    with suppress(OverBudget):
        search.solve((), Budget(_SEARCH.scaled(settings.effort)))
        probing = 0
        settings.tell("note: a short search has decided this formula, so 'solve' would need no cubes")
    tree = _Tree(search, formula.nodes_named(question.names), Budget(probing))
    leaves = tree.leaves(count, _LOOKAHEAD.scaled(settings.effort) // count)
    settings.log(f"cubes: {len(leaves):,} are open, and {len(tree.lost):,} are lost")
    cubes, lost = ([_named(each, search.builder.circuit) for each in some] for some in (leaves, tree.lost))
    return Split(formula if unsymmetric and closed.is_prenex else closed, cubes, lost, tree.is_exhausted)


def _named(literals: Sequence[Literal], circuit: Circuit) -> Cube:
    return {circuit.name_of(node_of(literal)): not sign_of(literal) for literal in literals}


class _Leaf(NamedTuple):
    """The least is the hardest: few decisions have led to it, and they imply little."""

    ease: int
    number: int
    literals: list[Literal]
    implied: int
    open_variables: list[Node]  # the most promising first


class _Tree:
    def __init__(self, search: Search, variables: Sequence[Node], probes: Budget) -> None:
        circuit = search.builder.circuit
        required = search.requirements
        self._search = search
        self._probes = probes
        self._propagator = Propagator(circuit)
        for literal in required:
            self._propagator.add([literal])
        uses = use_counts(circuit, gates_below(circuit, required))
        unforced = Propagator(circuit).unassigned(list(required), list(variables))
        self._waiting = [_Leaf(0, 0, [], 0, sorted(unforced, key=lambda variable: -uses[variable]))]
        self._numbers = numbers(1)
        self._overdraft = Budget(_OVERDRAFT.value + _OVERDRAFT_PER_NODE.value * len(circuit))
        self.lost: list[list[Literal]] = []

    @property
    def is_exhausted(self) -> bool:
        """Whether some leaf stayed whole only because it took too long to find a variable that is not forced."""
        return self._overdraft.left < 0

    def leaves(self, count: int, work_for_each: int) -> list[list[Literal]]:
        """The hardest is first, as it has the most moves, and so the best chance of a win."""
        single: list[_Leaf] = []  # they have at most one move left
        while self._waiting and len(self._waiting) + len(single) < count:
            leaf = heappop(self._waiting)
            if ranked := self._ranked(leaf, Budget(work_for_each)):
                best = literal_of(ranked.pop(0))
                self._add([*leaf.literals, negate(best)], ranked)
                self._add([*leaf.literals, best], ranked)
            else:
                single.append(leaf)
        return [leaf.literals for leaf in sorted([*self._waiting, *single])]

    def _add(self, literals: list[Literal], open_variables: list[Node]) -> None:
        if self._is_lost(literals):
            self.lost.append(literals)
        else:
            implied = self._propagator.implied(literals)
            assert implied is not None
            leaf = _Leaf(len(literals) * implied, next(self._numbers), literals, implied, open_variables)
            heappush(self._waiting, leaf)

    def _ranked(self, leaf: _Leaf, budget: Budget) -> list[Node]:
        """Without the variables that are forced. The best implies much with either value. Those not tried are last."""
        merits: dict[Node, int] = {}
        untried = iter(self._propagator.unassigned(leaf.literals, leaf.open_variables))
        for variable in untried:
            literal = literal_of(variable)
            true, false = (self._propagator.implied([*leaf.literals, each]) for each in (literal, negate(literal)))
            # How far a conflict was is not known.
            work = _PER_LOOK.value + (true or false or leaf.implied) + (false or true or leaf.implied)
            budget.charge(work)
            if true is not None and false is not None:
                merits[variable] = (true - leaf.implied) * (false - leaf.implied)
            elif budget.left < 0:
                self._overdraft.charge(work)
            if merits and budget.left < 0:
                break
            if budget.left < 0 and self.is_exhausted:
                return []
        return [*sorted(merits, key=lambda variable: -merits[variable]), *untried]

    def _is_lost(self, literals: Sequence[Literal]) -> bool:
        brief = Budget(work := min(self._probes.left, _PROBE.value))
        try:
            return work > 0 and not self._search.solve(literals, brief)
        except OverBudget:
            return False
        finally:
            self._probes.charge(work - brief.left)


def cover_all(cubes: Sequence[Cube]) -> bool:
    """Whether every move is in some cube."""
    builder = Builder()
    outside = [[negate_if(builder.variable(name), value) for name, value in cube.items()] for cube in cubes]
    sat = Sat(builder.circuit)
    for clause in outside:
        sat.add(clause)
    return not sat.solve()
