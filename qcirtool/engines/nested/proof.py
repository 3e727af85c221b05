"""The lemmas of a search in which the first player has lost, in the form that a certificate has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from qcirtool.circuit.analyses.digests import Digests
from qcirtool.circuit.literals import literal_of
from qcirtool.circuit.proofs import BODY, Ground, Lemma, Match, Proof, RelationCall, Summary
from qcirtool.circuit.relations.drafts import numbered_builder
from qcirtool.circuit.walker import Copier
from qcirtool.engines.nested.oracle import Oracle
from qcirtool.engines.nested.search import NestedSearch


def proof_of(search: NestedSearch) -> Proof:
    copies = defaultdict[int, list[Match]](list)
    digest_of = Digests(search.formula).of
    for gate, (relation, arguments, variables, binders) in search.found.uses.items():
        bound = [(digest_of(binder), digest_of(v)) for binder, v in zip(binders, variables, strict=True)]
        copies[relation].append(Match(digest_of(gate), list(map(digest_of, arguments)), bound))
    needed = [{old: new for new, old in enumerate(own)} for own in search.needed_lemmas()]
    return [_summary(oracle, copies[number], needed, number) for number, oracle in enumerate(search.oracles)]


def _summary(oracle: Oracle, copies: Sequence[Match], needed: Sequence[Mapping[int, int]], number: int) -> Summary:
    """By relation and lemma, `needed` has the new numbers."""
    builder = numbered_builder()
    for variable in range(1, oracle.bound.stop):
        builder.variable_named(variable)
    copy = Copier(builder, oracle.position.circuit, literal_of).copy
    calls = oracle.relation.calls

    def renumbered(grounds: Sequence[Ground]) -> list[Ground]:
        return [Ground(call, needed[calls[call].relation].get(lemma, BODY)) for call, lemma in grounds]

    lemmas = [
        Lemma(value, copy(condition), list(map(copy, move)), renumbered(grounds))
        for value, condition, move, grounds in map(oracle.lemmas.__getitem__, needed[number])
    ]
    has_false = number == len(needed) - 1 or not all(lemma.value for lemma in lemmas)
    copied_calls = [RelationCall(relation, tuple(map(copy, arguments))) for relation, arguments in calls]
    return Summary(copies, builder.circuit, copied_calls, lemmas, renumbered(oracle.loaded) if has_false else [])
