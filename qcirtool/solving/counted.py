"""The question behind a count or a list: which variables it is about, and whose moves those are."""

from __future__ import annotations

from collections.abc import Mapping

from qcirtool.errors import QcirtoolError, printable, quoted, some_of
from qcirtool.formats.counted import counted_variables
from qcirtool.formats.legend import Document
from qcirtool.options import Settings
from qcirtool.solving.question import Question
from qcirtool.solving.questions import assuming


def question_about_moves(
    document: Document, universal: bool, assume: Mapping[str, bool], settings: Settings
) -> Question:
    """Its variables are those that a count is about. The rest of their block only has to be there."""
    formula = document.formula
    counting = document.legend.counting
    if counting.uncountable:
        raise QcirtoolError(f"the file's projection or weights cannot be read: {counting.uncountable}")
    if counting.projection_fault:
        fault = printable(counting.projection_fault)
        raise QcirtoolError(f"it is not known which variables count, as {fault}; name them with --project")
    closed = assuming(formula, assume, document.legend.names.own_names).closed(universal)
    projection = counting.projection
    counted = counted_variables(closed, counting, bool(formula.once_free))
    first = closed.first_block
    names = closed.names_of(counted)
    if projection is not None:
        player = formula.closed(universal).first_block
        for name in sorted(set(projection).difference(formula.names_of(player.variables))):
            raise QcirtoolError(f"cannot project on {quoted(name)}: it is not free, nor in the first block")
        if not counted:
            stated = None if projection or formula.free else counting.player
            return Question(closed, player.universal if stated is None else stated, ())
    elif (free := closed.once_free) and (bound := [v for v in counted if v not in free]):
        shown = some_of(closed.names_of(bound), 3)
        settings.tell(f"note: the prefix's {shown} count together with the free variables; see --project")
    if not counted:
        return Question(closed, False, ())
    return Question(closed, first.universal, names)
