"""Prenex without copying any gate, however often variables are bound again. It needs no rectifying.

The *height* of a quantifier gate is the most such gates on one path down from it. One *stage* is played for each
height, the greatest first. The claimer states the value of every gate of that height, with witnesses. The opponent
may challenge one claim, with counters. That moves the play into the gate's body, whose variables get the witnesses if
the claim is "true" and else the counters. The last challenge decides: the body must have the claimed value.

proofs/Prenexing/Selector/ has the same construction in Lean, with its proof.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import SELECTED
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate, negate_if, node_of
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.prenexing.fresh import new_challenge, new_claim, new_counters, new_witnesses
from qcirtool.prenexing.method import Fate, Prenexed

_WIRES_PER_GATE = 18
_WIRES_PER_VARIABLE = 14


class _Challenge(NamedTuple):
    gate: Node
    is_hit: Literal  # it is the first gate of its stage that the opponent challenges
    claimer_is_forall: bool


def selector_size(formula: Qbf) -> int:
    """A bound on the result's lowered wires."""
    counts = [len(formula.circuit.variables_of(binder)) for binder in formula.binders]
    added = sum(_WIRES_PER_GATE + _WIRES_PER_VARIABLE * count - (1 + count) for count in counts)
    return formula.lowered_wires + added


def stages_of(formula: Qbf) -> list[list[Node]]:
    by_height = defaultdict(list)
    for gate in formula.binders:
        by_height[formula.scopes.heights[gate]].append(gate)
    return [by_height[height] for height in sorted(by_height, reverse=True)]


def prenex_by_selector(formula: Qbf) -> Prenexed:
    game = _Game(formula)
    # The players swap roles after each stage, so that the claims join the block of the challenges before them.
    claimer_is_forall = bool(formula.prefix) and formula.prefix[-1].universal
    for stage in stages_of(formula):
        game.add_stage(stage, claimer_is_forall)
        claimer_is_forall = not claimer_is_forall
    return Prenexed(game.builder.finish(game.matrix(), game.prefix), game.fates)


class _Game:
    def __init__(self, formula: Qbf) -> None:
        self.builder = Builder(formula)
        self.prefix = list(formula.prefix)
        self.fates: list[Fate] = []
        self._formula = formula
        self._images = Rebuilder(self.builder, formula.circuit)
        self._challenges: list[_Challenge] = []
        # The value of each variable so far. One that no gate has set is never read, unless it is an outer one.
        self._values = {variable: literal_of(variable) for variable in formula.outer_variables}

    def add_stage(self, gates: list[Node], claimer_is_forall: bool) -> None:
        builder = self.builder
        claimed: list[Literal] = []
        answered: list[Literal] = []
        none_earlier = TRUE
        for gate in gates:
            variables = list(filter(self._formula.polarities.is_read, self._formula.circuit.variables_of(gate)))
            claim = new_claim(builder, gate)
            challenge = new_challenge(builder, gate)
            witnesses = new_witnesses(builder, gate, variables)
            counters = new_counters(builder, gate, variables)
            claimed += [claim, *witnesses]
            answered += [challenge, *counters]
            is_hit = builder.both(challenge, none_earlier)
            none_earlier = builder.both(negate(challenge), none_earlier)
            for variable, witness, counter in zip(variables, witnesses, counters, strict=True):
                chosen = builder.ite(claim, witness, counter)
                self._values[variable] = builder.ite(is_hit, chosen, self._values.get(variable, FALSE))
            self._images.replace(literal_of(gate), claim)
            self._challenges.append(_Challenge(gate, is_hit, claimer_is_forall))
            self.fates.append(Fate(SELECTED, gate, 0, variables, witnesses, counters, claim, challenge))
        self.prefix.append(Block(claimer_is_forall, tuple(map(node_of, claimed))))
        self.prefix.append(Block(not claimer_is_forall, tuple(map(node_of, answered))))

    def matrix(self) -> Literal:
        """With no challenge, the output decides. Each challenge overrules the earlier ones."""
        builder = self.builder
        images = self._images
        for variable, value in self._values.items():
            images.replace(literal_of(variable), value)
        images.rebuild_changed(self._formula.gates)
        matrix = images.image(self._formula.output)
        for gate, is_hit, claimer_is_forall in self._challenges:
            is_honest = builder.iff(images.image(literal_of(gate)), images.image(self._formula.circuit.body_of(gate)))
            matrix = builder.ite(is_hit, negate_if(is_honest, claimer_is_forall), matrix)
        return matrix
