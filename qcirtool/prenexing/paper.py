"""The transformation of Saffidine and Herzig, extended from trees to DAGs.

Abdallah Saffidine and Andreas Herzig, *Polynomial prenexing of QBFs with non-monotone boolean operators*, 2025,
hal-05101903. The numbers of lemmas and definitions below are theirs, and so are the names p, X⁺, X⁻, N, P and β.

**The idea** (Lemma 1). A quantified subformula ∃X φ under `<->` occurs in both polarities, so the textbook rules copy
it. Instead, put a fresh variable p in its place, and tie p to it by one copy of φ:

    ψ[p/∃X φ]   ≡   ∀X⁻ ∃X⁺ ∃p ( ψ  ∧  (p ↔ φ[X/X⁺])  ∧  (¬p → X⁺ = X⁻) )

To make p true, ∃ must show values X⁺ that satisfy φ. To make p false, it must take over the values X⁻ that ∀ has
picked, and φ must fail for those. So ∃ can always meet the two conditions, but only if p has the subformula's value.
The store keeps ∀X φ as ¬∃X ¬φ, so this one case covers both quantifiers.

Definition 2 does that for all outermost quantified subformulas at once. Their X⁻ make up the set N, and their X⁺ and p
the set P. The copies of φ still hold quantifiers, so Definition 5 repeats the step with the players swapped. Each
round adds one block to the prefix.

**From trees to DAGs.** The paper gives each *occurrence* of a subformula its own p, X⁺ and X⁻, which would unfold a
DAG. In a rectified DAG, all paths to a gate pass the same binders of its free variables. So all its occurrences have
the same value, and one set of fresh variables serves them all. That set must belong to the round of the deepest
occurrence, as only by then have all the gate's free variables been replaced. proofs/Prenexing/Paper/ proves that.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from qcirtool.circuit.builder import Builder
from qcirtool.circuit.derivation import PAPER
from qcirtool.circuit.literals import Literal, Node, is_constant, literal_of, negate_if, node_of
from qcirtool.circuit.qbf import Qbf
from qcirtool.circuit.rebuilder import Rebuilder
from qcirtool.circuit.store import EXISTS
from qcirtool.prenexing.forecast import Price, size_of
from qcirtool.prenexing.fresh import new_claim, new_counters, new_witnesses
from qcirtool.prenexing.method import Fate, Method, Prenexed
from qcirtool.prenexing.regions import Regions
from qcirtool.system import trampoline
from qcirtool.system.trampoline import Call


class FreshVariables(NamedTuple):
    """Those of one quantifier gate ∃X φ."""

    p: Literal
    x_plus: list[Literal]
    x_minus: list[Literal]
    anchor: Node  # the innermost gate that binds a free variable of this one, or else the top of the formula


def tie(builder: Builder, fresh: FreshVariables, phi: Literal) -> Literal:
    """Lemma 1: (p ↔ φ[X/X⁺]) ∧ (¬p → X⁺ = X⁻). `phi` is the body over X⁺."""
    are_equal = builder.and_(map(builder.iff, fresh.x_plus, fresh.x_minus))
    return builder.both(builder.iff(fresh.p, phi), builder.either(fresh.p, are_equal))


class Replacement:
    """Definition 2, at every depth: each quantifier gate gives way to its p, and each of its variables to its X⁺."""

    def __init__(self, regions: Regions) -> None:
        formula = regions.formula
        self.builder = Builder(formula)
        # The cache that keeps a DAG linear: one entry for each gate, however many paths lead to it.
        self.fresh: dict[Node, FreshVariables] = {}
        self.ties: dict[Node, Literal] = {}
        self._regions = regions
        self._circuit = formula.circuit
        # By node, what it has become. This is the cache: a later reader of a shared gate finds the same p here.
        self._images = Rebuilder(self.builder, formula.circuit)
        trampoline.run(self._replace_within(regions.top))
        self.beta = self._images.image(formula.output)

    def _replace_within(self, anchor: Node) -> Call[None]:
        """Rebuild the gates that read the anchor's variables. Each gate has one anchor, so it is visited once."""
        self._images.rebuild_all(self._regions.plain_gates(anchor))
        for gate in self._regions.quantified[anchor]:
            if self._circuit.kinds[gate] == EXISTS:
                yield self._replace_by_p(gate, anchor)
            else:
                self._images.rebuild(gate)

    def _replace_by_p(self, gate: Node, anchor: Node) -> Call[None]:
        x = self._regions.variables[gate]
        body = self._circuit.body_of(gate)
        if not x:  # the body reads none of the gate's variables
            self._images.replace(literal_of(gate), self._images.image(body))
            return
        fresh = self.fresh[gate] = FreshVariables(
            p=new_claim(self.builder, gate),
            x_plus=new_witnesses(self.builder, gate, x),
            x_minus=new_counters(self.builder, gate, x),
            anchor=anchor,
        )
        for variable, plus in zip(x, fresh.x_plus, strict=True):  # the substitution σ
            self._images.replace(literal_of(variable), plus)
        yield self._replace_within(gate)
        self.ties[gate] = tie(self.builder, fresh, self._images.image(body))
        self._images.replace(literal_of(gate), fresh.p)


