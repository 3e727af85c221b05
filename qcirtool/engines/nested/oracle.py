"""All that is known of one relation.

A *lemma* is a condition on the parameters, without quantifiers, under which the relation has a certain value. One for
false is a core of the SAT solver. One for true is the body with a move put in, and with each call replaced by a lemma
of its own relation. Either follows by one SAT call from the body and earlier lemmas, whichever gate it was found for.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from qcirtool.circuit.arrays import int_list
from qcirtool.circuit.literals import Literal, Node, literal_of, negate_if, node_of, sign_of
from qcirtool.circuit.proofs import BODY, Ground, Lemma
from qcirtool.circuit.qbf import Block, Qbf
from qcirtool.circuit.relations.drafts import Relation
from qcirtool.circuit.walker import Copier, replacing
from qcirtool.engines.cegar.level import Level
from qcirtool.engines.cegar.position import Goals, Position
from qcirtool.engines.nested.habits import NESTED_FIRST_HABITS
from qcirtool.engines.nested.moves import MoveFinder
from qcirtool.engines.nested.vectors import VectorGuess
from qcirtool.limits import Limit
from qcirtool.system.activity import ACTIVITY
from qcirtool.system.budget import Budget
from qcirtool.system.trampoline import Call

_LOOK_AHEAD = Limit("nested.look-ahead", 8, "times that a call proves false, before its caller gets a copy of its body")
_GUESSES = Limit("nested.guesses", 8, "for a relation's vectors; each is a copy of its body")

_WORK_PER_GATE = 30  # that a SAT solver gets
Backing = dict[Literal, int]  # by the value of a call: the number of a lemma that gives it


class _Site:
    """One call in a relation's body."""

    def __init__(self, variable: Node, callee: Oracle, arguments: Sequence[Literal]) -> None:
        self.variable = variable
        self.callee = callee
        self.arguments = arguments
        self.loaded: set[int] = set()  # the lemmas that the caller's SAT solver has for it
        self.copier: Copier | None = None
        self.refuted_as_false = 0


