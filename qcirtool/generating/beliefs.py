"""Non-monotonic reasoning, in which a set must be maximal or a change minimal."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from qcirtool import Bits, Formula, all_of, any_of, bits, constant, exists, forall
from qcirtool.generating.clauses import cnf, models_in, table_of_cnf
from qcirtool.generating.draws import Clause, Draws
from qcirtool.generating.family import Family, Made

_ATOMS = 10
_THEORY = 6
_UPDATES = 3
_COUNTERFACTUALS_SEARCHED = 12
_UPDATES_SEARCHED = 12
_ARGUMENTS_SEARCHED = 16

Cnf = list[Clause]


def _maximal(sets: Iterable[int]) -> list[int]:
    """Each set is the bits of an int."""
    found: list[int] = []
    for each in sorted(set(sets), key=int.bit_count, reverse=True):
        if not any(each & larger == each for larger in found):
            found.append(each)
    return found


def counterfactual(size: int, draws: Draws) -> Made:
    """p₁ > (p₂ > … q), where some levels are negated.

    p > q holds if q follows from p and each maximal subset of the theory that is consistent with p (Ginsberg,
    *Counterfactuals*, 1986). That subset and p are the theory of the next level.
    """
    beliefs = [draws.clauses(_ATOMS, 3, length=2) for _ in range(_THEORY)]
    beliefs += [draws.clauses(_ATOMS, 1, length=2) for _ in range(size)]  # the premises
    conclusion = draws.clauses(_ATOMS, 1)
    is_negated = [draws.coin() for _ in range(size)]

    atoms = bits("v", _ATOMS)
    members = [cnf(belief, atoms) for belief in beliefs]
    is_available = [constant(True)] * _THEORY
    levels = []
    for level in range(size):
        *theory, premise = members[: _THEORY + level + 1]
        kept = bits(f"k{level}", len(theory))
        world = all_of([premise, *map(Formula.implies, kept, theory)])
        fits = [available & exists(atoms, world & each) for available, each in zip(is_available, theory, strict=True)]
        levels.append((kept, exists(atoms, world) & (kept == Bits(fits))))
        is_available = [*kept, constant(True)]
    holds = forall(atoms, world.implies(cnf(conclusion, atoms)))
    for (kept, is_maximal), flip in zip(reversed(levels), reversed(is_negated), strict=True):
        holds = forall(kept, is_maximal.implies(holds ^ flip))
    is_small = size <= _COUNTERFACTUALS_SEARCHED
    return Made(holds, _counterfactual_holds(beliefs, conclusion, is_negated) if is_small else None)


def _counterfactual_holds(beliefs: list[Cnf], conclusion: Cnf, is_negated: list[bool]) -> bool:
    believed_in = [0] * 2**_ATOMS  # by world, the set of beliefs that hold there
    for place, belief in enumerate(beliefs):
        for world in models_in(table_of_cnf(belief, _ATOMS)):
            believed_in[world] |= 1 << place
    concluding = table_of_cnf(conclusion, _ATOMS)

    @cache
    def holds(theory: int, level: int) -> bool:
        if level == len(is_negated):
            return all(concluding >> world & 1 for world, own in enumerate(believed_in) if own & theory == theory)
        premise = 1 << (_THEORY + level)
        subsets = _maximal(own & theory for own in believed_in if own & premise)
        return all(holds(subset | premise, level + 1) != is_negated[level] for subset in subsets)

    return holds(2**_THEORY - 1, 0)


def updates(size: int, draws: Draws) -> Made:
    """Each model changes minimally so as to fit the news (Winslett, 1988)."""
    belief = draws.clauses(size, 3 * size)
    all_news = [draws.clauses(size, 2 * size) for _ in range(_UPDATES)]
    conclusion = draws.clauses(size, 1, length=min(8, max(size // 6, 3)))

    new = bits("s0", size)
    other = bits("z", size)
    is_believed = cnf(belief, new)
    for turn, news in enumerate(all_news, 1):
        old, new = new, bits(f"s{turn}", size)
        changes_less = (((old ^ other) & ~(old ^ new)) == 0) & (other != new)
        is_minimal = ~exists(other, cnf(news, other) & changes_less)
        is_believed = cnf(news, new) & exists(old, is_believed & is_minimal)
    formula = forall(new, is_believed.implies(cnf(conclusion, new)))
    if size > _UPDATES_SEARCHED:
        return Made(formula, None)

    everything = 2**size - 1
    worlds = set(models_in(table_of_cnf(belief, size)))
    for news in all_news:
        fitting = list(models_in(table_of_cnf(news, size)))
        worlds = {
            world ^ everything ^ unchanged
            for world in worlds
            for unchanged in _maximal(world ^ everything ^ each for each in fitting)
        }
    return Made(formula, worlds <= set(models_in(table_of_cnf(conclusion, size))))


def skeptical(size: int, draws: Draws) -> Made:
    """A preferred extension is a maximal set of arguments that is admissible (Dung, 1995).

    An admissible set attacks none of its members, and attacks every argument that attacks one of them.
    """
    arguments = range(size)
    attackers = [draws.sample(arguments, draws.choice([0, 1, 2, 2, 2]) if each else 2) for each in arguments]
    for attacked in arguments[::2]:
        for attacker in attackers[attacked][:1]:
            attackers[attacker].append(attacked)

    def is_admissible(members: Bits) -> Formula:
        is_attacked = [any_of(members[each] for each in own) for own in attackers]
        is_defended = [all_of(is_attacked[each] for each in own) for own in attackers]
        return all_of(members[each].implies(~is_attacked[each] & is_defended[each]) for each in arguments)

    chosen = bits("in", size)
    larger = bits("more", size)
    can_grow = exists(larger, ((chosen & ~larger) == 0) & (chosen != larger) & is_admissible(larger))
    formula = forall(chosen, (is_admissible(chosen) & ~can_grow).implies(chosen[0]))
    if size > _ARGUMENTS_SEARCHED:
        return Made(formula, None)

    threats = [sum(1 << each for each in set(own)) for own in attackers]
    admissible = []
    for members in range(2**size):
        attacked = sum(1 << each for each in arguments if threats[each] & members)
        if not members & attacked and not any(threats[each] & ~attacked for each in models_in(members)):
            admissible.append(members)
    return Made(formula, all(extension & 1 for extension in _maximal(admissible)))


COUNTERFACTUAL: Family = Family(
    counterfactual,
    "Does a nest of SIZE counterfactuals hold?",
    lambda size: 10 * size**2,
    answers_up_to=_COUNTERFACTUALS_SEARCHED,
)
UPDATES: Family = Family(
    updates,
    "Does a clause follow after three updates of a belief about SIZE atoms?",
    lambda size: 70 * size,
    least_size=4,
    answers_up_to=_UPDATES_SEARCHED,
)
SKEPTICAL: Family = Family(
    skeptical,
    "Is the first of SIZE arguments in every preferred extension?",
    lambda size: 15 * size,
    least_size=3,
    answers_up_to=_ARGUMENTS_SEARCHED,
)
