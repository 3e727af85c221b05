"""Formulas in one circuit. They share their free variables, and no others."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import Circuit
from qcirtool.circuit.walker import Copier
from qcirtool.solving.incremental.scopes import Constraint
from qcirtool.solving.incremental.stages import Parts

_KEPT_COPIERS = 3

Key = str | tuple[Qbf, Node]  # a free variable's name, or a bound variable of one form


class Conjunction:
    def __init__(self) -> None:
        self.builder = Builder()
        self.variables: dict[Key, Literal] = {}
        self._copiers: dict[Circuit, Copier] = {}  # the latest is last

    def variable(self, key: Key) -> Literal:
        if key not in self.variables:
            self.variables[key] = self.builder.variable(f"v{len(self.variables)}")
        return self.variables[key]

    def literal_for(self, constraint: Constraint) -> Literal:
        """What it shares with recent constraints is not copied again."""
        circuit, literal = constraint
        copier = self._copiers.pop(circuit, None) or Copier(
            self.builder, circuit, lambda v: self.variable(circuit.name_of(v))
        )
        self._copiers = dict([*self._copiers.items(), (circuit, copier)][-_KEPT_COPIERS:])
        return copier.copy(literal)

    @property
    def free(self) -> dict[str, Node]:
        return {key: node_of(literal) for key, literal in self.variables.items() if isinstance(key, str)}

    def of(self, forms: Parts, literals: Iterable[Literal] = ()) -> Qbf:
        """All those and the literals. Blocks of equal depth merge, and all variables so far join the first."""
        conjuncts = list(literals)
        self.variable("")  # so that there is a first block
        blocks = [list(map(node_of, self.variables.values()))]
        for form, names in forms.items():
            shared = dict(zip(form.nodes_named(names), names, strict=True))
            image_of = partial(self._image, form, shared)
            for depth, (_, variables) in enumerate(form.prefix, int(form.first_block.universal)):
                blocks += [[]] if depth == len(blocks) else []
                blocks[depth] += [node_of(image_of(variable)) for variable in variables]
            conjuncts.append(Copier(self.builder, form.circuit, image_of).copy(form.output))
        prefix = [(depth % 2 == 1, dict.fromkeys(block)) for depth, block in enumerate(blocks)]
        return self.builder.finish(self.builder.and_(conjuncts), prefix)

    def _image(self, form: Qbf, shared: Mapping[Node, str], variable: Node) -> Literal:
        return self.variable(shared.get(variable) or (form, variable))
