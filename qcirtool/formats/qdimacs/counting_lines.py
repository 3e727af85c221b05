"""Write what a count of models depends on: in the counters' own lines as far as those go, and the rest in ours."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from qcirtool.formats.count_comment import Facts, comment_for
from qcirtool.formats.counted import MOST_UNLISTED, counted_variables
from qcirtool.formats.decimals import as_text
from qcirtool.formats.legend import Document
from qcirtool.formats.numbering import Numbering
from qcirtool.formats.qdimacs import NUMBERS_PER_COMMENT


class Layout(NamedTuple):
    declared: int  # the variables in the header, but for those of gates
    added: int  # those of gates, which follow
    is_dimacs: bool  # it has no quantifier line, so counters read it
    follows_header: bool  # these lines do


def counting_lines(document: Document, facts: Facts, numbering: Numbering, layout: Layout) -> bytes:
    facts = dict(facts)
    weights = facts.pop("weights", {})
    factor = facts.pop("factor", None)
    shown = None if "fault" in facts else _take_projection(document, facts, numbering, layout)
    kind = ("" if shown is None else "p") + ("w" if weights else "")
    lines = [f"c t {kind}mc"] if kind or (document.formula.free and "fault" not in facts) else []
    if shown is not None:
        per_line = len(shown) if layout.follows_header else NUMBERS_PER_COMMENT
        lines += [" ".join(["c p show", *map(str, part), "0"]) for part in _parts(shown, per_line)]
    for variable, (if_false, if_true) in weights.items():
        lines.append(f"c p weight {numbering.numbers[variable]} {as_text(if_true)} 0")
        lines.append(f"c p weight -{numbering.numbers[variable]} {as_text(if_false)} 0")
    if factor is not None:
        lines.append(f"c MUST MULTIPLY BY {as_text(document.legend.counting.factor)} 0")
    ours = comment_for(facts, "c ", numbering.ids, None if layout.follows_header else NUMBERS_PER_COMMENT)
    return "".join(f"{line}\n" for line in lines).encode() + ours


def _parts(numbers: Sequence[int], size: int) -> list[Sequence[int]]:
    """At least one."""
    return [numbers[start : start + size] for start in range(0, len(numbers), size or 1)] or [()]


def _take_projection(document: Document, facts: Facts, numbering: Numbering, layout: Layout) -> list[int] | None:
    """The numbers for `c p show`, if the count needs that line. What the line says is taken out of the facts."""
    counted = facts.pop("show", None)
    formula = document.formula
    counting = document.legend.counting
    unlisted = counting.unlisted
    spells_unlisted = layout.is_dimacs and "unused" in facts
    if counted is None and formula.free:
        if layout.declared + layout.added == len(formula.free) + unlisted:
            return None  # all variables count
        counted = counted_variables(formula.closed(False), counting, True)
        facts.pop("also", None)
        if formula.first_block.universal and (own := counted_variables(formula, counting, True)):
            facts["also"] = own  # they count only if the free variables are closed with ∀
        spells_unlisted = True
    elif counted is None and spells_unlisted:
        counted = formula.first_block.variables
    if counted is None:
        return None
    shown = [numbering.numbers[variable] for variable in counted]
    if spells_unlisted:
        used = set(map(numbering.numbers.__getitem__, numbering.variables))
        gaps = (number for number in range(1, layout.declared + 1) if number not in used)
        spare = list(islice(gaps, unlisted)) if unlisted <= MOST_UNLISTED else []
        facts["unused"] = unlisted - len(spare)
        shown += spare
    if counted:
        facts.pop("free", None)  # only the player can depend on a free variable that neither counts nor is read
    for key in [key for key, value in facts.items() if not value]:
        del facts[key]
    return sorted(shown)
