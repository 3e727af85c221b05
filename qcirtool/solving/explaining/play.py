"""One play that shows why a minimal set of requirements loses.

The set is minimal, so the loser would win without any one of them. It plays to win without the *doomed* one, and its
opponent plays to win against them all. Both can keep that up, so the play ends with only the doomed one broken.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, node_of, sign_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.formats.outline import TOP
from qcirtool.solving.explaining.judge import Judge, Values
from qcirtool.solving.explaining.requirements import Edge, Spine, as_they_are


class Play:
    def __init__(self, spine: Spine, losing: Sequence[Edge], doomed: Edge, judge: Judge, assumed: Values) -> None:
        self._spine = spine
        self._judge = judge
        self._assumed = assumed
        self._values = dict(assumed)
        self._builder = Builder(spine.formula)
        # By player, where True is the winner: the requirements that it cares about, and the spine with only those.
        self._kept = {True: as_they_are(losing), False: as_they_are([edge for edge in losing if edge != doomed])}
        self._images = {player: spine.images(self._builder, kept) for player, kept in self._kept.items()}

    def turns(self) -> Iterator[tuple[bool, Node, dict[Node, bool]]]:
        """Each has whether it is the winner's, its quantifier gate or TOP, and its move."""
        spine = self._spine
        blocks = [
            Block(kind, tuple(v for v in block if v not in self._assumed)) for kind, block in spine.formula.prefix
        ]
        for index, (universal, variables) in enumerate(blocks):
            if variables:
                yield universal, TOP, self._move(blocks[index:], self._images[universal][TOP])
        edge = self._lost_operand(TOP)
        while edge.literal in spine.first_edge:
            gate = edge.literal
            edge = self._lost_operand(gate)
            if spine.is_quantifier(gate):
                block = Block(bool(sign_of(gate)), tuple(spine.circuit.variables_of(node_of(gate))))
                yield block.universal, node_of(gate), self._move([block], self._image(edge, block.universal))

    def _image(self, edge: Edge, player: bool) -> Literal:
        return self._spine.image_of(edge, self._images[player], self._kept[player])

    def _formula(self, blocks: Sequence[Block], matrix: Literal) -> Qbf:
        return self._builder.finish(matrix, blocks, ())

    def _move(self, blocks: Sequence[Block], matrix: Literal) -> dict[Node, bool]:
        variables = blocks[0].variables
        for variable in variables:
            self._values.pop(variable, None)  # it is bound again
        move = self._judge.winning_move(self._formula(blocks, matrix), self._values, variables)
        self._values.update(move)
        return move

    def _lost_operand(self, gate: Literal) -> Edge:
        """Only one that holds the doomed requirement can be false."""
        edges = [Edge(gate, operand) for operand in self._spine.operands[gate]]
        *others, last = [edge for edge in edges if self._image(edge, True) != self._image(edge, False)] or edges
        for edge in others:
            if not self._judge.is_true(self._formula((), self._image(edge, True)), self._values):
                return edge
        return last
