"""How a pass declares itself, in its own file. `schedule.py` says when it runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qcirtool.circuit.qbf import Qbf
    from qcirtool.limits import Limit
    from qcirtool.options import Settings
    from qcirtool.passes.context import Context


class Switch:
    """Something that `--without` can turn off: a pass, or one rule within a pass."""

    def __init__(self, name: str, summary: str) -> None:
        self.name = name
        self.summary = summary

    def is_on(self, settings: Settings) -> bool:
        return self.name not in settings.without


class Pass(Switch):
    """`run` returns a new formula, or None if it has nothing to offer."""

    def __init__(
        self,
        name: str,
        summary: str,
        run: Callable[[Qbf, Context], Qbf | None],
        *,
        work: Limit | None = None,
        rules: Sequence[Switch] = (),
        cannot_undo: str = "",
    ) -> None:
        super().__init__(name, summary)
        self.run = run
        self.work = work  # its own budget, which `--effort` scales; without one it shares the caller's
        self.rules = rules
        self.cannot_undo = cannot_undo  # what it leaves out while a trail or a strategy is recorded
