"""Which variables are played, by whom, after which others, and under what names.

The prefix is played. So is a quantifier gate that the output reaches with one polarity, under one binding of its free
variables, and only through played gates.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from functools import reduce
from operator import or_
from typing import NamedTuple

from qcirtool.circuit.analyses.masks import bits_of
from qcirtool.circuit.literals import Node, node_of, sign_of
from qcirtool.circuit.names import name_table
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import EXISTS, ITE, XOR
from qcirtool.system.budget import pace

PREFIX = 0  # in place of a binder
Bindings = frozenset[tuple[Node, Node]]  # variables, each with the gate that binds it


class Turn(NamedTuple):
    universal: bool
    names: list[str]
    follows: list[str]


class Game:
    def __init__(self, formula: Qbf) -> None:
        self.formula = formula
        circuit = formula.circuit
        self._free = free_variables(formula)
        played = self._played_gates()
        self.names = {(variable, PREFIX): circuit.name_of(variable) for variable in formula.prefix_variables}
        origins = {(v, gate): circuit.origin_of(gate, v) for gate in played for v in circuit.variables_of(gate)}
        uses = Counter([*self.names.values(), *(str(origin.name) for origin in origins.values())])
        taken = name_table(uses)
        for key, (_, name, gate) in origins.items():
            self.names[key] = name if name and uses[name] == 1 else taken.text(taken.fresh(f"{name}@{gate}"))
        self.turns: list[Turn] = []  # of the prefix, and then of the `played` gates
        self.played = list(played)
        for universal, block in formula.prefix:
            self.turns.append(Turn(universal, formula.names_of(block), self.turns[-1].names if self.turns else []))
        variables = circuit.variables()
        for binder, (universal, scope) in played.items():
            binders = dict(scope)
            follows = [
                self.names[v, binders.get(v, PREFIX)] for v in map(variables.__getitem__, bits_of(self._free[binder]))
            ]
            self.turns.append(Turn(universal, [self.names[v, binder] for v in circuit.variables_of(binder)], follows))

    def names_of(self, universal: bool) -> list[str]:
        return [name for turn in self.turns if turn.universal == universal for name in turn.names]

    def visible(self, scope: Bindings, node: Node) -> Bindings:
        """The part that binds the node's free variables."""
        return frozenset(pair for pair in scope if self._free[pair[0]] & self._free[node]) if scope else scope

    def _played_gates(self) -> dict[Node, tuple[bool, Bindings]]:
        """Outer ones first, each with whether ∀ plays it, and with its scope."""
        formula = self.formula
        circuit = self.formula.circuit
        played = {}
        above_a_binder = set(formula.binders)
        for gate in formula.gates if formula.binders else ():
            if not above_a_binder.isdisjoint(map(node_of, circuit.operands_of(gate))):
                above_a_binder.add(gate)
        arrivals = defaultdict[Node, set[tuple[int, Bindings]]](set)  # a polarity and a scope for each way to a gate
        arrivals[node_of(formula.output)].add((sign_of(formula.output), frozenset()))
        unplayed: set[Node] = set()
        for gate in sorted(above_a_binder, reverse=True):
            pace(gate)
            kind = circuit.kinds[gate]
            ways = arrivals.pop(gate, set())
            if len({negated for negated, _ in ways}) > 1 or (kind == EXISTS and len(ways) > 1):
                unplayed.add(gate)
            if kind == EXISTS and gate not in unplayed:
                ((negated, scope),) = ways
                played[gate] = (bool(negated), scope)
                ways = {(negated, scope | {(variable, gate) for variable in circuit.variables_of(gate)})}
            for position, literal in enumerate(circuit.operands_of(gate)):
                below = node_of(literal)
                if gate in unplayed or kind == XOR or (kind == ITE and position == 0):
                    unplayed.add(below)
                elif below in above_a_binder:
                    arrivals[below].update((n ^ sign_of(literal), self.visible(scope, below)) for n, scope in ways)
        return played


def free_variables(formula: Qbf) -> dict[Node, int]:
    """By node, with a bit for each variable of the circuit."""
    if formula.is_prenex:
        return {}
    circuit = formula.circuit
    free = {variable: 1 << index for index, variable in enumerate(circuit.variables())}
    for gate in formula.gates:
        pace(gate)
        free[gate] = reduce(or_, [free[node_of(literal)] for literal in circuit.operands_of(gate)])
        if circuit.kinds[gate] == EXISTS:
            free[gate] &= ~sum(free[variable] for variable in circuit.variables_of(gate))
    return free
