"""A certificate's lemmas as questions for a SAT solver. If none has a model, the strategy wins.

The relations come in order. A lemma for false must contradict its relation's body, and the move of one for true must
satisfy the body. Each may assume lemmas of earlier relations, on any arguments. Last, the lemmas and the strategy's
functions must contradict the formula which says that the strategy's player loses.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from qcirtool.checking.bodies import OUTPUT, Bodies, Claim, Mismatch
from qcirtool.checking.outcome import PlayedFunctions, copied
from qcirtool.circuit.analyses.cone import nodes_below, of_kind, reached
from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.literals import Literal, Node, literal_of, negate, negate_if, node_of
from qcirtool.circuit.proofs import BODY, Ground, Match, Proof, RelationCall, Summary
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.store import VARIABLE


class Foreign(Exception):
    """The lemmas are about gates that the formula lacks."""


class Obligation(NamedTuple):
    """It fails if both literals can be true."""

    about: str
    premise: Literal
    failure: Literal


class Obligations:
    """Raises Foreign or Mismatch. `open_loss` has all played variables in its prefix."""

    def __init__(self, open_loss: Qbf, strategy: PlayedFunctions, proof: Proof) -> None:
        if open_loss.is_prenex:
            raise Foreign
        digests = Digests(open_loss)
        self._nodes = {digests.of(node): node for node in [OUTPUT, *open_loss.circuit.variables(), *open_loss.gates]}
        self._proof = proof
        self._bodies = Bodies(open_loss)
        self._names = open_loss.circuit.name_of
        self.builder = self._bodies.builder
        self.of_lemmas = list[Obligation]()
        claims = [[self._claim(copy, number) for copy in summary.copies] for number, summary in enumerate(proof)]
        self._common_bodies = list(map(self._common_body, claims[:-1]))
        for number, body in enumerate(self._common_bodies):
            self._add_lemmas(number, proof[number], body)
        (top,) = claims[-1]
        if top.gate != OUTPUT or top.arguments:
            raise Mismatch("the last relation is not the output")
        if {variable for gate, variable in top.variables if gate == OUTPUT} != set(open_loss.prefix_variables):
            raise Foreign
        self.last = self._last_step(top, strategy)

    def question(self, steps: Iterable[Obligation]) -> Qbf:
        """It is true if one of them fails."""
        return self.closed(self.builder.or_([self.builder.both(step.premise, step.failure) for step in steps]))

    def closed(self, literal: Literal) -> Qbf:
        circuit = self.builder.circuit
        return self.builder.finish(literal, [(False, of_kind(circuit, nodes_below(circuit, literal), VARIABLE))])

    def _claim(self, copy: Match, relation: int) -> Claim:
        try:
            variables = [(self._nodes[binder], self._nodes[variable]) for binder, variable in copy.variables]
            return Claim(self._nodes[copy.gate], relation, [self._nodes[each] for each in copy.arguments], variables)
        except KeyError:
            raise Foreign from None

    def _common_body(self, claims: Sequence[Claim]) -> Literal:
        if any(claim.gate == OUTPUT for claim in claims):
            raise Mismatch("the output is listed as a relation")
        shapes = {(self._bodies.body(claim), len(claim.arguments), len(claim.variables)) for claim in claims}
        if len(shapes) > 1:
            raise Mismatch(f"the gates that it lists for relation {claims[0].relation} are not one relation")
        self._bodies.confirmed.update((claim.gate, claim) for claim in claims)
        return shapes.pop()[0]

    def _imported(self, summary: Summary, roots: Sequence[Literal], values: Sequence[Literal]) -> list[Literal]:
        """Literals of the summary's circuit, over these values for its first variables."""
        return copied(self.builder, summary.circuit, list(roots), dict(enumerate(values, 1)))

    def _variables(self, count: int) -> list[Literal]:
        return [self._bodies.variable(number) for number in range(1, count + 1)]

    def _add_lemmas(self, number: int, summary: Summary, body: Literal) -> None:
        builder = self.builder
        copy = summary.copies[0]
        variables = self._variables(len(copy.arguments) + len(copy.variables))
        parameters = variables[: len(copy.arguments)]
        bound = variables[len(copy.arguments) :]
        is_read = reached(
            summary.circuit, [each for lemma in summary.lemmas for each in (lemma.condition, *lemma.move)]
        )
        if any(is_read[1 + len(parameters) : 1 + len(variables)]):
            raise Mismatch(f"a lemma of relation {number} reads a bound variable")
        calls = self._calls(number, variables)
        leaves = self._leaves(body)
        for index, lemma in enumerate(summary.lemmas):
            if lemma.value:
                condition, *move = self._imported(summary, [lemma.condition, *lemma.move], parameters)
                terms = dict(zip(map(node_of, bound), move, strict=True))
                holds, known = self._after(
                    terms, body, leaves | {node_of(v): v for v in parameters}, calls, lemma.grounds
                )
                about = f"lemma {index} of relation {number}"
                self.of_lemmas.append(Obligation(about, builder.both(known, condition), negate(holds)))
        if false := [lemma.condition for lemma in summary.lemmas if not lemma.value]:
            _, known = self._after({}, body, leaves | {node_of(v): v for v in variables}, calls, summary.grounds)
            some_holds = builder.or_(self._imported(summary, false, parameters))
            self.of_lemmas.append(
                Obligation(f"a lemma for false of relation {number}", builder.both(known, body), some_holds)
            )

    def _last_step(self, top: Claim, strategy: PlayedFunctions) -> Obligation:
        body = self._bodies.body(top)
        variables = self._variables(len(top.variables))
        played = {
            self._names(v): own for (gate, v), own in zip(top.variables, variables, strict=True) if gate == OUTPUT
        }
        inputs = {input_: played[name] for input_, name in strategy.inputs.items()}
        functions = copied(self.builder, strategy.circuit, list(strategy.functions.values()), inputs)
        terms = {node_of(played[name]): term for name, term in zip(strategy.functions, functions, strict=True)}
        leaves = self._leaves(body) | {node_of(v): v for v in variables}
        loses, known = self._after(terms, body, leaves, self._calls(top.relation, variables), self._proof[-1].grounds)
        return Obligation("the strategy", known, loses)

    def _calls(self, number: int, variables: Sequence[Literal]) -> list[RelationCall]:
        summary = self._proof[number]
        if any(call.relation >= number for call in summary.calls):
            raise Mismatch(f"relation {number} calls one that is not earlier")
        return [
            RelationCall(each, tuple(self._imported(summary, arguments, variables)))
            for each, arguments in summary.calls
        ]

    def _leaves(self, body: Literal) -> dict[Node, Literal]:
        circuit = self.builder.circuit
        return {variable: literal_of(variable) for variable in of_kind(circuit, nodes_below(circuit, body), VARIABLE)}

    def _unfolded(self, relation: int, arguments: Sequence[Literal]) -> Literal:
        """Its body on those arguments, with new variables for the bound ones and for the calls."""
        body = self._common_bodies[relation]
        parameters = dict(zip(map(node_of, self._variables(len(arguments))), arguments, strict=True))
        others = {variable: self.builder.fresh("copy") for variable in self._leaves(body) if variable not in parameters}
        return copied(self.builder, self.builder.circuit, [body], parameters | others)[0]

    def _after(
        self,
        terms: Mapping[Node, Literal],
        body: Literal,
        leaves: Mapping[Node, Literal],
        calls: Sequence[RelationCall],
        grounds: Sequence[Ground],
    ) -> tuple[Literal, Literal]:
        """Once some variables have these terms: the body, and what the grounds say of its calls."""
        builder = self.builder
        lemmas = dict[int, list[int]]()
        known = list[Literal]()
        for ground in grounds:
            lemmas.setdefault(ground.call, []).append(ground.lemma)
        roots = [body, *(argument for call in lemmas for argument in calls[call].arguments)]
        images = iter(copied(builder, builder.circuit, roots, {**leaves, **terms}))
        body = next(images)
        for call, numbers in lemmas.items():
            callee = self._proof[calls[call].relation]
            value = self._bodies.value_of(calls[call])
            arguments = [next(images) for _ in calls[call].arguments]
            if BODY in numbers:
                known.append(builder.implies(value, self._unfolded(calls[call].relation, arguments)))
            chosen = [callee.lemmas[number] for number in numbers if number != BODY]
            conditions = self._imported(callee, [lemma.condition for lemma in chosen], arguments)
            for lemma, condition in zip(chosen, conditions, strict=True):
                known.append(builder.implies(condition, negate_if(value, not lemma.value)))
        return body, builder.and_(known)
