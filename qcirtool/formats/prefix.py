"""The rules for a file's prefix, which QCIR and QDIMACS share."""

from __future__ import annotations

from qcirtool.circuit.arrays import ABSENT, IntList
from qcirtool.circuit.literals import Node
from qcirtool.circuit.store import Circuit
from qcirtool.errors import quoted
from qcirtool.formats.report import Place, Report

_ADJECTIVES = {"free": "free", "exists": "existential", "forall": "universal"}


class PrefixCollector:
    kinds: list[str]  # of each block: "free", "exists" or "forall"
    _report: Report
    _circuit: Circuit
    _variables: IntList  # each declaration's
    _blocks: IntList  # each declaration's
    _declaration_of: IntList  # by node: the one that counts

    def __init__(self, report: Report, circuit: Circuit) -> None:
        self._report = report
        self._circuit = circuit
        self.kinds = []
        self._variables = IntList()
        self._blocks = IntList()
        self._declaration_of = IntList()

    def last_kind(self) -> str | None:
        return self.kinds[len(self.kinds) - 1] if self.kinds else None

    def has(self, variable: Node) -> bool:
        return variable < self._declaration_of.size and self._declaration_of.items[variable] != ABSENT

    def add(self, variable: Node) -> None:
        """To the last block."""
        while self._declaration_of.size <= variable:
            self._declaration_of.push(ABSENT)
        self._declaration_of.items[variable] = self._variables.size
        self._variables.push(variable)
        self._blocks.push(len(self.kinds) - 1)

    def add_again(self, variable: Node, place: Place) -> None:
        name = quoted(self._circuit.name_of(variable))
        earlier = self.kinds[self._blocks.items[self._declaration_of.items[variable]]]
        if earlier != self.last_kind():
            self._report.error("quantified-twice", f"variable {name} is already {_ADJECTIVES[earlier]}", place)
            return
        message = f"variable {name} is declared twice; the innermost declaration counts"
        self._report.warning("declared-twice", message, place)
        self.add(variable)

    def finish(self) -> tuple[list[tuple[bool, list[Node]]], list[Node]]:
        """The blocks and the declared free variables."""
        members: list[list[Node]] = [[] for _ in self.kinds]
        for index in range(self._variables.size):
            if self._declaration_of.items[self._variables.items[index]] == index:
                members[self._blocks.items[index]].append(self._variables.items[index])
        blocks = list(zip(self.kinds, members, strict=True))
        free = [variable for kind, block in blocks if kind == "free" for variable in block]
        return [(kind == "forall", block) for kind, block in blocks if kind != "free"], free
