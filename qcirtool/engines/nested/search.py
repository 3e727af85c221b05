"""The engine for formulas with quantifier gates. docs/internals/nested.md explains the method."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.functions import Definition, Functions
from qcirtool.circuit.literals import TRUE, Literal, Node, literal_of, node_of
from qcirtool.circuit.proofs import BODY
from qcirtool.circuit.relations.finding import Relations, find_relations
from qcirtool.circuit.relations.regions import TOP
from qcirtool.circuit.walker import Copier
from qcirtool.engines.cegar.cases import Case, decision_list
from qcirtool.engines.declaration import EngineKind, Problem, Wants
from qcirtool.engines.interface import Engine
from qcirtool.engines.nested.oracle import Backing, Oracle, by_parameter
from qcirtool.engines.nested.vectors import vector_guesses
from qcirtool.system import trampoline
from qcirtool.system.budget import Budget


class NestedSearch(Engine):
    """An engine for any closed formula. Lemmas hold under any assumptions, so it keeps all of them.

    A variable that is made later in its builder belongs to the first block.
    """

    def __init__(self, found: Relations) -> None:
        self.found = found
        self.formula = found.source
        self.oracles = list[Oracle]()
        self.statistics = Counter[str]()
        uses = {use.relation: use for use in found.uses.values()}
        for number, relation in enumerate(found.relations):
            guesses = vector_guesses(found.formula, uses[number])
            self.oracles.append(Oracle(relation, self.oracles, guesses, self.statistics))
        self._top = self.oracles[-1]
        use = found.uses[TOP]
        self._top.start([], Budget())
        self._own = {
            v: own for v, binder, own in zip(use.variables, use.binders, self._top.bound, strict=True) if binder == TOP
        }
        self._grounds: Backing | None = None
        self._assumed: dict[Literal, Literal] = {}

    @cached_property
    def builder(self) -> Builder:
        return Builder(self.found.formula)

    @cached_property
    def _copier(self) -> Copier:
        return Copier(self._top.position.builder, self.builder.circuit, lambda v: literal_of(self._variable(v)))

    def _variable(self, variable: Node) -> Node:
        if variable not in self._own:
            self._own[variable] = node_of(self._top.new_variable())
        return self._own[variable]

    def add(self, literal: Literal) -> None:
        self._top.level.require(self._copier.copy(literal))

    def expect_many_calls(self) -> None:
        self._top.level.expect_many_calls()

    def solve(self, assumptions: Sequence[Literal] = (), budget: Budget | None = None) -> bool:
        self._assumed = {self._copier.copy(literal): literal for literal in assumptions}
        self._top.position.budget = budget or Budget()
        self._grounds = trampoline.run(self._top.search(list(self._assumed)))
        return self._grounds is not None

    def move(self, variables: Sequence[Node]) -> dict[Node, bool]:
        return dict(zip(variables, self._top.level.sat.values(list(map(self._variable, variables))), strict=True))

    def core(self) -> list[Literal]:
        return [self._assumed[literal] for literal in self._top.level.sat.core()]

    def needed_lemmas(self) -> list[list[int]]:
        """By relation: the numbers of those on which the last answer may rest."""
        needed = [set[int]() for _ in self.oracles]
        for oracle, numbers in zip(reversed(self.oracles), reversed(needed), strict=True):
            lemmas = list(map(oracle.lemmas.__getitem__, numbers))
            grounds = [ground for lemma in lemmas for ground in lemma.grounds]
            if oracle is self._top and self._grounds is not None:
                grounds = oracle.grounds(self._grounds)
            elif oracle is self._top or not all(lemma.value for lemma in lemmas):
                grounds += oracle.loaded
            for call, number in grounds:
                if number != BODY:
                    needed[oracle.relation.calls[call].relation].add(number)
        return list(map(sorted, needed))

    def functions(self, wanted: Collection[int]) -> Functions:
        """A gate's variables follow the first true lemma that holds for its arguments."""
        builder = self.builder
        definitions = list[Definition]()
        needed = self.needed_lemmas()
        for gate, use in reversed(self.found.uses.items()):
            chosen = [i for i, variable in enumerate(use.variables) if builder.circuit.identity(variable) in wanted]
            oracle = self.oracles[use.relation]
            if gate == TOP:
                terms = oracle.position.terms
                definitions += [
                    Definition(use.variables[i], terms[oracle.bound[i]]) for i in chosen if self._grounds is not None
                ]
            elif chosen and (moves := [oracle.lemmas[n] for n in needed[use.relation] if oracle.lemmas[n].value]):
                copy = Copier(builder, oracle.position.circuit, by_parameter(list(map(literal_of, use.arguments)))).copy
                cases = [Case(copy(lemma.condition), [copy(lemma.move[i]) for i in chosen]) for lemma in moves[:0:-1]]
                cases.append(Case(TRUE, [copy(moves[0].move[i]) for i in chosen]))
                definitions += decision_list(builder, [use.variables[i] for i in chosen], cases)
        # Of a variable that is bound twice, the outer one counts.
        first = {definition.variable: definition for definition in reversed(definitions)}
        return Functions(builder.circuit, [each for each in definitions if first[each.variable] is each])


def _search_for(problem: Problem) -> NestedSearch:
    found = problem.relations or find_relations(problem.formula, Budget(), for_strategy=problem.with_functions)
    return NestedSearch(found)


NESTED = EngineKind(
    "nested",
    _search_for,
    Wants.MINISCOPING,
    takes_gates=True,
    is_incremental=True,
    has_functions=True,
    needs_lemmas=True,
)