class Oracle:
    def __init__(
        self, relation: Relation, callees: Sequence[Oracle], guesses: Iterator[VectorGuess], statistics: Counter[str]
    ) -> None:
        """`callees` has the oracles of the earlier relations. All share the `statistics`."""
        self._guesses = islice(guesses, _GUESSES.value)
        self.relation = relation
        self.lemmas = list[Lemma]()
        self._statistics = statistics
        self.parameters = range(1, 1 + relation.parameters)
        self.bound = range(self.parameters.stop, self.parameters.stop + relation.bound)
        self._sites = {
            variable: _Site(variable, callees[number], arguments)
            for variable, (number, arguments) in enumerate(relation.calls, self.bound.stop)
        }
        self._depth = int(bool(self.parameters))  # the level of the bound variables
        self._found_at: list[_Site] = []  # by lemma
        self._conditions = Goals(self._depth)

    @cached_property
    def position(self) -> Position:
        prefix = [(True, self.parameters), (False, self.bound)]
        position = Position(Qbf(self.relation.circuit, self.relation.body, prefix))
        position.place_last(list(self._sites), self._depth + 1)
        return position

    @cached_property
    def level(self) -> Level:
        return Level(self._depth, Block(False, tuple(self.bound)), self.position, self.relation.body)

    @cached_property
    def _finder(self) -> MoveFinder:
        return MoveFinder(self.relation, self.position, self.level)

    @property
    def loaded(self) -> list[Ground]:
        """All on which its lemmas for false may rest."""
        return [Ground(call, lemma) for call, site in enumerate(self._sites.values()) for lemma in sorted(site.loaded)]

    def new_variable(self) -> Literal:
        return self.position.builder.variable_named(len(self.position.circuit))

    def start(self, arguments: list[bool], budget: Budget) -> list[int]:
        """Turn to these arguments. Returns the numbers of the lemmas that hold for them."""
        position, _ = self.position, self._finder  # that must see the circuit before any lemma is in it
        position.budget = budget
        position.play(int_list(self.parameters), arguments)
        position.evaluate(self._conditions)
        budget.spend(len(arguments) + len(self.lemmas))
        return position.holding(self._conditions.roots)

    def search(self, assumptions: Sequence[Literal] = ()) -> Call[Backing | None]:
        """For a move on the present arguments. It comes with a lemma for each call that it rests on."""
        while True:
            self._statistics["SAT calls"] += 1
            claims = self._finder.play(assumptions)
            if claims is None:
                return None
            if (backing := (yield from self._confirm(claims))) is not None:
                return backing

    def _confirm(self, claims: list[Literal]) -> Call[Backing | None]:
        """None if one of these values of calls is wrong. The lemmas so far are tried on all before any is searched."""
        backing = Backing()
        position = self.position
        is_refuted = False
        for may_search in (False, True):
            for claim in [claim for claim in claims if claim not in backing]:
                site = self._sites[node_of(claim)]
                numbers = site.callee.start(list(map(position.holds, site.arguments)), position.budget)
                if not numbers and may_search:
                    numbers = yield site.callee.learn(site)
                if not numbers:
                    continue
                self._statistics["shared lemmas"] += site.callee._found_at[numbers[-1]] is not site
                if site.callee.lemmas[numbers[-1]].value != bool(sign_of(claim)):
                    backing[claim] = numbers[-1]
                else:
                    self._load(site, numbers if may_search else numbers[-1:])
                    is_refuted = True
            if is_refuted:
                return None
        return backing

    def _load(self, site: _Site, numbers: Sequence[int]) -> None:
        builder = self.position.builder
        before = len(builder.circuit)
        site.copier = site.copier or Copier(builder, site.callee.position.circuit, by_parameter(site.arguments))
        for number in numbers:
            if number not in site.loaded:
                lemma = site.callee.lemmas[number]
                value = negate_if(literal_of(site.variable), not lemma.value)
                self.level.require(builder.implies(site.copier.copy(lemma.condition), value))
                site.loaded.add(number)
        site.refuted_as_false += not site.callee.lemmas[numbers[-1]].value
        if site.refuted_as_false >= _LOOK_AHEAD.value and BODY not in site.loaded:
            self._look_ahead(site)
        self.position.budget.charge(_WORK_PER_GATE * (len(builder.circuit) - before))

    def _look_ahead(self, site: _Site) -> None:
        """Lemmas for false can be very many, where one copy of the body says it all. Its own calls stay open."""
        position = self.position
        relation = site.callee.relation
        others = [
            position.at_level(self.new_variable(), self._depth + 1) for _ in range(relation.bound + len(relation.calls))
        ]
        body = Copier(position.builder, relation.circuit, by_parameter([*site.arguments, *others])).copy(relation.body)
        self.level.require(position.builder.implies(literal_of(site.variable), body))
        site.loaded.add(BODY)

    def learn(self, asking: _Site) -> Call[range]:
        """The numbers of new lemmas, of which the last holds for the present arguments."""
        backing = yield from self.search()
        ACTIVITY.count("lemmas")
        position = self.position
        if backing is None:
            position.take_back(self.level.variables)
            return self._keep([Lemma(False, position.condition(self.level.sat.core(), self._depth, {}))], asking)
        moves = list(self._finder.generalisations())
        if len(self.lemmas) >= NESTED_FIRST_HABITS.value:
            # A caller gets one of these only once it holds for arguments that the caller asks about.
            guessed = [[guess.get(place, term) for place, term in enumerate(moves[-1])] for guess in self._guesses]
            self._keep([self._lemma_for(terms, backing) for terms in guessed], asking)
        return self._keep([self._lemma_for(terms, backing) for terms in moves], asking)

    def _keep(self, lemmas: list[Lemma], asking: _Site) -> range:
        self.lemmas += lemmas
        self._found_at += [asking] * len(lemmas)
        self._statistics["lemmas"] += len(lemmas)
        self.position.enlist(self._conditions, [lemma.condition for lemma in lemmas])
        return range(len(self.lemmas) - len(lemmas), len(self.lemmas))

    def _lemma_for(self, terms: list[Literal], backing: Backing) -> Lemma:
        position = self.position
        builder = self.position.builder
        stand_ins = {}
        after_move = replacing(builder, builder.circuit, dict(zip(self.bound, terms, strict=True)))
        for claim, number in backing.items():
            site = self._sites[node_of(claim)]
            renamer = Copier(
                builder, site.callee.position.circuit, by_parameter([*map(after_move.copy, site.arguments)])
            )
            stand_ins[claim] = renamer.copy(site.callee.lemmas[number].condition)
        position.set_terms(self.level.variables, terms)
        return Lemma(
            True, position.condition([self.relation.body], self._depth, stand_ins), terms, self.grounds(backing)
        )

    def grounds(self, backing: Backing) -> list[Ground]:
        return [Ground(node_of(claim) - self.bound.stop, number) for claim, number in backing.items()]


def by_parameter(arguments: Sequence[Literal]) -> Callable[[Node], Literal]:
    return lambda parameter: arguments[parameter - 1]
