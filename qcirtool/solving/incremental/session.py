"""A stack of scopes, and the question whether all that they hold has a model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import partial

from qcirtool.circuit.objectives import Costs, Objective
from qcirtool.circuit.substitution import fixed
from qcirtool.options import Settings
from qcirtool.solving.incremental.conjunction import Conjunction, Forms
from qcirtool.solving.incremental.scopes import NESTED_STAGE, STAGES, Scope
from qcirtool.solving.incremental.searcher import Model, Reply, Searcher
from qcirtool.solving.questions import decide
from qcirtool.solving.routes import Question, Words
from qcirtool.system.budget import Budget, OverBudget
from qcirtool.tuning import limit

HIDDEN = "\0"  # starts the name of each variable of our own


class Session:
    def __init__(self, settings: Settings, jobs: int | None = None) -> None:
        self.scopes, self.settings, self.jobs = [Scope()], settings, jobs
        self._searchers: list[Searcher] = []  # the most recently used is last
        self._hidden = 0
        self._failures = 0  # of the search, in a row

    def push(self) -> None:
        self.scopes.append(Scope())

    def pop(self) -> None:
        self.scopes.pop().is_closed = True

    def hidden_name(self) -> str:
        self._hidden += 1
        return f"{HIDDEN}{self._hidden}"

    def wish(self, key: Hashable, objective: Objective) -> None:
        ties, costs = objective.tied(self.hidden_name)
        self.scopes[-1].add(ties)
        self.scopes[-1].wishes.append((key, costs))

    def objectives(self) -> dict[Hashable, Costs]:
        """They rank in the order in which they first came."""
        wishes = [wish for scope in self.scopes for wish in scope.wishes]
        weights = defaultdict[Hashable, dict[str, Fraction]](dict)
        for key, costs in wishes:
            weights[key].update(costs.weights)
        return {key: costs._replace(weights=weights[key]) for key, costs in wishes}

    def check(
        self,
        assumed: Mapping[str, bool],
        extra: Sequence[Scope] = (),
        within: Budget | None = None,
        text: Callable[[], bytes | None] | None = None,
    ) -> Reply:
        """With some scopes that are not on the stack. `text` gives the same question in SMT-LIB, for the race.

        `within` a budget only the search is asked, which may raise OverBudget.
        """
        scopes = [*self.scopes, *extra]
        forms: Forms | None = None
        parts = [part for scope in scopes for part in scope.parts]
        if within:
            forms = {part.form(self.settings, NESTED_STAGE): part.names for part in parts}
            return self._searcher(forms).ask(scopes, assumed, within)
        for stage in STAGES:
            prepared = {part.form(self.settings, stage): part.names for part in parts}
            if prepared != forms:
                forms = prepared
                with suppress(OverBudget):
                    reply = self._searcher(forms).ask(scopes, assumed, self._budget(forms))
                    self._failures = 0
                    return reply
        # The race has a route for quantifier gates, so it gets those as they stand.
        prepared = {
            part.original if part.original.binders else part.form(self.settings, stage): part.names for part in parts
        }
        self._failures += 1
        return self._afresh(prepared, scopes, assumed, text() if text else None)

    def _budget(self, forms: Forms) -> Budget:
        """Each failure in a row halves it, so that a search which does not help wastes little."""
        if any(form.binders for form in forms):
            return Budget(limit("nested.work") + limit("nested.per-wire") * sum(form.wires for form in forms))
        work = limit("session.search" if any(form.universal_variables for form in forms) else "session.sat")
        return Budget(work >> min(self._failures, limit("session.halvings")))

    def _searcher(self, forms: Forms) -> Searcher:
        usable = [searcher for searcher in self._searchers if searcher.forms.keys() <= forms.keys()]
        nearest = max(reversed(usable), key=lambda searcher: len(searcher.forms), default=None)
        if nearest and len(nearest.forms) == len(forms) and not nearest.is_spent:
            searcher = nearest
            self.settings.log("continuing: the search goes on")
        else:
            searcher = Searcher(forms, self.scopes[0])
            self.settings.log(
                f"starting: a new search inherits {searcher.inherit(nearest) if nearest else 0} conditions"
            )
        others = [other for other in self._searchers if other.forms.keys() != forms.keys()]
        self._searchers = [*others, searcher][-limit("session.searches") :]
        return searcher

    def _afresh(self, forms: Forms, scopes: Sequence[Scope], assumed: Mapping[str, bool], text: bytes | None) -> Reply:
        """As one call of `solve` would, which has more ways, and can use the assumptions in its passes."""
        self.settings.log("afresh: the question is too hard for the search")
        conjunction = Conjunction()
        for name in [*assumed, *(name for names in forms.values() for name in names)]:
            conjunction.variable(name)
        formula = conjunction.of(forms, [conjunction.literal_for(c) for scope in scopes for c in scope.constraints])
        nodes = conjunction.free
        wanted = {formula.circuit.name_of(node): name for name, node in nodes.items() if name not in assumed}
        rest = fixed(formula, {nodes[name]: value for name, value in assumed.items()})
        question = Question(rest, False, list(wanted), None if text is None else Words(text, wanted))
        *_, verdict = decide(question, "auto", self.settings, self.jobs)
        if not verdict.result:
            return Reply(None, list(assumed))
        return Reply(
            Model(partial(dict, {wanted[name]: value for name, value in verdict.witness.items()} | dict(assumed)))
        )

    def snapshot(self) -> list[tuple[Scope, int, int]]:
        """Scopes only grow, so their sizes say what they held."""
        return [(scope, len(scope.constraints), len(scope.parts)) for scope in self.scopes]

    def as_of(self, snapshot: Sequence[tuple[Scope, int, int]]) -> Session:
        """Itself, if nothing has changed."""
        if snapshot == self.snapshot():
            return self
        earlier, whole = copy(self), Scope()
        earlier.scopes, earlier._searchers = [whole], []
        for scope, constraints, parts in snapshot:
            whole.constraints += scope.constraints[:constraints]
            whole.parts += scope.parts[:parts]
            whole.names.update(scope.names)
        return earlier
