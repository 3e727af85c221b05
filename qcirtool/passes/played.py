"""A closed formula as a game.

The blocks of the prefix are *played*. So is a quantifier gate that the output reaches with one polarity, under one
binding of its free variables, and only through played gates. Any other is evaluated as a subformula, and
gets no Skolem function. The checker has its own reading of this.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from qcirtool.circuit.analyses.masks import bits_of
from qcirtool.circuit.analyses.scopes import Scopes
from qcirtool.circuit.arrays import IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, node_of
from qcirtool.circuit.names import name_table
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import EXISTS
from qcirtool.circuit.walker import UNCHANGED, Walker
from qcirtool.prenexing import levels
from qcirtool.prenexing.levels import Lifted
from qcirtool.system.budget import Budget, pace

Pairs = frozenset[tuple[int, Node]]


class Turn(NamedTuple):
    """One played block or gate."""

    universal: bool
    variables: tuple[Node, ...]
    follows: tuple[Node, ...]  # the played variables that are free in its gate, or the block before it


class Arena:
    """In `formula` each played variable has one binder. `names` has what the user calls them."""

    def __init__(self, closed: Qbf) -> None:
        played = list(_played_gates(closed))
        renamer = _Renamer(closed, played)
        self.formula = renamer.result()
        self.names = _shown_names(closed, played, renamer)
        self.turns = list(_turns(self.formula, self.names))  # each after those that it follows

    def variables_of(self, universal: bool) -> list[Node]:
        return [v for turn in self.turns if turn.universal == universal for v in turn.variables]

    def lifted(self, simplified: Qbf, placement: str) -> Qbf:
        """With all played variables in the prefix, in an order that the unsimplified game allows."""
        prefix = self.formula.prefix
        name_of = self.formula.circuit.name_of
        copies = list[Lifted]()
        owners = dict[Node, int]()
        for turn in self.turns[len(prefix) :]:
            parent = max((owners.get(variable, -1) for variable in turn.follows), default=-1)
            owners.update(dict.fromkeys(turn.variables, len(copies)))
            copies.append(Lifted(0, copies[parent] if parent >= 0 else None, turn.universal, None))
            copies[-1].variables += turn.variables
        start = IntList(1, max(len(prefix) - 1, 0))
        first_universal = self.formula.first_block.universal
        levels.place(copies, start, first_universal)
        levels.postpone(copies, start, first_universal, max([0, *levels.levels_used(copies)]), placement)
        builder, matrix = unbound(simplified, set(map(name_of, self.names)))
        blocks = [*prefix, *((c.universal, tuple(c.variables)) for c in sorted(copies, key=lambda c: c.start))]
        return builder.finish(
            matrix, [(kind, [node_of(builder.variable(name_of(v))) for v in block]) for kind, block in blocks]
        )

    def opening(self, universal: bool) -> list[Node]:
        """The player's variables that wait on no move of the opponent."""
        found: dict[Node, None] = {}
        for turn in self.turns:
            if turn.universal == universal and all(variable in found for variable in turn.follows):
                found.update(dict.fromkeys(turn.variables))
        return list(found)


def unbound(formula: Qbf, names: Collection[str]) -> tuple[Builder, Literal]:
    """The matrix without the quantifiers on these variables, in a builder that extends the formula."""
    circuit = formula.circuit
    builder = Builder(formula)
    rebuilder = Rebuilder(builder, circuit)
    for gate in formula.scopes.quantified if formula.binders else ():
        if circuit.kinds[gate] == EXISTS:
            rest = {
                v: circuit.origin_of(gate, v) for v in circuit.variables_of(gate) if circuit.name_of(v) not in names
            }
            body = rebuilder.image(circuit.body_of(gate))
            rebuilder.replace(literal_of(gate), builder.requantify(circuit, gate, rest, body))
        else:
            rebuilder.rebuild(gate)
    return builder, rebuilder.image(formula.output)


def _relevant(pairs: Pairs, scopes: Scopes, node: Node) -> Pairs:
    """Those whose variable is free in the node."""
    classes = scopes.free_in[node]
    return frozenset(pair for pair in pairs if scopes.sets.contains(classes, scopes.class_of[pair[0]]))


