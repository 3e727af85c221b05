"""A session as an engine's player, so that it needs no optimizer and no listing of its own."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.literals import Literal, Node, negate, node_of, sign_of
from qcirtool.circuit.objectives import Costs
from qcirtool.circuit.store import VARIABLE
from qcirtool.solving.incremental.scopes import Constraint, Scope
from qcirtool.solving.incremental.searcher import Reply
from qcirtool.solving.incremental.session import Session
from qcirtool.solving.optimizer import Optimizer
from qcirtool.system.budget import Budget
from qcirtool.verdict import Bounds


class SessionPlayer:
    """What is added goes into its `scope`, which is for a `with`."""

    def __init__(self, session: Session, assumed: Mapping[str, bool], extra: Sequence[Scope]) -> None:
        self.builder = Builder()
        self.scope = Scope()
        self._session, self._assumed, self._extra = session, assumed, [*extra, self.scope]
        self._stand_ins: dict[Literal, tuple[str, bool]] = {}  # by assumption
        self.reply = Reply(None)
        self._assumptions = list[Literal]()

    def variables(self, names: Iterable[str]) -> dict[str, Node]:
        return {name: node_of(self.builder.variable(name)) for name in names}

    def add(self, literal: Literal) -> None:
        self.scope.constraints.append(Constraint(self.builder.circuit, literal))

    def _stand_in(self, literal: Literal) -> tuple[str, bool]:
        if literal not in self._stand_ins:
            circuit = self.builder.circuit
            node = node_of(literal)
            is_taken = negate(literal) in self._stand_ins or circuit.name_of(node) in self._assumed
            if circuit.kinds[node] == VARIABLE and not is_taken:
                self._stand_ins[literal] = circuit.name_of(node), not sign_of(literal)
            else:
                name = self._session.hidden_name()
                self._stand_ins[literal] = name, True
                self.add(self.builder.implies(self.builder.variable(name), literal))
        return self._stand_ins[literal]

    def solve(self, assumptions: Sequence[Literal] = (), budget: Budget | None = None) -> bool:
        """Without quantifiers, assumptions stay with the search: the race would gain little, and gives no core."""
        self._assumptions = list(assumptions)
        assumed = {**self._assumed, **dict(map(self._stand_in, assumptions))}
        if assumptions and not any(scope.parts for scope in (*self._session.scopes, *self._extra)):
            budget = budget or Budget()
        self.reply = Reply(None)  # so that the last model need not be saved
        self.reply = self._session.check(assumed, self._extra, budget)
        return self.reply.model is not None

    def move(self, variables: Sequence[Node]) -> dict[Node, bool]:
        model = self.reply.model
        assert model is not None
        return {variable: model[self.builder.circuit.name_of(variable)] for variable in variables}

    def core(self) -> list[Literal]:
        blamed = set(self.reply.core)
        return [literal for literal in self._assumptions if self._stand_ins[literal][0] in blamed]


class Optimum:
    """At any time, `reply` has the best model so far, and `bounds` says how good it is."""

    def __init__(self) -> None:
        self.reply = Reply(None)
        self._optimizer: Optimizer | None = None

    @property
    def bounds(self) -> tuple[Bounds, ...]:
        return self._optimizer.bounds if self._optimizer else ()

    def find(
        self, session: Session, objectives: Collection[Costs], assumed: Mapping[str, bool], extra: Sequence[Scope]
    ) -> None:
        with (player := SessionPlayer(session, assumed, extra)).scope:
            variables = player.variables(name for costs in objectives for name in costs.weights)
            self._optimizer = Optimizer(player, objectives, variables)
            for _ in self._optimizer.improvements():
                self.reply = player.reply
            if self.reply.model is None:
                self.reply = player.reply
