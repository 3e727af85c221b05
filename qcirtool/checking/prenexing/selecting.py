"""The method selector. A stage has the gates of one height, and comes after the prefix and the higher stages."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from qcirtool.checking.prenexing import Unproved
from qcirtool.checking.prenexing.carrying import carry, heights_of, read_nodes
from qcirtool.checking.prenexing.hints import NewVariables, Slot
from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import GateCopy
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.errors import quoted


def selected(formula: Qbf, copies: Sequence[GateCopy], places: Mapping[str, Slot]) -> tuple[Builder, Literal]:
    """The matrix for a prefix that has these places."""
    circuit = formula.circuit
    builder = Builder(formula)
    is_read = read_nodes(formula)
    new = NewVariables(formula, builder)
    images = IntList(len(circuit), ABSENT)
    values = {variable: literal_of(variable) for variable in formula.outer_variables}
    level = max(
        (places[name].level for name in formula.names_of(formula.prefix_variables) if name in places), default=0
    )
    challenges: list[tuple[Node, Literal, bool]] = []
    for stage in _stages(formula, copies):
        claimer = _one_block((name for _, copy in stage for name in (copy.claim, *copy.values)), places)
        opponent = _one_block((name for _, copy in stage for name in (copy.challenge, *copy.counters)), places)
        if not level <= claimer.level < opponent.level or claimer.universal == opponent.universal:
            raise Unproved(f"the stage of {quoted(stage[0][1].claim)} is in the wrong blocks")
        level = opponent.level
        none_earlier = TRUE
        for gate, copy in stage:
            claim = new.claim(copy)
            challenge = new.named(copy.challenge)
            witnesses, counters = (new.in_place_of(gate, copy, names) for names in (copy.values, copy.counters))
            if any(is_read[variable] and variable not in witnesses for variable in circuit.variables_of(gate)):
                raise Unproved("a copy leaves out a variable of its gate")
            hit = builder.both(challenge, none_earlier)
            none_earlier = builder.both(negate(challenge), none_earlier)
            for variable, witness in witnesses.items():
                chosen = builder.ite(claim, witness, counters[variable])
                values[variable] = builder.ite(hit, chosen, values.get(variable, FALSE))
            images.items[gate] = claim
            challenges.append((gate, hit, claimer.universal))
    for variable, value in values.items():
        images.items[variable] = value
    matrix = carry(formula, builder, images)
    for gate, hit, universal in challenges:
        body = negate_if(images[node_of(circuit.body_of(gate))], sign_of(circuit.body_of(gate)))
        matrix = builder.ite(hit, negate_if(builder.iff(images[gate], body), universal), matrix)
    return builder, matrix


def _stages(formula: Qbf, copies: Sequence[GateCopy]) -> list[list[tuple[Node, GateCopy]]]:
    digests = Digests(formula)
    heights = heights_of(formula)
    gates = {digests.of(gate): gate for gate in formula.binders}
    stages = defaultdict[int, list[tuple[Node, GateCopy]]](list)
    if len(gates) != len(formula.binders) or sorted(gates) != sorted(copy.gate for copy in copies):
        raise Unproved("the copies are not those of the quantifier gates")
    for copy in copies:
        stages[heights[gates[copy.gate]]].append((gates[copy.gate], copy))
    return [stages[height] for height in sorted(stages, reverse=True)]


def _one_block(names: Iterable[str], places: Mapping[str, Slot]) -> Slot:
    found = {places.get(name) for name in names}
    if len(found) > 1 or (place := found.pop()) is None:
        raise Unproved("a player's variables of one stage are not in one block")
    return place
