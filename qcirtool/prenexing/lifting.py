"""What `split` and `mux` share: take the quantifier gates out of a rectified formula.

A gate with one polarity gives its variables to the prefix, and is replaced by its body. The two methods differ only
in what they do with a gate that has both polarities.

A literal's image replaces it *where it occurs positively*. So above a split gate or a nested mux gadget, the
images of a literal and of its negation are not opposites.
"""

from __future__ import annotations

from collections.abc import Callable

from qcirtool.circuit.analyses.polarity import Polarities
from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of, sign_of
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import AND, EXISTS
from qcirtool.prenexing.levels import Lifted
from qcirtool.prenexing.regions import Regions
from qcirtool.system import trampoline
from qcirtool.system.trampoline import Call


class Lifting(Rebuilder):
    """After `run`, `matrix` is the quantifier-free output, and `copies` is what must be bound around it."""

    matrix: Literal
    copies: list[Lifted]
    regions: Regions
    polarities: Polarities
    _lifted: set[Node]  # the gates whose own variables are in the prefix already
    _replace_both_polarities: Callable[[Lifting, Node, Lifted | None], Call[None]]

    def __init__(
        self, regions: Regions, replace_both_polarities: Callable[[Lifting, Node, Lifted | None], Call[None]]
    ) -> None:
        """That function gets a quantifier gate and the copy of its anchor, and gives the gate its two images."""
        Rebuilder.__init__(self, Builder(regions.formula), regions.formula.circuit)
        self.regions = regions
        self.polarities = regions.formula.polarities
        self.copies = []
        self._lifted = set()
        self._replace_both_polarities = replace_both_polarities

    def run(self) -> None:
        trampoline.run(self.copy_region(self.regions.top, None))
        self.matrix = self.image(self.regions.formula.output)

    def has_both_polarities(self, gate: Node, anchor: Node, copy: Lifted | None) -> bool:
        return bool(copy and copy.gadget) or self.polarities.has_both_below(gate, anchor)

    def copy_region(self, anchor: Node, copy: Lifted | None) -> Call[None]:
        """Build the region of one copy of a quantifier gate, whose variables have their images."""
        self.rebuild_all(self.regions.plain_gates(anchor))
        anchor_sign = self.polarities.parity[anchor] ^ bool(copy and copy.universal)
        for gate in self.regions.quantified[anchor]:
            is_binder = self.source.kinds[gate] == EXISTS
            if not self.has_both_polarities(gate, anchor, copy):
                literal = negate_if(literal_of(gate), anchor_sign ^ self.polarities.parity[gate])
                image = (yield self.lift(literal, copy)) if is_binder else self.signed_image(literal)
                self.replace(literal, image)
            elif is_binder:
                yield self._replace_both_polarities(self, gate, copy)
            elif self.ignores_polarities(gate):
                self.rebuild(gate)
            else:
                self.set_images(gate, self.signed_image(literal_of(gate)), self.signed_image(negate(literal_of(gate))))

    def lift(self, literal: Literal, parent: Lifted | None) -> Call[Literal]:
        """A quantifier gate under one polarity: its body, over variables that no other copy has."""
        binder = node_of(literal)
        builder = self.builder
        copy = Lifted(binder, parent, bool(sign_of(literal)), None)
        for variable in self.regions.variables[binder]:
            origin = self.source.origin_of(binder, variable)
            own = node_of(builder.fresh(self.source.name_of(variable))) if binder in self._lifted else variable
            builder.origins[own] = origin
            copy.variables.append(own)
        self._lifted.add(binder)
        yield self.enter(copy, [literal_of(variable) for variable in copy.variables])
        return self.image(negate_if(self.source.body_of(binder), sign_of(literal)))

    def enter(self, copy: Lifted, values: list[Literal]) -> Call[None]:
        self.copies.append(copy)
        for variable, value in zip(self.regions.variables[copy.binder], values, strict=True):
            self.replace(literal_of(variable), value)
        return self.copy_region(copy.binder, copy)

    def set_images(self, gate: Node, holds: Literal, fails: Literal) -> None:
        self.images.items[literal_of(gate)] = holds
        self.images.items[negate(literal_of(gate))] = fails

    def ignores_polarities(self, gate: Node) -> bool:
        for wire in range(self.source.start(gate), self.source.end(gate)):
            literal = self.source.inputs.items[wire]
            if self.image(negate(literal)) != negate(self.image(literal)):
                return False
        return True

    def signed_image(self, literal: Literal) -> Literal:
        """A gate under one polarity, from the images of its inputs under the polarities that they then have."""
        source = self.source
        builder = self.builder
        gate = node_of(literal)
        sign = sign_of(literal)
        if source.kinds[gate] == AND:
            for wire in range(source.start(gate), source.end(gate)):
                builder.pending.push(negate_if(self.image(negate_if(source.inputs.items[wire], sign)), sign))
            image = negate_if(builder.conjoin(), sign)
        else:
            holds = self.image(source.condition_of(gate))
            fails = self.image(negate(source.condition_of(gate)))
            then = self.image(negate_if(source.then_of(gate), sign))
            otherwise = self.image(negate_if(source.else_of(gate), sign))
            if holds == negate(fails):
                image = builder.ite(holds, then, otherwise)
            else:
                image = builder.either(builder.both(holds, then), builder.both(fails, otherwise))
        builder.label_like(negate_if(image, sign), source, gate)
        return image
