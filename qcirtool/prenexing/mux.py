"""A linear method that touches only the quantifier gates with both polarities. The others are lifted as they are.

For such a gate ∃X φ, one player *claims* its value and names *witnesses* for X. The opponent then names *counters*.
A multiplexer feeds φ with the witnesses if the claim is "true", and else with the counters. The claimer loses unless
φ then has the claimed value. That is its *rule*, and only an honest claim can always keep it.
"""

from __future__ import annotations

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate
from qcirtool.prenexing.assembly import assembled
from qcirtool.prenexing.forecast import LIFTED, Price, size_of
from qcirtool.prenexing.fresh import new_claim, new_counters, new_witnesses
from qcirtool.prenexing.levels import Gadget, Lifted
from qcirtool.prenexing.lifting import Lifting
from qcirtool.prenexing.method import Method, Prenexed
from qcirtool.prenexing.regions import Regions
from qcirtool.system.trampoline import Call

_MULTIPLEXED = Price(copies=1, per_gate=10, per_variable=8)


def rule(builder: Builder, claim: Literal, holds: Literal, fails: Literal) -> Literal:
    """What the claimer must make true, given the images of the body and of its negation."""
    return builder.ite(claim, holds, fails)


def in_place(
    builder: Builder, claim: Literal, holds: Literal, fails: Literal, opposed: bool
) -> tuple[Literal, Literal]:
    """Images of the gate and of its negation that need no rule, for use inside the rule of another gate.

    A lie can only turn them against the claimer. If it is `opposed` to that rule's owner, it wants them false.
    """
    join = builder.or_ if opposed else builder.and_
    return join((claim, holds)), join((negate(claim), fails))


def _multiplex(lifting: Lifting, gate: Node, parent: Lifted | None) -> Call[None]:
    builder = lifting.builder
    body = lifting.source.body_of(gate)
    variables = lifting.regions.variables[gate]
    if not variables:
        lifting.set_images(gate, lifting.image(body), lifting.image(negate(body)))
        return
    claim = new_claim(builder, gate)
    witnesses = new_witnesses(builder, gate, variables)
    counters = new_counters(builder, gate, variables)
    chosen = [builder.ite(claim, witness, counter) for witness, counter in zip(witnesses, counters, strict=True)]
    copy = Lifted(gate, parent, False, Gadget(claim, witnesses, counters))
    yield lifting.enter(copy, chosen)
    holds = lifting.image(body)
    fails = lifting.image(negate(body))
    if copy.depth:
        lifting.set_images(gate, *in_place(builder, claim, holds, fails, opposed=copy.depth % 2 == 1))
    else:
        copy.rule = rule(builder, claim, holds, fails)
        lifting.replace(literal_of(gate), claim)


def prenex_by_mux(regions: Regions, placement: str) -> Prenexed:
    return assembled(Lifting(regions, _multiplex), placement)


def mux_size(regions: Regions, ceiling: int) -> int:
    has_both_polarities = regions.formula.polarities.has_both
    return size_of(
        regions,
        ceiling,
        price_of=lambda gate, anchor: _MULTIPLEXED if has_both_polarities(gate) else LIFTED,
        is_doubled=lambda gate, anchor: anchor != regions.top and has_both_polarities(anchor),
    )


BY_MUX = Method("mux", mux_size, prenex_by_mux)