def rounds_of(formula: Qbf, replaced: dict[Node, FreshVariables]) -> list[int]:
    """By node, the round of Definition 5 in which it is outermost: the most replaced gates on a path above it."""
    rounds = [0] * len(formula.circuit)
    for gate in reversed(formula.scopes.quantified):
        below = rounds[gate] + (gate in replaced)
        for node in map(node_of, formula.circuit.operands_of(gate)):
            rounds[node] = max(rounds[node], below)
    return rounds


def prenex_by_paper(regions: Regions, q_is_forall: bool = False) -> Prenexed:
    """Q N(φ) T_Q(φ), which is equivalent to φ by Lemma 4 and Definition 5.

    The paper has no prefix. If the formula has one, it stays in front, and Q is the quantifier of its last block.
    """
    formula = regions.formula
    replacement = Replacement(regions)
    builder = replacement.builder
    fates = _fates(replacement.fresh, regions)
    if is_constant(replacement.beta):
        return Prenexed(builder.finish(replacement.beta), fates)

    # N of one round shares a block with P of the round before.
    first_level = max(len(formula.prefix) - 1, 0)
    rounds = rounds_of(formula, replacement.fresh)
    blocks = defaultdict(list, {level: list(block.variables) for level, block in enumerate(formula.prefix)})
    ties = defaultdict(list)
    for gate, fresh in replacement.fresh.items():
        level_of_n = first_level + rounds[gate]
        level_of_p = level_of_n + 1
        blocks[level_of_n] += map(node_of, fresh.x_minus)
        blocks[level_of_p] += map(node_of, [*fresh.x_plus, fresh.p])
        ties[level_of_p].append(replacement.ties[gate])

    starts_with_forall = formula.prefix[0].universal if formula.prefix else q_is_forall

    def is_forall(level: int) -> bool:
        return starts_with_forall != (level % 2 == 1)

    # Each round wraps the one before. If ∃ has P, t_∀ is `ties ∧ β`. If ∀ has P, t_∃ is `ties → β`, or ¬(ties ∧ ¬β).
    matrix = replacement.beta
    for level in sorted(ties):
        is_implication = is_forall(level)
        matrix = negate_if(builder.and_([*ties[level], negate_if(matrix, is_implication)]), is_implication)
    prefix = [(is_forall(level), blocks[level]) for level in sorted(blocks)]
    return Prenexed(builder.finish(matrix, prefix), fates)


def paper_size(regions: Regions, ceiling: int) -> int:
    """It is linear, as in Theorem 9. No gate is copied, and each quantifier gate and variable costs a constant."""
    price = Price(copies=1, per_gate=16, per_variable=9)
    return size_of(regions, ceiling, price_of=lambda gate, anchor: price, is_doubled=lambda gate, anchor: False)


def _fates(replaced: dict[Node, FreshVariables], regions: Regions) -> Iterator[Fate]:
    numbers = {gate: number for number, gate in enumerate(replaced, 1)}
    for gate, (p, x_plus, x_minus, anchor) in replaced.items():
        yield Fate(PAPER, gate, numbers.get(anchor, 0), regions.variables[gate], x_plus, x_minus, p)


# The paper fixes the block of each variable, so there is no placement to choose.
BY_PAPER = Method("paper", paper_size, lambda regions, placement: prenex_by_paper(regions))
