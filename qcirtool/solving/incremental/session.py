"""A stack of scopes, and the question whether all that they hold has a model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from copy import copy
from fractions import Fraction
from functools import partial

from qcirtool.circuit.objectives import Costs, Objective
from qcirtool.circuit.substitution import fixed
from qcirtool.deferred import deferred_imports
from qcirtool.engines.declaration import EngineKind
from qcirtool.engines.table import best_search
from qcirtool.limits import Limit
from qcirtool.options import Settings
from qcirtool.solving.forms import INPUT
from qcirtool.solving.incremental.conjunction import Conjunction
from qcirtool.solving.incremental.scopes import Scope
from qcirtool.solving.incremental.searcher import Model, Reply, Searcher
from qcirtool.solving.incremental.stages import SIMPLIFIED, THOROUGH, Parts, Stages
from qcirtool.solving.plans import Attempt, Plan, Step
from qcirtool.solving.question import Question, Words
from qcirtool.solving.runner import last_result
from qcirtool.solving.verdicts import decide
from qcirtool.system.budget import Budget, OverBudget

with deferred_imports():
    from qcirtool.passes.nested_search import NESTED_PER_WIRE, NESTED_WORK

_SEARCH = Limit(
    "session.search", 10_000_000, "about a second; for a question, before the costly passes and before a race"
)
SESSION_SAT = Limit(
    "session.sat", 50_000_000, "likewise if no quantifier alternates, as the other routes then seldom do better"
)
_HALVINGS = Limit(
    "session.halvings", 4, "of that work, while the search keeps failing; it must still be able to recover"
)
_SEARCHES = Limit("session.searches", 3, "that are kept, so that `pop` finds the one from before `push`", least=1)

HIDDEN = "\0"  # starts the name of each variable of our own


class Session:
    def __init__(self, settings: Settings, jobs: int | None = None) -> None:
        self.scopes = [Scope()]
        self.settings = settings
        self.jobs = jobs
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
        stages = Stages([part for scope in scopes for part in scope.parts], self.settings)
        ask = partial(self._ask, scopes, assumed)
        if reply := last_result(self._plan(stages, ask, within), stages, self.settings):
            if not within:
                self._failures = 0
            return reply
        if within:
            raise OverBudget
        self._failures += 1
        return self._afresh(stages.for_race(), scopes, assumed, text() if text else None)

    def _plan(
        self, stages: Stages, ask: Callable[[Attempt[Parts]], Iterator[Reply]], within: Budget | None
    ) -> Plan[Parts, Reply]:
        """Searches that go on from earlier checks, on ever costlier forms. `within` a budget, only the first."""
        has_gates = any(formula.binders for formula in stages.in_form(INPUT))
        yield Step(best_search(on_gates=has_gates), INPUT, ask, budget=lambda parts: within or self._budget(parts))
        for form in () if within else (SIMPLIFIED, THOROUGH):
            yield Step(best_search(), form, ask, budget=self._budget)

    def _ask(self, scopes: Sequence[Scope], assumed: Mapping[str, bool], attempt: Attempt[Parts]) -> Iterator[Reply]:
        assert attempt.budget
        yield self._searcher(attempt.kind, attempt.prepared).ask(scopes, assumed, attempt.budget)

    def _budget(self, forms: Parts) -> Budget:
        """Each failure in a row halves it, so that a search which does not help wastes little."""
        if any(form.binders for form in forms):
            return Budget(NESTED_WORK.value + NESTED_PER_WIRE.value * sum(form.wires for form in forms))
        work = _SEARCH.value if any(form.universal_variables for form in forms) else SESSION_SAT.value
        return Budget(work >> min(self._failures, _HALVINGS.value))

    def _searcher(self, kind: EngineKind, forms: Parts) -> Searcher:
        usable = [searcher for searcher in self._searchers if searcher.forms.keys() <= forms.keys()]
        nearest = max(reversed(usable), key=lambda searcher: len(searcher.forms), default=None)
        if nearest and len(nearest.forms) == len(forms) and not nearest.is_spent:
            searcher = nearest
            self.settings.log("continuing: the search goes on")
        else:
            searcher = Searcher(kind, forms, self.scopes[0])
            self.settings.log(
                f"starting: a new search inherits {searcher.inherit(nearest) if nearest else 0} conditions"
            )
        others = [other for other in self._searchers if other.forms.keys() != forms.keys()]
        self._searchers = [*others, searcher][-_SEARCHES.value :]
        return searcher

    def _afresh(self, forms: Parts, scopes: Sequence[Scope], assumed: Mapping[str, bool], text: bytes | None) -> Reply:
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
        earlier = copy(self)
        whole = Scope()
        earlier.scopes = [whole]
        earlier._searchers = []
        for scope, constraints, parts in snapshot:
            whole.constraints += scope.constraints[:constraints]
            whole.parts += scope.parts[:parts]
            whole.names.update(scope.names)
        return earlier
