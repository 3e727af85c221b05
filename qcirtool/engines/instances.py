"""Solving by expansion: each player must win against all the plays of the other that have been seen.

After Bloem, Braud-Santoni, Hadzic, Egly, Lonsing and Seidl (Expansion-based QBF solving without recursion, 2018).
A player's SAT solver holds one instance of the matrix for each such play. Its model gives a reply to each, and those
are the other's next plays. Whoever has no model loses. The second player keeps only the plays that begin with the
latest first move, so when it loses, that move wins.
"""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.interface import Answer
from qcirtool.engines.restarting import afresh
from qcirtool.engines.sat import Sat
from qcirtool.errors import LimitError
from qcirtool.limits import Limit
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import Budget

_MOST_NODES = Limit("instances.nodes", 4_000_000, "in one player's expansion: about 2 GB in the SAT solver")

Play = tuple[bytes, ...]  # one player's values, block by block


class _Side:
    def __init__(self, formula: Qbf, universal: bool, budget: Budget) -> None:
        self._formula = formula
        self._universal = universal
        self._budget = budget
        self._builder = Builder()
        self._rebuilder, self.sat = Rebuilder(self._builder, formula.circuit), Sat(self._builder.circuit)
        # By the other's moves so far. Plays that begin alike share copies, so no reply depends on a later move.
        self._copies: dict[Play, list[Node]] = {}
        self.instances: dict[Play, list[list[Node]]] = {}

    def add(self, play: Play) -> None:
        ACTIVITY.count("instances")
        seen = 0
        own = []
        for universal, variables in self._formula.prefix:
            images: list[Literal]
            if universal == self._universal:
                if play[:seen] not in self._copies:
                    self._copies[play[:seen]] = [node_of(self._builder.fresh("copy")) for _ in variables]
                own.append(self._copies[play[:seen]])
                images = list(map(literal_of, own[-1]))
            else:
                images = [TRUE if value else FALSE for value in play[seen]]
                seen += 1
            for variable, image in zip(variables, images, strict=True):
                self._rebuilder.replace(literal_of(variable), image)
        self._budget.spend(self._formula.wires)
        self._rebuilder.rebuild_all(self._formula.gates)
        self.sat.add([negate_if(self._rebuilder.image(self._formula.output), self._universal)])
        self.instances[play] = own
        if len(self._builder.circuit) > _MOST_NODES.value:
            raise LimitError("the expansion has grown too large; try another solver")

    def reply(self, play: Play) -> Play:
        return tuple(bytes(self.sat.values(copies)) for copies in self.instances[play])

    def challenge(self, other: _Side) -> bool:
        """Give it the replies that it has not met. False if there is none."""
        before = len(other.instances)
        for play in reversed(self.instances):
            if (reply := self.reply(play)) not in other.instances:
                other.add(reply)
        return len(other.instances) > before


def solve(formula: Qbf, budget: Budget) -> Answer:
    if not formula.prefix:
        return Answer(formula.output == TRUE, {})
    universal, variables = formula.first_block
    opening = tuple(bytes(len(block)) for kind, block in formula.prefix if kind != universal)
    first = _Side(formula, universal, budget)
    second = _Side(formula, not universal, budget)
    move = b""
    first.add(opening)
    while first.sat.solve_within(budget):
        if move != (move := first.reply(opening)[0]):
            second = _Side(formula, not universal, budget)
        while True:
            # Two models that know all of each other's replies would both win one play.
            has_news = first.challenge(second)
            if not second.sat.solve_within(budget):
                return Answer(not universal, dict(zip(variables, map(bool, move), strict=True)))
            if second.challenge(first):
                break
            assert has_news
    return Answer(universal, {})


INSTANCES = EngineKind("instances", afresh(solve, is_exact=True))