def _played_gates(formula: Qbf) -> Iterator[Node]:
    """Outer ones first."""
    if formula.is_prenex:
        return
    circuit = formula.circuit
    scopes = formula.scopes
    bindings: dict[Node, set[Pairs]] = defaultdict(set, {node_of(formula.output): {frozenset()}})
    hidden: set[Node] = set()  # below a gate that is not played
    for gate in reversed(scopes.quantified):
        pace(gate)
        own = bindings.pop(gate, set())
        if formula.polarities.has_both(gate) or (circuit.kinds[gate] == EXISTS and len(own) > 1):
            hidden.add(gate)
        below = [node for node in map(node_of, circuit.operands_of(gate)) if scopes.heights[node]]
        if gate in hidden:
            hidden.update(below)
            continue
        if circuit.kinds[gate] == EXISTS:
            yield gate
            own = {pairs | {(variable, gate) for variable in circuit.variables_of(gate)} for pairs in own}
        for node in below:
            bindings[node].update(_relevant(pairs, scopes, node) for pairs in own)


class _Renamer(Walker):
    """Gives a new variable to each played one that has several binders. A context is a set of such pairs."""

    def __init__(self, formula: Qbf, played: list[Node]) -> None:
        Walker.__init__(self, Builder(formula), formula.circuit, Budget())
        self._formula = formula
        circuit = formula.circuit
        uses = Counter(v for binder in formula.binders for v in circuit.variables_of(binder))
        uses.update(formula.prefix_variables)
        groups = {0: formula.prefix_variables, **{gate: circuit.variables_of(gate) for gate in played}}
        # By gate, and 0 for the prefix. A name keeps its ending, from which BDDs guess their order.
        self.renamed = {
            gate: {v: node_of(self.builder.fresh(f"{gate}:{circuit.name_of(v)}")) for v in group if uses[v] > 1}
            for gate, group in groups.items()
        }
        self._maps: list[dict[Node, Node]] = []
        self._contexts: dict[Pairs, int] = {}
        self._narrowed: dict[tuple[int, int], int] = {}

    def result(self) -> Qbf:
        if not any(self.renamed.values()):
            return self._formula
        outer = self.renamed[0]
        prefix = [(universal, [outer.get(v, v) for v in block]) for universal, block in self._formula.prefix]
        output = self.image(self._formula.output, self._context_of(frozenset(outer.items())))
        return self.builder.finish(output, prefix)

    def _context_of(self, pairs: Pairs) -> int:
        if pairs not in self._contexts:
            self._contexts[pairs] = len(self._maps)
            self._maps.append(dict(pairs))
        return self._contexts[pairs]

    def narrow(self, context: int, node: Node) -> int:
        scopes = self._formula.scopes
        key = (context, scopes.free_in[node])
        if key not in self._narrowed:
            self._narrowed[key] = self._context_of(_relevant(frozenset(self._maps[context].items()), scopes, node))
        return self._narrowed[key] if self._maps[self._narrowed[key]] or scopes.heights[node] else UNCHANGED

    def image_of_variable(self, variable: Node, context: int) -> Literal:
        return literal_of(self._maps[context].get(variable, variable))

    def enter(self, binder: Node, context: int) -> int:
        return self._context_of(frozenset({**self._maps[context], **self.renamed.get(binder, {})}.items()))


def _shown_names(formula: Qbf, played: list[Node], renamer: _Renamer) -> dict[Node, str]:
    """`name@gate` where two played binders use one name. The prefix's stay plain."""
    circuit = formula.circuit
    names = {renamer.renamed[0].get(v, v): circuit.name_of(v) for v in formula.prefix_variables}
    if not played:
        return names
    origins = {
        renamer.renamed[gate].get(v, v): circuit.origin_of(gate, v)
        for gate in played
        for v in circuit.variables_of(gate)
    }
    uses = Counter([*names.values(), *(str(origin.name) for origin in origins.values())])
    taken = name_table(uses)
    for variable, (_, name, gate) in origins.items():
        names[variable] = name if name and uses[name] == 1 else taken.text(taken.fresh(f"{name}@{gate}"))
    return names


def _turns(formula: Qbf, played: Collection[Node]) -> Iterator[Turn]:
    before: tuple[Node, ...] = ()
    for universal, block in formula.prefix:
        yield Turn(universal, block, before)
        before = block
    circuit = formula.circuit
    gates = [gate for gate in reversed(formula.binders) if circuit.variables_of(gate)[0] in played]
    if not gates:
        return
    variables = list(played)
    free = {variable: 1 << index for index, variable in enumerate(variables)}  # by node, a bit for each
    for gate in formula.gates:
        pace(gate)
        mask = 0
        for literal in circuit.operands_of(gate):
            mask |= free.get(node_of(literal), 0)
        for variable in circuit.variables_of(gate) if circuit.kinds[gate] == EXISTS else ():
            mask &= ~free.get(variable, 0)
        free[gate] = mask
    for gate in gates:
        follows = tuple(variables[index] for index in bits_of(free[gate]))
        yield Turn(bool(formula.polarities.parity[gate]), tuple(circuit.variables_of(gate)), follows)
