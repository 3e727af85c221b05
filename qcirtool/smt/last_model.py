"""Answer a check from the last model, if values for the new variables make the new assertions true.

A SAT solver assigns all its variables again for each check. So without this, a dialogue that only grows is quadratic.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import FALSE, TRUE, Literal, Node, negate_if, node_of, sign_of
from qcirtool.circuit.store import VARIABLE, Circuit
from qcirtool.engines.sat import Sat
from qcirtool.limits import Limit
from qcirtool.solving.incremental.searcher import Model
from qcirtool.system.budget import pace
from qcirtool.system.sat_solvers import Minisat

_EXTENSION = Limit("session.extension", 100, "conflicts to extend the last model; a harder question goes to the search")


class Extension:
    """Of one model, on a circuit that grows."""

    def __init__(self, circuit: Circuit, model: Model) -> None:
        self._circuit = circuit
        self._values = dict(model.values)
        self._constants: dict[Node, Literal] = {0: FALSE}  # the nodes whose values are known

    def to(self, literals: Sequence[Literal]) -> Model | None:
        """They have no quantifiers. The model is good until the next call."""
        circuit = self._circuit
        builder = Builder()
        nodes = self._unknown_below(literals)
        names = [circuit.name_of(node) for node in nodes if circuit.kinds[node] == VARIABLE]
        new = {name: builder.variable(name) for name in names if name not in self._values}
        images = self._images(builder, nodes, new)
        self._constants.update((node, image) for node, image in images.items() if image in (FALSE, TRUE))
        goal = builder.and_([self._image(each, images) for each in literals])
        sat = Sat(builder.circuit, backend=Minisat)
        if not sat.solve([goal], _EXTENSION.value):
            return None
        self._values.update(zip(new, sat.values(list(map(node_of, new.values()))), strict=True))
        self._constants.update(self._images(builder, nodes, {}))
        return Model(lambda: self._values)

    def _unknown_below(self, literals: Sequence[Literal]) -> list[Node]:
        found = set[Node]()
        waiting = list(map(node_of, literals))
        while waiting:
            if (node := waiting.pop()) not in found and node not in self._constants:
                pace(len(found))
                found.add(node)
                waiting += map(node_of, self._circuit.inputs_of(node))
        return sorted(found)

    def _image(self, literal: Literal, images: Mapping[Node, Literal]) -> Literal:
        node = node_of(literal)
        return negate_if(images[node] if node in images else self._constants[node], sign_of(literal))

    def _images(self, builder: Builder, nodes: Sequence[Node], new: Mapping[str, Literal]) -> dict[Node, Literal]:
        circuit = self._circuit
        images = dict[Node, Literal]()
        for node in nodes:
            pace(len(images))
            if circuit.kinds[node] == VARIABLE:
                name = circuit.name_of(node)
                images[node] = new[name] if name in new else TRUE if self._values[name] else FALSE
            else:
                builder.pending.extend([self._image(each, images) for each in circuit.inputs_of(node)])
                images[node] = builder.gate(circuit.kinds[node])
        return images


class LastModel:
    """It makes ever longer pauses while extending fails, as a new model must be read whole."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._model: Model | None = None
        self._extension: Extension | None = None
        self._unmet: list[tuple[int, Literal]] = []  # the assertions since the model, each with its level
        self._pause = 0
        self._next_pause = 1

    def replace(self, model: Model | None) -> None:
        self._model = None if self._pause else model
        self._extension = None
        self._unmet = []

    def note(self, level: int, literal: Literal) -> None:
        if self._model:
            self._unmet.append((level, literal))

    def pop_to(self, levels: int) -> None:
        while self._unmet and self._unmet[-1][0] > levels:
            self._unmet.pop()

    def extended(self, assumptions: Sequence[Literal]) -> Model | None:
        if self._model is None:
            self._pause = max(self._pause - 1, 0)
            return None
        self._extension = self._extension or Extension(self._circuit, self._model)
        if model := self._extension.to([*(literal for _, literal in self._unmet), *assumptions]):
            self._unmet, self._next_pause = [], max(self._next_pause // 2, 1)
        else:
            self._pause, self._next_pause = self._next_pause, 4 * self._next_pause
            self.replace(None)
        return model
